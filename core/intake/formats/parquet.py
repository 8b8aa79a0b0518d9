"""Parquet and GeoParquet. Rows are numbered from 2, as if under a row of headings."""

import json
from dataclasses import replace
from itertools import chain

import pyarrow as pa

from ..findings import refusal
from . import layers, limits
from .grid import Grid, grid_of


def read_parquet(content: bytes, most_rows: int) -> Grid:
    import pyarrow.parquet as pq
    import shapely

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        limits.check_shape(about.num_rows, about.num_columns, most_rows)
        size = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        limits.check_size(size, limits.MOST_UNPACKED_BYTES, "unpacks to")
        table = file.read().flatten()
        geo = json.loads((about.metadata or {}).get(b"geo", "{}"))
        columns = {
            name: _cells(column)
            for name, column in zip(table.column_names, table.columns, strict=True)
            if not name.startswith("__index_level_")
        }
        if (geometry := geo.get("primary_column")) not in columns:
            rows = chain([list(columns)], zip(*columns.values(), strict=True))
            return replace(grid_of(rows, most_rows, typed=True), header_row=1)
        shapes = list(shapely.from_wkb(columns.pop(geometry)))
        crs = geo["columns"][geometry].get("crs")
        records = [{name: cells[row] for name, cells in columns.items()} for row in range(len(shapes))]
        return layers.feature_grid(records, shapes, crs and json.dumps(crs), most_rows)
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError, shapely.errors.ShapelyError):
        raise refusal("The Parquet file is damaged or incomplete.", "Export it again.") from None


def _cells(column: pa.ChunkedArray) -> list[object]:
    if pa.types.is_decimal(column.type) or pa.types.is_float32(column.type):
        column = column.cast(pa.string()).cast(pa.float64())  # by way of text, so that 52.1 stays 52.1
    cells: list[object] = column.to_pylist()
    return cells
