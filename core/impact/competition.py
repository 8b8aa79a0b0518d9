"""Concentration of deposits in each market, under the two US merger screens."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common import words
from ..intake.tables.spelling import name_key
from ..network import Network
from .topic import MissingData

CONCENTRATED, RISE_1995, RISE_2023, SHARE_2023 = 1800, 200, 100, 30
DISCLAIMER = "This is a screen, not legal advice."
SCREENS = (
    "The Herfindahl-Hirschman index (HHI) is the sum of the banks' squared shares of a market's deposits. "
    f"The 1995 screen trips on an HHI over {CONCENTRATED:,} with a rise over {RISE_1995}. The 2023 screen "
    f"trips on a rise over {RISE_2023} with an HHI over {CONCENTRATED:,} or a share over {SHARE_2023}%."
)
_ONE_MARKET = "All branches"


@dataclass(frozen=True, eq=False)
class Competition:
    """`markets` has a row for each one that a merging bank is in, the largest rise first.

    Its columns are name, banks, merging, share (%), before, after, rise, trips_1995 and trips_2023.
    """

    markets: pd.DataFrame
    assumed: tuple[str, ...]

    def sentences(self, currency: str = "") -> list[str]:
        markets, top = self.markets, self.markets.iloc[0]
        old, new = int(markets["trips_1995"].sum()), int(markets["trips_2023"].sum())
        change = f"from {top['before']:,.1f} to {top['after']:,.1f}, at a {top['share']:.2f}% share"
        where = "" if top["name"] == _ONE_MARKET else f" in {words.isolated(top['name'])}"
        if len(markets) == 1:
            verdict = "both US screens" if old else "only the 2023 US screen" if new else "neither US screen"
            return [f"The merger takes the HHI{where} {change}, and trips {verdict}.", DISCLAIMER]
        verdict = "none trips either US screen"
        if new:
            verdict = f"{words.count(new, 'trips', 'trip')} the 2023 US screen and {old:,} the 1995 one"
        most = f"; the HHI rises most{where}, {change}" if top["rise"] else ""
        return [f"Of {len(markets):,} markets, {verdict}{most}.", DISCLAIMER]

    def tables(self) -> dict[str, pd.DataFrame]:
        markets, verdict = self.markets, {True: "Trips", False: "Clear"}
        columns = {
            "Market": markets["name"],
            "Banks": markets["banks"],
            "Merging banks": markets["merging"],
            "Merged share (%)": markets["share"].round(2),
            "HHI before": markets["before"].round(1),
            "HHI after": markets["after"].round(1),
            "Rise": markets["rise"].round(1),
            "1995 screen": markets["trips_1995"].map(verdict),
            "2023 screen": markets["trips_2023"].map(verdict),
        }
        return {"Competition": pd.DataFrame(columns)}


def competition_of(network: Network) -> Competition | MissingData:
    if network.competitors is None:
        return MissingData(
            "To screen competition, load a file with every bank's branches and a “deposits” column, such as "
            "the FDIC Summary of Deposits, and pick the merging banks on the Data page."
        )
    both = [network.branches.assign(own=True), network.competitors.assign(own=False)]
    rows = pd.concat(both, ignore_index=True).reindex(columns=["brand", "region", "deposits", "own"])
    rows["region"] = rows["region"].astype("str").fillna("")
    if rows["region"][rows["own"]].eq("").all():
        rows["region"], market = (
            _ONE_MARKET,
            "With no region given, all branches are assumed to be one market.",
        )
    else:
        market = "Each region is assumed to be one banking market; a regulator may draw them otherwise."
    usable = rows["deposits"].notna() & (rows["region"] != "")
    held = rows[usable & (rows["deposits"] > 0)]
    if not held["own"].any() or held["own"].all():
        return MissingData(
            "To screen competition, fill in “deposits” for the merging banks and for their competitors, "
            "and “region” for both or for neither."
        )
    assumed = [f"{market} Every bank's deposits count in full, and none are assumed to leave."]
    if left_out := int((~usable).sum()):
        assumed.append(
            f"Market shares leave out {words.count(left_out, 'branch')} with no deposits or region."
        )
    return Competition(_screened(held), tuple(assumed))


def _screened(held: pd.DataFrame) -> pd.DataFrame:
    # The merging banks' and their competitors' rows were read apart, so their spellings may differ.
    codes, spellings = pd.factorize(held["region"])
    first: dict[str, str] = {}
    names = np.array([first.setdefault(name_key(name), name) for name in spellings], dtype=object)
    banks = held.assign(name=names[codes]).groupby(["name", "own", "brand"], as_index=False)["deposits"].sum()
    share = 100 * banks["deposits"] / banks.groupby("name")["deposits"].transform("sum")
    own = banks["own"]
    parts = {"banks": 1, "merging": own, "share": share * own, "before": share**2, "apart": share**2 * own}
    markets = pd.DataFrame(parts).groupby(banks["name"]).sum()
    markets["rise"] = markets["share"] ** 2 - markets.pop("apart")
    markets["after"] = markets["before"] + markets["rise"]
    markets = markets[markets["merging"] > 0].round(8)  # so that a figure on a threshold is not over it
    concentrated = markets["after"] > CONCENTRATED
    markets["trips_1995"] = concentrated & (markets["rise"] > RISE_1995)
    markets["trips_2023"] = (concentrated | (markets["share"] > SHARE_2023)) & (markets["rise"] > RISE_2023)
    return markets.sort_values("rise", ascending=False, kind="stable").reset_index()
