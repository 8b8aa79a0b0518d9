"""Each firm's share of each market, and what the merger does to the market's concentration."""

import pandas as pd

from .screens import DECIMALS, SCREENS, trips

# An office with this many times its market's median books deposits that come from elsewhere.
BOOKING_MULTIPLE = 20
SWAMPING_SHARE = 25  # percent of a market, in such offices


def holdings_of(offices: pd.DataFrame) -> pd.DataFrame:
    """A row for each firm in each market: market, firm, merging, offices, deposits, counted and share (%)."""
    held = offices[offices["counted"] > 0].assign(offices=1)
    firms = held.groupby(["market", "firm", "merging"], as_index=False)[
        ["offices", "deposits", "counted"]
    ].sum()
    firms["share"] = 100 * firms["counted"] / firms.groupby("market")["counted"].transform("sum")
    return firms.sort_values(["market", "share"], ascending=[True, False], kind="stable", ignore_index=True)


def concentration_of(holdings: pd.DataFrame) -> pd.DataFrame:
    """By market: banks, merging, total, share (%), before, rise, after, trips_1995 and trips_2023."""
    own, share = holdings["merging"], holdings["share"]
    parts = {
        "banks": 1,
        "merging": own,
        "total": holdings["counted"],
        "share": share * own,
        "before": share**2,
        "apart": share**2 * own,
    }
    markets = pd.DataFrame(parts).groupby(holdings["market"].rename("name")).sum()
    markets["rise"] = (markets["share"] ** 2 - markets.pop("apart")).round(DECIMALS).abs()
    markets["after"] = markets["before"] + markets["rise"]
    for screen in SCREENS:
        markets[f"trips_{screen}"] = trips(screen, markets["before"], markets["after"], markets["share"])
    return markets


def swamped_markets(offices: pd.DataFrame) -> pd.DataFrame:
    """The markets whose shares rest on deposits booked at head offices and the like.

    By market: the largest such office's `bank`, their `booked` share (%), and the market's concentration if
    each held only the median.
    """
    held = offices[offices["counted"] > 0]
    by_market = held.groupby("market")["counted"]
    median = by_market.transform("median")
    books = held["counted"] >= BOOKING_MULTIPLE * median
    booked = (100 * held["counted"] * books / by_market.transform("sum")).groupby(held["market"]).sum()
    swamped = held["market"].isin(booked.index[booked >= SWAMPING_SHARE])
    levelled = held.assign(counted=held["counted"].mask(books, median))[swamped]
    largest = held[books].sort_values("counted").groupby("market")["brand"].last()
    without = concentration_of(holdings_of(levelled))
    return without.assign(booked=booked.reindex(without.index), bank=largest.reindex(without.index))
