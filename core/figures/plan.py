"""One plan: its map, the split of its cost, and the balance between brands."""

from collections.abc import Iterable
from textwrap import wrap

import numpy as np
import plotly.graph_objects as go

from ..common import words
from ..merger import Decisions, MergerProblem, Plan
from ..merger.wording import fairness_text
from .branches import branch_markers, brand_keys, halo, network_view, positions
from .front import cost_title
from .maps import Key, MapView, lines, markers
from .style import HIGHLIGHT, INK, MUTED, brand_colours, chart, literal

_MOVE = "#5b6570"
MANY_MOVES = 400  # beyond this many, the lines hide the branches


def plan_view(
    problem: MergerProblem,
    plan: Plan,
    moves: bool = True,
    focus: int | None = None,
    flipped: Iterable[int] = (),
    size: float = 6,
) -> MapView:
    """`focus` is a row to single out with its own moves; `flipped` are rows that another plan reverses."""
    network, decisions = problem.network, Decisions.of(problem, plan)
    is_open, origin, destination, _ = decisions
    arriving, leaving, laid_off = (
        a.tolist() for a in (decisions.arriving, decisions.leaving, decisions.laid_off(problem))
    )
    notes = [
        (f"Stays open and takes in {arriving[row]}" if arriving[row] else "Stays open")
        if stays
        else f"Closes: {leaving[row]} move, {laid_off[row]} laid off"
        for row, stays in enumerate(is_open.tolist())
    ]
    places, layers = positions(network), []
    keys = [*brand_keys(network), Key("Stays open"), Key("Closes", shape="cross")]
    if moves and origin.size:
        layers.append(
            lines(places[origin], places[destination], _MOVE, 1.2 if origin.size < MANY_MOVES else 0.5)
        )
        keys.append(Key("People move", _MOVE, "line"))
    if focus is not None:
        own = (origin == focus) | (destination == focus)
        layers += [lines(places[origin[own]], places[destination[own]], INK, 3), halo(network, [focus], INK)]
    if flipped := list(flipped):
        layers.append(halo(network, flipped, HIGHLIGHT))
        keys.append(Key("Fate would change", HIGHLIGHT, "ring"))
    closed = branch_markers(network, np.flatnonzero(~is_open), "cross", size + 1.5, notes=notes)
    layers.append(
        markers([*branch_markers(network, np.flatnonzero(is_open), "dot", size - 1, notes=notes), *closed])
    )
    return network_view(network, layers, keys)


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
