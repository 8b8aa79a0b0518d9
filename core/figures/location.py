"""Efficient location: the Pareto front, and a plan's shipments as a flow diagram and on a map."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ..common import words
from ..siting.location import LocationFront
from ..siting.location_plan import LocationPlan
from .maps import Key, MapView, Marker, lines, markers
from .siting import plans_chart
from .style import INK, MUTED, chart, colour, literal

_MOST_CUSTOMERS = 25  # drawn one by one in the flow diagram
_LINE_WIDTHS = 5


def front_chart(front: LocationFront, shown: int, currency: str = "") -> go.Figure:
    hovers = [
        literal(f"Cost {words.money(plan.cost, currency)}")
        + f"<br>Lowest score {min(plan.efficiency.values()):.3f}"
        for plan in front.plans
    ]
    points = [(plan.cost, plan.shortfall) for plan in front.plans]
    notes = {0: "Cheapest", len(points) - 1: "Most efficient"}
    figure = plans_chart(points, hovers, shown, notes, "Cost", "Shortfall from efficiency (Σd)")
    return figure.update_yaxes(autorange="reversed")


def _facility_labels(plan: LocationPlan) -> dict[str, str]:
    return {
        facility: f"{words.isolated(facility)} at {words.isolated(site)}"
        + (f", score {plan.efficiency[facility]:.2f}" if plan.efficiency else "")
        for facility, site in plan.sites.items()
    }


def flow_chart(plan: LocationPlan) -> go.Figure:
    """A flow diagram from facilities to the largest customers, with the rest in one node."""
    shipments, facilities = plan.shipment_table(), list(plan.sites)
    received = shipments.groupby("customer", sort=False)["amount"].sum()
    named = received.index[received.rank(ascending=False, method="first") <= _MOST_CUSTOMERS]
    rest = [words.count(len(received) - len(named), "other customer")] if len(named) < len(received) else []
    place = named.get_indexer(shipments["customer"])
    links = (
        shipments.assign(
            source=pd.Index(facilities).get_indexer(shipments["facility"]),
            target=len(facilities) + np.where(place < 0, len(named), place),
        )
        .groupby(["source", "target", "product"], as_index=False)["amount"]
        .sum()
    )
    figure = chart(max(340, 20 * max(len(named), len(facilities))), margin={"t": 10})
    figure.add_sankey(
        node={
            "label": list(map(literal, [*_facility_labels(plan).values(), *named, *rest])),
            "color": [*map(colour, range(len(facilities))), *[MUTED] * (len(named) + len(rest))],
            "pad": 10,
            "line": {"width": 0},
            "hovertemplate": "%{label}: %{value}<extra></extra>",
        },
        link={
            "source": links["source"],
            "target": links["target"],
            "value": links["amount"],
            "label": links["product"].map(literal),
            "color": [_translucent(colour(source)) for source in links["source"]],
            "hovertemplate": "%{source.label} → %{target.label}: %{value} %{label}<extra></extra>",
        },
        valueformat=",.6~r",
        textfont={"shadow": "none", "size": 14},
    )
    return figure


def _translucent(shade: str) -> str:
    red, green, blue = bytes.fromhex(shade.removeprefix("#"))
    return f"rgba({red},{green},{blue},0.35)"


def unplaced(plan: LocationPlan, places: pd.DataFrame) -> list[str]:
    """The plan's sites and customers that the places table lacks."""
    known = set(places["place"])
    return [
        name
        for name in dict.fromkeys([*plan.sites.values(), *(s.customer for s in plan.shipments)])
        if name not in known
    ]


def shipment_map(plan: LocationPlan, places: pd.DataFrame, sites: list[str]) -> MapView:
    """Map the shipments, thicker for more. `sites` are all that could have been chosen."""
    at = {place.place: (place.lat, place.lon) for place in places.itertuples()}
    routes = plan.shipment_table().groupby(["facility", "site", "customer"], as_index=False)["amount"].sum()
    routes["width"] = np.ceil(_LINE_WIDTHS * routes["amount"] / routes["amount"].max())
    shades, labels = {facility: colour(k) for k, facility in enumerate(plan.sites)}, _facility_labels(plan)
    drawn = routes[routes["site"].isin(at) & routes["customer"].isin(at)]
    layers = [
        lines(
            [at[site] for site in group["site"]],
            [at[name] for name in group["customer"]],
            shades[facility],
            1 + width,
        )
        for (facility, width), group in drawn.groupby(["facility", "width"])
    ]
    points = [
        Marker(*at[site], MUTED, "diamond", 5, [site, "Not used"])
        for site in sites
        if site in at and site not in plan.sites.values()
    ]
    points += [
        Marker(
            *at[name],
            INK,
            "dot",
            4,
            [name, *(f"{r.amount:,.10g} from {r.facility}" for r in group.itertuples())],
        )
        for name, group in routes.groupby("customer")
        if name in at
    ]
    points += [
        Marker(*at[site], shades[facility], "square", 9, [labels[facility]])
        for facility, site in plan.sites.items()
        if site in at
    ]
    keys = [Key(facility, shade, "square") for facility, shade in shades.items()]
    return MapView(
        places["lat"],
        places["lon"],
        [*layers, markers(points)],
        [*keys, Key("Customer"), Key("Unused site", MUTED, "diamond")],
    )
