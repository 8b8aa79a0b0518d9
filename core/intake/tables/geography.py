"""Positions that are possible but unlikely."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from ...common import words
from ...geo import nearest_places
from ...geo.geodesics import earth_centred
from ..findings import MOST_NAMED, Finding, Fix, Log, leave_out, some_of
from .coordinates import exchange

_NEAR = 50_000.0  # metres: nothing this close to another place is far from all
_DIAMETER = 12_742_000.0  # the Earth's
_RADII = 4  # the main group reaches this many times the median distance from its centre


def warn_of_positions(
    lat: pd.Series, lon: pd.Series, named: Callable[[int], str], log: Log, miles: bool = False
) -> None:
    def warn(rows: Iterable[int], what: str, remedy: str, *fixes: Fix) -> None:
        every = tuple(map(int, rows))
        if every:
            text = f"{some_of(every, named, MOST_NAMED)} {'is' if len(every) == 1 else 'are'} {what}."
            log.warnings.append(
                Finding(text, remedy, rows=every, fixes=(*fixes, leave_out(every)), ask="cell")
            )

    at_zero = (lat == 0) & (lon == 0)
    warn(
        lat.index[at_zero],
        "at (0, 0), in the Gulf of Guinea",
        "Give the true position, or leave the row out.",
    )
    placed = lat.notna() & lon.notna() & ~at_zero
    lat, lon = lat[placed], lon[placed]
    if len(lat) < 3:
        return
    centre = _arcs(lat, lon, lat.median(), lon.median()).argmin()
    from_centre = _arcs(lat, lon, lat.iloc[centre], lon.iloc[centre])
    reach = max(_NEAR, _RADII * float(np.median(from_centre)))
    main, rest = lat.index[from_centre <= reach], lat.index[from_centre > reach]
    if rest.empty:
        return

    def gap(north: pd.Series, east: pd.Series) -> np.ndarray:
        return nearest_places(north, east, lat[main], lon[main])[1][:, 0]

    # A search from far away is slow, so it is made only for those that exchanging brings near the centre.
    mirrored = _arcs(lon[rest].clip(-90, 90), lat[rest], lat.iloc[centre], lon.iloc[centre])
    exchanged = rest[(lon[rest].abs() <= 90) & (mirrored < 2.1 * reach)]
    if len(exchanged):
        if_exchanged = gap(lon[exchanged], lat[exchanged])
        exchanged = exchanged[if_exchanged < np.fmin(reach, gap(lat[exchanged], lon[exchanged]) / 10)]
    what = "far from the others, but would be among them with latitude and longitude exchanged"
    warn(exchanged, what, "Exchange them, or leave the row out.", exchange(exchanged))

    # A distant town with a few branches is no mistake; a lone branch, or two, may be.
    neighbours = 2 if len(lat) > 10 else 1
    apart = nearest_places(lat[rest], lon[rest], lat, lon, neighbours + 1)[1][:, -1]
    if len(lone := rest[(apart > reach) & ~rest.isin(exchanged)]):
        nearest = words.distance(gap(lat[lone], lon[lone]).min(), "mi" if miles else "m")
        what = f"{nearest}{' or more' if len(lone) > 1 else ''} from the others"
        warn(lone, what, "Check the position and its signs, or leave the row out.")


def _arcs(lat: pd.Series, lon: pd.Series, to_lat: float, to_lon: float) -> np.ndarray:
    """Metres to one place, roughly."""
    chords = np.linalg.norm(earth_centred(lat, lon) - earth_centred(to_lat, to_lon), axis=1)
    return np.asarray(_DIAMETER * np.arcsin(np.fmin(chords / _DIAMETER, 1)))
