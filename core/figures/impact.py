"""Charts of a plan's impact."""

import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..common import words
from ..competition.screens import CONCENTRATED, RISE_1995, RISE_2023
from ..impact.competition import Competition
from ..impact.customers import Customers
from ..impact.money import Money
from ..impact.overlap import Overlap
from ..impact.queues import Queues
from ..impact.run_off import RunOff
from .front import cost_title
from .style import ACCENT, GUIDE_LINE, HIGHLIGHT, MUTED, chart, literal

_BUSIEST = 12
_COUNTED: dict[str, Any] = {
    "texttemplate": "%{value:,}",
    "textposition": "outside",
    "cliponaxis": False,
    "hoverinfo": "skip",
}


def overlap_chart(overlap: Overlap, height: int = 360) -> go.Figure:
    figure = chart(height, yaxis={"title": "Branches near another brand's"}, dragmode=False)
    marks = [f"Within {overlap.display_unit.mark(radius)}" for radius in overlap.radii]
    for name, after, colour in (("Today", False, MUTED), ("After the plan", True, ACCENT)):
        counts = [int(overlap.within(radius, after).sum()) for radius in overlap.radii]
        figure.add_bar(x=marks, y=counts, name=name, marker_color=colour, **_COUNTED)
    return figure


def distance_chart(customers: Customers, height: int = 360) -> go.Figure:
    bands, counts = (column.tolist() for _, column in customers.distribution().items())
    figure = chart(
        height,
        title=_title("Closed branches, by how far their successor is"),
        xaxis={"visible": False, "range": [0, 1.15 * max(counts) or 1]},
        yaxis={"autorange": "reversed", "ticksuffix": " "},
        dragmode=False,
    )
    return figure.add_bar(x=counts, y=bands, orientation="h", marker_color=ACCENT, **_COUNTED)


def load_chart(queues: Queues, height: int = 360) -> go.Figure:
    """The most loaded of the branches that have tellers."""
    shown = np.flatnonzero(np.isfinite(queues.after.load))[:_BUSIEST]
    labels = [f"{literal(queues.problem.network.labels[row])} " for row in queues.rows[shown]]
    ranks = list(range(len(shown)))
    figure = chart(
        height,
        xaxis={"title": "Load on tellers, at the busiest branches", "tickformat": ".0%"},
        yaxis={"autorange": "reversed", "tickvals": ranks, "ticktext": labels, "zeroline": False},
        dragmode=False,
    )
    for name, counters, colour in (("Today", queues.today, MUTED), ("After the plan", queues.after, ACCENT)):
        load = counters.load[shown]
        figure.add_bar(x=load, y=ranks, orientation="h", name=name, marker_color=colour, hovertemplate="%{x}")
    return figure.add_vline(1, line={**GUIDE_LINE, "color": HIGHLIGHT})


def payback_chart(money: Money, currency: str = "", height: int = 280) -> go.Figure:
    """Needs a yearly saving."""
    payback = money.payback_years or 0.0
    span = 10 if math.isinf(payback) else min(max(5, math.ceil(1.5 * payback)), 50)
    years = np.arange(span + 1)
    figure = chart(
        height,
        title=_title(cost_title(currency, "Gains less the one-off cost")),
        xaxis={"title": "Years after the closures", "zeroline": False},
        yaxis={"tickformat": ",~f"},
        showlegend=False,
        dragmode=False,
    )
    balance = years * (money.yearly_gain or 0.0) - money.one_off
    said = [f"Year {year}: {literal(words.money(balance[year], currency))}" for year in years]
    figure.add_scatter(x=years, y=balance, mode="lines", line_color=ACCENT, hovertext=said, hoverinfo="text")
    if 0 < payback <= span:
        figure.add_scatter(
            x=[payback],
            y=[0],
            mode="markers+text",
            text=["Paid back"],
            textposition="top left",
            marker={"color": ACCENT, "size": 11},
            hoverinfo="skip",
        )
    return figure.add_hline(0, line=GUIDE_LINE)


def run_off_chart(run_off: RunOff, height: int = 280) -> go.Figure:
    customers, curve = run_off.customers, run_off.curve
    extra = customers.extra[customers.listed]
    lengths = np.linspace(0, max(2 * curve.halfway, extra.max(initial=0)), 120)
    figure = chart(
        height,
        xaxis={"title": customers.heading},
        yaxis={"title": "Deposits that leave", "tickformat": ".0%", "rangemode": "tozero"},
        dragmode=False,
    )
    traces = (("Assumed run-off", lengths, "lines", MUTED), ("Closed branches", extra, "markers", ACCENT))
    for name, along, mode, colour in traces:
        figure.add_scatter(
            x=along / curve.display_unit.size,
            y=curve.share(along),
            name=name,
            mode=mode,
            marker_color=colour,
            hovertemplate=f"%{{y:.1%}} at %{{x:.2f}} {curve.display_unit.name}<extra></extra>",
        )
    return figure


def screen_chart(competition: Competition, height: int = 340) -> go.Figure:
    """Each market against the thresholds. One outside the shading may still trip on its share."""
    markets = competition.markets
    right, top = min(max(3000, 1.15 * markets["after"].max()), 10_300), max(300, 1.15 * markets["rise"].max())
    figure = chart(
        height,
        xaxis={"title": "HHI after the merger", "range": [0, right], "tickformat": ",", "showgrid": False},
        yaxis={"title": "Rise in HHI", "range": [-0.04 * top, top], "tickformat": ",", "showgrid": False},
        showlegend=True,
    )
    for rise, name, opacity in ((RISE_2023, "2023", 0.12), (RISE_1995, "1995", 0.22)):
        figure.add_shape(
            type="rect",
            x0=CONCENTRATED,
            x1=right,
            y0=rise,
            y1=top,
            fillcolor=HIGHLIGHT,
            opacity=opacity,
            line_width=0,
            layer="below",
            name=f"{name}: over {CONCENTRATED:,}, up by over {rise}",
            showlegend=True,
        )
    groups = (
        ("Clear", ~markets["trips_2023"], "circle", ACCENT),
        ("Trips 2023 only", markets["trips_2023"] & ~markets["trips_1995"], "diamond", "#e69f00"),
        ("Trips both", markets["trips_1995"], "triangle-up", HIGHLIGHT),
    )
    for name, member, symbol, colour in groups:
        if member.any():
            figure.add_scatter(
                x=markets["after"][member],
                y=markets["rise"][member],
                name=name,
                mode="markers",
                marker={"symbol": symbol, "color": colour, "size": 13 if len(markets) < 30 else 8},
                text=[literal(market) for market in markets["name"][member]],
                hovertemplate="%{text}<br>HHI %{x:,.1f}, up %{y:,.1f}<extra></extra>",
            )
    return figure


def _title(text: str) -> dict[str, Any]:
    return {"text": text, "x": 0, "font": {"size": 15}}
