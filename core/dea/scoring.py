"""Scores for a table of branches, and the weights that the merger model takes from them."""

from collections.abc import Callable
from typing import Literal

import numpy as np
import pandas as pd

from ..common.values import Value
from .common import common_weights
from .frontier import Frontier, snap_to_frontier
from .guards import check_linking_restrictions, find_outliers, warnings_about
from .measures import Group, Measures, read_measures
from .settings import DeaSettings

Progress = Callable[[float], None]  # receives the share of the work that is done

Remark = Literal["", "no solution", "left out", "no inputs", "no outputs", "not scored"]


class Scores(Value):
    """The scores of a table, with one entry for each of its rows."""

    ids: tuple[str, ...]
    scores: tuple[float | None, ...]  # θ; with output orientation φ, where higher is worse
    remarks: tuple[Remark, ...]  # never "" where the score is None
    weights: tuple[float, ...]  # finite, not negative, and higher for better
    orientation: Literal["input", "output"] = "input"
    outliers: tuple[str, ...] = ()  # ids of branches that pull down the others' scores
    warnings: tuple[str, ...] = ()

    @property
    def efficiency(self) -> np.ndarray:
        """θ or 1/φ, so that higher is better; NaN where there is no score."""
        scores = np.array(self.scores, dtype=float)
        return scores if self.orientation == "input" else 1 / scores

    @property
    def on_frontier(self) -> np.ndarray:
        """Whether each branch is efficient."""
        remarks = np.array(self.remarks)
        return (remarks == "no solution") | ((self.efficiency >= 1) & (remarks != "left out"))


def score(table: pd.DataFrame, settings: DeaSettings, progress: Progress | None = None) -> Scores:
    """Score the efficiency of each branch by data envelopment analysis.

    The result also holds each branch's weight in the merger model, which docs/efficiency.md defines.

    Args:
        table: A row for each branch, with `branch_id`, the measures and, to score brand by brand, `brand`.
        settings: The measures and the model's options.
        progress: Called with the share of the work that is done.

    Raises:
        InputError: If a measure is missing or has an unusable value, or the restrictions cannot be met.
    """
    settings = settings.in_effect
    measures = read_measures(table, settings)
    advance = progress_counter(len(table), progress)
    efficiency, weights = np.full((2, len(table)), np.nan)
    remarks = _remarks_before_scoring(measures)
    outliers: dict[int, str] = {}
    restriction_warnings: list[str] = []
    for group in measures.groups:
        found = group_efficiency(group, settings, advance)
        restriction_warnings += check_linking_restrictions(measures, group, settings, found)
        efficiency[group.rows] = found
        finite = found[group.is_benchmark & np.isfinite(found)]
        weights[group.rows] = np.minimum(found, finite.max(initial=1.0))
        remarks[group.rows] = np.select(
            [~group.is_benchmark, np.isinf(found), ~group.outputs.any(axis=1)],
            ["left out", "no solution", "no outputs"],
            "",
        )
        outliers |= find_outliers(measures, group, settings, found)
    idle = (measures.actual == 0).all(axis=1)
    weights[np.isnan(weights)] = np.nanmedian(weights)
    weights[idle] = 0
    with np.errstate(divide="ignore"):
        scores = efficiency if settings.orientation == "input" else 1 / efficiency
    has_score = np.isfinite(scores) & np.isfinite(efficiency)
    return Scores(
        ids=tuple(measures.ids),
        scores=tuple(np.where(has_score, scores, np.array(None)).tolist()),
        remarks=tuple(remarks.tolist()),
        weights=tuple(weights.tolist()),
        orientation=settings.orientation,
        outliers=tuple(measures.ids[row] for row in outliers),
        warnings=(
            *dict.fromkeys([*outliers.values(), *restriction_warnings]),
            *warnings_about(measures, settings, remarks),
        ),
    )


def progress_counter(total: int, progress: Progress | None) -> Callable[[int], None]:
    """Make a function that adds up finished branches and reports each further hundredth."""
    done = 0

    def advance(more: int) -> None:
        nonlocal done
        done += more
        if progress and 100 * done // total > 100 * (done - more) // total:
            progress(done / total)

    return advance


def group_efficiency(
    group: Group, settings: DeaSettings, advance: Callable[[int], None] = lambda done: None
) -> np.ndarray:
    """θ or 1/φ of each branch, infinite where no mix of the others can match it."""
    if settings.common_weights:
        v, u = shared_weights(group)
        efficiency = (group.outputs @ u) / (group.inputs @ v)
        advance(len(efficiency))
        return np.minimum(snap_to_frontier(efficiency), 1)
    frontier = Frontier(group, settings)
    efficiency = frontier.efficiency(np.arange(len(group.rows)), advance)
    if not settings.super_efficiency:
        return np.minimum(efficiency, 1)
    for row in np.flatnonzero((efficiency == 1) & group.is_benchmark).tolist():
        efficiency[row] = frontier.super_efficiency(row)
    return efficiency


def shared_weights(group: Group) -> tuple[np.ndarray, np.ndarray]:
    """The common input and output weights of a group's benchmarks."""
    kept = group.is_benchmark
    found = common_weights(group.inputs[kept], group.outputs[kept], restrictions=group.restrictions)
    return found.input_weights, found.output_weights


def _remarks_before_scoring(measures: Measures) -> np.ndarray:
    no_inputs = (measures.actual[:, : measures.input_count] == 0).all(axis=1)
    return np.where(no_inputs, "no inputs", "not scored").astype(object)
