"""Scores on the map, with lines from one branch to its peers."""

from collections.abc import Sequence

import numpy as np

from ..dea import Scorecard, score_text
from ..network import Network
from .branches import branch_markers, halo, network_view, positions
from .maps import Key, MapView, lines, markers
from .style import HIGHLIGHT, INK, MUTED

# From viridis, so ordered by lightness.
_BANDS = ("#fde725", "#5ec962", "#2c728e")
_EFFICIENT = "#a02c9e"


def score_map(
    network: Network, card: Scorecard, chosen: int | None = None, peers: Sequence[int] = ()
) -> MapView:
    """Map the branches by score: the efficient, and the rest in up to three bands of equal count."""
    best, ranked = card.scores.on_frontier, np.isfinite(card.ranks)
    below = ranked & ~best
    cuts = (
        np.unique(np.quantile(card.efficiency[below], [1 / 3, 2 / 3]).round(2))
        if below.any()
        else np.zeros(0)
    )
    edges = [0, *cuts[(cuts > 0) & (cuts < 1)], 1]
    classes = [(Key("No rank", MUTED, "cross"), ~ranked)]
    for low, high, colour in zip(edges, edges[1:], _BANDS, strict=False):
        label = f"{low:.2f} to {high:.2f}" if low else f"Below {high:.2f}"
        classes.append((Key(label, colour), below & (card.efficiency >= low) & (card.efficiency < high)))
    classes.append((Key("Efficient", _EFFICIENT, "diamond"), best))

    notes = [
        f"Score {score_text(value)}\n{standing}" if value >= 0 else standing
        for value, standing in zip(card.efficiency.tolist(), card.standings(), strict=True)
    ]
    points, layers = [], []
    keys: list[Key] = []
    for key, members in classes:
        if members.any() and key.shape != "line":
            points += branch_markers(network, np.flatnonzero(members), key.shape, 6, key.colour, notes)
            keys.insert(0, key)
    if chosen is not None and (others := [peer for peer in peers if peer != chosen]):
        places = positions(network)
        layers.append(lines(places[[chosen] * len(others)], places[others], INK, 2))
        keys.append(Key("To its peers", shape="line"))
    # In the file's order, so that no band hides the others in a crowded town; the efficient go on top.
    layers.append(markers(sorted(points, key=lambda point: (point.shape == "diamond", point.row))))
    if chosen is not None:
        layers.append(halo(network, [chosen], HIGHLIGHT))
    return network_view(network, layers, keys)
