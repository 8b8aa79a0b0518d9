"""Distances that the user supplies."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .distances import Floats, Pairs, Rows, Unit


@dataclass(frozen=True, eq=False)
class TravelMatrix:
    """Road distances or travel times: values[i, j] from row i to row j, infinite where not listed."""

    values: Floats
    unit: Unit = "m"
    symmetric = False

    def between(self, origins: Rows, destinations: Rows) -> Floats:
        return self.values[origins, destinations]

    def within(self, limit: float) -> NDArray[np.bool_]:
        return self.values <= limit

    def count_within(self, limit: float) -> int:
        return int(np.count_nonzero(self._within(limit, inclusive=True)))

    def pairs_within(self, limit: float, inclusive: bool = False) -> Pairs:
        first, second = np.nonzero(self._within(limit, inclusive))
        return Pairs(first, second)

    def nearest(self, origins: Rows, destinations: Rows, k: int = 1) -> tuple[Rows, Floats]:
        block = self.values[np.ix_(origins, destinations)]
        found = np.argsort(block, axis=1, kind="stable")[:, :k]
        return destinations[found], np.take_along_axis(block, found, axis=1)

    def _within(self, limit: float, inclusive: bool) -> NDArray[np.bool_]:
        close = self.values <= limit if inclusive else self.values < limit
        return np.triu(close | close.T, k=1)
