"""The most that is read. Each limit is checked before the work that it guards."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...errors import InputError
from ..findings import refusal

MEGABYTE = 1024 * 1024
MOST_BYTES = 200 * MEGABYTE
MOST_UNPACKED_BYTES = 600 * MEGABYTE
MOST_ROWS = 200_000
MOST_PAIR_ROWS = 2_000_000  # in a distance file that lists pairs
MOST_COLUMNS = 5_100
MOST_CELLS = 26_000_000
MOST_SHEETS = 500
MOST_NODES = 5_000_000  # records, lists and points in JSON or KML, each of which takes some 200 bytes
MOST_MATRIX_PLACES = 5_000
_MOST_SEPARATORS = 100_000  # in a line, whose cells may be empty or hold separators themselves
_SPARE_LINES = 2_100_000  # a spreadsheet may write all 1,048,576 of its rows, and cells may hold line breaks

SMALLER = "Keep only the rows and columns that you need, and save it again."


def too_many(most: int, things: str) -> InputError:
    return refusal(f"The file has more than {most:,} {things}, which is the limit.", SMALLER)


def check_size(size: int, most: int = MOST_BYTES, verb: str = "is") -> None:
    if size > most:
        raise refusal(
            f"The file {verb} {size / MEGABYTE:,.0f} MB, and the limit is {most // MEGABYTE} MB.", SMALLER
        )


def check_text(characters: int) -> None:
    """Of all cells, since many formats store a text once and then repeat it."""
    check_size(characters, MOST_UNPACKED_BYTES, "unpacks to over")


def check_nodes(count: int) -> None:
    if count > MOST_NODES:
        raise too_many(MOST_NODES, "records, lists and points")


def check_shape(rows: int, columns: int, most_rows: int) -> None:
    if rows > most_rows + 100:  # room for a title, the headings and totals
        raise too_many(most_rows, "rows")
    if columns > MOST_COLUMNS:
        raise too_many(MOST_COLUMNS, "columns")
    if rows * columns > MOST_CELLS:
        raise too_many(MOST_CELLS, "cells")


def check_lines(text: str, separator: str, most_rows: int) -> None:
    """Before text is split, since a cell or a row takes many times the memory and time of its characters."""
    if max(text.count("\n"), text.count("\r")) > most_rows + _SPARE_LINES:
        raise too_many(most_rows, "rows")
    for start in range(0, len(text), _MOST_SEPARATORS):
        stretch = text[start : start + _MOST_SEPARATORS]
        if "\n" not in stretch and "\r" not in stretch:
            rest = re.split("[\r\n]", text[start : start + 20 * _MOST_SEPARATORS], maxsplit=1)[0]
            if rest.count(separator) > _MOST_SEPARATORS:
                raise too_many(MOST_COLUMNS, "columns")


def check_row(cells: Sequence[str]) -> None:
    if len(cells) > _MOST_SEPARATORS or any(cells[MOST_COLUMNS:]):
        raise too_many(MOST_COLUMNS, "columns")


def file_content(path: str | Path) -> bytes:
    try:
        check_size(Path(path).stat().st_size)
        with Path(path).open("rb") as file:
            return file.read(MOST_BYTES + 1)  # a pipe has no size
    except OSError as error:
        raise refusal(f"“{path}” cannot be opened: {error.strerror}.", "Check the path.") from None
