"""What lies behind the scores: targets, slacks, peers, the measures that earned them, and scale."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .frontier import Frontier
from .measures import Group, Measures, read_measures
from .projection import Projection, project
from .scoring import Progress, progress_counter
from .settings import DeaSettings


@dataclass(frozen=True, eq=False)
class Analysis:
    """The targets, slacks and peers behind the scores.

    Arrays have a row per branch and a column per measure, in the file's units, with NaN where unknown.
    """

    measures: tuple[str, ...]  # inputs, then outputs
    less_is_better: np.ndarray  # by measure
    actual: np.ndarray
    targets: np.ndarray
    slacks: np.ndarray  # improvement beyond the proportional one; restrictions can make it negative
    contributions: np.ndarray  # weight × value, as a share of the inputs or of the outputs
    peers: tuple[dict[int, float], ...]  # λ by the peer's row: the target is Σ λ × peer
    is_benchmark: np.ndarray  # scored, and not left out
    weakly_efficient: np.ndarray  # on the frontier, yet with slack
    scale_efficiency: np.ndarray  # constant-returns efficiency ÷ variable-returns efficiency
    returns_to_scale: tuple[str, ...]  # "increasing", "constant", "decreasing" or ""

    def peer_shares(self, row: int) -> dict[int, float]:
        """Each peer's part of the branch's benchmark, largest first."""
        mix = self.peers[row]
        return {peer: mix[peer] / sum(mix.values()) for peer in sorted(mix, key=lambda peer: -mix[peer])}

    def times_a_peer(self) -> Counter[int]:
        """Count, for each branch, the other branches that have it as a peer."""
        return Counter(peer for row, mix in enumerate(self.peers) for peer in mix if peer != row)

    def totals(self) -> tuple[np.ndarray, np.ndarray]:
        """Each measure now and at target, summed over the branches that have one and are not left out."""
        counted = self.is_benchmark & np.isfinite(self.targets).all(axis=1)
        return self.actual[counted].sum(axis=0), self.targets[counted].sum(axis=0)


def analyse(table: pd.DataFrame, settings: DeaSettings, progress: Progress | None = None) -> Analysis:
    """Find each branch's targets, slacks, peers and scale efficiency. It takes longer than `score`.

    Args:
        table: A row for each branch, with `branch_id`, the measures and, to score brand by brand, `brand`.
        settings: The measures and the model's options.
        progress: Called with the share of the work that is done.

    Raises:
        InputError: If a measure is missing or has an unusable value, or the restrictions cannot be met.
    """
    settings = settings.in_effect
    measures = read_measures(table, settings)
    advance = progress_counter(len(table) * (1 if settings.common_weights else 2), progress)
    targets, slacks, contributions = np.full((3, *measures.actual.shape), np.nan)
    peers: list[dict[int, float]] = [{} for _ in measures.ids]
    is_benchmark, weak = np.zeros((2, len(table)), dtype=bool)
    scale_efficiency, returns = np.full(len(table), np.nan), np.full(len(table), "", dtype=object)
    for group in measures.groups:
        rows, found = group.rows, project(group, settings, advance)
        targets[rows], slacks[rows] = _in_file_units(found, group.scale, measures)
        shares = np.maximum(found.weights, 0) * np.hstack([group.inputs, group.outputs])
        contributions[rows] = np.hstack([*map(_shares, np.split(shares, [measures.input_count], axis=1))])
        for row, mix in zip(rows, found.mixes, strict=True):
            peers[row] = {int(rows[peer]): multiple for peer, multiple in mix.items()}
        is_benchmark[rows] = group.is_benchmark
        weak[rows] = (found.efficiency == 1) & (found.slacks > 0).any(axis=1)
        if not settings.common_weights:
            scale_efficiency[rows], returns[rows] = _scale(group, settings, found, advance)
    unchanged = np.isclose(targets, measures.actual, rtol=1e-9, atol=0)
    return Analysis(
        measures=measures.names,
        less_is_better=(np.arange(len(measures.names)) < measures.input_count) | measures.inverted,
        actual=measures.actual,
        targets=np.where(unchanged, measures.actual, targets),
        slacks=slacks,
        contributions=contributions,
        peers=tuple(peers),
        is_benchmark=is_benchmark,
        weakly_efficient=weak,
        scale_efficiency=scale_efficiency,
        returns_to_scale=tuple(returns),
    )


def _in_file_units(found: Projection, scale: np.ndarray, measures: Measures) -> tuple[np.ndarray, np.ndarray]:
    targets, slacks, inverted = found.targets * scale, found.slacks * scale, measures.inverted
    radial = targets[:, inverted] - slacks[:, inverted]
    targets[:, inverted] = 1 / np.where(targets[:, inverted] > 0, targets[:, inverted], np.nan)
    slacks[:, inverted] = 1 / np.where(radial > 0, radial, np.nan) - targets[:, inverted]
    return targets, slacks


def _shares(values: np.ndarray) -> np.ndarray:
    total = values.sum(axis=1, keepdims=True)
    return np.divide(values, total, out=np.full(values.shape, np.nan), where=total > 0)


def _scale(
    group: Group, settings: DeaSettings, found: Projection, advance: Callable[[int], None]
) -> tuple[np.ndarray, np.ndarray]:
    """Scale efficiency and returns to scale. Σ λ < 1 under constant returns means increasing returns."""
    if settings.returns == "constant":
        frontier = Frontier(group, settings.changed(returns="variable"))
        constant, variable = found, frontier.efficiency(np.arange(len(group.rows)), advance)
    else:
        plain = settings.changed(returns="constant", super_efficiency=False)
        constant, variable = project(group, plain, advance), found.efficiency
    known = (variable > 0) & (variable <= 1) & (constant.efficiency > 0)
    ratio = np.divide(constant.efficiency, variable, out=np.full(len(known), np.nan), where=known)
    ratio[ratio > 1 - 1e-6] = 1
    too_small = np.array([sum(mix.values()) < 1 for mix in constant.mixes])
    return ratio, np.select([~known, ratio == 1, too_small], ["", "constant", "increasing"], "decreasing")
