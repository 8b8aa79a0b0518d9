"""The atlas's two files, which `build` writes and the rest of the package reads."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import shapely
from numpy.typing import NDArray

FOLDER = Path(__file__).resolve().parents[2] / "data" / "atlas"
AREAS = ("land", "lakes")
BORDERS = ("counties", "states", "countries")
CREDIT = "Natural Earth, US Census, GeoNames"
STEP = 0.002  # degrees, about 200 m: finer than the sources, and whole steps compress well

_OUTLINES, _PLACES = FOLDER / "outlines.parquet", FOLDER / "places.parquet"
_PACKING = {"compression": "brotli", "compression_level": 11}

Shapes = NDArray[np.object_]


def write_outlines(outlines: Mapping[str, Sequence[shapely.Geometry]]) -> None:
    """A row for each ring or line, holding the steps from each of its points to the next."""
    rows = []
    for kind, shapes in outlines.items():
        for shape in shapes:
            points = np.rint(shapely.get_coordinates(shape) / STEP).astype(np.int32)
            steps = np.diff(points, axis=0, prepend=np.zeros((1, 2), np.int32))
            rows.append({"kind": kind, "lon": steps[:, 0], "lat": steps[:, 1]})
    pq.write_table(pa.Table.from_pylist(rows), _OUTLINES, **_PACKING)


@cache
def outlines() -> dict[str, Shapes]:
    """Polygons for each of AREAS and lines for each of BORDERS, in longitude and latitude."""
    table, found = pq.read_table(_OUTLINES), {}
    for kind in (*AREAS, *BORDERS):
        rows = table.filter(np.array(table["kind"].to_pylist()) == kind)
        lon, lat = (rows[axis].combine_chunks() for axis in ("lon", "lat"))
        steps = np.column_stack([lon.flatten(), lat.flatten()])
        shape, starts = lon.value_parent_indices().to_numpy(), lon.offsets.to_numpy()[:-1]
        walked = steps.cumsum(axis=0, dtype=np.int64)
        points = (walked - (walked - steps)[starts][shape]) * STEP
        if kind in AREAS:
            found[kind] = shapely.polygons(shapely.linearrings(points, indices=shape))
        else:
            found[kind] = shapely.linestrings(points, indices=shape)
    return found


def write_places(table: pd.DataFrame) -> None:
    whole = {axis: np.rint(table[axis] / STEP).astype(np.int32) for axis in ("lat", "lon")}
    packed = table.assign(**whole).sort_values(["kind", "country", "state", "lat", "name"])
    pq.write_table(
        pa.Table.from_pandas(packed, preserve_index=False).replace_schema_metadata(),
        _PLACES,
        use_dictionary=["kind", "country", "state", "size"],
        column_encoding={"lat": "DELTA_BINARY_PACKED", "lon": "DELTA_BINARY_PACKED"},
        **_PACKING,
    )


@cache
def places() -> pd.DataFrame:
    """Every name, the largest first: kind, name, state, country, lat, lon and size. Treat it as read-only.

    `kind` is town, county, state or country. `size` is a town's people, or an area's width in kilometres.
    """
    table = pd.read_parquet(_PLACES).sort_values("size", ascending=False, kind="stable", ignore_index=True)
    return table.assign(lat=table["lat"] * STEP, lon=table["lon"] * STEP)
