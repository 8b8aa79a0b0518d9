"""The colours and chart layout that every figure shares."""

import colorsys
import html
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from ..common.words import isolated

# Okabe and Ito's and Paul Tol's colour-blind-safe hues, in an order that keeps early ones far apart.
_PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#8878d8",
    "#999933",
    "#aa4499",
    "#44aa99",
)

ACCENT = "#2f81d6"
HIGHLIGHT = "#d55e00"
MUTED = "#8a929c"
INK = "#24292f"  # for maps, which are light in either theme
GUIDE_LINE = {"color": MUTED, "dash": "dash", "width": 1.5}

CHART_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": [
        "lasso2d",
        "select2d",
        "zoom2d",
        "pan2d",
        "zoomIn2d",
        "zoomOut2d",
        "autoScale2d",
    ],
}


def colour(position: int) -> str:
    if position < len(_PALETTE):
        return _PALETTE[position]
    red, green, blue = colorsys.hls_to_rgb(position * 0.618 % 1, 0.4 + 0.1 * (position % 3), 0.6)
    return f"#{int(red * 255):02x}{int(green * 255):02x}{int(blue * 255):02x}"


def brand_colours(brands: Sequence[str]) -> dict[str, str]:
    """Pass `network.brands`, whole, so that a brand has one colour everywhere."""
    return {brand: colour(position) for position, brand in enumerate(brands)}


def literal(text: str) -> str:
    """Users' text for a Plotly label or hover, which would otherwise read tags and templates in it."""
    return isolated(html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;"))


def chart(height: int = 380, **layout: Any) -> go.Figure:
    """An empty chart in the house style. An export must name its own template, such as plotly_white."""
    figure = go.Figure()
    figure.update_layout(
        template="none",
        height=height,
        margin={"l": 10, "r": 10, "t": 30, "b": 10},
        font={"size": 14},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "title": None},
        xaxis={"automargin": True},
        yaxis={"automargin": True},
        hoverlabel={"align": "left"},
    )
    figure.update_layout(**layout)
    return figure
