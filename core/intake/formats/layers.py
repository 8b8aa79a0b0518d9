"""GeoJSON, GeoPackage and Shapefile. A feature is a row, numbered from 2 as if under a row of headings.

GDAL follows references to other files and hosts in some formats, so it is only handed files whose format is
already known, under names of our choosing.
"""

import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...common import words
from ..findings import Log, refusal
from . import limits
from .decoding import decode
from .grid import GEOMETRY_X, GEOMETRY_Y, Grid, OpenedFile, grid_of

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_EXPORT = "Export it again as GeoJSON, GeoPackage or CSV."


def read_geojson(document: dict[str, Any], most_rows: int) -> Grid:
    from shapely.errors import ShapelyError
    from shapely.geometry import shape

    try:
        features = [document] if document.get("type") == "Feature" else document["features"]
        limits.check_shape(len(features), 1, most_rows)
        records = [dict(feature.get("properties") or {}) for feature in features]
        if not any(key.lower().lstrip("@") == "id" for record in records for key in record):
            records = [
                r | ({"id": f["id"]} if "id" in f else {}) for r, f in zip(records, features, strict=True)
            ]
        shapes = [shape(feature["geometry"]) if feature.get("geometry") else None for feature in features]
        named = str(((document.get("crs") or {}).get("properties") or {}).get("name", ""))
        code = re.search(r"EPSG\D+(?:[\d.]*:)?(\d+)$", named, re.IGNORECASE)
        return feature_grid(records, shapes, f"EPSG:{code[1]}" if code else None, most_rows)
    except (
        ArithmeticError,
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        RecursionError,
        ShapelyError,
    ):
        raise refusal("The file is JSON, but not a valid collection of GeoJSON features.", _EXPORT) from None


def feature_grid(records: list[dict[str, Any]], shapes: list[Any], crs: str | None, most_rows: int) -> Grid:
    """A row for each record, after the centre of its shape."""
    headings = list(dict.fromkeys(key for record in records for key in record))
    limits.check_shape(len(records), len(headings), most_rows)
    rows = [[record.get(heading) for heading in headings] for record in records]
    return _grid(headings, rows, shapes, crs, most_rows)


def open_geopackage(content: bytes, most_rows: int) -> OpenedFile:
    import geopandas

    files = {"layer.gpkg": content}
    with _on_disk(files) as path:
        layers = geopandas.list_layers(path)
    names = tuple(layers.sort_values("geometry_type", key=lambda kind: kind.isna(), kind="stable")["name"])
    if not names:
        raise refusal("The GeoPackage has no layer of features.", _EXPORT)
    return OpenedFile(names, lambda layer: _read_layer(files, most_rows, layer=layer))


def read_shapefile(archive: zipfile.ZipFile, member: str, encoding: str | None, most_rows: int) -> Grid:
    present = {name.lower(): name for name in archive.namelist()}
    parts = {end: present.get(member[:-4].lower() + end) for end in _SHAPEFILE_PARTS}
    if missing := [end for end in _SHAPEFILE_PARTS[:3] if not parts[end]]:
        raise refusal(
            f"The Shapefile lacks its {words.listing(missing)} file.", "Zip all of its files together."
        )
    files = {f"layer{end}": archive.read(name) for end, name in parts.items() if name}
    if not files["layer.shp"].startswith(b"\x00\x00\x27\x0a"):
        raise refusal("The Shapefile is damaged.", _EXPORT)
    log = Log()
    if encoding is None and "layer.cpg" not in files and not files["layer.dbf"][29:30].strip(b"\x00"):
        records = files["layer.dbf"][int.from_bytes(files["layer.dbf"][8:10], "little") :]
        text = decode(records.replace(b"\x00", b" "), None, log)
        encoding = next(
            (e for e in ("utf-8", "cp1256", "cp1251") if records.decode(e, "replace") == text), "cp1252"
        )
    grid = _read_layer(files, most_rows, encoding=encoding)
    return replace(grid, log=Log([], log.warnings, log.notes + grid.log.notes))


def _read_layer(files: dict[str, bytes], most_rows: int, **how: Any) -> Grid:
    import geopandas

    with _on_disk(files) as path:
        layer = geopandas.read_file(path, rows=most_rows + 101, **how)
    limits.check_shape(len(layer), layer.shape[1], most_rows)
    shapes, crs = [None] * len(layer), None
    if isinstance(layer, geopandas.GeoDataFrame):
        # A GeoPackage with no system gets a placeholder, which is neither of these.
        known = layer.crs and (layer.crs.is_projected or layer.crs.is_geographic)
        shapes, crs = list(layer.geometry), layer.crs.to_wkt() if known else None
        layer = layer.drop(columns=layer.geometry.name)
    cells = layer.astype(object).where(layer.notna(), None)
    return _grid(list(layer.columns), cells.to_numpy().tolist(), shapes, crs, most_rows)


def _grid(
    headings: list[str], rows: list[list[Any]], shapes: list[Any], crs: str | None, most_rows: int
) -> Grid:
    import shapely

    log = Log()
    geometry = np.array(shapes, dtype=object)
    geometry[shapely.is_empty(geometry)] = None
    if not shapely.is_missing(geometry).all():
        if spread := int((shapely.get_type_id(geometry) > 0).sum()):
            log.notes.append(f"{words.count(spread, 'shape')} other than points stand at their centres.")
        centres = shapely.centroid(geometry)
        positions = np.column_stack([shapely.get_y(centres), shapely.get_x(centres)]).tolist()
        headings = [GEOMETRY_Y, GEOMETRY_X, *headings]
        rows = [position + row for position, row in zip(positions, rows, strict=True)]
    return replace(grid_of([headings, *rows], most_rows, typed=True), crs=crs, header_row=1, log=log)


@contextmanager
def _on_disk(files: dict[str, bytes]) -> Iterator[Path]:
    """The path of the first file, beside the others."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for name, content in files.items():
            (Path(folder) / name).write_bytes(content)
        try:
            yield Path(folder) / next(iter(files))
        except (RuntimeError, ValueError, LookupError):  # pyogrio's errors are RuntimeErrors
            raise refusal("The map layer is damaged, or its text is in another encoding.", _EXPORT) from None
