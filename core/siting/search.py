"""The search settings of the siting models, and what a finished search has proven."""

from typing import Literal

from pydantic import Field

from ..common.progress import Progress
from ..common.values import Value
from ..solver import Effort, Stop
from ..solver.outcome import Options

# On these models plain branching is several times faster than HiGHS's usual aids.
PLAIN_BRANCHING: Options = {
    "presolve": "off",
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class SitingSearch(Value):
    """How much of the Pareto front to find, and the time limit."""

    # "auto" finds every plan of a small problem's Pareto front, and a grid of a large one's.
    front: Literal["auto", "every", "grid"] = "auto"
    points: int = Field(default=9, ge=2, le=200)  # of the grid
    time_limit: float = Field(default=30, gt=0)  # seconds for each solve

    def grid(self, small: bool) -> int | None:
        """The number of grid points, or None for every plan."""
        return None if self.front == "every" or (self.front == "auto" and small) else self.points

    def effort(self, progress: Progress, options: Options) -> Effort:
        return Effort(time_limit=self.time_limit, cancelled=progress.cancelled, options=options)


class Searched(Value):
    """How the search for a Pareto front of siting plans ended."""

    stop: Stop = Stop.SOLVED  # SOLVED only if every solve finished
    every_plan: bool = True  # False when the front was sampled on a grid or cut short

    @property
    def complete(self) -> bool:
        return self.stop.finished

    @property
    def proven(self) -> bool:
        """Whether more time could change nothing that is shown."""
        return self.complete

    @property
    def caveat(self) -> str:
        """A sentence that says the search was cut short, or nothing if it was not."""
        if self.complete:
            return ""
        why = "was stopped" if self.stop is Stop.CANCELLED else "ran out of time"
        return f"The search {why}. These are the best plans found, and better ones may exist."
