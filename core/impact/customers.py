"""Where the customers of each closed branch go, and how much further that is."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from .. import words
from ..geo import Floats, Geodesics, Rows
from ..merger.problem import Flags, MergerProblem
from ..merger.tables import branch_table
from .units import Ruler

_BAND_EDGES = {"km": (0.25, 0.5, 1, 2, 5, 10), "miles": (0.25, 0.5, 1, 2, 5, 10), "min": (2, 5, 10, 20, 30)}


@dataclass(frozen=True, eq=False)
class Customers:
    """One entry for each closed branch, the furthest from its successor first."""

    problem: MergerProblem
    ruler: Ruler
    closed: Rows
    successor: Rows  # the nearest open branch, of any merging brand
    extra: Floats  # metres or minutes to it; infinite where the user's matrix lists no way

    @property
    def listed(self) -> Flags:
        return np.isfinite(self.extra)

    @property
    def mean_extra(self) -> float | None:
        """Each closed branch counts once."""
        if not self.closed.size:
            return 0.0
        return float(self.extra[self.listed].mean()) if self.listed.any() else None

    @property
    def heading(self) -> str:
        return "Extra time (min)" if self.ruler.name == "min" else f"Extra distance ({self.ruler.name})"

    @property
    def assumed(self) -> tuple[str, ...]:
        if not self.closed.size:
            return ()
        return (
            "Customers of a closed branch are assumed to move to the nearest open one. Their extra distance "
            "is the whole way between the two, which is the most it can be.",
        )

    def sentences(self, currency: str = "") -> list[str]:
        if not self.closed.size:
            return ["No branch closes, so no customer travels further."]
        unlisted = words.count(int((~self.listed).sum()), "closed branch")
        no_way = f"distance table lists no way to an open branch from {unlisted}"
        if self.mean_extra is None:
            return [f"The {no_way}."]
        worst = int(np.argmax(self.listed))
        origin, successor = (
            words.isolated(self.problem.network.labels[rows[worst]]) for rows in (self.closed, self.successor)
        )
        return [
            f"Customers of {words.count(int(self.listed.sum()), 'closed branch')} go "
            f"{self.ruler.text(self.mean_extra)} further on average"
            + ("." if self.listed.all() else f"; the {no_way}."),
            f"The worst case is {origin}, {self.ruler.text(self.extra[worst])} from {successor}.",
        ]

    def distribution(self) -> pd.DataFrame:
        """Each band includes its upper end."""
        edges, mark = _BAND_EDGES[self.ruler.name], self.ruler.mark
        bands = [f"Up to {mark(edges[0])}", *(f"{low:g} to {mark(high)}" for low, high in pairwise(edges))]
        bands.append(f"Over {mark(edges[-1])}")
        band = np.searchsorted(np.array(edges) * self.ruler.size, self.extra)
        if not self.listed.all():
            band[~self.listed] = len(bands)
            bands.append("No way listed")
        return pd.DataFrame(
            {"To the successor": bands, "Closed branches": np.bincount(band, None, len(bands))}
        )

    def tables(self) -> dict[str, pd.DataFrame]:
        if not self.closed.size:
            return {}
        ends = [
            branch_table(self.problem, self.closed),
            branch_table(self.problem, self.successor, "Successor"),
        ]
        successors = pd.concat(ends, axis=1)
        successors[self.heading] = self.ruler.cells(self.extra)
        return {"Successors": successors, "Extra distance": self.distribution()}


def customers_of(problem: MergerProblem, is_open: Flags, ruler: Ruler) -> Customers:
    closed, kept = np.flatnonzero(~is_open), np.flatnonzero(is_open)
    if not closed.size:
        return Customers(problem, ruler, closed, closed, np.empty(0))
    # The nearest by chord may be second by geodesic, so a few are measured.
    found, lengths = problem.network.distances.nearest(closed, kept, k=3)
    successor, extra = found[np.arange(closed.size), lengths.argmin(axis=1)], lengths.min(axis=1)
    if (unlisted := np.isinf(extra)).any():
        straight = Geodesics(*problem.network.branches[["lat", "lon"]].to_numpy(dtype=float).T)
        successor[unlisted] = straight.nearest(closed[unlisted], kept)[0][:, 0]
    order = np.argsort(-extra, kind="stable")
    return Customers(problem, ruler, closed[order], successor[order], extra[order])
