"""A sheet of text cells, whatever format it came in."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from typing import cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..findings import Log
from ..tables.spelling import INVISIBLE, SPACES
from . import limits

_CELLS_AT_A_TIME = 200_000
_TRIMMED = SPACES + INVISIBLE + "\x00\x1a"

GEOMETRY_Y, GEOMETRY_X = "geometry y", "geometry x"


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells are trimmed and empty rows are gone. The index is the row's number in the file."""

    text: pd.DataFrame
    widths: pd.Series  # how many cells each row came with
    typed: pd.DataFrame | None = None  # cells stored as numbers, whose text is Python's
    separator: str | None = None
    crs: str | None = None
    header_row: int | None = None  # where the format fixes it
    log: Log = field(default_factory=Log)


@dataclass(frozen=True)
class OpenedFile:
    """An opened file. `load` takes one of `sheets`, or "" where there is no choice."""

    sheets: tuple[str, ...]
    load: Callable[[str], Grid]
    hidden: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.sheets) > limits.MOST_SHEETS:
            raise limits.too_many(limits.MOST_SHEETS, "sheets or lists")


def grid_of(rows: Iterable[Sequence[object]], most_rows: int, typed: bool = False) -> Grid:
    """Built a block at a time, so that the cells of a large file are never all Python objects."""
    remaining, blocks, flags, widths = iter(rows), [], [], []
    numbers: list[int] = []
    seen, width, step, characters = 0, 0, 50, 0
    while block := list(islice(remaining, step)):
        kept = [(seen + n, row) for n, row in enumerate(block, 1) if row and row.count("") < len(row)]
        seen += len(block)
        if not kept:
            continue
        numbers += [number for number, _ in kept]
        widths += [len(row) for _, row in kept]
        columns = list(zip_longest(*(row for _, row in kept), fillvalue=""))
        while not any(cell != "" for cell in columns[-1]):
            columns.pop()
        width = max(width, len(columns))
        limits.check_shape(len(numbers), width, most_rows)
        step = max(50, _CELLS_AT_A_TIME // max(widths[-len(kept) :]))
        if typed:
            flags.append(is_number := np.zeros((len(columns), len(kept)), dtype=bool))
            for n, column in enumerate(columns):
                texts, is_number[n] = _as_texts(column)
                columns[n] = texts
                limits.check_text(characters := characters + sum(map(len, texts)))
        blocks.append([pa.array(column, pa.large_string()) for column in columns])

    index = pd.Index(numbers, dtype=np.int64)
    text = pd.DataFrame({n: _joined(blocks, n) for n in range(width)}).set_axis(index)
    filled = (text != "").any(axis=1).to_numpy(dtype=bool)
    mask = None
    if flags:
        padded = [np.pad(block, ((0, width - len(block)), (0, 0))) for block in flags]
        mask = pd.DataFrame(np.hstack(padded).T, index=index)
    return Grid(text if filled.all() else text[filled], pd.Series(widths, index=index), mask)


def _joined(blocks: list[list[pa.Array]], column: int) -> pd.Series:
    nothing = pa.scalar("", pa.large_string())
    parts = [block[column] if column < len(block) else pa.repeat(nothing, len(block[0])) for block in blocks]
    return pd.Series(trimmed(pa.concat_arrays(parts)), dtype="str")


def trimmed(cells: pa.Array) -> pa.Array:
    return pc.utf8_trim(cells, _TRIMMED)


def _as_texts(column: tuple[object, ...]) -> tuple[tuple[str, ...], bool | list[bool]]:
    """The cells' text, and which are numbers. Most columns are of one kind, and need no call a cell."""
    kinds = set(map(type, column))
    if kinds == {str}:
        return cast("tuple[str, ...]", column), False
    if kinds == {float}:
        numbers = np.array(column)
        if (np.abs(numbers) < 1e15).all() and not (numbers % 1).any():
            return tuple(map(str, numbers.astype(np.int64).tolist())), True
    return tuple(map(_as_text, column)), [type(cell) in (int, float) for cell in column]


def _as_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return "" if cell != cell else repr(cell).removesuffix(".0")
    return "" if cell is None else str(cell)
