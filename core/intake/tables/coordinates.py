"""Positions as people write them: decimal degrees, degrees and minutes, pairs in one cell, or projected."""

import re
from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd

from ..findings import Finding, Fix, Log, numbered, quoted
from ..options import ReadOptions
from .columns import CRS_EXAMPLE
from .layout import Cells
from .numerals import parse_numbers
from .quantities import Quantities
from .spelling import heading_key, latin_digits

_NUMBER = r"\d+(?:[.,٫/]\d+)?"
_ANGLE = re.compile(
    rf"([NSEWO])? ?([-+−])? ?({_NUMBER}) ?(?:(?:[°º˚:]|DEG|D| ) ?(?:({_NUMBER}) ?(?:['′’´:]|M| )? ?"
    rf"(?:(?<!\d)({_NUMBER}) ?(?:\"|″|”|''|′′|’’)?)?)?)? ?([NSEWO])?"
)
_POINT = re.compile(r"(?:SRID=\d+;)?POINT ?Z? ?\( ?(\S+) (\S+?)(?: \S+)? ?\)")
_PAIR_GAPS = (r" ?[;|؛] ?", r" ?[,،] ", r"[,،]", r"(?<=[NS]) ?(?=[-\d])", r" (?=[EWO] ?\d)", r" / ", r" ")
_DEGREES = "Type decimal degrees, such as 34.6416, or degrees and minutes, such as 34°38'30\"N."
_PAIR = "Type both, such as 34.6416, 50.8746."


def read_positions(
    cells: Cells, headings: tuple[str, ...], numbers: Quantities, options: ReadOptions, log: Log
) -> tuple[pd.Series, pd.Series]:
    """WGS84 latitude and longitude from two headings, or from one that holds both; NaN where unusable."""
    if len(headings) == 1:
        texts, typed = _split(cells.text[headings[0]], headings[0]), [None, None]
        numbers.note(headings[0], ["both coordinates in one cell"])
    else:
        texts, typed = [cells.text[h] for h in headings], [cells.typed_in(h) for h in headings]
    crs = None
    if options.crs or cells.crs:
        from . import projections

        crs = projections.other_system(options.crs, cells.crs)
    is_projected = crs is not None and crs.is_projected
    north, north_axis = _axis(texts[0], typed[0], headings[0], is_projected, numbers)
    east, east_axis = _axis(texts[1], typed[1], headings[-1], is_projected, numbers)
    if len(headings) == 1:
        _refuse_unread(cells, headings[0], north + east, "a latitude and a longitude", _PAIR, log)
    else:
        for heading, values in zip(headings, (north, east), strict=True):
            _refuse_unread(cells, heading, values, "a coordinate", _DEGREES, log)

    asked = pd.Series(north.index.isin(options.swapped_rows), index=north.index) ^ options.swap
    lettered = (north_axis == "E") & (east_axis != "E")
    if lettered.any():
        log.notes.append(f"The compass letters put longitude first in {numbered(north.index[lettered])}.")
    if asked.any():
        where = "every row" if asked.all() else numbered(north.index[asked])
        log.notes.append(f"Latitude and longitude were exchanged in {where}, as asked.")
    north, east = north.mask(asked ^ lettered, east), east.mask(asked ^ lettered, north)

    if crs is not None:
        return projections.unprojected(north, east, crs, headings[0], log)
    outside = (north.abs() > 90) | (east.abs() > 180)
    far_outside = north.index[np.fmax(north.abs(), east.abs()) > 360]
    exchanged = outside & (north.abs() <= 180) & (east.abs() <= 90)
    if len(far_outside) > north.count() / 2:
        row = int(far_outside[0])
        what = f"{north[row]:.10g}, {east[row]:.10g} is not in degrees. The file looks projected."
        log.problems.append(Finding(what, f"{CRS_EXAMPLE}.", row, headings[0], ask="crs"))
    elif exchanged.sum() > max(1, north.count() / 2):
        row = int(exchanged.idxmax())
        what = f"{north[row]:.10g} cannot be a latitude. Latitude and longitude look exchanged throughout."
        fix = Fix("Exchange them in every row", {"swap": not options.swap})
        log.problems.append(Finding(what, "Exchange the two columns.", row, headings[0], fixes=(fix,)))
    else:
        for heading, values, name, most in (
            (headings[0], north, "latitude", 90),
            (headings[-1], east, "longitude", 180),
        ):
            log.refuse_cells(
                north.index[values.abs() > most],
                heading,
                lambda row, values=values, name=name: f"{values[row]:.10g} cannot be a {name}.",  # type: ignore[misc]
                f"Type degrees from −{most} to {most}. Are latitude and longitude exchanged?",
                lambda rows: [exchange(rows)] if exchanged[list(rows)].all() else [],
            )
    return north.mask(outside), east.mask(outside)


