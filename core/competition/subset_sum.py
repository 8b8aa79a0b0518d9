"""The sets of items whose sizes reach a target by the least."""

import math
from typing import NamedTuple

import numpy as np

from ..geo import Floats, Rows

_FIRST_TRY = 20_000  # partial sets carried from one item to the next
_MOST_WORK = 30_000_000  # partial sets times items, on the last try
_MOST_CARRIED = 2_000_000


class Subsets(NamedTuple):
    found: list[Rows]  # the cheapest first; none holds an item that it could do without
    proven: bool  # no cheaper set exists than the first, or none at all if none was found


def least_subsets(sizes: Floats, costs: Floats, low: float, high: float, wanted: int) -> Subsets:
    """Find up to `wanted` sets whose sizes sum to between `low` and `high`, by cost and then by fewest items.

    Sizes are positive. A small case is enumerated. A large one keeps one partial set for each narrow band of
    sums. Its answer is proven if no band holds two different sums, or if no smaller sum could reach `low`.
    """
    if high < max(low, 0):
        return Subsets([], True)
    if low <= 0:
        return Subsets([np.empty(0, dtype=np.intp)], True)
    step = _common_step(sizes, costs)
    floor = math.ceil(low / step) * step if step else low
    most = min(_MOST_CARRIED, max(_FIRST_TRY, _MOST_WORK // max(1, len(sizes))))
    for carried in sorted({_FIRST_TRY, min(2 * _FIRST_TRY + 1, most), most}):
        found, widest_band = _search(sizes, costs, (low, high), wanted, carried, step, len(sizes))
        if widest_band <= step or (step and found and sizes[found[0]].sum() <= floor):
            return Subsets(found, True)
    return Subsets(found, False)


def shortest_subset(sizes: Floats, costs: Floats, low: float, high: float, fewer_than: int) -> Rows | None:
    """Find a cheap set with the fewest items, if there is one with fewer than `fewer_than`."""
    fewest = int(np.searchsorted(np.cumsum(np.sort(sizes[sizes <= high])[::-1]), low)) + 1
    for max_items in range(fewest, fewer_than):
        if found := _search(sizes, costs, (low, high), 1, _FIRST_TRY, 0.0, max_items)[0]:
            return found[0]
    return None


def _common_step(sizes: Floats, costs: Floats) -> float:
    """What every sum is a multiple of, where equal sums cost the same; else 0."""
    if not len(sizes) or (costs % 1).any() or costs.max() >= 2**53 or np.ptp(sizes / costs) > 0:
        return 0.0
    return float(np.gcd.reduce(costs.astype(np.int64)) * (sizes[0] / costs[0]))


def _search(
    sizes: Floats,
    costs: Floats,
    target: tuple[float, float],
    wanted: int,
    carried: int,
    step: float,
    max_items: int,
) -> tuple[list[Rows], float]:
    """The sets found, and the widest band of sums from which only one partial set was carried.

    Items come largest first, so the one that takes a set past `low` is its smallest, and none is spare.
    """
    low, high = target
    order = np.argsort(-sizes, kind="stable")
    to_come = np.append(np.cumsum(sizes[order][::-1])[::-1][1:], 0.0)
    total, cost, count = np.zeros(1), np.zeros(1), np.zeros(1, dtype=np.int64)
    parents: list[
        Rows
    ] = []  # for each item, the partial set that each came from; negative if it took the item
    ends: list[tuple[float, int, int, int]] = []
    widest_band = 0.0
    for turn, item in enumerate(order):
        grown = total + sizes[item]
        reached = np.flatnonzero((grown >= low) & (grown <= high))
        if len(reached) > wanted:
            reached = reached[cost[reached] <= np.partition(cost[reached], wanted)[wanted]]
        for at in reached[np.lexsort((count[reached], cost[reached]))[:wanted]]:
            ends.append((cost[at] + costs[item], count[at] + 1, turn, at))

        enough = low * (1 - 1e-12) - to_come[turn]
        without = np.flatnonzero(total >= enough)
        taking = np.flatnonzero((grown < low) & (grown >= enough) & (count + 1 < max_items))
        parent = np.concatenate([without, ~taking])
        total = np.concatenate([total[without], grown[taking]])
        cost = np.concatenate([cost[without], cost[taking] + costs[item]])
        count = np.concatenate([count[without], count[taking] + 1])
        if len(total) > carried:
            band = max(step, np.ptp(total) / carried) or low
            keep = _fewest_in_each(np.rint((total - total.min()) / band).astype(np.intp), count)
            parent, total, cost, count = parent[keep], total[keep], cost[keep], count[keep]
            widest_band = max(widest_band, band)
        parents.append(parent.astype(np.int32))

    def members(turn: int, at: int) -> Rows:
        taken = [turn]
        for earlier in reversed(range(turn)):
            if (at := parents[earlier][at]) < 0:
                taken.append(earlier)
                at = ~at
        return order[taken[::-1]]

    return [members(turn, at) for _, _, turn, at in sorted(ends)[:wanted]], widest_band


def _fewest_in_each(band: Rows, count: Rows) -> Rows:
    """The position of the least count in each band."""
    size, unset = len(band), np.iinfo(np.int64).max
    best = np.full(band.max() + 1, unset)
    np.minimum.at(best, band, count * size + np.arange(size))
    return best[best < unset] % size
