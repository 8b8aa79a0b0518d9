"""What a plan must satisfy, and how hard to search for it."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat, NonNegativeInt

from ..common.values import Value
from ..network import Network

Lock = Literal["open", "closed", "free"]
Tolerance = Annotated[float, Field(ge=0.001, le=1)]

EXACT_UP_TO = 400  # branches


class Rules(Value):
    """Distances are metres, or minutes when the network has a matrix of travel times."""

    min_spacing: NonNegativeFloat = 500.0
    spacing_by_region: dict[str, NonNegativeFloat] = Field(default_factory=dict)
    waived: tuple[tuple[str, str], ...] = ()  # pairs of branch ids that may stand too close

    branch_tolerance: Tolerance = 0.2  # the spread of brands' shares at which fairness reaches 0
    staff_tolerance: Tolerance = 0.2
    hard_limit: bool = False  # forbid spreads beyond the tolerances
    exempt_brands: tuple[str, ...] = ()

    locks: dict[str, Lock] = Field(default_factory=dict)  # by branch id; overrides the file's column
    least_closures: NonNegativeInt | None = None
    most_closures: NonNegativeInt | None = None
    budget: NonNegativeFloat | None = None
    least_saving: float | None = None  # a year, net of the pay of people who transfer
    yearly_pay: NonNegativeFloat | None = None  # of one person; assumed from operating costs if None
    within_region: bool = False
    max_transfer: NonNegativeFloat | None = None
    access_distance: NonNegativeFloat | None = None

    def fitted_to(self, network: Network) -> "Rules":
        """These rules without those that name a branch, brand or region the network lacks."""
        regions = set(network.branches.get("region", ()))
        return self.changed(
            locks={branch: lock for branch, lock in self.locks.items() if branch in network.row_of},
            waived=tuple(pair for pair in self.waived if all(branch in network.row_of for branch in pair)),
            exempt_brands=tuple(brand for brand in self.exempt_brands if brand in network.brands),
            spacing_by_region={name: gap for name, gap in self.spacing_by_region.items() if name in regions},
            within_region=self.within_region and any(regions),
            least_saving=self.least_saving if "operating_cost" in network.branches else None,
        )


class Search(Value):
    points: int = Field(default=9, ge=2, le=200)
    grid: Literal["fairness", "cost"] = "fairness"
    ceiling: float = Field(default=0.95, gt=0, le=1)  # the last points of fairness are the slowest to prove
    time_limit: float = Field(default=60.0, gt=0)  # seconds, for each plan
    gap: float | None = Field(default=None, ge=0, le=0.5)  # None chooses by the network's size

    def gap_for(self, branches: int, rules: Rules) -> float:
        if self.gap is not None:
            return self.gap
        if branches <= EXACT_UP_TO:
            return 0.0
        # When people must stay near home, the relaxation's bound is itself further than 0.1% from the truth.
        return 0.005 if rules.max_transfer is not None or rules.within_region else 0.001
