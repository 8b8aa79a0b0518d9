"""A directed graph of travel times, and its contraction to a small one with the same times."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..common.progress import Progress
from ..common.values import Sendable
from ..geo import Rows
from .arrays import Integers, are_rows, offsets_of, ranges, starts_of_runs
from .stages import step

# Times are whole hundredths of a second, so a sum is exactly the same whichever way it is added up.
TICKS_PER_MINUTE = 6000

_MOST_SHORTCUTS = 144  # that removing one node may add
_LEAST_SHRINKAGE = 0.06  # a round that removes a smaller share of the nodes is the last
_AT_A_TIME = 100_000  # paths; few enough to stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Graph(Sendable):
    """Arcs in order of tail, then head. Those of node i are from offsets[i] to offsets[i + 1]."""

    offsets: Integers
    heads: Integers
    ticks: Integers

    @classmethod
    def of(cls, size: int, tails: Integers, heads: Integers, ticks: Integers) -> "Graph":
        """From arcs in any order. Loops are dropped, and of parallel arcs the quickest is kept."""
        keep = tails != heads
        keys, ticks = tails[keep].astype(np.int64) * size + heads[keep], ticks[keep]
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(starts_of_runs(keys := keys[order]))
        tails, heads = np.divmod(keys[firsts], size)
        offsets = offsets_of(np.bincount(tails, minlength=size))
        return cls(
            offsets.astype(np.int32), heads.astype(np.int32), np.minimum.reduceat(ticks[order], firsts)
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def tails(self) -> Rows:
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    @cached_property
    def forward(self) -> sparse.csr_array:
        arcs = self.ticks.astype(float), self.heads.copy(), self.offsets.copy()
        return sparse.csr_array(arcs, shape=(len(self), len(self)))

    @cached_property
    def backward(self) -> sparse.csr_array:
        return self.forward.T.tocsr()

    def is_whole(self) -> bool:
        """Whether stored arrays fit together. SciPy would not check."""
        return (
            self.offsets.ndim == 1
            and len(self) > 0
            and self.heads.shape == self.ticks.shape == (self.offsets[-1],)
            and are_rows(self.offsets, len(self.heads) + 1)
            and bool(self.offsets[0] == 0 and np.all(np.diff(self.offsets) >= 0) and np.all(self.ticks >= 0))
            and are_rows(self.heads, len(self))
        )


def contracted(graph: Graph, terminals: Rows, progress: Progress) -> tuple[Graph, Rows]:
    """A smaller graph with exactly the same times among the terminals, and their numbers in it.

    Each round removes nodes that have few arcs and are not next to each other, and joins their neighbours
    with shortcuts, as the first levels of a contraction hierarchy do.
    """
    whole, random = len(graph), np.random.default_rng(0)
    while True:
        step(progress, 1 - (len(graph) / whole) ** 0.5, "Simplifying the road network")
        removed = _removable(graph, terminals, random)
        if removed.sum() <= _LEAST_SHRINKAGE * len(graph):
            return graph, terminals
        number = np.cumsum(~removed) - 1
        graph, terminals = _without_detours(_bypassed(graph, removed, number)), number[terminals]


def _removable(graph: Graph, terminals: Rows, random: np.random.Generator) -> NDArray[np.bool_]:
    tails, heads = graph.tails, graph.heads
    shortcuts = np.diff(graph.offsets) * np.bincount(heads, minlength=len(graph))
    priority = np.where(shortcuts <= _MOST_SHORTCUTS, shortcuts + random.random(len(graph)), np.inf)
    priority[terminals] = np.inf
    removed = np.zeros(len(graph), dtype=bool)
    for _ in range(2):
        chosen = np.isfinite(priority)
        chosen[np.where(priority[tails] > priority[heads], tails, heads)] = False
        removed |= chosen
        priority[chosen] = priority[heads[chosen[tails]]] = priority[tails[chosen[heads]]] = np.inf
    return removed


def _onward(graph: Graph, arcs: Rows) -> tuple[Rows, Rows]:
    """Every path of two arcs that starts with one of these."""
    starts = graph.offsets[graph.heads[arcs]]
    counts = graph.offsets[graph.heads[arcs] + 1] - starts
    return np.repeat(arcs, counts), ranges(starts, counts)


def _bypassed(graph: Graph, removed: NDArray[np.bool_], number: Rows) -> Graph:
    tails, heads, ticks = graph.tails, graph.heads, graph.ticks
    into, out_of = _onward(graph, np.flatnonzero(removed[heads]))
    stays = ~removed[tails] & ~removed[heads]
    return Graph.of(
        int(number[-1]) + 1,
        number[np.concatenate([tails[stays], tails[into]])],
        number[np.concatenate([heads[stays], heads[out_of]])],
        np.concatenate([ticks[stays], ticks[into] + ticks[out_of]]),
    )


def _without_detours(graph: Graph) -> Graph:
    """Drop each arc that is slower than a path of two others."""
    tails, heads, ticks = graph.tails, graph.heads, graph.ticks
    keys, keep = tails * len(graph) + heads, np.ones(len(heads), dtype=bool)
    slowest = np.zeros(len(graph), dtype=ticks.dtype)
    np.maximum.at(slowest, tails, ticks)
    batches = 1 + int(np.diff(graph.offsets)[heads].sum()) // _AT_A_TIME
    for arcs in np.array_split(np.arange(len(heads)), batches):
        first, second = _onward(graph, arcs)
        both = ticks[first] + ticks[second]
        may_win = both < slowest[tails[first]]
        wanted = tails[first[may_win]] * len(graph) + heads[second[may_win]]
        direct = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        keep[direct[(keys[direct] == wanted) & (ticks[direct] > both[may_win])]] = False
    offsets = offsets_of(np.bincount(tails[keep], minlength=len(graph)))
    return Graph(offsets.astype(np.int32), heads[keep], ticks[keep])
