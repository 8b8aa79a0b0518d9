"""Coordinate systems other than WGS84 degrees. PROJ is slow to import, so this is imported on first use."""

import re

import numpy as np
import pandas as pd
from pyproj import CRS, Transformer
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from ..findings import Finding, Log, quoted, refusal
from .columns import CRS_EXAMPLE


def other_system(asked: str | None, in_file: str | None) -> CRS | None:
    """The system that the user or else the file names, unless it is WGS84 degrees."""
    crs = _system(asked) if asked else CRS.from_user_input(in_file)
    return None if crs.equals("EPSG:4326", ignore_axis_order=True) else crs


def epsg_systems() -> dict[str, str]:
    found = query_crs_info("EPSG", [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS])
    ordered = sorted(
        found, key=lambda crs: (not crs.name.startswith("WGS 84"), "UTM" not in crs.name, int(crs.code))
    )
    return {"EPSG:4326": "WGS 84, in degrees"} | {
        f"EPSG:{crs.code}": crs.name for crs in ordered if crs.code != "4326"
    }


def _system(code: str) -> CRS:
    """Only a code is taken: PROJ's longer definitions can name files."""
    found = re.fullmatch(r"(?:([A-Za-z]+)[: ]+)?(\w+)", code.strip())
    try:
        crs = CRS.from_authority((found[1] or "EPSG").upper(), found[2]) if found else None
    except ProjError:
        crs = None
    if crs is None or not (crs.is_projected or crs.is_geographic):
        raise refusal(f"{quoted(code)} is not a known coordinate system.", f"{CRS_EXAMPLE}.", "crs")
    return crs


def unprojected(
    north: pd.Series, east: pd.Series, crs: CRS, heading: str, log: Log
) -> tuple[pd.Series, pd.Series]:
    if crs.is_projected and north.count() and np.fmax(north.abs(), east.abs()).max() <= 180:
        raise refusal(f"The coordinates are in degrees, not in {crs.name}.", "Use EPSG:4326.", "crs")
    try:
        x, y = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(east.tolist(), north.tolist())
    except ProjError:
        raise refusal(f"{crs.name} cannot be converted to WGS84.", f"{CRS_EXAMPLE}.", "crs") from None
    lat, lon = pd.Series(y, index=north.index, dtype=float), pd.Series(x, index=north.index, dtype=float)
    lost = north.notna() & east.notna() & ~((lat.abs() <= 90) & (lon.abs() <= 180))
    what = f"The position lies outside {crs.name}."
    log.refuse_cells(
        north.index[lost], heading, lambda _: what, "Correct it, or choose another coordinate system."
    )
    log.notes.append(f"Positions were converted to WGS84 from {crs.name}.")
    if (area := crs.area_of_use) and area.west < area.east:
        inside = lat.between(area.south - 3, area.north + 3) & lon.between(area.west - 3, area.east + 3)
        if inside.sum() < north.count() / 2:
            what = f"Most positions fall outside the area for which {crs.name} is meant."
            log.warnings.append(
                Finding(what, "Check the system, and that easting and northing are not exchanged.", ask="crs")
            )
    return lat.mask(lost), lon.mask(lost)
