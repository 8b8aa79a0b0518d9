"""Pairs in a matrix that are closer than any road could make them, as where 0 stands for no route."""

import numpy as np

from ...common import words
from ...geo import Floats, Unit
from ...network import Network
from ..findings import Finding, Fix, Log

_EARTH_RADIUS = 6_371_000.0
_TOP_SPEED = 3_000.0  # metres a minute, or 180 km/h
_SLACK = {"m": 250.0, "min": 1_000.0}  # metres that a position or a rounded time may be off by
_ROWS_AT_A_TIME = 500


def without_short_pairs(
    values: Floats, network: Network, unit: Unit, step: float, wanted: str | None, log: Log
) -> Floats:
    """The values, with such pairs named in a warning. Zeros become unlisted unless `wanted` is "keep".

    Args:
        values: metres or minutes from each branch to each other.
        step: what 1 in the file is worth, and so how much rounding may have taken off.
        wanted: "keep" or "drop" if the user has said what to do with them all.
    """
    origins, destinations, straight = _short_pairs(values, network, unit, step)
    is_zero, straight_unit = values[origins, destinations] == 0, network.straight_unit
    kinds = [is_zero, ~is_zero] if wanted is None else [np.ones_like(is_zero)]
    values = values.copy() if is_zero.size else values
    for is_dropped, kind in zip((wanted != "keep", False), kinds, strict=False):
        first, second, apart = origins[kind], destinations[kind], straight[kind]
        if not first.size:
            continue
        once = np.unique(
            np.minimum(first, second) * len(values) + np.maximum(first, second), return_index=True
        )[1]
        named = [
            f"{words.isolated(network.labels[first[n]])} to {words.isolated(network.labels[second[n]])} "
            f"({words.distance(values[first[n], second[n]], straight_unit if unit == 'm' else unit)}, "
            f"but {words.distance(apart[n], straight_unit)} apart)"
            for n in once[:3]
        ]
        what = (
            f"{words.count(len(once), 'pair')} {'is' if len(once) == 1 else 'are'} far shorter than the "
            f"straight line: {words.listing([*named, *[''] * len(once[3:])], 3)}."
        )
        if is_dropped:
            values[first, second] = np.inf
        if wanted is not None:
            log.notes.append(f"{what} {'Read as no route' if is_dropped else 'Kept'}, as asked.")
        elif is_dropped:
            remedy = "A 0 often stands for no route, and was read so. If it is right, check the positions."
            log.warnings.append(
                Finding(what, remedy, fixes=(Fix("Use them as given", {"short_pairs": "keep"}),))
            )
        else:
            fixes = (
                Fix("Read them as no route", {"short_pairs": "drop"}),
                Fix("They are right", {"short_pairs": "keep"}),
            )
            log.warnings.append(Finding(what, "Correct the matrix or the positions.", fixes=fixes))
    return values


def _short_pairs(values: Floats, network: Network, unit: Unit, step: float) -> tuple[np.ndarray, ...]:
    """Their origins, destinations and straight distances. A sphere is close enough, and far quicker."""
    lat, lon = (np.radians(network.branches[axis].to_numpy()) for axis in ("lat", "lon"))
    points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    found = []
    for start in range(0, len(points), _ROWS_AT_A_TIME):
        rows = slice(start, start + _ROWS_AT_A_TIME)
        straight = _EARTH_RADIUS * np.arccos(np.clip(points[rows] @ points.T, -1, 1))
        furthest = values[rows] * (2 if unit == "m" else _TOP_SPEED)
        first, second = np.nonzero(straight > furthest + max(_SLACK[unit], step / 2 if unit == "m" else 0))
        found.append((first + start, second, straight[first, second]))
    return tuple(np.concatenate(part) for part in zip(*found, strict=True))
