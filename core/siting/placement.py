"""The point of least weighted Manhattan distance to the nearest amenity of each kind."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..common.values import Value
from ..geo import Floats, geodesic

_COLUMNS_AT_A_TIME = 256


class Nearest(Value):
    """The nearest amenity of one kind."""

    kind: str
    lat: float
    lon: float
    metres: float  # east-west plus north-south


class Placement(Value):
    """The position of a new branch, and its distances to the amenities."""

    lat: float
    lon: float
    metres: float  # the weighted mean over the kinds that the district has
    nearest: tuple[Nearest, ...]


def local_metres(lat: Floats, lon: Floats) -> Floats:
    """Project places to metres east and north of their middle, as an n × 2 array."""
    middle, step = float(np.clip(lat.mean(), -89.9, 89.9)), 1e-4
    east = (lon - lon[0] + 180) % 360 - 180
    per_degree = geodesic(middle, 0, [middle, middle + step], [step, 0]) / step
    return np.column_stack([east - east.mean(), lat - middle]) * per_degree


def best_point(points: Floats, kinds: np.ndarray, weights: Mapping[str, float]) -> tuple[int, int]:
    """The rows of `points` that give the best x and the best y.

    An optimum lies on the grid of the points' coordinates, so all of it is searched. With one point of
    each kind that is the weighted median on each axis.
    """
    (xs, x_rows), (ys, y_rows) = (np.unique(axis, return_index=True) for axis in points.T)
    best = (np.inf, 0, 0)
    for start in range(0, len(xs), _COLUMNS_AT_A_TIME):
        columns = xs[start : start + _COLUMNS_AT_A_TIME]
        total = np.zeros((len(columns), len(ys)))
        for kind in np.unique(kinds):
            total += weights[kind] * _to_nearest(columns, ys, points[kinds == kind])
        i, j = np.unravel_index(total.argmin(), total.shape)
        best = min(best, (total[i, j], start + int(i), int(j)))
    return int(x_rows[best[1]]), int(y_rows[best[2]])


def _to_nearest(xs: Floats, ys: Floats, points: Floats) -> Floats:
    """The Manhattan distance from each grid point to the nearest of `points`, in two sweeps."""
    x, y = points[np.argsort(points[:, 1])].T
    across, none = np.abs(xs[:, None] - x), np.full((len(xs), 1), np.inf)
    from_south = np.hstack([none, np.minimum.accumulate(across - y, axis=1)])
    from_north = np.hstack([np.minimum.accumulate((across + y)[:, ::-1], axis=1)[:, ::-1], none])
    south_of = np.searchsorted(y, ys)
    return np.minimum(from_south[:, south_of] + ys, from_north[:, south_of] - ys)


def place(amenities: pd.DataFrame, weights: Mapping[str, float]) -> Placement:
    """Find the best position among one district's amenities, a table of kind, lat and lon."""
    lat, lon, kinds = (amenities[column].to_numpy() for column in ("lat", "lon", "kind"))
    points = local_metres(lat, lon)
    x_row, y_row = best_point(points, kinds, weights)
    metres = np.abs(points - [points[x_row, 0], points[y_row, 1]]).sum(axis=1)
    rows = [np.where(kinds == kind, metres, np.inf).argmin() for kind in weights if kind in kinds]
    nearest = tuple(Nearest(kind=kinds[row], lat=lat[row], lon=lon[row], metres=metres[row]) for row in rows)
    mean = np.average(metres[rows], weights=[weights[amenity.kind] for amenity in nearest])
    return Placement(lat=lat[y_row], lon=lon[x_row], metres=float(mean), nearest=nearest)
