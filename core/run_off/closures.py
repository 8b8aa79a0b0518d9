"""The share of each closed branch's deposits that did not reappear at its bank's nearest branches."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..geo import nearest_places
from .snapshot import Snapshot

RECEIVERS = 3
MIN_UNTOUCHED = 10
# The smallest closure that shows in its neighbours' books, and the largest that is no booking centre.
_FDIC_SIZES = (10_000.0, 1_000_000.0)  # thousands of dollars
_SIZES_BY_MEDIAN = (0.125, 12.5)  # the same, for a file in any unit


@dataclass(frozen=True, eq=False)
class Closures:
    """The closures that can be measured, and a count of the others by reason.

    `table` is indexed by id. Its columns are name, brand, bank, later_brand, deposits, successor (a name),
    distance (metres) and lost (a share).
    """

    table: pd.DataFrame
    set_aside: dict[str, int]


def closures_between(earlier: Snapshot, later: Snapshot, brands: tuple[str, ...] = ()) -> Closures:
    """Measure each branch that is in the earlier snapshot and not in the later one.

    `brands` keeps only the banks that had these names in either year.
    """
    before, after = earlier.branches, later.branches
    gone = before[~before.index.isin(after.index)]
    gone = gone.assign(bank=gone["bank"].map(_later_banks(before, after)))
    if brands:
        gone = gone[
            gone["brand"].isin(brands) | gone["bank"].isin(after["bank"][after["brand"].isin(brands)])
        ]
    small, huge = (
        _FDIC_SIZES if earlier.is_fdic else np.multiply(_SIZES_BY_MEDIAN, before["deposits"].median())
    )
    sifting = _Sifting(gone)
    if (after["state"] != "").any():
        sifting.drop(
            "the later file lacks its state",
            (gone["state"] != "") & ~gone["state"].isin(after["state"].unique()),
        )
    sifting.drop("its bank is not in the later file", gone["bank"].isna())
    sifting.drop("it had no position or no deposits", gone["lat"].isna() | ~(gone["deposits"] > 0))

    survivors = after[
        after["full_service"] & after["lat"].notna() & after["bank"].isin(gone["bank"].unique())
    ]
    survivors = survivors.assign(
        earlier=before["deposits"].reindex(survivors.index), is_new=~survivors.index.isin(before.index)
    )
    rows_of_bank = survivors.groupby("bank").indices
    measured = [
        _measured(closed, survivors.iloc[rows_of_bank[bank]], huge)
        for bank, closed in sifting.left.groupby("bank")
        if len(rows_of_bank.get(bank, ())) > MIN_UNTOUCHED
    ]
    cases = sifting.left.join(pd.concat(measured)) if measured else sifting.left.assign(growth=np.nan)
    sifting.drop("its bank has too few other branches to show its growth", cases["growth"].isna())
    if sifting.left.empty:
        return Closures(sifting.left, dict(sifting.reasons))
    for reason, applies in {
        "it was a main or limited-service office": cases["main_office"] | ~cases["full_service"],
        "it was too small to show in its neighbours' deposits": cases["deposits"] < small,
        "its position is only a postcode's or a town's": cases["rough_position"],
        "a new branch opened nearby": cases["near_new"].eq(True),
        "it shares a neighbour with another closure": cases["shared"].eq(True),
        "it or a neighbour is a booking centre": cases["near_huge"].eq(True) | (cases["deposits"] > huge),
        "a neighbour reports no deposits": cases["near_empty"].eq(True),
    }.items():
        sifting.drop(reason, applies)
    columns = ["name", "brand", "bank", "later_brand", "deposits", "successor", "distance", "lost"]
    return Closures(cases.loc[sifting.left.index, columns], dict(sifting.reasons))


class _Sifting:
    """Drops rows, and counts each under the first reason that applies to it."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self.left = rows
        self.reasons: Counter[str] = Counter()

    def drop(self, reason: str, applies: pd.Series) -> None:
        dropped = applies.loc[self.left.index]
        if dropped.any():
            self.reasons[reason] += int(dropped.sum())
            self.left = self.left[~dropped]


def _later_banks(before: pd.DataFrame, after: pd.DataFrame) -> pd.Series:
    """Each earlier bank's later self: the bank that most of its surviving branches belong to."""
    moves = pd.DataFrame({"was": before["bank"], "became": after["bank"].reindex(before.index)}).dropna()
    commonest = moves.value_counts().index.to_frame(index=False).drop_duplicates("was")
    return commonest.set_index("was")["became"]


def _measured(closed: pd.DataFrame, survivors: pd.DataFrame, huge: float) -> pd.DataFrame:
    """One bank's closures, each against its nearest surviving branches."""
    near, metres = nearest_places(closed["lat"], closed["lon"], survivors["lat"], survivors["lon"], RECEIVERS)
    before, after = survivors["earlier"].to_numpy(), survivors["deposits"].to_numpy()
    closures_nearby = np.bincount(near.ravel(), minlength=len(survivors))
    reports = (before > 0) & (after > 0)
    untouched = reports & (closures_nearby == 0)
    growth = np.median(after[untouched] / before[untouched]) if untouched.sum() >= MIN_UNTOUCHED else np.nan
    deposits = closed["deposits"].to_numpy()
    columns = {
        "growth": growth,
        "later_brand": survivors["brand"].iloc[0],
        "successor": survivors["name"].to_numpy()[near[:, 0]],
        "distance": metres[:, 0],
        "lost": 1 - (after[near] / growth - before[near]).sum(axis=1) / deposits,
        "shared": (closures_nearby[near] > 1).any(axis=1),
        "near_new": survivors["is_new"].to_numpy()[near].any(axis=1),
        "near_huge": (before[near] > huge).any(axis=1),
        "near_empty": ~reports[near].all(axis=1),
    }
    return pd.DataFrame(columns, index=closed.index)
