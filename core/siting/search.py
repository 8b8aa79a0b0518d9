"""How hard the siting models search, and how they say what they proved."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from ..progress import Progress
from ..solver import Effort, Stop
from ..values import Value


class Search(Value):
    # "auto" finds every plan of a small problem's front, and a grid of a large one's.
    front: Literal["auto", "every", "grid"] = "auto"
    points: int = Field(default=9, ge=2, le=200)  # of the grid
    time_limit: float = Field(default=30, gt=0)  # seconds for each solve

    def grid(self, small: bool) -> int | None:
        """The number of grid points, or None for every plan."""
        return None if self.front == "every" or (self.front == "auto" and small) else self.points

    def effort(self, progress: Progress, options: Mapping[str, bool | int | float | str]) -> Effort:
        return Effort(time_limit=self.time_limit, cancelled=progress.cancelled, options=options)


class Searched(Value):
    """What every front of siting plans says about itself."""

    stop: Stop = Stop.SOLVED  # SOLVED only if every solve finished
    every_plan: bool = True  # False when the front was sampled on a grid or cut short

    @property
    def complete(self) -> bool:
        return self.stop.finished

    @property
    def caveat(self) -> str:
        """Empty when every plan is proven."""
        if self.complete:
            return ""
        why = "was stopped" if self.stop is Stop.CANCELLED else "ran out of time"
        return f"The search {why}. These are the best plans found, and better ones may exist."


def worst_stop(*stops: Stop) -> Stop:
    return next((stop for stop in (Stop.CANCELLED, Stop.TIME_LIMIT) if stop in stops), Stop.SOLVED)
