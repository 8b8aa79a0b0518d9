"""Shortest-path searches among places that are joined to a graph."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy  # its parts load on first use
from numpy.typing import NDArray

from ..common.progress import Progress
from ..common.values import Sendable
from ..geo import Floats, Rows, earth_centred, geodesic, nearest_places
from .arrays import starts_of_runs
from .graph import TICKS_PER_MINUTE, Graph, contracted
from .router import Places, ticks_of
from .stages import step

_CELLS_AT_A_TIME = 4_000_000
_MOST_REMEMBERED_CELLS = 10_000_000
_FEW_SEARCHES = 100  # contracting the graph takes about as long as this many
_LIMITS = (4, 8, 16, 32, 64, 128, np.inf)  # minutes, tried in turn until enough neighbours are found


class Trips(NamedTuple):
    """Positions in a list of origins and in a list of destinations, with the time from one to the other."""

    origin: Rows
    destination: Rows
    minutes: Floats

    @classmethod
    def joined(cls, parts: "list[Trips]") -> "Trips":
        nothing = cls(np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp), np.empty(0))
        return cls(*map(np.concatenate, zip(nothing, *parts, strict=True)))

    def only(self, rows: NDArray[Any]) -> "Trips":
        return Trips(self.origin[rows], self.destination[rows], self.minutes[rows])

    def shortest(self, k: int) -> tuple["Trips", Rows]:
        """Each origin's k shortest trips, and the rank of each. A tie goes to the earlier destination."""
        order = np.lexsort((self.destination, self.minutes, self.origin))
        count = np.arange(len(order))
        rank = count - np.maximum.accumulate(count * starts_of_runs(self.origin[order]))
        return self.only(order[rank < k]), rank[rank < k]


