"""The one gateway to HiGHS for integer models, and the ε-constraint engine."""

from .front import Attempt, Front, Point, TwoObjectives, undominated, walk_front
from .outcome import Effort, Outcome, Stop
from .program import Program
from .trade_off import LinearTradeOff, Objective, resolution_of

__all__ = [
    "Attempt",
    "Effort",
    "Front",
    "LinearTradeOff",
    "Objective",
    "Outcome",
    "Point",
    "Program",
    "Stop",
    "TwoObjectives",
    "resolution_of",
    "undominated",
    "walk_front",
]
