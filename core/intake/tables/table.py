"""Any table, read against a list of columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ..options import ReadOptions
from .columns import Column
from .geography import warn_of_positions
from .mapping import axes_of
from .reading import Reading
from .records import labeller, read_records


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` is numbered from 0: the known columns under our names, then further numeric ones as headed."""

    frame: pd.DataFrame
    rows: tuple[int, ...]  # each row's number in the file
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()  # the warnings and notes that are about rows left out


def inspect_table(
    content: bytes, name: str, columns: Sequence[Column], options: ReadOptions | None = None
) -> Reading[Table]:
    """Like `read_table`, but a refusal is part of the answer."""
    options = options or ReadOptions()
    reading: Reading[Table] = Reading(options.for_part(name, options.sheet or name), columns)

    def read() -> Table:
        cells = reading.data_rows(reading.open(content), reading.options.columns)
        cells = reading.complete_rows(reading.wanted_rows(cells))
        frame = read_records(cells, columns, reading.mapping, reading.options, reading.log)
        if (axes := axes_of(columns)) and all(axis.name in frame for axis in axes):
            warn_of_positions(frame[axes[0].name], frame[axes[1].name], labeller(frame, columns), reading.log)
        rows, log = tuple(frame.index.tolist()), reading.log
        remarks = log.warning_texts, tuple(log.notes), tuple(log.left_out)
        return Table(frame.reset_index(drop=True), rows, *remarks)

    return reading.attempt(read)


def read_table(
    content: bytes, name: str, columns: Sequence[Column], options: ReadOptions | None = None
) -> Table:
    """Raises an InputError with all of the file's problems."""
    return inspect_table(content, name, columns, options).accepted()
