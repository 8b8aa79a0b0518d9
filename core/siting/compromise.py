"""The L-p metric: how far a plan falls short of the best coverage and the best efficiency at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from ..common.values import Value

Pair = tuple[float, float]  # two objectives, both minimised


class Metric(Value):
    """The weights and the exponent p of the L-p metric that picks the compromise."""

    coverage_weight: float = Field(default=0.4, ge=0, le=1)  # γ1; efficiency has the rest
    p: Literal["1", "2", "inf"] = "1"


@dataclass(frozen=True)
class NormalisedMetric:
    """The L-p metric, relative to the best value f* of each objective.

    It is (Σ γ_k (|f_k − f_k*| / f_k*)^p)^(1/p), and for p = ∞ the largest γ_k |f_k − f_k*| / f_k*.
    """

    metric: Metric
    ideal: Pair
    rates: Pair  # of each objective, such that the distance is the plain p-norm of rate × shortfall

    @classmethod
    def of(cls, front: Sequence[Pair], metric: Metric) -> "NormalisedMetric":
        """Normalise by a Pareto front with both its ends. A best value of 0 gives way to the range."""
        ideal, rates = [], []
        for values, weight in zip(
            zip(*front, strict=True), (metric.coverage_weight, 1 - metric.coverage_weight), strict=True
        ):
            best = min(values)
            ideal.append(best)
            rates.append(
                (math.sqrt(weight) if metric.p == "2" else weight) / (abs(best) or max(values) - best or 1.0)
            )
        return cls(metric, (ideal[0], ideal[1]), (rates[0], rates[1]))

    def shortfalls(self, objectives: Pair) -> Pair:
        first, second = (self.rates[k] * max(0.0, objectives[k] - self.ideal[k]) for k in (0, 1))
        return first, second

    def distance(self, objectives: Pair) -> float:
        first, second = self.shortfalls(objectives)
        return {"1": first + second, "2": math.hypot(first, second), "inf": max(first, second)}[self.metric.p]

    def nearest(self, front: Sequence[Pair]) -> int:
        """The first of the plans nearest the ideal."""
        return min(range(len(front)), key=lambda k: round(self.distance(front[k]), 12))
