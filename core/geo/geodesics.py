"""Straight-line distances: WGS84 geodesics.

Nothing here builds an n × n table of geodesics. Places are indexed by their positions in space, where
a straight chord is never longer than the geodesic, so a search by chord misses no neighbour.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy  # its parts load on first use, and a small file needs none
from numpy.typing import ArrayLike, NDArray

from ..common.values import Sendable
from .distances import Floats, Pairs, Rows, Unit

if TYPE_CHECKING:
    from pyproj import Geod

_EQUATOR_RADIUS, _FLATTENING = 6_378_137.0, 1 / 298.257223563  # WGS84
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)
_LEAST_CURVATURE_RADIUS = 6_335_000.0
_PAIRS_AT_A_TIME = 500_000
_ORIGINS_AT_A_TIME = 1000
_SPARE_NEIGHBOURS = 2  # the nearest by chord may be second by geodesic


@cache
def _ellipsoid() -> "Geod":
    from pyproj import Geod  # slow to import, and checking a file seldom needs it

    return Geod(ellps="WGS84")


def geodesic(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """Metres between places, element by element, with broadcasting."""
    ends = np.broadcast_arrays(*(np.asarray(axis, dtype=float) for axis in (lon1, lat1, lon2, lat2)))
    if ends[0].size == 1:  # pyproj takes a one-element array for a scalar, and NumPy objects
        return np.full(ends[0].shape, _ellipsoid().inv(*(axis.item() for axis in ends))[2])
    x1, y1, x2, y2 = (axis.ravel() for axis in ends)
    return np.asarray(_ellipsoid().inv(x1, y1, x2, y2)[2]).reshape(ends[0].shape)


def earth_centred(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Positions in metres from the Earth's centre, for a spatial index."""
    phi, lam = np.radians(np.asarray(lat, dtype=float)), np.radians(np.asarray(lon, dtype=float))
    radius = _EQUATOR_RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(phi) ** 2)
    across = radius * np.cos(phi)
    return np.column_stack(
        [across * np.cos(lam), across * np.sin(lam), radius * (1 - _ECCENTRICITY_SQUARED) * np.sin(phi)]
    )


def nearest_places(
    lat: ArrayLike, lon: ArrayLike, target_lat: ArrayLike, target_lon: ArrayLike, k: int = 1
) -> tuple[Rows, Floats]:
    """For each place, its k nearest targets and the metres to them, as two n × k arrays."""
    lat, lon, target_lat, target_lon = (
        np.asarray(a, dtype=float) for a in (lat, lon, target_lat, target_lon)
    )
    ranks = list(range(1, min(k + _SPARE_NEIGHBOURS, len(target_lat)) + 1))
    _, found = scipy.spatial.cKDTree(earth_centred(target_lat, target_lon)).query(
        earth_centred(lat, lon), k=ranks
    )
    metres = geodesic(lat[:, None], lon[:, None], target_lat[found], target_lon[found])
    order = np.argsort(metres, axis=1, kind="stable")[:, :k]
    return np.take_along_axis(found, order, axis=1), np.take_along_axis(metres, order, axis=1)


@dataclass(frozen=True, eq=False)
class Geodesics(Sendable):
    """From these places to those of `to`, or else to themselves."""

    lat: Floats
    lon: Floats
    to: "Geodesics | None" = None
    unit: Unit = "m"
    symmetric = True

    @classmethod
    def of(cls, origins: pd.DataFrame, destinations: pd.DataFrame | None = None) -> "Geodesics":
        """From tables with the columns lat and lon."""
        lat, lon = (origins[axis].to_numpy(dtype=float) for axis in ("lat", "lon"))
        return cls(lat, lon, None if destinations is None else cls.of(destinations))

    @cached_property
    def _points(self) -> Floats:
        return earth_centred(self.lat, self.lon)

    def between(self, origins: Rows, destinations: Rows) -> Floats:
        ends = self.to or self
        return geodesic(self.lat[origins], self.lon[origins], ends.lat[destinations], ends.lon[destinations])

    def within(self, limit: float) -> NDArray[np.bool_]:
        blocks = []
        for start in range(0, len(self.lat), _ORIGINS_AT_A_TIME):
            chords = scipy.spatial.distance.cdist(
                self._points[start : start + _ORIGINS_AT_A_TIME], (self.to or self)._points
            )
            close = chords <= limit + 1e-3
            i, j = np.nonzero(close & (chords > _sure_chord(limit)))
            close[i, j] = self.between(start + i, j) <= limit
            blocks.append(close)
        return np.vstack(blocks)

    def count_within(self, limit: float) -> int:
        tree = scipy.spatial.cKDTree(self._points)
        return (int(tree.count_neighbors(tree, limit)) - len(self.lat)) // 2

    def pairs_within(self, limit: float, inclusive: bool = False) -> Pairs:
        found = scipy.spatial.cKDTree(self._points).query_pairs(limit + 1e-6, output_type="ndarray")
        keep = np.ones(len(found), dtype=bool)
        for start in range(0, len(found), _PAIRS_AT_A_TIME):
            first, second = found[start : start + _PAIRS_AT_A_TIME].T
            chords = np.linalg.norm(self._points[first] - self._points[second], axis=1)
            unsure = np.flatnonzero(chords >= _sure_chord(limit))
            metres = self.between(first[unsure], second[unsure])
            keep[start + unsure] = metres <= limit if inclusive else metres < limit
        return Pairs(found[keep, 0], found[keep, 1])

    def nearest(self, origins: Rows, destinations: Rows, k: int = 1) -> tuple[Rows, Floats]:
        ends = self.to or self
        found, metres = nearest_places(
            self.lat[origins], self.lon[origins], ends.lat[destinations], ends.lon[destinations], k
        )
        return destinations[found], metres


def _sure_chord(limit: float) -> float:
    """A shorter chord than this is within the limit on any arc, so only longer ones need a geodesic."""
    return float(2 * _LEAST_CURVATURE_RADIUS * np.sin(min(limit / (2 * _LEAST_CURVATURE_RADIUS), 0.5)) - 1e-3)
