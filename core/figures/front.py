"""The curve of cost against fairness."""

import math
from collections.abc import Iterable

import plotly.graph_objects as go

from ..common import words
from ..merger import Plan, PlanFront
from ..merger.wording import fairness_text
from .style import ACCENT, HIGHLIGHT, MUTED, chart, literal


def cost_title(currency: str = "", name: str = "One-off cost") -> str:
    return f"{name} ({literal(currency)})" if currency else name


def front_axes(fronts: Iterable[PlanFront], currency: str = "", height: int = 420) -> go.Figure:
    """Fairness runs from the tenth below the least fair plan up to 1."""
    least = min(0.9, math.floor(10 * min(front.plans[0].fairness for front in fronts)) / 10)
    margin = 0.06 * (1 - least)
    return chart(
        height,
        xaxis={
            "title": "Fairness to the brands (0 to 1)",
            "range": [least - margin, 1 + margin],
            "zeroline": False,
        },
        yaxis={"title": cost_title(currency), "tickformat": ",~r", "zeroline": False},
        hovermode="closest",
        dragmode=False,
    )


def front_trace(
    front: PlanFront, currency: str = "", colour: str = ACCENT, name: str = "Plans"
) -> go.Scatter:
    """Each point carries its plan's position. One that the search did not finish is hollow."""
    return go.Scatter(
        x=[plan.fairness for plan in front.plans],
        y=[plan.cost for plan in front.plans],
        customdata=list(range(len(front.plans))),
        name=literal(name),
        mode="lines+markers",
        line={"color": colour, "width": 2},
        marker={
            "size": 12,
            "color": colour,
            "symbol": ["circle" if plan.finished else "circle-open" for plan in front.plans],
        },
        hovertext=[_hover(position, plan, currency) for position, plan in enumerate(front.plans)],
        hoverinfo="text",
    )


def chosen_ring(plan: Plan, colour: str = HIGHLIGHT) -> go.Scatter:
    marker = {"size": 24, "symbol": "circle-open", "color": colour, "line": {"width": 3}}
    return go.Scatter(
        x=[plan.fairness], y=[plan.cost], mode="markers", marker=marker, hoverinfo="skip", showlegend=False
    )


def front_chart(
    front: PlanFront, chosen: int | None = None, currency: str = "", height: int = 420
) -> go.Figure:
    figure = (
        front_axes([front], currency, height)
        .add_trace(front_trace(front, currency))
        .update_layout(showlegend=False)
    )
    costs = [plan.cost for plan in front.plans]
    room = 0.08 * (max(costs) - min(costs)) or 0.05 * max(costs) or 1.0
    figure.update_yaxes(range=[min(costs) - room, max(costs) + room])  # or the ring would move the axis
    if chosen is not None:
        figure.add_trace(chosen_ring(front.plans[chosen]))
    if len(front.plans) > 2:
        knee = front.plans[front.knee]
        side = -1 if knee.fairness - front.plans[0].fairness > 0.2 * (1 - front.plans[0].fairness) else 1
        figure.add_annotation(
            x=knee.fairness,
            y=knee.cost,
            text="Knee",
            ax=34 * side,
            ay=-44,
            standoff=14,
            arrowwidth=1,
            arrowcolor=MUTED,
        )
    return figure


def _hover(position: int, plan: Plan, currency: str) -> str:
    lines = [
        f"<b>Plan {position + 1}</b>",
        f"Cost {literal(words.money(plan.cost, currency))}",
        f"Fairness {fairness_text(plan.fairness)}",
        f"{words.count(len(plan.closed), 'closure')}, {plan.people_laid_off:,} laid off",
    ]
    return "<br>".join(lines if plan.finished else [*lines, "Not proven cheapest"])
