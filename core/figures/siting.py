"""What the siting figures share."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from .style import ACCENT, HIGHLIGHT, MUTED, chart


def plans_chart(
    points: Sequence[tuple[float, float]],
    hovers: Sequence[str],
    shown: int,
    notes: Mapping[int, str],
    across: str,
    up: str,
) -> go.Figure:
    """Plot a Pareto front. A point's `customdata` is its position, and `notes` label some."""
    x, y = np.transpose(points)
    is_shown = np.arange(len(x)) == shown
    figure = chart(
        340,
        xaxis={"title": across, "tickformat": ",~f", "nticks": 6, "zeroline": False},
        yaxis={"title": up, "zeroline": False},
        showlegend=False,
    )
    figure.add_scatter(
        x=x,
        y=y,
        mode="lines+markers+text",
        line={"color": MUTED, "dash": "dot", "width": 1},
        marker={
            "size": np.where(is_shown, 16, 11),
            "color": np.where(is_shown, HIGHLIGHT, ACCENT),
            "symbol": np.where(is_shown, "diamond", "circle"),
            "opacity": 1,
        },
        text=[notes.get(position, "") for position in range(len(x))],
        textposition=["top left" if value > (x.min() + x.max()) / 2 else "bottom right" for value in x],
        cliponaxis=False,
        customdata=list(range(len(x))),
        hovertext=[f"<b>Plan {position + 1}</b><br>{hover}" for position, hover in enumerate(hovers)],
        hovertemplate="%{hovertext}<extra></extra>",
    )
    return figure
