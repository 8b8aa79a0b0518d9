"""A measured run-off curve over the closures that it was fitted to."""

import numpy as np
import plotly.graph_objects as go

from ..run_off import RunOffCurve, RunOffMeasurement
from .style import ACCENT, GUIDE_LINE, HIGHLIGHT, MUTED, chart, literal

_NEAREST = 0.1  # a logarithmic axis has no zero


def measurement_chart(
    found: RunOffMeasurement, in_use: RunOffCurve | None = None, height: int = 360
) -> go.Figure:
    """Each closure, the median of each band of distance, and the curve with its interval."""
    closures, bands, (unit, size) = found.closure_table(), found.band_table(), found.display_unit
    apart = closures[f"Distance ({unit})"].clip(lower=_NEAREST)
    steps = np.geomspace(apart.min(), apart.max(), 80)
    low, high = found.share_interval(size * steps)
    figure = chart(
        height,
        xaxis={"title": f"Distance to the nearest open branch ({unit})", "type": "log", "dtick": "D2"},
        yaxis={"title": "Deposits lost", "tickformat": ".0%", "range": [-0.5, 1.25]},
    )
    figure.update_xaxes(tickvals=[0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000])
    figure.add_scatter(
        x=apart,
        y=closures["Lost (%)"] / 100,
        name="Closures",
        mode="markers",
        marker={"color": MUTED, "size": 5, "opacity": 0.4},
        text=[literal(name) for name in closures["Branch"]],
        hovertemplate="%{text}<br>%{y:.0%} at %{x} " + f"{unit}<extra></extra>",
    )
    figure.add_scatter(
        x=[*steps, *steps[::-1]],
        y=[*low, *high[::-1]],
        name="90% interval",
        mode="none",
        fill="toself",
        fillcolor="rgba(47, 129, 214, 0.25)",
        hoverinfo="skip",
    )
    lines = [("Measured curve", found.curve, {"color": ACCENT, "width": 3})]
    if in_use is not None and in_use != found.curve:
        lines.append(("Curve in use", in_use, GUIDE_LINE))
    for name, curve, line in lines:
        hover = "%{y:.0%} at %{x:.1f} " + f"{unit}<extra></extra>"
        figure.add_scatter(
            x=steps, y=curve.share(size * steps), name=name, mode="lines", line=line, hovertemplate=hover
        )
    return figure.add_scatter(
        x=bands[f"Median distance ({unit})"].clip(lower=_NEAREST),
        y=bands["Median lost (%)"] / 100,
        name="Median by distance",
        mode="markers",
        marker={"color": HIGHLIGHT, "size": 10, "symbol": "diamond"},
        text=bands["Distance"],
        hovertemplate="%{text}: %{y:.0%}<extra></extra>",
    )
