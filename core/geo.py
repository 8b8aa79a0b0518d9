"""Distances and neighbours among places: WGS84 geodesics, or the user's own matrix.

Nothing here builds an n × n table of geodesics. Places are indexed by their positions in space, where
a straight chord is never longer than the geodesic, so a search by chord misses no neighbour.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod
from scipy.spatial import cKDTree

from .values import Sendable

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]
Unit = Literal["m", "min"]

METRES_PER_MILE = 1609.344
_WGS84 = Geod(ellps="WGS84")
_LEAST_CURVATURE_RADIUS = 6_335_000.0
_PAIRS_AT_A_TIME = 500_000


def geodesic(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """Metres between places, element by element, with broadcasting."""
    ends = np.broadcast_arrays(*(np.asarray(axis, dtype=float) for axis in (lon1, lat1, lon2, lat2)))
    if ends[0].size == 1:  # pyproj takes a one-element array for a scalar, and NumPy objects
        return np.full(ends[0].shape, _WGS84.inv(*(axis.item() for axis in ends))[2])
    x1, y1, x2, y2 = (axis.ravel() for axis in ends)
    return np.asarray(_WGS84.inv(x1, y1, x2, y2)[2]).reshape(ends[0].shape)


def earth_centred(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Positions in metres from the Earth's centre, for a spatial index."""
    phi, lam = np.radians(np.asarray(lat, dtype=float)), np.radians(np.asarray(lon, dtype=float))
    radius = _WGS84.a / np.sqrt(1 - _WGS84.es * np.sin(phi) ** 2)
    across = radius * np.cos(phi)
    return np.column_stack(
        [across * np.cos(lam), across * np.sin(lam), radius * (1 - _WGS84.es) * np.sin(phi)]
    )


def nearest_places(
    lat: ArrayLike, lon: ArrayLike, target_lat: ArrayLike, target_lon: ArrayLike, k: int = 1
) -> tuple[Rows, Floats]:
    """For each place, its k nearest targets and the metres to them, as two n × k arrays."""
    lat, lon, target_lat, target_lon = (
        np.asarray(a, dtype=float) for a in (lat, lon, target_lat, target_lon)
    )
    ranks = list(range(1, min(k, len(target_lat)) + 1))
    _, found = cKDTree(earth_centred(target_lat, target_lon)).query(earth_centred(lat, lon), k=ranks)
    return found, geodesic(lat[:, None], lon[:, None], target_lat[found], target_lon[found])


class Pairs(NamedTuple):
    """Unordered pairs of rows, with first < second."""

    first: Rows
    second: Rows


class Distances(Protocol):
    """How far apart the rows of one table are."""

    @property
    def unit(self) -> Unit: ...

    def between(self, origins: Rows, destinations: Rows) -> Floats:
        """Element by element; infinite where there is no way."""

    def count_within(self, limit: float) -> int:
        """About how many pairs `pairs_within` would return, without listing them."""

    def pairs_within(self, limit: float, inclusive: bool = False) -> Pairs:
        """Pairs closer than the limit, in either direction."""

    def nearest(self, origins: Rows, destinations: Rows, k: int = 1) -> tuple[Rows, Floats]:
        """For each origin, the rows of its k nearest destinations and the distances to them."""


@dataclass(frozen=True, eq=False)
class Geodesics(Sendable):
    lat: Floats
    lon: Floats
    unit: Unit = "m"

    @cached_property
    def _points(self) -> Floats:
        return earth_centred(self.lat, self.lon)

    def between(self, origins: Rows, destinations: Rows) -> Floats:
        return geodesic(self.lat[origins], self.lon[origins], self.lat[destinations], self.lon[destinations])

    def count_within(self, limit: float) -> int:
        tree = cKDTree(self._points)
        return (int(tree.count_neighbors(tree, limit)) - len(self.lat)) // 2

    def pairs_within(self, limit: float, inclusive: bool = False) -> Pairs:
        found = cKDTree(self._points).query_pairs(limit + 1e-6, output_type="ndarray")
        # A chord this short is within the limit on any arc, so only the rest need a geodesic.
        radius = _LEAST_CURVATURE_RADIUS
        surely_within = 2 * radius * np.sin(min(limit / (2 * radius), 0.5)) - 1e-6
        keep = np.ones(len(found), dtype=bool)
        for start in range(0, len(found), _PAIRS_AT_A_TIME):
            first, second = found[start : start + _PAIRS_AT_A_TIME].T
            chords = np.linalg.norm(self._points[first] - self._points[second], axis=1)
            unsure = np.flatnonzero(chords >= surely_within)
            metres = self.between(first[unsure], second[unsure])
            keep[start + unsure] = metres <= limit if inclusive else metres < limit
        return Pairs(found[keep, 0], found[keep, 1])

    def nearest(self, origins: Rows, destinations: Rows, k: int = 1) -> tuple[Rows, Floats]:
        found, metres = nearest_places(
            self.lat[origins], self.lon[origins], self.lat[destinations], self.lon[destinations], k
        )
        return destinations[found], metres


@dataclass(frozen=True, eq=False)
class TravelMatrix:
    """Road distances or travel times: values[i, j] from row i to row j, infinite where not listed."""

    values: Floats
    unit: Unit = "m"

    def between(self, origins: Rows, destinations: Rows) -> Floats:
        return self.values[origins, destinations]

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
