"""Folium maps that work offline, draw thousands of markers quickly, and keep users' text as text."""

import base64
import html
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import folium
import numpy as np
from branca.element import MacroElement
from jinja2 import Template
from numpy.typing import ArrayLike
from xstatic.pkg import leaflet

from .style import INK

Shape = Literal["dot", "ring", "cross", "square", "diamond", "triangle"]

DEFAULT_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_GLYPHS = {"dot": "●", "ring": "○", "cross": "✕", "square": "■", "diamond": "◆", "triangle": "▲", "line": "━"}
_STYLE = """
.leaflet-container { background: #eef1f4 !important; font-family: sans-serif; }
.leaflet-tile-pane { filter: grayscale(0.9) opacity(0.65); }
.leaflet-tooltip { font-size: 13px; }
.leaflet-control-attribution, .leaflet-control-scale-line { font-size: 11px !important; }
"""
# Folium passes scripts through Jinja and streamlit-folium rewrites names with underscores in them.
_ESCAPES = {ord(character): f"\\u{ord(character):04x}" for character in "{}<>&%#_`$'"}


class Marker(NamedTuple):
    lat: float
    lon: float
    colour: str
    shape: Shape = "dot"
    size: float = 6
    tooltip: Sequence[str] = ()  # plain lines of text; a marker without any ignores the pointer
    row: int | None = None  # returned when it is clicked


class Key(NamedTuple):
    """One entry of a map's legend."""

    label: str
    colour: str = "currentColor"
    shape: Shape | Literal["line"] = "dot"


def _script_literal(data: Any) -> str:
    """Lists, numbers and strings only: braces are escaped wherever they stand."""
    return json.dumps(data, separators=(",", ":"), default=lambda number: number.item()).translate(_ESCAPES)


class _Script(MacroElement):
    _template = Template(
        "{% macro script(this, kwargs) %}"
        "{{ this.before }}{{ this._parent.get_name() }}{{ this.after }}"
        "{% endmacro %}"
    )

    def __init__(self, before: str, after: str) -> None:
        super().__init__()
        self.before, self.after = before, after

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        """As MacroElement does, without compiling the data as a template, which takes seconds."""
        script = folium.Element("{{ this.text }}")
        script.text = self.before + self._parent.get_name() + self.after  # type: ignore[attr-defined,union-attr]
        self.get_root().script.add_child(script, name=self.get_name())  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Layer:
    """Made by the functions below. Later layers are drawn over earlier ones."""

    kind: str
    data: str


def markers(points: Iterable[Marker]) -> Layer:
    return Layer("markers", _script_literal(list(points)))


def lines(starts: ArrayLike, ends: ArrayLike, colour: str = INK, width: float = 1.5) -> Layer:
    """Straight segments between two n × 2 arrays of latitude and longitude."""
    segments = np.stack([np.reshape(starts, (-1, 2)), np.reshape(ends, (-1, 2))], axis=1)
    return polylines(segments, colour, width)


def polylines(
    paths: Iterable[ArrayLike], colour: str = INK, width: float = 1.5, opacity: float = 0.55
) -> Layer:
    """Any number of paths in one style, each an n × 2 array of latitude and longitude."""
    return Layer("lines", _script_literal([_rounded(paths), colour, width, opacity]))


def polygons(shapes: Iterable[Sequence[ArrayLike]], colour: str = INK, opacity: float = 0.15) -> Layer:
    """Filled areas. Each shape is its outer ring and then any holes, as arrays of latitude and longitude."""
    return Layer("polygons", _script_literal([[_rounded(rings) for rings in shapes], colour, opacity]))


def _rounded(paths: Iterable[ArrayLike]) -> list[list[list[float]]]:
    """To about a metre, which keeps a city's streets small."""
    return [np.asarray(path, dtype=float).round(5).tolist() for path in paths]


def circles(centres: ArrayLike, metres: float, colour: str = INK) -> Layer:
    return Layer("circles", _script_literal([np.reshape(centres, (-1, 2)).tolist(), metres, colour]))


@dataclass(frozen=True, eq=False)
class MapView:
    """All that a map shows. It opens on `lat` and `lon`, and keeps its viewport while they stay the same."""

    lat: ArrayLike
    lon: ArrayLike
    layers: Sequence[Layer]
    legend: Sequence[Key] = ()

    def base(self, tiles: str | None = None) -> folium.Map:
        """The map without its layers. `tiles` is a URL with {z}, {x} and {y}, or None for no streets."""
        base = folium.Map(tiles=None, prefer_canvas=True, control_scale=True, zoom_snap=0.25, max_zoom=19)
        base.default_js, base.default_css = _leaflet_files()
        base.glyphicons_css = ""  # it names a font on a CDN
        if tiles:
            credit = "© OpenStreetMap contributors" if tiles == DEFAULT_TILES else ""
            options = f"{{ maxZoom: 19, attribution: {_script_literal(credit)} }}"
            _Script(f"L.tileLayer({_script_literal(tiles)}, {options}).addTo(", ");").add_to(base)
        lat, lon = np.asarray(self.lat, dtype=float), np.asarray(self.lon, dtype=float)
        if lat.size:
            corners = [[float(lat.min()), float(lon.min())], [float(lat.max()), float(lon.max())]]
            base.fit_bounds(corners, padding=(18, 18), max_zoom=16)
        return base

    def overlay(self) -> folium.FeatureGroup:
        group = folium.FeatureGroup()
        for layer in self.layers:
            _Script(f"branchfold.{layer.kind}(", f", {layer.data});").add_to(group)
        return group

    def folium_map(self, tiles: str | None = None) -> folium.Map:
        """The whole map; `.get_root().render()` gives a page that needs no other file."""
        whole = self.base(tiles)
        self.overlay().add_to(whole)
        return whole

    def legend_html(self) -> str:
        entries = "".join(
            f'<span style="white-space:nowrap"><span style="color:{html.escape(key.colour)};font-weight:700">'
            f"{_GLYPHS[key.shape]}</span> <bdi>{html.escape(key.label)}</bdi></span>"
            for key in self.legend
        )
        return f'<div style="display:flex;flex-wrap:wrap;gap:0 1em;font-size:0.9em">{entries}</div>'


@cache
def _leaflet_files() -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    """Leaflet and our layers as data: URIs, since banks block the CDNs that Folium would use."""

    def uri(kind: str, text: str) -> str:
        return f"data:{kind};base64,{base64.b64encode(text.encode()).decode()}"

    folder = Path(leaflet.BASE_DIR)
    script = "\n".join(
        path.read_text(encoding="utf-8")
        for path in (folder / "leaflet.js", Path(__file__).with_name("layers.js"))
    )
    style = (folder / "leaflet.css").read_text(encoding="utf-8") + _STYLE
    return [("leaflet", uri("text/javascript", script))], [("leaflet_css", uri("text/css", style))]
