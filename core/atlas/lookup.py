"""What the atlas holds in and around an area."""

from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd
import scipy  # its parts load on first use
import shapely
from numpy.typing import ArrayLike

from ..common import words
from ..geo import Floats, earth_centred, nearest_places
from .files import AREAS, outlines, places
from .framing import Box

_SUBURB_METRES = 30_000.0  # a town this near to a larger one is counted with it
_LARGE_TOWN = 20_000  # people
_TOWN_IN_REACH_METRES = 60_000.0


@cache
def _bounds(kind: str) -> Floats:
    return np.asarray(shapely.bounds(outlines()[kind]))


def outlines_in(box: Box, kind: str, tolerance: float) -> list[Floats]:
    """The rings or lines of one of AREAS or BORDERS, cut to the box, as arrays of longitude and latitude.

    Detail smaller than `tolerance`, in degrees, is dropped.
    """
    (west, south, east, north), found = _bounds(kind).T, []
    visible = (south <= box.north) & (north >= box.south)
    if kind in AREAS:
        visible &= np.maximum(east - west, north - south) > 3 * tolerance
    for turn in (-360, 0, 360):
        near = outlines()[kind][visible & (west + turn <= box.east) & (east + turn >= box.west)]
        cut = shapely.get_parts(
            shapely.clip_by_rect(near, box.west - turn, box.south, box.east - turn, box.north)
        )
        paths = shapely.get_exterior_ring(cut) if kind in AREAS else cut
        simple = shapely.simplify(paths, tolerance, preserve_topology=False)
        points, owner = shapely.get_coordinates(simple, return_index=True)
        found += np.split(points + np.array([turn, 0]), np.flatnonzero(np.diff(owner)) + 1)
    return [path for path in found if len(path) > 1]


def places_in(box: Box, kinds: Iterable[str] = ("town",)) -> pd.DataFrame:
    """The rows of `files.places` in the box, the largest first, with longitudes as the box has them."""
    every = places()
    inside = every[box.holds(every["lat"], every["lon"])]
    found = inside[inside["kind"].isin(list(kinds))]
    return found.assign(lon=box.unwrapped(found["lon"]))


def locality(lat: ArrayLike, lon: ArrayLike, box: Box) -> str:
    """Where these places are, in words: "Qom, Iran", "Virginia, United States" or "Iran"."""
    towns = places_in(box.padded(1.0))
    if towns.empty or not np.size(lat):
        return ""
    nearest, _ = nearest_places(lat, lon, towns["lat"], towns["lon"])
    homes = towns.iloc[nearest[:, 0]]

    def main(column: str) -> list[str]:
        shares = homes[column].value_counts(normalize=True)
        return [name for name in shares.index[shares.cumsum() - shares < 0.95] if name]

    states, parts = main("state"), []
    if box.span < 1.5 and not (close := places_in(box.padded(0.05))).empty:
        parts.append(close["name"].iloc[0])
    if len(states) <= 3:
        parts.append(words.listing(states))
    return ", ".join(dict.fromkeys(filter(None, [*parts, words.listing(main("country"), 3)])))


def nearest_large_towns(lat: ArrayLike, lon: ArrayLike) -> list[str]:
    """For each place, the large town that it belongs with; far from any, the nearest town of any size."""
    every, spots = places(), earth_centred(lat, lon)
    towns = every[every["kind"] == "town"]
    centres = earth_centred(towns["lat"], towns["lon"])
    around, _ = scipy.spatial.cKDTree(spots).query(centres, distance_upper_bound=3 * _TOWN_IN_REACH_METRES)
    if np.isfinite(around).any():
        towns, centres = towns[np.isfinite(around)], centres[np.isfinite(around)]
    tree, free, hubs = scipy.spatial.cKDTree(centres), np.ones(len(towns), dtype=bool), []
    for row, size in enumerate(towns["size"].tolist()):
        if free[row]:
            hubs.append(row)
            reach = _TOWN_IN_REACH_METRES if size < _LARGE_TOWN else _SUBURB_METRES
            free[tree.query_ball_point(centres[row], reach)] = False
    chosen = np.array(hubs)[scipy.spatial.cKDTree(centres[hubs]).query(spots)[1]]
    used = towns.iloc[np.unique(chosen)]
    names = used["name"].mask(used["name"].duplicated(keep=False), used["name"] + ", " + used["state"])
    return list(names.loc[towns.index[chosen]])


def find_towns(name: str, box: Box) -> pd.DataFrame:
    """The towns in the box whose names start so, whatever the case or accents; exact names come first."""
    towns = places_in(box)
    keys, wanted = _plain(towns["name"]), _plain(pd.Series([name])).iloc[0]
    return pd.concat([towns[keys == wanted], towns[keys.str.startswith(wanted) & (keys != wanted)]])


def _plain(names: pd.Series) -> pd.Series:
    return (
        names.str.normalize("NFKD").str.replace("[\u0300-\u036f]", "", regex=True).str.casefold().str.strip()
    )
