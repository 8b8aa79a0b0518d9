"""How far each branch is from each candidate office: geodesics, or the user's own matrix."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from ..geo import Floats, Rows, Unit, earth_centred, geodesic, nearest_places

_EARTH_DIAMETER = 12_670_000.0  # where it curves most
_BRANCHES_AT_A_TIME = 1000


class Reach(Protocol):
    @property
    def unit(self) -> Unit: ...

    def within(self, radius: float) -> NDArray[np.bool_]:
        """Branches × candidates; the radius itself counts."""

    def nearest(self, offices: Rows) -> tuple[Rows, Floats]:
        """For each branch, the nearest of these candidates and the distance to it."""


@dataclass(frozen=True, eq=False)
class GeodesicReach:
    branches: Floats  # latitude and longitude, n × 2
    candidates: Floats
    unit: Unit = "m"

    def within(self, radius: float) -> NDArray[np.bool_]:
        ends = earth_centred(*self.candidates.T)
        # A chord is a little shorter than its geodesic, so only those near the radius need measuring.
        surely_within = radius * math.cos(min(radius / _EARTH_DIAMETER, math.pi / 2)) - 1e-3
        blocks = []
        for start in range(0, len(self.branches), _BRANCHES_AT_A_TIME):
            places = self.branches[start : start + _BRANCHES_AT_A_TIME]
            chords = cdist(earth_centred(*places.T), ends)
            close = chords <= radius + 1e-3
            i, j = np.nonzero(close & (chords > surely_within))
            close[i, j] = geodesic(*places[i].T, *self.candidates[j].T) <= radius
            blocks.append(close)
        return np.vstack(blocks)

    def nearest(self, offices: Rows) -> tuple[Rows, Floats]:
        (lat, lon), (office_lat, office_lon) = self.branches.T, self.candidates[offices].T
        # The shortest chord is not always the shortest geodesic.
        found, metres = nearest_places(lat, lon, office_lat, office_lon, k=3)
        rows, best = np.arange(len(found)), metres.argmin(axis=1)
        return offices[found[rows, best]], metres[rows, best]


@dataclass(frozen=True, eq=False)
class MatrixReach:
    values: Floats  # branches × candidates; infinite where there is no way
    unit: Unit = "m"

    def within(self, radius: float) -> NDArray[np.bool_]:
        return self.values <= radius

    def nearest(self, offices: Rows) -> tuple[Rows, Floats]:
        block = self.values[:, offices]
        return offices[block.argmin(axis=1)], block.min(axis=1)
