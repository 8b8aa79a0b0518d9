"""A merger screened in every market that it touches."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ..network import Network
from .offices import every_office, offices_of
from .sales import Divestiture, SaleTerms, divestiture_of
from .settings import CompetitionSettings
from .shares import concentration_of, holdings_of, swamped_markets


@dataclass(frozen=True, eq=False)
class Screening:
    """`offices` is described in `Offices`. Sales are searched for when first asked."""

    network: Network
    settings: CompetitionSettings
    offices: pd.DataFrame
    locked_open: Collection[str]
    assumed: tuple[str, ...]

    @cached_property
    def holdings(self) -> pd.DataFrame:
        """Who holds what: market, firm, merging, offices, deposits, counted and share (%)."""
        return holdings_of(self.offices)

    @cached_property
    def markets(self) -> pd.DataFrame:
        """A row for each, the largest rise first, before any sale.

        Its columns: name, banks, merging, total, share (%), before, rise, after, trips_1995 and trips_2023.
        """
        return (
            concentration_of(self.holdings).sort_values("rise", ascending=False, kind="stable").reset_index()
        )

    @cached_property
    def swamped(self) -> pd.DataFrame:
        """Of the markets where merging firms meet, those that `swamped_markets` flags."""
        shared = self.markets["name"][self.markets["merging"] > 1]
        return swamped_markets(self.offices[self.offices["market"].isin(shared)])

    @cached_property
    def rivals(self) -> pd.DataFrame:
        """The brand and firm of each bank that could buy."""
        offices = every_office(self.network)
        return offices.loc[~offices["merging"], ["brand", "firm"]].drop_duplicates()

    @cached_property
    def divestitures(self) -> dict[str, Divestiture]:
        """For each market that trips the chosen screen, or has a branch that must be sold.

        Raises an InputError if the terms of sale name a bank or branch that is not there.
        """
        rivals = self.rivals if self.settings.buyer else self.offices[:0]
        terms, markets = SaleTerms.of(self.offices, rivals, self.settings, self.locked_open), self.markets
        wanted = markets[f"trips_{terms.screen}"] | markets["name"].isin(self.offices["market"][terms.forced])
        by_market = self.offices.groupby("market")
        return {
            market["name"]: divestiture_of(market, by_market.get_group(market["name"]), terms)
            for market in markets[wanted].to_dict("records")
        }

    @property
    def sold(self) -> pd.DataFrame:
        """The offices of every market's chosen sale."""
        sales = [sale.offices for one in self.divestitures.values() if (sale := one.chosen)]
        return pd.concat([self.offices[:0], *sales])

    @property
    def uncleared(self) -> list[Divestiture]:
        return [one for one in self.divestitures.values() if not one.sales]


def screen(
    network: Network, settings: CompetitionSettings | None = None, locked_open: Collection[str] | None = None
) -> Screening:
    """Screen the merger of the network's brands.

    Args:
        network: The merging banks' branches, read from a file that also holds their competitors'.
        settings: The markets, the screen and the terms of any sale.
        locked_open: The ids of branches that are not for sale; by default, those that the file locks open.

    Raises:
        CannotScreenError: If the network has no competitors or deposits.
        InputError: If the table of markets names nothing in it.
    """
    settings, branches = settings or CompetitionSettings(), network.branches
    if locked_open is None:
        locked_open = branches["branch_id"][branches["lock"] == "open"].tolist() if "lock" in branches else ()
    table, assumed = offices_of(network, settings)
    return Screening(network, settings, table, locked_open, assumed)
