"""Which of the file's headings holds which of our columns."""

import difflib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from ...common import words
from ..branches.columns import POSITION
from ..findings import Finding, Fix, Log, quoted
from ..formats.grid import GEOMETRY_X, GEOMETRY_Y
from .columns import Column
from .headings import bare_axis, subject, year_named
from .spelling import heading_key, without_units

_GEOMETRY = {"latitude": GEOMETRY_Y, "longitude": GEOMETRY_X}
_SHAPEFILE_HEADING_LENGTH = 10


@cache
def keys_of(column: Column) -> tuple[str, ...]:
    geometry = [_GEOMETRY[column.kind]] if column.kind in _GEOMETRY else []
    cut_short = column.name[:_SHAPEFILE_HEADING_LENGTH]
    return tuple(map(heading_key, (*geometry, column.name, *column.aliases, column.title, cut_short)))


def axes_of(columns: Sequence[Column]) -> tuple[Column, Column] | None:
    """The latitude and longitude columns, if the table has both."""
    by_kind = {column.kind: column for column in columns}
    return (by_kind["latitude"], by_kind["longitude"]) if by_kind.keys() >= _GEOMETRY.keys() else None


def mappable(columns: Sequence[Column]) -> tuple[Column, ...]:
    """The columns, and the one that can stand in for latitude and longitude."""
    return (*columns, POSITION) if axes_of(columns) else tuple(columns)


def find_heading(wanted: str, headings: Iterable[str]) -> str | None:
    every = list(headings)
    return (
        wanted if wanted in every else next((h for h in every if heading_key(h) == heading_key(wanted)), None)
    )


def map_columns(
    headings: Sequence[str],
    columns: Sequence[Column],
    chosen: Mapping[str, str],
    log: Log,
    year: int | None = None,
) -> dict[str, str]:
    """Our name → heading. The user's choices come first, then our own names, then the usual others.

    Of headings that differ in their year, that of `year` is taken, or else the latest.
    """
    every = {column.name: column for column in mappable(columns)}
    mapping = {}
    for name, wanted in chosen.items():
        if name not in every:
            remedy = f"The columns are {words.listing(every, 30)}."
            log.problems.append(Finding(f"There is no column called {quoted(name)} to map.", remedy))
        elif wanted and (heading := find_heading(wanted, headings)):
            mapping[name] = heading
        elif wanted:
            what = f"The file has no heading {quoted(wanted)}."
            log.problems.append(Finding(what, f"It has {_listed(headings)}.", ask="columns"))

    axes = [column.name for column in axes_of(columns) or ()]
    settled = {*chosen, *(axes if POSITION.name in mapping else ())}
    if any(name in mapping for name in axes):
        settled.add(POSITION.name)
    open_columns = [column for column in every.values() if column.name not in settled]
    by_year = sorted(headings, key=lambda heading: _year_rank(heading, year))
    for reading in (str, without_units, subject, bare_axis):
        keyed: dict[str, list[str]] = {}
        for heading in by_year:
            keyed.setdefault(heading_key(reading(heading)), []).append(heading)
        offers = [
            (rank, heading != column.name, place, heading)
            for place, column in enumerate(open_columns)
            for rank, key in enumerate(_keys_for(column, reading))
            for heading in keyed.get(key, ())
        ]
        for _, renamed, place, heading in sorted(offers, key=lambda offer: offer[:3]):
            column = open_columns[place]
            shared = not renamed and column.kind == "text"  # "name" can be the brand and still the name
            if column.name not in mapping and (shared or heading not in mapping.values()):
                mapping[column.name] = heading

    if axes and POSITION.name in mapping:
        both_apart = all(name in mapping for name in axes) and not chosen.get(POSITION.name)
        for name in [POSITION.name] if both_apart else axes:
            mapping.pop(name, None)
    for column in columns:
        covered = (
            column.name in mapping
            or chosen.get(column.name)
            or (column.name in axes and POSITION.name in mapping)
        )
        if column.required and not covered:
            log.problems.append(
                _missing(column, [h for h in headings if h not in mapping.values()], headings)
            )
    return {name: mapping[name] for name in every if name in mapping}


def _keys_for(column: Column, reading: Callable[[str], str]) -> tuple[str, ...]:
    if reading is bare_axis:
        return tuple(key for key in keys_of(column) if len(key) > 1) if column.kind in _GEOMETRY else ()
    if reading is subject:
        usual = keys_of(column) if column.kind in ("number", "count") else ()
        return (*usual, *map(heading_key, column.loose_aliases))
    return keys_of(column)


def _year_rank(heading: str, wanted: int | None) -> tuple[bool, float]:
    year = year_named(heading)
    return year != wanted, -(year or math.inf)


def is_loose_match(heading: str, column: Column) -> bool:
    """Whether it took more than the column's usual names to recognise the heading."""
    return heading_key(subject(heading)) in _keys_for(column, subject) and not (
        {heading_key(heading), heading_key(without_units(heading))} & set(keys_of(column))
    )


def near_misses(headings: Iterable[str], columns: Iterable[Column]) -> dict[Column, str]:
    """Headings that look like a slip for one of our columns, which would otherwise be passed over."""
    keyed = {heading_key(without_units(heading)): heading for heading in headings}
    found = {}
    for column in columns:
        for key in (key for key in keys_of(column) if len(key) > 4):
            if close := difflib.get_close_matches(key, keyed, 1, 0.85):
                found[column] = keyed[close[0]]
                break
    return found


def use_heading(column: Column, heading: str) -> Fix:
    return Fix(f"Read {quoted(heading, 30)} as {column.title.lower()}", {"columns": {column.name: heading}})


def _missing(column: Column, unused: Sequence[str], headings: Sequence[str]) -> Finding:
    meaning = f" ({column.meaning})" if column.meaning else ""
    return Finding(
        f"No column was recognised as {quoted(column.name)}{meaning}.",
        f"Add one, or say which heading holds it. The file has {_listed(headings)}.",
        fixes=tuple(use_heading(column, heading) for heading in near_misses(unused, [column]).values()),
        ask="columns",
        lacks_position=column.kind == "latitude",
        unmapped=column.name,
    )


def _listed(headings: Sequence[str]) -> str:
    return words.listing((quoted(heading, 30) for heading in headings), 15)
