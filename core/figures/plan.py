"""One plan: the split of its cost, and the balance between brands."""

from textwrap import wrap

import plotly.graph_objects as go

from ..common import words
from ..merger import Plan
from ..merger.wording import fairness_text
from .front import cost_title
from .plan_map import MANY_MOVES, plan_view
from .style import MUTED, brand_colours, chart, literal

__all__ = ["MANY_MOVES", "balance_chart", "cost_chart", "plan_view"]


def cost_chart(plan: Plan, currency: str = "", height: int = 240) -> go.Figure:
    parts = {"Closures": plan.closure_cost, "Transfers": plan.transfer_cost, "Lay-offs": plan.layoff_cost}
    figure = chart(
        height,
        title={"text": cost_title(currency), "x": 0, "xref": "paper", "font": {"size": 15}},
        xaxis={"visible": False, "range": [0, 1.45 * max(parts.values()) or 1]},
        yaxis={"autorange": "reversed", "ticksuffix": " "},
        dragmode=False,
    )
    return figure.add_bar(
        x=list(parts.values()),
        y=list(parts),
        orientation="h",
        marker_color=MUTED,
        text=[words.money(amount) for amount in parts.values()],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )


def balance_chart(plan: Plan, least_height: int = 240) -> go.Figure:
    """Each brand's share of its branches and of its people, side by side."""
    brands = [share.brand for share in plan.brands]
    rows = list(range(len(brands)))
    hidden = {"visible": False, "range": [0, 1.55]}
    figure = chart(
        max(least_height, 56 + (28 if max(map(len, brands)) <= 20 else 40) * len(brands)),
        xaxis={**hidden, "domain": [0, 0.49]},
        xaxis2={**hidden, "domain": [0.51, 1]},
        yaxis={
            "autorange": "reversed",
            "tickvals": rows,
            "ticktext": ["<br>".join(f"{literal(line)} " for line in wrap(brand, 20)) for brand in brands],
            "showgrid": False,
            "zeroline": False,
        },
        showlegend=False,
        dragmode=False,
    )
    panels = (
        (
            "x",
            [share.branch_share for share in plan.brands],
            f"<b>Branches kept</b><br>α {fairness_text(plan.alpha)}",
            0,
        ),
        (
            "x2",
            [share.staff_share for share in plan.brands],
            f"<b>People kept</b><br>β {fairness_text(plan.beta)}",
            0.51,
        ),
    )
    for axis, shares, title, left in panels:
        figure.add_bar(
            x=[share or 0 for share in shares],
            y=rows,
            xaxis=axis,
            orientation="h",
            marker_color=list(brand_colours(brands).values()),
            text=["none to keep" if share is None else f"{share:.1%}" for share in shares],
            textposition="outside",
            cliponaxis=False,
            hoverinfo="skip",
        )
        figure.add_annotation(
            text=title,
            align="left",
            x=left,
            y=1,
            xref="paper",
            yref="paper",
            xanchor="left",
            yanchor="bottom",
            showarrow=False,
            font={"size": 14},
        )
    return figure.update_layout(margin_t=44)
