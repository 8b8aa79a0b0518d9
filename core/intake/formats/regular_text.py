"""Delimited text with one row to a line and equal rows, which Arrow splits ten times as fast as Python."""

import csv

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from . import limits
from .grid import Grid, trimmed


def regular_grid(text: str, separator: str, width: int, most_rows: int) -> Grid | None:
    """The grid that the row-by-row reader would give, or None wherever that reader might have more to say.

    `width` is the number of cells in the first row.
    """
    lines = text.count("\n") + (not text.endswith("\n"))
    fits = lines <= most_rows and 1 < width <= limits.MOST_COLUMNS and lines * width <= limits.MOST_CELLS
    if not fits or separator == " " or not separator.isascii():
        return None
    if "\r" in text and text.count("\r") != text.count("\r\n"):
        return None
    names = [str(place) for place in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(text.encode()),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=16 * limits.MEGABYTE),
            arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.large_string())),
        )
    except ValueError:  # rows of unequal length, or a separator that Arrow does not take
        return None
    if table.num_rows != lines:  # a cell spans lines, perhaps for want of a closing quotation mark
        return None
    columns, filled, used = [], np.zeros(lines, dtype=bool), 0
    for whole in table.columns:
        columns.append(cells := trimmed(whole.combine_chunks()))
        lengths = pc.binary_length(cells).to_numpy()
        # Arrow does not see a quotation mark that follows a space.
        if lengths.max() > csv.field_size_limit() or pc.any(pc.starts_with(cells, '"')).as_py():
            return None
        filled |= lengths > 0
        used = len(columns) if lengths.any() else used
    if used < 2:
        return None
    index = pd.Index(np.arange(1, lines + 1))
    frame = pd.DataFrame({n: pd.Series(columns[n], dtype="str") for n in range(used)}).set_axis(index)
    return Grid(frame if filled.all() else frame[filled], pd.Series(width, index=index))
