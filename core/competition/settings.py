"""How markets are drawn and screened, and what may be sold to clear them."""

from typing import Self

from pydantic import Field, model_validator

from ..common import words
from ..common.values import Value
from ..network import Network
from .markets import Markets
from .screens import Screen


class CompetitionSettings(Value):
    """How a merger is screened, and the terms of any sale. docs/regulators.md explains each field."""

    markets: Markets | None = None  # None makes each region a market
    thrift_weight: float = Field(default=1.0, ge=0, le=1)  # the share of a thrift's deposits that counts

    divest: bool = False  # plans treat the least sales as made
    screen: Screen = "1995"  # the one that a sale must clear
    fewest_branches: bool = False  # sell the fewest branches, and not the least deposits
    sell_from: str | None = None  # a merging brand; None sells from any
    must_sell: tuple[str, ...] = ()  # branch ids
    never_sell: tuple[str, ...] = ()
    buyer: str | None = None  # a competitor or its holding company; None is a newcomer to every market

    @model_validator(mode="after")
    def _lists_agree(self) -> Self:
        if both := sorted(set(self.must_sell) & set(self.never_sell)):
            raise ValueError(f"{words.listing(both)} cannot be both sold and kept from sale. Choose one")
        return self

    def fitted_to(self, network: Network) -> Self:
        """These settings without the terms of sale that name a bank or branch which the network lacks."""
        if network.competitors is None:
            return type(self)(markets=self.markets, thrift_weight=self.thrift_weight, screen=self.screen)
        tables = [t for t in (network.branches, network.competitors, network.other_offices) if t is not None]
        ids, brands = ({cell for t in tables for cell in t.get(name, ())} for name in ("branch_id", "brand"))
        return self.changed(
            must_sell=tuple(branch for branch in self.must_sell if branch in ids),
            never_sell=tuple(branch for branch in self.never_sell if branch in ids),
            sell_from=self.sell_from if self.sell_from in brands else None,
            buyer=self.buyer if self.buyer in brands - set(network.brands) else None,
        )
