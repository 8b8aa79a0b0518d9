"""Road times as one more kind of `Distances`."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..common.progress import Progress
from ..geo import Floats, Pairs, Rows, Unit
from .search import PlaceGraph, Trips

NEIGHBOURS = 64  # of each branch, whose times are stored


@dataclass(frozen=True, eq=False)
class NearTimes:
    """For each place, its nearest places in order, itself among them, and the minutes to them."""

    neighbours: Rows
    minutes: Floats  # infinite once there are no more to reach

    @classmethod
    def measure(cls, search: PlaceGraph, progress: Progress) -> "NearTimes":
        every, k = np.arange(len(search.places)), min(NEIGHBOURS + 1, len(search.places))
        return cls(*_as_table(search.nearest(every, every, k, progress), len(every), k))

    @property
    def horizon(self) -> Floats:
        """For each place, the time below which its neighbours are all that there are."""
        size, k = self.minutes.shape
        return self.minutes[:, -1] if k < size else np.full(size, np.inf)

    def trips(self, origins: Rows, destinations: Rows) -> Trips:
        """All trips below each origin's horizon. No destination may be repeated."""
        position = np.full(len(self.neighbours), -1)
        position[destinations] = np.arange(len(destinations))
        found, minutes = position[self.neighbours[origins]], self.minutes[origins]
        origin, rank = np.nonzero((found >= 0) & (minutes < self.horizon[origins, None]))
        return Trips(origin, found[origin, rank], minutes[origin, rank])


@dataclass(frozen=True, eq=False)
class RoadTimes:
    """Minutes from door to door. They are exact: whatever `near` does not hold is searched for on demand."""

    search: PlaceGraph
    origins: Rows  # positions among the places of `search`
    destinations: Rows
    near: NearTimes | None = None
    unit: Unit = "min"
    symmetric = False

    def between(self, origins: Rows, destinations: Rows) -> Floats:
        origins, destinations = np.broadcast_arrays(self.origins[origins], self.destinations[destinations])
        shape, origins, destinations = origins.shape, origins.ravel(), destinations.ravel()
        minutes = np.full(len(origins), np.nan)
        if self.near is not None:
            for rank in range(self.near.neighbours.shape[1]):
                listed = np.flatnonzero(self.near.neighbours[origins, rank] == destinations)
                minutes[listed] = np.fmin(minutes[listed], self.near.minutes[origins[listed], rank])
            minutes[np.isnan(minutes) & np.isinf(self.near.horizon[origins])] = np.inf
        missing = np.flatnonzero(np.isnan(minutes))
        missing = missing[np.argsort(origins[missing], kind="stable")]
        sources, counts = np.unique(origins[missing], return_counts=True)
        asked = np.split(missing, np.cumsum(counts))

        def has_all(position: int, row: Floats) -> bool:
            return bool(np.isfinite(row[destinations[asked[position]]]).all())

        for position, row in self.search.rows(sources, has_all):
            minutes[asked[position]] = row[destinations[asked[position]]]
        return minutes.reshape(shape)

    def nearest(self, origins: Rows, destinations: Rows, k: int = 1) -> tuple[Rows, Floats]:
        """Destinations that cannot be reached come last, at an infinite time."""
        starts, ends, k = self.origins[origins], self.destinations[destinations], min(k, len(destinations))
        if not len(starts) or not k:
            trips = Trips.joined([])
        elif self.near is not None and len(np.unique(ends)) == len(ends):
            trips = self._nearest_listed(self.near, starts, ends, k)
        elif k == 1:
            trips = self.search.to_nearest(starts, ends)
        else:
            trips = self.search.nearest(starts, ends, k, Progress())
        found, minutes = _as_table(trips, len(starts), k)
        return destinations[found], minutes

    def within(self, limit: float) -> NDArray[np.bool_]:
        close = np.zeros((len(self.origins), len(self.destinations)), dtype=bool)
        for trips in self.trips(limit):
            close[trips.origin, trips.destination] = True
        return close

    def count_within(self, limit: float) -> int:
        """Estimated from a sample of the origins, if there are many."""
        sample = self.origins[:: 1 + len(self.origins) // 200]
        trips = RoadTimes(self.search, sample, self.destinations, self.near).trips(limit)
        return round((sum(len(part.origin) for part in trips) / len(sample) - 1) * len(self.origins) / 2)

    def pairs_within(self, limit: float, inclusive: bool = False) -> Pairs:
        size, keys = len(self.origins), [np.empty(0, dtype=np.intp)]
        for origin, destination, minutes in self.trips(limit):
            keep = (origin != destination) & (inclusive | (minutes < limit))
            keys.append((np.minimum(origin, destination) * size + np.maximum(origin, destination))[keep])
        return Pairs(*np.divmod(np.unique(np.concatenate(keys)), size))

    def trips(self, limit: float = np.inf) -> Iterator[Trips]:
        """In batches, every trip of at most `limit` minutes, as rows of the origins and destinations."""
        rest = np.arange(len(self.origins))
        if self.near is not None:
            horizon = self.near.horizon[self.origins]
            is_listed = (limit < horizon) | np.isinf(horizon)
            listed, rest = rest[is_listed], rest[~is_listed]
            origin, destination, minutes = self.near.trips(self.origins[listed], self.destinations)
            yield Trips(listed[origin], destination, minutes).only(minutes <= limit)
        for trips in self.search.trips(self.origins[rest], self.destinations, limit):
            yield trips._replace(origin=rest[trips.origin])

    def _nearest_listed(self, near: NearTimes, starts: Rows, ends: Rows, k: int) -> Trips:
        listed = near.trips(starts, ends)
        is_enough = (np.bincount(listed.origin, minlength=len(starts)) >= k) | np.isinf(near.horizon[starts])
        parts, rest = (
            [listed.only(is_enough[listed.origin])],
            np.flatnonzero(~is_enough),
        )
        for position, row in self.search.rows(starts[rest], lambda _, row: np.isfinite(row[ends]).sum() >= k):
            minutes = row[ends]
            found = np.flatnonzero((minutes <= np.partition(minutes, k - 1)[k - 1]) & np.isfinite(minutes))
            parts.append(Trips(np.full(len(found), rest[position]), found, minutes[found]))
        return Trips.joined(parts)


def _as_table(trips: Trips, origins: int, k: int) -> tuple[Rows, Floats]:
    """Origins × k destinations and minutes. A short row is filled with destinations that it lacks."""
    trips, rank = trips.shortest(k)
    found, minutes = np.full((origins, k), -1), np.full((origins, k), np.inf)
    found[trips.origin, rank], minutes[trips.origin, rank] = trips.destination, trips.minutes
    for short in np.flatnonzero((found < 0).any(axis=1)):
        empty = found[short] < 0
        found[short, empty] = np.setdiff1d(np.arange(k), found[short])[: empty.sum()]
    return found, minutes
