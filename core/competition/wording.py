"""A screening in sentences."""

import pandas as pd

from ..common import words
from ..network import Network, labels_of
from .offices import ONE_MARKET
from .sales import Divestiture
from .screening import Screening
from .screens import SCREENS


def deposits_text(network: Network, amount: float) -> str:
    """Write an FDIC file's thousands as dollars, and any other file's deposits as they stand."""
    if "fdic_cert" not in network.branches:
        return words.money(amount)
    return words.rounded_money(1000 * amount, "$")


def deposits_unit(network: Network) -> str:
    return "The tables' deposits are in thousands of dollars." if "fdic_cert" in network.branches else ""


def verdict_sentence(screening: Screening) -> str:
    return _verdict(screening.markets)


def market_sentences(screening: Screening, market: str, divestiture: Divestiture | None) -> list[str]:
    """One market's verdict, and what its sale does."""
    said = [_verdict(screening.markets[screening.markets["name"] == market])]
    if divestiture and (sale := divestiture.chosen):
        said.append(
            f"Selling {words.listing(labels_of(sale.offices))}, with "
            f"{deposits_text(screening.network, sale.deposits)} of deposits, leaves it at {sale.hhi:,.1f} "
            f"and clears the {screening.settings.screen} screen."
        )
    elif divestiture:
        said.append(f"No sale clears the {screening.settings.screen} screen. {divestiture.obstacle}.")
    return said


def _verdict(markets: pd.DataFrame) -> str:
    top = markets.iloc[0]
    old, new = int(markets["trips_1995"].sum()), int(markets["trips_2023"].sum())
    change = f"from {top['before']:,.1f} to {top['after']:,.1f}, at a {top['share']:.2f}% share"
    where = "" if top["name"] == ONE_MARKET else f" in {words.isolated(top['name'])}"
    if len(markets) == 1:
        verdict = "both US screens" if old else "only the 2023 US screen" if new else "neither US screen"
        return f"The merger takes the HHI{where} {change}, and trips {verdict}."
    verdict = "none trips either US screen"
    if new:
        verdict = f"{words.count(new, 'trips', 'trip')} the 2023 US screen and {old:,} the 1995 one"
    most = f"; the HHI rises most{where}, {change}" if top["rise"] else ""
    return f"Of {len(markets):,} markets, {verdict}{most}."


def sale_sentence(screening: Screening) -> str:
    settings, sold = screening.settings, screening.sold
    if not screening.divestitures:
        return f"No market trips the {settings.screen} screen, so nothing need be sold."
    if sold.empty:
        return f"No sale clears the {settings.screen} screen."
    cleared = len(screening.divestitures) - len(screening.uncleared)
    buyer = words.isolated(settings.buyer) if settings.buyer else "a newcomer"
    deposits = deposits_text(screening.network, sold["deposits"].sum())
    return (
        f"Selling {words.count(len(sold), 'branch')} with {deposits} "
        f"of deposits to {buyer} clears the {settings.screen} screen in {words.count(cleared, 'market')}."
    )


def sale_warnings(screening: Screening) -> list[str]:
    """The markets that stay over the screen, and any sale that is not proven to be the least."""
    by_obstacle: dict[str, list[str]] = {}
    for one in screening.uncleared:
        by_obstacle.setdefault(one.obstacle, []).append(one.market)
    said = [
        f"No sale clears the {screening.settings.screen} screen in "
        f"{'; '.join(map(words.isolated, markets))}. {obstacle}."
        for obstacle, markets in by_obstacle.items()
    ]
    for one in screening.divestitures.values():
        if one.least and one.needed is not None and not one.proven:
            spare = one.least.offices["counted"].sum() / one.needed - 1
            said.append(
                f"{words.isolated(one.market)} is too large to prove its sale the least. It is within "
                f"{max(spare, 1e-4):.2%} of what any sale needs."
            )
    return said


def booking_warnings(screening: Screening) -> list[str]:
    """One for each market whose verdict rests on booked deposits, and one for the other swamped markets."""
    markets, said, same = screening.markets.set_index("name"), [], []
    for name, without in screening.swamped.iterrows():
        flips = [s for s in SCREENS if without[f"trips_{s}"] != markets.at[name, f"trips_{s}"]]
        if not flips:
            same.append(words.isolated(str(name)))
            continue
        verdict = "trip" if without[f"trips_{flips[0]}"] else "clear"
        said.append(
            f"In {words.isolated(str(name))}, {without['booked']:.0f}% of deposits are booked at head "
            f"offices or the like, above all by {words.isolated(without['bank'])}. Without them it would "
            f"{verdict} "
            f"{'both screens' if len(flips) > 1 else f'the {flips[0]} screen'}, at an HHI of "
            f"{without['after']:,.0f}, up {without['rise']:,.0f}."
        )
    if same:
        said.append(
            f"Deposits booked at head offices or the like swamp the shares in {'; '.join(same)}. "
            "No verdict there rests on them."
        )
    return said
