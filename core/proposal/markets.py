"""The markets that a network's branches are grouped in, and what a plan closes in each."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from ..atlas import Box, frame_of, nearest_large_towns
from ..geo import Floats, Rows
from ..network import Network

UNNAMED = "No region given"
_KNOWN: "WeakKeyDictionary[Network, MarketGrouping]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class MarketGrouping:
    names: tuple[str, ...]  # in alphabetical order
    of_branch: Rows  # each branch's position in `names`
    places: Floats  # each branch's latitude and longitude
    kind: str  # "market", or "town" for the parts of a network that lies in one region
    basis: str = ""  # how they were drawn, unless the file's regions gave them

    @cached_property
    def position_of(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    def rows(self, name: str) -> Rows:
        return np.flatnonzero(self.of_branch == self.position_of[name])

    def box(self, name: str) -> Box:
        return frame_of(*self.places[self.rows(name)].T).box

    def total(self, by_branch: np.ndarray | None = None) -> np.ndarray:
        """The sum of a figure in each market, or else the number of its branches."""
        return np.bincount(self.of_branch, by_branch, len(self.names))

    @cached_property
    def centres(self) -> Floats:
        """Medians, so that one misplaced branch does not move its market."""
        lat, lon = self.places.T
        table = pd.DataFrame({"lat": lat, "lon": frame_of(lat, lon).box.unwrapped(lon)})
        return table.groupby(self.of_branch).median().to_numpy()


def markets_of(network: Network) -> MarketGrouping:
    """The file's regions; or its towns, if it has one region; or else the nearest large towns."""
    if network not in _KNOWN:
        names, kind, basis = _grouping(network.branches)
        of_branch, distinct = pd.factorize(names, sort=True)
        places = network.branches[["lat", "lon"]].to_numpy(dtype=float)
        _KNOWN[network] = MarketGrouping(tuple(distinct), of_branch, places, kind, basis)
    return _KNOWN[network]


def _grouping(branches: pd.DataFrame) -> tuple[pd.Series, str, str]:
    regions, towns = (branches.get(name, pd.Series("", index=branches.index)) for name in ("region", "town"))
    if (regions == "").all():
        nearest = pd.Series(nearest_large_towns(branches["lat"], branches["lon"]))
        return (
            nearest,
            "market",
            "The file gives no regions, so a market is the branches nearest to a large town.",
        )
    if regions.nunique() == 1 and towns.nunique() > 1:
        basis = "All the branches are in one market, so they are grouped by town."
        return towns.replace("", "No town given"), "town", basis
    return regions.replace("", UNNAMED), "market", ""