@dataclass(frozen=True, eq=False)
class PlaceGraph(Sendable):
    """Origins and destinations are rows of `places`. One that is not joined is reached in a straight line."""

    graph: Graph
    nodes: Rows
    places: Places
    straight_speed: float  # km/h
    is_contracted: bool = True
    _rows: dict[int, tuple[float, Floats]] = field(default_factory=dict, init=False)

    def trips(self, origins: Rows, destinations: Rows, limit: float) -> Iterator[Trips]:
        """In batches, all trips of at most `limit` minutes. The searches start from the fewer places."""
        backward = len(destinations) < len(origins)
        sources, targets = (destinations, origins) if backward else (origins, destinations)
        search = self._ready_for(len(sources))
        for batch in search._batches(len(sources)):
            minutes = search._search(sources[batch], targets, limit, backward)
            source, target = np.nonzero(np.isfinite(minutes))
            origin, destination = (target, batch[source]) if backward else (batch[source], target)
            yield Trips(origin, destination, minutes[source, target])

    def rows(self, origins: Rows, suffices: Callable[[int, Floats], Any]) -> Iterator[tuple[int, Floats]]:
        """Each origin's position in the list, with its times to all places as far as a search has gone.

        A search goes further until `suffices(position, times)`, or there is nothing more to reach. It is
        remembered, since plan after plan asks about the same branches.
        """
        pending: dict[int, float] = {}  # how far each has been searched
        for position, origin in enumerate(origins.tolist()):
            reach, row = self._rows.get(origin, (0, None))
            if row is not None and (np.isinf(reach) or suffices(position, row)):
                yield position, row
            else:
                pending[position] = reach
        search = self._ready_for(len(pending))
        for limit in _LIMITS[2:]:
            due = np.array([position for position, reach in pending.items() if reach < limit], dtype=np.intp)
            for batch in search._batches(len(due)):
                found = search._search(origins[due[batch]], np.arange(len(self.places)), limit)
                for position, row in zip(due[batch].tolist(), found, strict=True):
                    if np.isinf(limit) or suffices(position, row):
                        del pending[position]
                        if len(self._rows) * len(row) < _MOST_REMEMBERED_CELLS:
                            self._rows[int(origins[position])] = limit, row.copy()
                        yield position, row

    def nearest(self, origins: Rows, destinations: Rows, k: int, progress: Progress) -> Trips:
        """Each origin's k shortest trips, or all that it has. No search goes much further than it must."""
        pending, done = np.arange(len(origins)), []
        for limit in _LIMITS:
            found: list[Trips] = []
            for trips in self.trips(origins[pending], destinations, limit):
                step(progress, 1 - len(pending) / len(origins), "Measuring the times between branches")
                found.append(trips)
                if sum(len(part.origin) for part in found) > _CELLS_AT_A_TIME + k * len(pending):
                    found = [Trips.joined(found).shortest(k)[0]]
            origin, destination, minutes = Trips.joined(found).shortest(k)[0]
            is_done = (np.bincount(origin, minlength=len(pending)) >= k) | np.isinf(limit)
            done.append(Trips(pending[origin], destination, minutes).only(is_done[origin]))
            if not len(pending := pending[~is_done]):
                break
        return Trips.joined(done)

    def to_nearest(self, origins: Rows, destinations: Rows) -> Trips:
        """Trips that include each origin's shortest, from one search that starts at all the destinations."""
        nodes, first = np.unique(self.nodes[destinations], return_index=True)
        ticks, _, source = scipy.sparse.csgraph.dijkstra(
            self.graph.backward, indices=nodes, min_only=True, return_predecessors=True
        )
        reached = np.flatnonzero(np.isfinite(ticks[self.nodes[origins]]))
        ends = self.nodes[origins[reached]]
        parts = [Trips(reached, first[np.searchsorted(nodes, source[ends])], ticks[ends] / TICKS_PER_MINUTE)]
        joined, every_origin = self.places.joined, np.arange(len(origins))
        for starts, among in (
            (every_origin[~joined[origins]], np.arange(len(destinations))),
            (every_origin, np.flatnonzero(~joined[destinations])),
        ):
            if len(starts) and len(among):
                found, _ = nearest_places(*self._axes(origins[starts]), *self._axes(destinations[among]))
                ends = among[found[:, 0]]
                parts.append(Trips(starts, ends, self._straight(origins[starts], destinations[ends])))
        return Trips.joined(parts)

    def _ready_for(self, searches: int) -> "PlaceGraph":
        is_worth_it = not self.is_contracted and (searches > _FEW_SEARCHES or "_contracted" in vars(self))
        return self._contracted if is_worth_it else self

    @cached_property
    def _contracted(self) -> "PlaceGraph":
        return PlaceGraph(*contracted(self.graph, self.nodes, Progress()), self.places, self.straight_speed)

    def _batches(self, count: int) -> Iterator[Rows]:
        size = max(1, _CELLS_AT_A_TIME // max(len(self.graph), len(self.places)))
        return (np.arange(start, min(start + size, count)) for start in range(0, count, size))

    def _search(self, sources: Rows, targets: Rows, limit: float, backward: bool = False) -> Floats:
        """Sources × targets. Times beyond the limit are infinite."""
        graph, joined = self.graph.backward if backward else self.graph.forward, self.places.joined
        ticks = scipy.sparse.csgraph.dijkstra(
            graph, indices=self.nodes[sources], limit=limit * TICKS_PER_MINUTE + 1
        )
        minutes: Floats = ticks[:, self.nodes[targets]] / TICKS_PER_MINUTE
        if not joined.all():
            chords = scipy.spatial.distance.cdist(self._points[sources], self._points[targets])
            is_near = chords <= limit * self.straight_speed / 0.06 + 1
            source, target = np.nonzero(is_near & ~(joined[sources, None] & joined[targets]))
            minutes[source, target] = self._straight(sources[source], targets[target])
        minutes[minutes > limit] = np.inf
        return minutes

    def _straight(self, origins: Rows, destinations: Rows) -> Floats:
        metres = geodesic(*self._axes(origins), *self._axes(destinations))
        return ticks_of(metres, self.straight_speed) / TICKS_PER_MINUTE

    def _axes(self, places: Rows) -> tuple[Floats, Floats]:
        return self.places.positions[places, 0], self.places.positions[places, 1]

    @cached_property
    def _points(self) -> Floats:
        return earth_centred(*self.places.positions.T)
