"""A value for each pair of things: a square table, or one row for each pair."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...common import words
from ...errors import InputError
from ...geo import Floats
from ..findings import Finding, Log, quoted, refusal
from ..formats import limits
from ..options import ReadOptions
from ..tables.columns import Column
from ..tables.layout import Cells
from ..tables.mapping import map_columns, use_heading
from ..tables.reading import Reading
from ..tables.spelling import name_key, tidy
from .values import read_values

PAIR_COLUMNS = (
    Column(
        "from",
        "text",
        meaning="the id where the journey starts",
        aliases=(
            "origin",
            "origin id",
            "from id",
            "source",
            "input id",
            "مبدا",
            "از",
            "origen",
            "origine",
            "départ",
        ),
        examples=("001", "001", "002"),
    ),
    Column(
        "to",
        "text",
        meaning="the id where it ends",
        aliases=(
            "destination",
            "destination id",
            "to id",
            "target",
            "target id",
            "مقصد",
            "به",
            "destino",
            "arrivée",
        ),
        examples=("002", "003", "003"),
    ),
    Column(
        "distance",
        meaning="the distance or travel time",
        aliases=(
            *(
                "metres",
                "meters",
                "distance m",
                "km",
                "distance km",
                "miles",
                "distance miles",
                "فاصله",
                "distancia",
            ),
            *("minutes", "time", "travel time", "duration", "seconds", "زمان", "tiempo", "durée", "value"),
            *("total cost", "total length", "total minutes", "total travel time", "cost", "length"),
        ),
        examples=(850, 1400, 620),
    ),
)


@dataclass(frozen=True, eq=False)
class Matrix:
    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    values: Floats  # infinite where a pair is not listed
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    heading: str = ""  # over the values of a list of pairs, or in the corner of a square; may name the unit


def read_matrix(
    content: bytes,
    name: str,
    origins: Sequence[str] | None = None,
    destinations: Sequence[str] | None = None,
    options: ReadOptions | None = None,
) -> Matrix:
    """Given ids, the result has those rows and columns in that order, and each must be in the file.

    Values are 0 or more, and may be fractions (1/3). Nothing is mirrored or filled in.
    """
    return inspect_matrix(content, name, origins, destinations, options).accepted()


def inspect_matrix(
    content: bytes,
    name: str,
    origins: Sequence[str] | None = None,
    destinations: Sequence[str] | None = None,
    options: ReadOptions | None = None,
) -> Reading[Matrix]:
    """Like `read_matrix`, but a refusal is part of the answer."""
    options = options or ReadOptions()
    # Headings that are named for a command's other tables do not concern a matrix.
    ours = {
        column.name: options.columns[column.name] for column in PAIR_COLUMNS if column.name in options.columns
    }
    reading: Reading[Matrix] = Reading(options.changed(columns=ours).for_part(name), PAIR_COLUMNS)

    def read() -> Matrix:
        cells, log = reading.open(content, most_rows=limits.MOST_PAIR_ROWS), reading.log
        if cells.text.empty or cells.text.shape[1] < 2:
            raise refusal(
                "There is no matrix to read.",
                "Give ids down the side and along the top, or one row for each pair.",
            )
        reading.mapping = _pair_headings(
            cells, reading.options, {*(origins or ()), *(destinations or ())}, log
        )
        found = (
            _pairs(cells, reading.mapping, reading.options, log)
            if reading.mapping
            else _square(cells, reading.options, log)
        )
        found = _aligned(found, origins, destinations, bool(reading.mapping), log)
        return replace(found, warnings=log.warning_texts, notes=tuple(log.notes))

    return reading.attempt(read)


def _pair_headings(cells: Cells, options: ReadOptions, ids: set[str], log: Log) -> dict[str, str]:
    """Empty for a square table."""
    headings = list(cells.text.columns)
    mapping = map_columns(headings, PAIR_COLUMNS, options.columns, log)
    rest = [heading for heading in headings if heading not in mapping.values()]
    if not {"from", "to"} <= mapping.keys() and ids.isdisjoint(headings[1:]):
        # Whatever their headings, the two columns that hold the places' ids are a pair's ends.
        ends = [name for name in ("from", "to") if name not in mapping]
        of_ids = [heading for heading in rest if ids and cells.text[heading].isin(ids).mean() > 0.9]
        if len(of_ids) == len(ends):
            mapping |= dict(zip(ends, of_ids, strict=True))
            rest = [heading for heading in rest if heading not in of_ids]
            start, end = quoted(mapping["from"]), quoted(mapping["to"])
            log.notes.append(f"Each row was read as a pair, from {start} to {end}.")
    if {"from", "to"} <= mapping.keys() and "distance" not in mapping:
        if len(rest) != 1:
            remedy = f"Say which heading holds it. The file has {words.listing(map(quoted, rest), 15)}."
            fixes = tuple(use_heading(PAIR_COLUMNS[2], heading) for heading in rest[:4])
            raise InputError(
                Finding("No column was recognised as “distance”.", remedy, fixes=fixes, ask="columns")
            )
        mapping["distance"] = rest[0]
    if len(mapping) == 3:
        if len(headings) > 3:
            log.notes.append(f"The values were taken from {quoted(mapping['distance'])}.")
        return mapping
    first, second = cells.text.iloc[:, 0], cells.text.iloc[:, 1]
    names_ids = second.isin(ids | set(first)).all() or first.duplicated().any()
    if len(headings) == 3 and names_ids and headings[1] not in ids | set(first):
        log.notes.append(f"Each row was read as a pair, from {quoted(headings[0])} to {quoted(headings[1])}.")
        return dict(zip(("from", "to", "distance"), headings, strict=True))
    named = {_loosely(id_) for id_ in ids}
    if ids and named.isdisjoint(map(_loosely, headings[1:])) and (mapping or first.duplicated().any()):
        lacking = words.listing(quoted(c.name) for c in PAIR_COLUMNS if c.name not in mapping)
        remedy = f"Say which heading holds each. The file has {words.listing(map(quoted, headings), 15)}."
        raise refusal(
            f"It seems to list pairs, but no column was recognised as {lacking}.", remedy, "columns"
        )
    return {}


def _square(cells: Cells, options: ReadOptions, log: Log) -> Matrix:
    corner, *headings = cells.text.columns
    ids = tidy(cells.text[corner])
    log.refuse_cells(ids.index[ids == ""], corner, lambda _: "The id is empty.", "Fill it in.")
    twice = ids.index[ids.duplicated() & (ids != "")]
    log.refuse_cells(
        twice, corner, lambda row: f"{quoted(ids[row])} heads an earlier row too.", "List each once."
    )
    for heading in headings:
        if heading.endswith(" (2)") and heading[:-4] in headings:
            log.problems.append(
                Finding(f"{quoted(heading[:-4])} heads two columns.", "List each once.", cells.header_row)
            )
    return Matrix(tuple(ids), tuple(headings), read_values(cells, headings, options, log), heading=corner)


def _pairs(cells: Cells, mapping: dict[str, str], options: ReadOptions, log: Log) -> Matrix:
    values = read_values(cells, [mapping["distance"]], options, log)[:, 0]
    ends = [tidy(cells.text[mapping[end]]) for end in ("from", "to")]
    for ids in ends:
        log.refuse_cells(ids.index[ids == ""], str(ids.name), lambda _: "The id is empty.", "Fill it in.")
    (rows, origins), (columns, destinations) = map(pd.factorize, ends)
    if len(origins) * len(destinations) > limits.MOST_CELLS:
        raise limits.too_many(limits.MOST_CELLS, "possible pairs")
    pairs = pd.DataFrame(
        {"from": rows, "to": columns, "value": values}, index=cells.text.index
    ).drop_duplicates()
    log.refuse_cells(
        pairs.index[pairs.duplicated(["from", "to"])],
        mapping["distance"],
        lambda row: (
            f"{quoted(ends[0][row])} to {quoted(ends[1][row])} is already listed, with another value."
        ),
        "List each pair once.",
    )
    grid = np.full((len(origins), len(destinations)), np.inf)
    grid[rows, columns] = values
    return Matrix(tuple(origins), tuple(destinations), grid, heading=mapping["distance"])


def _aligned(
    found: Matrix, origins: Sequence[str] | None, destinations: Sequence[str] | None, as_pairs: bool, log: Log
) -> Matrix:
    def places(matrix: Matrix) -> tuple[np.ndarray, np.ndarray]:
        return _places(origins, matrix.origins), _places(destinations, matrix.destinations)

    turned = Matrix(found.destinations, found.origins, found.values.T, heading=found.heading)
    if (
        sum((side < 0).sum() for side in places(turned))
        == 0
        < sum((side < 0).sum() for side in places(found))
        and origins != destinations
    ):
        log.notes.append("The matrix lists destinations first, so it was turned round.")
        found = turned
    rows, columns = places(found)
    origins, destinations = tuple(origins or found.origins), tuple(destinations or found.destinations)
    # A list of pairs among one set of places need not name each at both ends.
    either_end = as_pairs and origins == destinations
    lacking = [origins[n] for n in np.flatnonzero((rows < 0) & (columns < 0) if either_end else rows < 0)]
    lacking += [] if either_end else [destinations[n] for n in np.flatnonzero(columns < 0)]
    if lacking:
        what = f"The matrix lacks {words.listing(map(quoted, dict.fromkeys(lacking)), 8)}."
        remedy = f"Add them, under your table's ids. It has {words.listing(map(quoted, found.origins), 3)}."
        log.problems.append(Finding(what, remedy))
    unused = [
        id_
        for ids, used in ((found.origins, rows), (found.destinations, columns))
        for id_ in np.delete(ids, used[used >= 0])
    ]
    if unused:
        log.notes.append(
            f"Not needed from the matrix: {words.listing(map(quoted, dict.fromkeys(map(str, unused))))}."
        )
    values = found.values[np.ix_(rows, columns)]
    values[rows < 0], values[:, columns < 0] = np.inf, np.inf
    return Matrix(origins, destinations, values, heading=found.heading)


def _places(wanted: Sequence[str] | None, given: tuple[str, ...]) -> np.ndarray:
    """Where each id is, or -1. Spreadsheets turn 007 into 7, which passes if it confuses no two ids."""
    if wanted is None:
        return np.arange(len(given))
    exact = {id_: place for place, id_ in enumerate(given)}
    ours, theirs = (
        pd.Series([_loosely(id_) for id_ in ids]).drop_duplicates(keep=False) for ids in (wanted, given)
    )
    loose = dict(zip(theirs, theirs.index, strict=True))
    return np.array(
        [exact.get(id_, loose.get(ours.get(n), -1)) for n, id_ in enumerate(wanted)], dtype=np.intp
    )


def _loosely(id_: str) -> str:
    return re.sub(r"^0+(?=\d)|\.0+$", "", name_key(id_))
