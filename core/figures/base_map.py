"""The part of the atlas that a map is sent: its own area in detail, and the world around it coarsely."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..atlas import AREAS, BORDERS, Box, outlines_in, places_in
from ..geo import Floats

_MOST_TOWNS = (2500, 250, 120)  # near the branches, around them, and in the world
_WIDEST_WITH_COUNTIES = 40.0  # degrees
_KINDS = ("town", "county", "state", "country")


def atlas_area(frame: Box) -> Box:
    """The area sent in detail. It is rounded outwards, so that maps of much the same places share it."""
    south, west, north, east = frame.padded(max(1.0, 0.15 * frame.span))
    return Box(math.floor(south), math.floor(west), math.ceil(north), math.ceil(east))


def base_map(area: Box) -> list[Any]:
    """For base_map.js: the levels of outlines from coarse to fine, the names, and the states they are in."""
    world, around = area.padded(360), area.padded(max(12.0, 0.6 * area.span))
    counties = ("counties",) if area.span < _WIDEST_WITH_COUNTIES else ()
    levels = [
        _level(world, 0.4, (*AREAS, "countries")),
        _level(around, around.span / 900, (*AREAS, *BORDERS[1:])),
        _level(area, max(0.002, area.span / 5000), (*AREAS, *counties, *BORDERS[1:])),
    ]
    towns = [places_in(box).head(most) for box, most in zip((area, around, world), _MOST_TOWNS, strict=True)]
    areas = [places_in(world, ["country"]), places_in(around, ["state"])]
    names = pd.concat([*towns, *areas, *([places_in(area, ["county"])] if counties else [])])
    names = names[~names.index.duplicated()].sort_index()
    homes, home_names = pd.factorize(pd.MultiIndex.from_frame(names[["state", "country"]]))
    columns = [
        names["name"].tolist(),
        names["kind"].map(_KINDS.index).tolist(),
        names["size"].tolist(),
        homes.tolist(),
        _encoded(names[["lon", "lat"]].to_numpy(), 0.002),
    ]
    return [levels, columns, home_names.tolist()]


def _level(box: Box, tolerance: float, kinds: tuple[str, ...]) -> list[Any]:
    step = max(0.002, tolerance / 2)
    paths = [[kind, [_encoded(path, step) for path in outlines_in(box, kind, tolerance)]] for kind in kinds]
    return [list(box), step, paths]


def _encoded(points: Floats, step: float) -> list[int]:
    """Whole steps from each point to the next, which take a third of the room of degrees."""
    whole = np.rint(points / step).astype(np.int64)
    whole[1:] -= whole[:-1].copy()
    return list(whole.ravel().tolist())
