"""Charts of efficiency scores. A mark that stands for a branch carries its row as `customdata`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..dea import Scorecard, percent, score_text, tables
from .style import ACCENT, GUIDE_LINE, HIGHLIGHT, MUTED, brand_colours, chart, literal

_MOST_NAMED, _MOST_BARS, _MOST_DOTS = 20, 150, 500
CEILING = 2.5  # higher scores are drawn here, or one head office would flatten all the rest


def by_brand(card: Scorecard, rows: np.ndarray) -> Iterator[tuple[str, str, np.ndarray]]:
    """Each brand's name for a legend, its colour, and its share of these rows."""
    rows = rows[np.argsort(card.scores.on_frontier[rows], kind="stable")]  # the efficient are drawn on top
    for brand, colour in brand_colours(list(dict.fromkeys(card.brands))).items():
        if len(own := rows[card.brands[rows] == brand]):
            yield literal(brand), colour, own


def hover_data(card: Scorecard, rows: np.ndarray) -> dict[str, Any]:
    """The hover text and click data of a trace of branches."""
    scores = [score_text(value) or "none" for value in card.efficiency[rows].tolist()]
    return {
        "customdata": rows.tolist(),
        "hovertext": [
            f"{literal(card.labels[row])}<br>Score {text}" for row, text in zip(rows, scores, strict=True)
        ],
        "hoverinfo": "text",
    }


def dots(card: Scorecard, rows: np.ndarray, colour: str) -> dict[str, Any]:
    """The markers of these branches: diamonds for the efficient, as on the map."""
    best, size = card.scores.on_frontier[rows], 9 if len(card.labels) <= _MOST_BARS else 7
    marker = {"color": colour, "symbol": np.where(best, 2, 0), "size": np.where(best, size + 2, size)}
    return {
        "mode": "markers",
        "marker": marker | {"line": {"width": 0}, "opacity": 0.85},
        **hover_data(card, rows),
    }


