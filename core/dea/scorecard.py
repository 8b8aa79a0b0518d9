"""Scores with their branches' names, and what they mean in sentences."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..common.words import count, isolated, listing
from ..errors import InputError
from .analysis import Analysis, analyse
from .measures import measure_label
from .scoring import Scores, score
from .settings import DeaSettings

_STANDINGS = {
    "no solution": "Efficient, beyond comparison",
    "left out": "Left out of the frontier",
    "no inputs": "Not scored: no inputs",
    "no outputs": "No outputs",
    "not scored": "Not scored",
}
_VERDICTS = {
    "no solution": "is efficient, and has no super-efficiency score: no mix of the others can match it.",
    "no inputs": "is not scored, because every input is 0.",
    "no outputs": "has 0 for every output, so its score says little.",
    "not scored": "is not scored: it is left out, with an unusable value or nothing to compare with.",
}
_SIZES = {"increasing": "too small", "decreasing": "too large"}


def amount(value: float) -> str:
    """Format a measure to three significant digits or more, or as nothing if it is unknown."""
    if not math.isfinite(value):
        return ""
    decimals = max(0, 2 - math.floor(math.log10(abs(value)))) if value else 0
    digits = f"{value:,.{decimals}f}".replace("-", "−")
    return digits.rstrip("0").rstrip(".") if decimals else digits


def percent(share: float, signed: bool = False) -> str:
    """Format a share. One near 0 or 1 keeps a decimal, so that it does not read as none or all."""
    if not math.isfinite(share):
        return ""
    sign = "−" if share < 0 else "+" if signed and share > 0 else ""
    size = abs(share)
    if 0 < size < 0.0005 or 0.9995 <= size < 1:
        return sign + ("<0.1%" if size < 0.5 else "99.9%")
    return f"{sign}{size:,.{int(0 < size < 0.0995 or 0.99 < size < 1)}%}"


def score_text(efficiency: float) -> str:
    """Format a score, never rounding it up to 1, which would mean efficient, or down to 0."""
    if 0 < efficiency < 0.0005:
        return "<0.001"
    return f"{min(efficiency, 0.999) if efficiency < 1 else efficiency:,.3f}" if efficiency >= 0 else ""


@dataclass(frozen=True, eq=False)
class Scorecard:
    """A table's scores with their ranks and explanations.

    Rows are positions in `table`. A score here is θ or 1/φ, so that higher is always better.
    """

    table: pd.DataFrame
    settings: DeaSettings  # those in effect
    scores: Scores
    labels: list[str]

    @classmethod
    def of(cls, table: pd.DataFrame, settings: DeaSettings, labels: list[str] | None = None) -> "Scorecard":
        """Score a table, as `score` does. `labels` names its rows, and defaults to their ids."""
        scores = score(table, settings)
        return cls(table, settings.in_effect, scores, labels or list(scores.ids))

    @cached_property
    def analysis(self) -> Analysis:
        return analyse(self.table, self.settings)

    @cached_property
    def efficiency(self) -> np.ndarray:
        return self.scores.efficiency

    @cached_property
    def pooled(self) -> np.ndarray:
        """Scores against every branch."""
        return self._regrouped(by_brand=False)

    @cached_property
    def within_brand(self) -> np.ndarray:
        return self._regrouped(by_brand=True)

    def _regrouped(self, by_brand: bool) -> np.ndarray:
        if by_brand == self.settings.by_brand:
            return self.efficiency
        try:
            return score(self.table, self.settings.changed(by_brand=by_brand)).efficiency
        except InputError:  # no brand column, or limits that only the chosen grouping can meet
            return np.full(len(self.table), np.nan)

    @cached_property
    def brands(self) -> np.ndarray:
        return np.array(self.table.get("brand", [""] * len(self.table)), dtype=object)

    @cached_property
    def titles(self) -> dict[str, str]:
        """What to call each measure, inputs first."""
        return measure_titles([name for side in self.settings.sides for name in side])

    @cached_property
    def ranks(self) -> np.ndarray:
        """Each branch's rank from 1, shared by ties, or NaN if it is left out or not scored."""
        remarks = np.array(self.scores.remarks)
        merit = np.select(
            [remarks == "no solution", remarks == "left out"], [np.inf, np.nan], self.efficiency
        )
        return pd.Series(merit).round(9).rank(method="min", ascending=False).to_numpy()

    @cached_property
    def order(self) -> np.ndarray:
        """Rows from best to worst, then those without a rank."""
        return np.argsort(self.ranks, kind="stable")

    @cached_property
    def ranked_count(self) -> int:
        return int(np.isfinite(self.ranks).sum())

    def standings(self, weak: np.ndarray | None = None) -> list[str]:
        """Each branch's standing in words. Give the analysis's `weakly_efficient` to mark those too."""
        plain = np.where(self.scores.on_frontier, "Efficient", "Below the frontier").astype(object)
        if weak is not None:
            plain[weak] = "Weakly efficient"
        return [_STANDINGS.get(remark, word) for remark, word in zip(self.scores.remarks, plain, strict=True)]

    def summary(self) -> str:
        """One sentence on how many branches are efficient, and how far the rest fall short."""
        efficient = int(self.scores.on_frontier.sum())
        within = " within their brands" if self.settings.by_brand else ""
        verb = "is" if efficient == 1 else "are"
        opening = f"{efficient:,} of {count(self.ranked_count, 'branch')} {verb} efficient{within}"
        below = self.efficiency[np.isfinite(self.ranks) & (self.efficiency > 0) & (self.efficiency < 1)]
        if not len(below):
            return f"{opening}."
        typical = float(np.median(below))
        if self.settings.orientation == "input":
            return (
                f"{opening}; the rest could typically do their work with {percent(1 - typical)} less input."
            )
        return f"{opening}; the rest could typically produce {percent(1 / typical - 1)} more."

    def verdict(self, row: int) -> str:
        """One branch's score, and what it asks of the branch."""
        name, remark, value = isolated(self.labels[row]), self.scores.remarks[row], self.efficiency[row]
        if remark in _VERDICTS:
            return f"{name} {_VERDICTS[remark]}"
        if remark == "left out":
            against = f"scores {score_text(value)} against" if np.isfinite(value) else "has no match among"
            return f"{name} is left out of the frontier, and {against} the others."
        opening = (
            f"{name} scores {score_text(value)} and ranks {self.ranks[row]:,.0f} of {self.ranked_count:,}."
        )
        by_input = self.settings.orientation == "input"
        if value < 1 and by_input:
            return f"{opening} It would be efficient with {percent(1 - value)} less of every input."
        if value < 1:
            return f"{opening} It would be efficient with {percent(1 / value - 1)} more of every output."
        if self.analysis.weakly_efficient[row]:
            spare = [
                t for t, gap in zip(self.titles.values(), self.analysis.slacks[row], strict=True) if gap > 0
            ]
            return f"{opening} It is only weakly efficient: its peers do better on {listing(spare)}."
        if value == 1:
            return f"{opening} It is efficient."
        room = (
            f"{percent(value - 1)} more of every input"
            if by_input
            else f"{percent(1 - 1 / value)} less of every output"
        )
        return f"{opening} It would still be efficient with {room}."

    def scale_verdict(self, row: int) -> str:
        """A sentence on whether a branch is too small or too large, or nothing if that is unknown."""
        returns, ratio = self.analysis.returns_to_scale[row], self.analysis.scale_efficiency[row]
        if returns not in _SIZES:
            return "It works at the most productive size." if returns else ""
        slightly = "slightly " if ratio > 0.95 else ""
        return (
            f"It is {slightly}{_SIZES[returns]} to be most productive ({returns} returns), "
            f"with a scale efficiency of {score_text(ratio)}."
        )

    def scale_summary(self) -> str:
        kinds = np.array(self.analysis.returns_to_scale)[self.analysis.is_benchmark]
        small, right, large = (
            int((kinds == kind).sum()) for kind in ("increasing", "constant", "decreasing")
        )
        return (
            f"At the most productive size: {count(right, 'branch')}. Too small, with increasing returns: "
            f"{small:,}. Too large, with decreasing returns: {large:,}."
        )


def measure_titles(names: list[str] | tuple[str, ...]) -> dict[str, str]:
    """Map column names to titles. Two columns that would share a title keep their own names."""
    labels = [measure_label(name) for name in names]
    return {
        name: label if labels.count(label) == 1 else name for name, label in zip(names, labels, strict=True)
    }
