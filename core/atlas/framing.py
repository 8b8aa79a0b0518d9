"""The part of the world that a map opens on."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..geo import Floats, Rows

KM_PER_DEGREE = 111.2
_FURTHEST_LATITUDE = 85.0  # where web maps end
_FEWEST_FOR_OUTLIERS = 5
_STRAY_SHARE = 0.01
_NEVER_STRAY_KM = 50.0


class Box(NamedTuple):
    """Degrees. `east` runs on past 180 in a box that crosses that meridian."""

    south: float
    west: float
    north: float
    east: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.south + self.north) / 2, (self.west + self.east) / 2

    @property
    def span(self) -> float:
        """Its longer side, in degrees of latitude."""
        return max(self.north - self.south, (self.east - self.west) * self._narrowing)

    @property
    def _narrowing(self) -> float:
        return max(0.1, math.cos(math.radians(self.centre[0])))

    def padded(self, degrees: float) -> "Box":
        """Larger on every side by this many degrees of latitude, up to the whole world."""
        across = min(degrees / self._narrowing, (360 - self.east + self.west) / 2)
        return Box(
            max(self.south - degrees, -_FURTHEST_LATITUDE),
            self.west - across,
            min(self.north + degrees, _FURTHEST_LATITUDE),
            self.east + across,
        )

    def unwrapped(self, lon: ArrayLike) -> Floats:
        """The same longitudes, each written within 180° of this box's middle."""
        lon = np.asarray(lon, dtype=float)
        return lon - 360 * np.round((lon - self.centre[1]) / 360)

    def holds(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        lat, lon = np.asarray(lat, dtype=float), self.unwrapped(lon)
        return (self.south <= lat) & (lat <= self.north) & (self.west <= lon) & (lon <= self.east)


WORLD = Box(-60.0, -180.0, 80.0, 180.0)


class Frame(NamedTuple):
    box: Box
    outliers: Rows  # the places left outside it


def frame_of(lat: ArrayLike, lon: ArrayLike) -> Frame:
    """The smallest box round these places, without the few that lie far from all the rest."""
    lat, lon = np.asarray(lat, dtype=float), np.asarray(lon, dtype=float)
    if not lat.size:
        return Frame(WORLD, np.empty(0, dtype=np.intp))
    lon, inside = _without_a_seam(lon), np.ones(lat.size, dtype=bool)
    if lat.size >= _FEWEST_FOR_OUTLIERS:
        trimmed = math.ceil(_STRAY_SHARE * lat.size)
        (south, north), (west, east) = (np.sort(axis)[[trimmed, -1 - trimmed]] for axis in (lat, lon))
        body = Box(south, west, north, east)
        # A handful of places says little about how far the next one may be.
        reach = body.span * (0.75 + 20 / lat.size)
        inside = body.padded(max(reach, _NEVER_STRAY_KM / KM_PER_DEGREE)).holds(lat, lon)
        inside |= not inside.any()
    kept_lat, kept_lon = lat[inside], _without_a_seam(lon[inside])
    corners = (kept_lat.min(), kept_lon.min(), kept_lat.max(), kept_lon.max())
    return Frame(Box(*map(float, corners)), np.flatnonzero(~inside))


def _without_a_seam(lon: Floats) -> Floats:
    """Longitudes counted eastwards from the far side of the widest gap between them."""
    lon = np.where(lon >= 180, lon - 360, lon)
    ordered = np.sort(lon)
    west = ordered[(np.argmax(np.diff(ordered, append=ordered[0] + 360)) + 1) % lon.size]
    return np.where(lon < west, lon + 360, lon)
