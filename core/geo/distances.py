"""The one interface through which merger, impact and siting measure the way from places to places."""

from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]
Unit = Literal["m", "min"]

METRES_PER_MILE = 1609.344


class Pairs(NamedTuple):
    """Unordered pairs of rows, with first < second."""

    first: Rows
    second: Rows


class Distances(Protocol):
    """From the rows of one table of places, the origins, to the rows of another or of the same."""

    @property
    def unit(self) -> Unit: ...

    @property
    def symmetric(self) -> bool:
        """Whether the way back is always as long as the way there."""

    def between(self, origins: Rows, destinations: Rows) -> Floats:
        """The distance of each origin to the destination beside it; infinite where there is no way."""

    def nearest(self, origins: Rows, destinations: Rows, k: int = 1) -> tuple[Rows, Floats]:
        """For each origin, the rows of its k nearest destinations and the distances, the nearest first."""

    def within(self, limit: float) -> NDArray[np.bool_]:
        """A table of origins × destinations, true where the way is at most the limit."""

    def count_within(self, limit: float) -> int:
        """About how many pairs `pairs_within` would return, without listing them."""

    def pairs_within(self, limit: float, inclusive: bool = False) -> Pairs:
        """For one table to itself: the pairs that are closer than the limit, in either direction."""
