"""Pictures of how a plan treats low-income areas."""

import numpy as np
import plotly.graph_objects as go

from ..impact.low_income import LOW, OTHER, UNKNOWN, LowIncome
from .branches import branch_markers, network_view
from .maps import Key, MapView, markers
from .plan_map import SOLD_KEY, sold_markers
from .style import ACCENT, HIGHLIGHT, MUTED, chart

_COLOURS = {UNKNOWN: MUTED, OTHER: ACCENT, LOW: HIGHLIGHT}


def income_view(low_income: LowIncome) -> MapView:
    """Every branch in the colour of its area's income, with the closures as crosses."""
    network, groups = low_income.customers.problem.network, low_income.groups.of_branches
    closes = np.isin(np.arange(len(groups)), low_income.customers.closed)
    notes = [
        f"{'Closes' if gone else 'Stays open'}\nArea: {area}"
        for gone, area in zip(closes, groups, strict=True)
    ]
    kept, closed = [], []
    for group, colour in _COLOURS.items():
        kept += branch_markers(network, np.flatnonzero((groups == group) & ~closes), "dot", 3, colour, notes)
        closed += branch_markers(
            network, np.flatnonzero((groups == group) & closes), "cross", 6, colour, notes
        )
    keys = [Key(group, colour) for group, colour in reversed(_COLOURS.items()) if group in groups]
    sold = sold_markers(low_income.customers.problem.sold, 4)
    keys += [Key("Closes", shape="cross"), *[SOLD_KEY] * bool(sold)]
    return network_view(network, [markers(kept + closed + sold)], keys)


def closure_rate_chart(low_income: LowIncome, height: int = 340) -> go.Figure:
    figures = low_income.figures[low_income.figures["branches"] > 0]
    figure = chart(
        height,
        yaxis={"title": "Share of branches closed", "tickformat": ".0%", "rangemode": "tozero"},
        dragmode=False,
    )
    return figure.add_bar(
        x=figures.index,
        y=figures["rate"],
        marker_color=[_COLOURS[group] for group in figures.index],
        text=[f"{closed:,} of {every:,}" for closed, every in figures[["closed", "branches"]].to_numpy()],
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{y:.1%}<extra></extra>",
    )
