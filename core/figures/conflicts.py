"""The map on which rules are set: who stands too close to whom, and who is locked."""

from collections.abc import Mapping

import numpy as np

from ..common import words
from ..geo import Pairs
from ..network import Network
from .branches import branch_markers, brand_keys, network_view, positions
from .maps import Key, MapView, Shape, lines, markers

_CONFLICT = "#c1121f"
MOST_LINES = 15_000


def conflict_view(network: Network, conflicts: Pairs, locks: Mapping[str, str]) -> MapView:
    """Beyond MOST_LINES conflicts, an even sample of them is drawn."""
    size, places = len(network.branches), positions(network)
    rivals = np.bincount(conflicts.first, minlength=size) + np.bincount(conflicts.second, minlength=size)
    lock = np.array([locks.get(branch, "") for branch in network.row_of])
    free = "No conflict" if rivals.any() else "Not locked"
    notes = [
        (f"Too close to {words.count(count, 'other')}" if count else free)
        + (f"\nLocked {state}" if state else "")
        for count, state in zip(rivals.tolist(), lock.tolist(), strict=True)
    ]
    kinds: tuple[tuple[str, np.ndarray, Shape, float], ...] = (
        (free, (lock == "") & (rivals == 0), "ring", 5),
        ("In conflict", (lock == "") & (rivals > 0), "dot", 6),
        ("Locked open", lock == "open", "square", 8),
        ("Locked closed", lock == "closed", "cross", 9),
    )
    every = 1 + len(conflicts.first) // MOST_LINES
    layers = [
        lines(places[conflicts.first[::every]], places[conflicts.second[::every]], _CONFLICT, 2),
        markers(
            m
            for _, rows, shape, radius in kinds
            for m in branch_markers(network, np.flatnonzero(rows), shape, radius, notes=notes)
        ),
    ]
    keys = [Key(label, shape=shape) for label, rows, shape, _ in kinds if rows.any()]
    pairs = Key("Too close" if every == 1 else f"Too close (1 pair in {every:,} drawn)", _CONFLICT, "line")
    return network_view(network, layers, [*brand_keys(network), *keys, *([pairs] if rivals.any() else [])])
