"""The frontier of any two measures."""

import numpy as np
import plotly.graph_objects as go

from ..dea import Scorecard
from ..dea.outline import outline
from .efficiency import by_brand, dots, point_at, without_overlaps
from .style import HIGHLIGHT, MUTED, chart, literal


def divisors(card: Scorecard, across: str, up: str) -> list[str]:
    """The measures that two inputs or two outputs can be divided by, to compare across sizes."""
    less = dict(zip(card.analysis.measures, card.analysis.less_is_better.tolist(), strict=True))
    return [name for name in less if less[across] == less[up] != less[name]]


def frontier_chart(
    card: Scorecard, across: str, up: str, per: str | None = None, chosen: int | None = None
) -> go.Figure:
    """Plot two measures with their frontier, omitting branches that are left out or lack `per`."""
    found = card.analysis
    columns = [found.measures.index(across), found.measures.index(up)]
    less = bool(found.less_is_better[columns[0]]), bool(found.less_is_better[columns[1]])

    def placed(values: np.ndarray) -> np.ndarray:
        unit = values[:, [found.measures.index(per)]] if per else np.ones((len(values), 1))
        return values[:, columns] / np.where(unit > 0, unit, np.nan)

    points, targets = placed(found.actual), placed(found.targets)
    rows = np.flatnonzero(found.is_benchmark & np.isfinite(points).all(axis=1))
    x_title, y_title = (
        literal(card.titles[name]) + (f" ÷ {literal(card.titles[per])}" if per else "")
        for name in (across, up)
    )
    figure = chart(420, xaxis_title=x_title, yaxis_title=y_title, showlegend=True)
    for name, colour, own in by_brand(card, without_overlaps(card, rows, *points.T)):
        figure.add_scatter(x=points[own, 0], y=points[own, 1], name=name, **dots(card, own, colour))
    groups = list(by_brand(card, rows))
    is_ray = card.settings.returns == "constant" and less[0] != less[1]
    for _, colour, own in groups if card.settings.by_brand or not groups else [("", MUTED, rows)]:
        x, y = outline(points[own], less, through_origin=is_ray).T
        line = {"mode": "lines", "line_color": colour, "hoverinfo": "skip"}
        figure.add_scatter(x=x, y=y, name="Frontier", showlegend=not card.settings.by_brand, **line)
    if chosen is not None and chosen in rows:
        x, y = points[chosen]
        point_at(figure, card, chosen, x, y, leftwards=x > points[rows, 0].max() / 2)
        if np.isfinite(targets[chosen]).all() and not np.allclose(targets[chosen], points[chosen], atol=0):
            x, y = np.column_stack([points[chosen], targets[chosen]])
            marker = {"symbol": "star", "size": [0, 14], "color": HIGHLIGHT, "opacity": 1}
            line = {"mode": "lines+markers", "line_dash": "dot", "line_color": HIGHLIGHT, "hoverinfo": "skip"}
            figure.add_scatter(x=x, y=y, name="Its target", marker=marker, **line)
    return figure