def without_overlaps(card: Scorecard, rows: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Thousands of dots slow a browser, so of those that overlap draw one, and any that is efficient."""
    if len(rows) <= _MOST_DOTS:
        return rows
    cells = [
        ((v - v.min()) / (np.ptp(v) or 1) * steps).round() for v, steps in ((x[rows], 120), (y[rows], 60))
    ]
    _, first = np.unique(np.column_stack(cells), axis=0, return_index=True)
    return np.union1d(rows[first], rows[card.scores.on_frontier[rows]])


def _heights(card: Scorecard) -> np.ndarray:
    """Each branch's height in the chart: its score, or its weight if it is beyond comparison."""
    return np.minimum(np.where(np.isnan(card.efficiency), card.scores.weights, card.efficiency), CEILING)


def ranked_chart(card: Scorecard, chosen: int | None = None) -> go.Figure:
    """Every branch's score, best first."""
    rows, heights = card.order[: card.ranked_count], _heights(card)
    place = np.argsort(card.order) + 1
    figure = chart(350, barmode="overlay", showlegend=True, modebar_orientation="v", margin_r=34)
    for name, colour, own in by_brand(card, without_overlaps(card, rows, place, heights)):
        if len(rows) > _MOST_BARS:
            figure.add_scatter(x=place[own], y=heights[own], name=name, **dots(card, own, colour))
        else:
            figure.add_bar(
                x=place[own],
                y=heights[own],
                width=0.85,
                name=name,
                marker_color=colour,
                **hover_data(card, own),
            )
    figure.add_hline(1, line=GUIDE_LINE)
    if chosen is not None and chosen in rows:
        point_at(
            figure, card, chosen, place[chosen], heights[chosen], leftwards=place[chosen] > len(rows) / 2
        )
    capped = f" (cut off at {CEILING})" if (heights[rows] == CEILING).any() else ""
    figure.update_yaxes(title=f"Score{capped}", rangemode="tozero")
    figure.update_xaxes(
        title="Branches, best first", tickformat=",d", range=[0.4 - len(rows) / 100, len(rows) * 1.01 + 0.6]
    )
    if len(rows) <= _MOST_NAMED:
        names = [literal(shortened(card.labels[row], 14)) for row in rows]
        figure.update_xaxes(title=None, tickvals=place[rows], ticktext=names, ticklabeloverflow="allow")
    return figure


def shortened(name: str, most: int) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"


def point_at(figure: go.Figure, card: Scorecard, row: int, x: float, y: float, leftwards: bool) -> None:
    figure.add_annotation(
        x=x,
        y=y,
        text=literal(shortened(card.labels[row], 36)),
        ax=-12 if leftwards else 12,
        ay=-44,
        xanchor="right" if leftwards else "left",
        arrowcolor=HIGHLIGHT,
        arrowwidth=2,
        arrowhead=2,
        font_color="white",
        bgcolor=HIGHLIGHT,
        borderpad=2,
    )


def spread_chart(card: Scorecard) -> go.Figure:
    """A box of each brand's scores."""
    figure, heights = chart(showlegend=False), _heights(card)
    groups = list(by_brand(card, card.order[: card.ranked_count]))
    shown = "all" if len(card.labels) <= _MOST_BARS else "outliers"
    for position, (_, colour, own) in enumerate(groups):
        box = {"boxpoints": shown, "pointpos": 0, "jitter": 0.5, "hoveron": "points", "orientation": "h"}
        figure.add_box(x=heights[own], y0=position, marker_color=colour, **box, **hover_data(card, own))
    figure.add_vline(1, line=GUIDE_LINE)
    names = [name for name, _, _ in groups]
    figure.update_yaxes(
        tickvals=list(range(len(names))), ticktext=names, autorange="reversed", zeroline=False
    )
    return figure.update_xaxes(title="Score")


def pooled_chart(card: Scorecard) -> go.Figure:
    """Each branch's score within its brand against its score among all branches."""
    pooled, within = np.minimum([card.pooled, card.within_brand], CEILING)
    rows = np.flatnonzero(card.analysis.is_benchmark & np.isfinite(pooled + within))
    figure = chart(xaxis_title="Score against all branches", yaxis_title="Score within its brand")
    for name, colour, own in by_brand(card, without_overlaps(card, rows, pooled, within)):
        figure.add_scatter(x=pooled[own], y=within[own], name=name, **dots(card, own, colour))
    low, high = pooled[rows].min(initial=1), pooled[rows].max(initial=1)
    return figure.add_shape(type="line", x0=low, y0=low, x1=high, y1=high, line=GUIDE_LINE)


def savings_chart(card: Scorecard) -> go.Figure:
    """The change in each measure's total if every branch met its target."""
    change = np.nan_to_num(tables.relative_change(*card.analysis.totals())).round(6)
    figure = _bars(list(card.titles.values()), change, [percent(share, signed=True) for share in change])
    figure.update_traces(marker_color=np.where(card.analysis.less_is_better, ACCENT, MUTED), hoverinfo="skip")
    reach = 1.3 * np.abs(change).max() or 1
    return figure.update_xaxes(title="Change in the network's total", tickformat=".0%", range=[-reach, reach])


def peers_chart(card: Scorecard, most: int = 10) -> go.Figure:
    """The branches that are most often a peer."""
    times = tables.frequent_peers(card).head(most)
    rows, counts = times.index.to_numpy(dtype=int), times["Times a peer"].to_numpy()
    colours = brand_colours(list(dict.fromkeys(card.brands)))
    figure = _bars(times["Branch"].tolist(), counts, [f"{count:,}" for count in counts])
    figure.update_traces(
        marker_color=[colours[brand] for brand in card.brands[rows]], **hover_data(card, rows)
    )
    return figure.update_xaxes(title="Branches it is a peer for", range=[0, 1.15 * counts.max(initial=1)])


def scale_chart(card: Scorecard, size: str) -> go.Figure:
    """Scale efficiency against one measure of size."""
    found = card.analysis
    sizes, returns = found.actual[:, found.measures.index(size)], np.array(found.returns_to_scale)
    figure = chart(xaxis_title=literal(card.titles[size]), yaxis_title="Scale efficiency", showlegend=True)
    for kind, name, colour, symbol in (
        ("increasing", "Too small", ACCENT, "triangle-up"),
        ("constant", "Most productive size", MUTED, "square"),
        ("decreasing", "Too large", HIGHLIGHT, "triangle-down"),
    ):
        rows = np.flatnonzero(found.is_benchmark & (returns == kind))
        rows = without_overlaps(card, rows, sizes, found.scale_efficiency)
        trace = dots(card, rows, colour)
        trace["marker"]["symbol"] = symbol
        figure.add_scatter(x=sizes[rows], y=found.scale_efficiency[rows], name=name, **trace)
    return figure


def _bars(names: list[str], lengths: np.ndarray, texts: list[str]) -> go.Figure:
    """Draw bars by position, because Plotly would merge equal names or read one as a date."""
    figure, places = chart(max(220, 90 + 28 * len(names))), list(range(len(names)))
    figure.add_bar(x=lengths, y=places, orientation="h", text=texts, textposition="outside", cliponaxis=False)
    labels = [literal(shortened(name, 36)) for name in names]
    return figure.update_yaxes(tickvals=places, ticktext=labels, autorange="reversed", zeroline=False)
