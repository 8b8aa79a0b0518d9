"""The regional-office model in Pyomo."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..geo import Floats
from ..solver import Program, resolution_of
from ..solver.modelling import pyo
from .compromise import NormalisedMetric, Pair
from .office_problem import OfficePlan, OfficeProblem

_MAX_PAIRS = 3_000_000  # of a group and a candidate that covers it


@dataclass(frozen=True, eq=False)
class Coverage:
    """The problem in the solver's terms.

    Branches that the same candidates cover form one group, and penalties and scores are scaled to near 1.
    """

    covers: NDArray[np.bool_]  # groups × candidates
    penalties: Floats
    unavoidable: float  # the penalty of branches that nothing covers
    scores: Floats
    penalty_unit: float
    score_unit: float
    whole_penalties: bool

    @classmethod
    def of(cls, problem: OfficeProblem) -> "Coverage":
        step, total = resolution_of(problem.penalties), float(problem.penalties.sum())
        whole = step > 0 and total / step <= 1e9
        penalty_unit, score_unit = step if whole else total / 1e6 or 1.0, float(problem.scores.max()) or 1.0
        _, first, group = np.unique(
            np.packbits(problem.covers, axis=1), axis=0, return_index=True, return_inverse=True
        )
        covers = problem.covers[first]
        penalties = np.bincount(group, problem.penalties / penalty_unit).astype(float)
        reachable = covers.any(axis=1)
        kept = reachable & (penalties > 0)
        if np.count_nonzero(covers[kept]) > _MAX_PAIRS:
            raise InputError(
                "Too many candidates reach too many branches. "
                "Shortlist the candidates, or shorten the radius."
            )
        unavoidable = float(penalties[~reachable].sum())
        return cls(
            covers[kept],
            penalties[kept],
            unavoidable,
            problem.scores / score_unit,
            penalty_unit,
            score_unit,
            whole,
        )

    def objectives(self, plan: OfficePlan) -> Pair:
        return plan.penalty / self.penalty_unit, -plan.efficiency / self.score_unit


def compile_model(coverage: Coverage, normalised: NormalisedMetric | None = None) -> Program:
    """Build the model with the quantities penalty, efficiency and offices.

    With `normalised` it also has worst_shortfall, the distance from the ideal for p = ∞.
    """
    model = pyo.ConcreteModel()
    model.candidates = pyo.RangeSet(0, len(coverage.scores) - 1)
    model.groups = pyo.RangeSet(0, len(coverage.penalties) - 1)
    model.is_office = pyo.Var(model.candidates, domain=pyo.Binary)
    model.uncovered = pyo.Var(model.groups, bounds=(0, 1))
    is_office = np.array(list(model.is_office.values()), dtype=object)

    @model.Constraint(model.groups)
    def a_branch_is_covered_or_pays(model: Any, g: int) -> Any:
        """Σ_{j covers g} x_j + z_g ≥ 1"""
        return pyo.quicksum(is_office[coverage.covers[g]]) + model.uncovered[g] >= 1

    model.offices = pyo.Expression(expr=pyo.quicksum(is_office))
    model.efficiency = pyo.Expression(
        expr=pyo.sum_product(coverage.scores.tolist(), model.is_office, index=model.candidates)
    )
    model.penalty = pyo.Expression(
        expr=coverage.unavoidable
        + pyo.sum_product(coverage.penalties.tolist(), model.uncovered, index=model.groups)
    )
    if normalised is None:
        return Program(model, ["penalty", "efficiency", "offices"])

    model.worst_shortfall = pyo.Var(domain=pyo.NonNegativeReals)
    scale = 1 / (min(normalised.rates) or 1.0)

    @model.Constraint([0, 1])
    def no_shortfall_exceeds_the_worst(model: Any, k: int) -> Any:
        """γ_k (f_k − f_k*) / f_k* ≤ t"""
        shortfall = (model.penalty, -model.efficiency)[k] - normalised.ideal[k]
        return scale * normalised.rates[k] * shortfall <= model.worst_shortfall

    return Program(model, ["penalty", "efficiency", "offices", "worst_shortfall"])
