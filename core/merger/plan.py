"""Plans and fronts as they are shown and stored."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..common.values import Value, fingerprint


class Transfer(NamedTuple):
    origin: str
    destination: str
    staff: int


class BrandShare(Value):
    brand: str
    branches: int
    branches_kept: int
    branch_share: float | None  # of its weighted branches; None if they weigh nothing
    people: int
    people_moved: int
    people_laid_off: int
    staff_share: float | None  # of its people, wherever they now work; None if it has none


class Plan(Value):
    """Every figure but the last four is worked out from `closed` and `transfers` by the audit."""

    closed: tuple[str, ...]
    transfers: tuple[Transfer, ...]
    closure_cost: float
    transfer_cost: float
    layoff_cost: float
    alpha: float
    beta: float
    branch_spread: float  # the largest share of a brand, less the smallest
    staff_spread: float
    brands: tuple[BrandShare, ...]

    level: float = 0.0  # the minimum fairness that was asked for
    gap: float = 1.0  # a plan as fair may be cheaper by at most this share of the cost
    finished: bool = False  # the search ended by itself, and not by a time limit or a cancel
    evening_layoffs: int = 0  # people laid off, with room for them, only to even the brands' shares

    @property
    def cost(self) -> float:
        return round(self.closure_cost + self.transfer_cost + self.layoff_cost, 6)

    @property
    def fairness(self) -> float:
        return min(self.alpha, self.beta)

    @property
    def people_moved(self) -> int:
        return sum(share.people_moved for share in self.brands)

    @property
    def people_laid_off(self) -> int:
        return sum(share.people_laid_off for share in self.brands)

    def as_json(self) -> dict[str, Any]:
        """The form that the commands print."""
        return {
            "cost": int(self.cost) if self.cost.is_integer() else self.cost,
            "fairness": self.fairness,
            "alpha": self.alpha,
            "beta": self.beta,
            "gap": self.gap,
            "finished": self.finished,
            "closed": list(self.closed),
            "transfers": [{"from": t.origin, "to": t.destination, "staff": t.staff} for t in self.transfers],
            "laid_off": self.people_laid_off,
            "evening_layoffs": self.evening_layoffs,
        }


class PlanFront(Value):
    plans: tuple[Plan, ...]  # cheapest first; never empty
    complete: bool  # False after a time-out or a cancel
    ceiling: float = 1.0

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(repr([(plan.cost, plan.fairness, len(plan.closed)) for plan in self.plans]))

    @property
    def knee(self) -> int:
        """The plan that stands furthest above the straight line between the two ends."""
        if len(self.plans) < 3:
            return len(self.plans) - 1
        figures = np.array([(plan.cost, plan.fairness) for plan in self.plans])
        cost, fairness = ((figures - figures[0]) / (figures[-1] - figures[0])).T
        return 1 + int(np.argmax((fairness - cost)[1:-1]))
