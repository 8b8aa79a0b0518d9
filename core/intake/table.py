"""Any table, read against a list of columns."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError, Problem
from ..geo import Floats
from ..network import Network
from .branch_columns import BRANCH_COLUMNS
from .columns import Column
from .options import ReadOptions


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` is numbered from 0: the known columns under our names, then further numeric ones as headed."""

    frame: pd.DataFrame
    rows: tuple[int, ...]  # each row's number in the file
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Matrix:
    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    values: Floats  # infinite where a pair is not listed
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def sheet_names(content: bytes, name: str) -> tuple[str, ...]:
    if not name.lower().endswith((".xlsx", ".xls", ".ods")):
        return ()
    return tuple(map(str, pd.ExcelFile(io.BytesIO(content), engine="calamine").sheet_names))


def _cells(content: bytes, name: str, options: ReadOptions) -> pd.DataFrame:
    if sheet_names(content, name):
        return pd.read_excel(io.BytesIO(content), options.sheet or 0, dtype=str, engine="calamine").fillna("")
    return pd.read_csv(io.BytesIO(content), dtype=str, keep_default_na=False)


def read_table(
    content: bytes, name: str, columns: Sequence[Column], options: ReadOptions | None = None
) -> Table:
    options = options or ReadOptions()
    cells, read, problems = _cells(content, name, options), {}, []
    for column in columns:
        names = (options.columns.get(column.name), column.name, *column.aliases)
        heading = next((n for n in names if n in cells), None)
        if heading is not None:
            text = cells.pop(heading)
            read[column.name] = pd.to_numeric(text).astype(float) if column.is_numeric else text
        elif column.required:
            problems.append(Problem(f"There is no “{column.name}” column.", "Add it."))
        elif column.kind == "id":
            read[column.name] = pd.Series(range(1, len(cells) + 1)).astype(str)
    if problems:
        raise InputError(problems)
    for heading in cells:
        if (numbers := pd.to_numeric(cells[heading], errors="coerce")).notna().any():
            read[heading] = numbers.astype(float)
    return Table(pd.DataFrame(read), tuple(range(2, len(cells) + 2)))


def read_matrix(
    content: bytes,
    name: str,
    origins: Sequence[str] | None = None,
    destinations: Sequence[str] | None = None,
    options: ReadOptions | None = None,
) -> Matrix:
    """Given ids, the result has those rows and columns in that order; otherwise the file's own."""
    cells = _cells(content, name, options or ReadOptions())
    grid = cells.set_index(cells.columns[0]).astype(float).reindex(index=origins, columns=destinations)
    return Matrix(tuple(grid.index), tuple(grid.columns), grid.fillna(np.inf).to_numpy())


def read_network(content: bytes, name: str, options: ReadOptions | None = None) -> Network:
    return Network(read_table(content, name, BRANCH_COLUMNS, options).frame, name)


def load_network(path: str | Path, options: ReadOptions | None = None) -> Network:
    return read_network(file_content(path), Path(path).name, options)


def file_content(path: str | Path) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(
            Problem(f"“{path}” cannot be opened: {error.strerror}.", "Check the path.")
        ) from None