def exchange(rows: Iterable[int]) -> Fix:
    return Fix("Exchange latitude and longitude", {"swapped_rows": tuple(map(int, rows))})


def _axis(
    texts: pd.Series, typed: pd.Series | None, heading: str, is_projected: bool, numbers: Quantities
) -> tuple[pd.Series, pd.Series]:
    """The values, and for each the axis that its compass letter names: "N", "E" or ""."""
    parsed = parse_numbers(texts, typed, slash_is_decimal=True)
    numbers.marks |= parsed.marks
    numbers.note(heading, parsed.forms | ({"decimal commas"} if "," in parsed.marks else set()))
    # 34.641 is 34 degrees and a bit; 488,507 in a projected system is not 488 metres.
    values = (np.fmax if is_projected else _nearer_zero)(parsed.with_point, parsed.with_comma)
    if is_projected and len(parsed.marks) == 1:
        values = parsed.values(next(iter(parsed.marks)))
    axes = pd.Series("", index=texts.index)
    rest = latin_digits(texts[(texts != "") & values.isna()])
    if len(rest):
        angles, letters = zip(*map(_angle, rest), strict=True)
        values[rest.index], axes[rest.index] = angles, letters
        numbers.note(heading, ["degrees, minutes and seconds"] if values[rest.index].notna().any() else [])
    return values, axes


def _refuse_unread(cells: Cells, heading: str, values: pd.Series, wanted: str, remedy: str, log: Log) -> None:
    texts = cells.text[heading]
    unread = texts.index[(texts != "") & values.isna()]
    if len(unread) > 2 and not values.count():  # such as street addresses under “Location”
        what = f"It holds no coordinates, only text such as {quoted(texts[unread[0]])}."
        remedy = "Addresses are not looked up: map or add the columns of latitude and longitude."
        log.problems.append(Finding(what, remedy, None, heading, ask="columns", lacks_position=True))
    else:
        log.refuse_cells(unread, heading, lambda row: f"{quoted(texts[row])} is not {wanted}.", remedy)


def _nearer_zero(first: pd.Series, second: pd.Series) -> pd.Series:
    return first.mask(first.isna() | (second.abs() < first.abs()), second)


def _angle(text: str) -> tuple[float, str]:
    found = _ANGLE.fullmatch(" ".join(text.upper().split()))
    if not found:
        return np.nan, ""
    before, sign, *parts, after = found.groups()
    given = [float(re.sub("[,٫/]", ".", part)) for part in parts if part]
    letter = before or after or ""
    contradictory = (before and after) or (sign in ("-", "−") and letter in ("N", "E"))
    if contradictory or any(part >= 60 for part in given[1:]) or any(part % 1 for part in given[:-1]):
        return np.nan, ""
    size = round(sum(part / 60**place for place, part in enumerate(given)), 10)
    negative = sign in ("-", "−") or letter in ("S", "W", "O")
    return -size if negative else size, "N" if letter in ("N", "S") else "E" if letter else ""


def _split(texts: pd.Series, heading: str) -> list[pd.Series]:
    """Latitude comes first, except in POINT (x y) or under a heading that says otherwise."""
    longitude_first = heading_key(heading).startswith(("lon", "lng", "xy"))

    def halves(text: str) -> list[str]:
        plain = " ".join(text.upper().split())
        if point := _POINT.fullmatch(plain):
            return [point[2], point[1]]
        for gap in _PAIR_GAPS:
            parts = re.split(gap, plain.strip("()[] "))
            if len(parts) == 4 and gap == "[,،]" and all(part.lstrip("-").isdigit() for part in parts):
                parts = [".".join(parts[:2]), ".".join(parts[2:])]
            # 34,6416 alone is one number with a decimal comma.
            if len(parts) == 2 and not (
                gap == "[,،]" and parts[1].isdigit() and parts[0].lstrip("-").isdigit()
            ):
                return [part.strip() or text for part in parts[:: -1 if longitude_first else 1]]
        return ["", ""]

    pairs = pd.DataFrame(map(halves, latin_digits(texts)), index=texts.index, columns=[0, 1], dtype="str")
    return [pairs[0], pairs[1]]


@cache
def coordinate_systems() -> dict[str, str]:
    """Each EPSG system's code and name, WGS84 and its UTM zones first."""
    from .projections import epsg_systems

    return epsg_systems()
