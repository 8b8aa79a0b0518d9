"""A scorecard as tables, for the page, the command and the download. The short ones hold text."""

import numpy as np
import pandas as pd

from .scorecard import Scorecard, amount, percent, score_text


def ranking(card: Scorecard) -> pd.DataFrame:
    """The branches with their scores, best first, indexed by row."""
    table = pd.DataFrame(
        {
            "Rank": pd.array(card.ranks, dtype="Int64"),
            "Id": card.scores.ids,
            "Branch": card.labels,
            "Brand": card.brands,
            "Score": card.efficiency,
            "Standing": card.standings(),
            "Weight": card.scores.weights,
        }
    )
    if card.settings.orientation == "output":
        table.insert(5, "Output factor (φ)", np.array(card.scores.scores, dtype=float))
    return table.drop(columns=[] if "brand" in card.table else ["Brand"]).iloc[card.order]


def all_figures(card: Scorecard) -> pd.DataFrame:
    """The ranking with everything that is known of each branch."""
    found, times = card.analysis, card.analysis.times_a_peer()
    rows = range(len(card.labels))
    columns = {
        "Standing": card.standings(found.weakly_efficient),
        "Pooled score": card.pooled,
        "Score within brand": card.within_brand,
        "Scale efficiency": found.scale_efficiency,
        "Returns to scale": found.returns_to_scale,
        "Times a peer": [times[row] for row in rows],
        "Peers": [
            "; ".join(
                f"{card.labels[peer]} {percent(share)}" for peer, share in found.peer_shares(row).items()
            )
            for row in rows
        ],
    }
    parts = {
        "now": found.actual,
        "target": found.targets,
        "slack": found.slacks,
        "share of score": found.contributions,
    }
    for position, title in enumerate(card.titles.values()):
        columns |= {f"{title}: {part}": values[:, position] for part, values in parts.items()}
    if "brand" not in card.table:
        del columns["Pooled score"], columns["Score within brand"]
    return ranking(card).assign(**{name: pd.Series(values) for name, values in columns.items()})


def targets(card: Scorecard, row: int) -> pd.DataFrame:
    """One branch's measures now and at its target, with their slacks and shares of its score."""
    found = card.analysis
    return _changes(card, found.actual[row], found.targets[row]).assign(
        **{
            "Slack": [amount(slack) if slack else "" for slack in found.slacks[row]],
            "Share of score": [percent(round(share, 6)) for share in found.contributions[row]],
        }
    )


def peers(card: Scorecard, row: int) -> pd.DataFrame:
    """The other branches that make up this one's target, with their own figures to check it against."""
    shares = {peer: share for peer, share in card.analysis.peer_shares(row).items() if peer != row}
    return pd.DataFrame(
        [
            [card.labels[peer], percent(share), amount(card.analysis.peers[row][peer])]
            + [amount(value) for value in card.analysis.actual[peer]]
            for peer, share in shares.items()
        ],
        columns=_distinct(["Peer", "Share", "Multiple (λ)", *card.titles.values()]),
    )


def savings(card: Scorecard) -> pd.DataFrame:
    """The network's totals if every branch met its target."""
    now, at_target = card.analysis.totals()
    table = _changes(card, now, at_target)
    table.insert(4, "Difference", [amount(value) for value in at_target - now])
    return table


def frequent_peers(card: Scorecard) -> pd.DataFrame:
    """The branches that are peers of others, the most frequent first, indexed by row."""
    times = card.analysis.times_a_peer().most_common()
    return pd.DataFrame(
        [(card.labels[row], count) for row, count in times],
        index=[row for row, _ in times],
        columns=["Branch", "Times a peer"],
    )


def brands(card: Scorecard) -> pd.DataFrame:
    """Each brand's count of efficient branches and its median scores."""
    found = card.analysis
    figures = pd.DataFrame(
        {"best": card.scores.on_frontier, "pooled": card.pooled, "within": card.within_brand}
    )
    return pd.DataFrame(
        [
            (brand, len(own), int(own["best"].sum()), *map(score_text, own[["pooled", "within"]].median()))
            for brand, own in figures[found.is_benchmark].groupby(card.brands[found.is_benchmark], sort=False)
        ],
        columns=["Brand", "Branches scored", "Efficient", "Median pooled", "Median within brand"],
    )


def relative_change(now: np.ndarray, target: np.ndarray) -> np.ndarray:
    return np.divide(target - now, now, out=np.full(len(now), np.nan), where=now > 0)


def _changes(card: Scorecard, now: np.ndarray, target: np.ndarray) -> pd.DataFrame:
    settings = card.settings
    return pd.DataFrame(
        {
            "Measure": list(card.titles.values()),
            "Kind": [
                "Undesirable"
                if name in settings.undesirable
                else "Input"
                if name in settings.inputs
                else "Output"
                for name in card.titles
            ],
            "Now": [amount(value) for value in now],
            "Target": [amount(value) for value in target],
            "Change": [percent(round(share, 6), signed=True) for share in relative_change(now, target)],
        }
    )


def _distinct(headings: list[str]) -> list[str]:
    """Tell repeated headings apart, since a measure may itself be called “Share”."""
    return [f"{name} (measure)" if name in headings[:at] else name for at, name in enumerate(headings)]
