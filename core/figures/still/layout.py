"""Lays a map's markers or markets over the base map, with names, a scale bar and a locator."""

import json
import math

import numpy as np

from ...atlas import locality
from ...common import words
from ...geo import METRES_PER_MILE, Floats
from ..maps import MapView, Marker, MarketSymbol
from .lettering import Lettering
from .shapes import Disc, Drawing, Outline, Text
from .window import Window, rectangle

_BRANCHES_FROM_ZOOM, _LOCATOR_FROM_ZOOM = 8, 6.5
_MARKETS_NAMED = 8
_PIES_COVER = 0.03  # of the map, at most
_LOCATOR_WIDTH, _LOCATOR_HEIGHT, _LOCATOR_SCALE = 76, 54, 3.4
_CORNERS = {
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9), (-0.9, -0.9)],
    "diamond": [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0), (0, -1.3)],
    "triangle": [(0, -1.3), (1.2, 0.9), (-1.2, 0.9), (0, -1.3)],
}
_CROSS = np.array([[(-0.7, -0.7), (0.7, 0.7)], [(-0.7, 0.7), (0.7, -0.7)]])

Shapes = list[Outline | Disc | Text]


def still_map(view: MapView, width: int, height: int) -> Drawing:
    """The view as it opens, at this size in pixels. Of its layers, only markers and markets are drawn."""
    box = view.focus or view.frame.box
    window = Window.around(box, width, height, margin=24)
    pies = [
        MarketSymbol(*row)
        for layer in view.layers
        if layer.kind == "markets"
        for row in json.loads(layer.data)[0]
    ]
    by_market = bool(pies) and view.focus is None and window.zoom < _BRANCHES_FROM_ZOOM
    if by_market:
        shapes, symbols = _pies(window, pies)
    else:
        shapes, symbols = _markers(window, view.markers())
    lettering = Lettering(window, symbols)
    furniture = [*_scale_bar(window, lettering, view.miles), *_locator(window, lettering)]
    if view.focus is None and (strays := len(view.frame.outliers)):
        note = Text(
            f"{words.count(strays, 'branch lies', 'branches lie')} beyond this map", 0, height - 10, 10
        )
        lettering.write(note._replace(x=width - note.width / 2 - 8))
    if by_market:
        named = [(pie, spot) for pie, spot in zip(pies, symbols.tolist(), strict=True) if pie.label][
            :_MARKETS_NAMED
        ]
        for _, (x, y, radius) in named:
            lettering.reserve(x, y, 0.8 * radius, 0.8 * radius)
        for pie, (x, y, radius) in named:
            lettering.write(Text(pie.label, x, y, 11, "ink", bold=True), radius)
    lettering.name_places()
    inside = box.padded(1e-6).holds(view.lat, view.lon)
    where = locality(np.asarray(view.lat)[inside], np.asarray(view.lon)[inside], box)
    border = Outline([window.edge], "", "states")
    return Drawing(
        width, height, [*window.ground(), *shapes, *lettering.written, *furniture, border], where, by_market
    )


def _markers(window: Window, markers: list[Marker]) -> tuple[Shapes, Floats]:
    spots = window.pixels([one.lat for one in markers], [one.lon for one in markers])
    placed = zip(markers, spots, strict=True)
    shown = [(one, spot) for one, spot in placed if window.holds(spot[0], spot[1], 5, 5)]
    shrink = min(0.85, max(0.45, math.sqrt(window.width * window.height / max(len(shown), 1)) / 55))
    shapes: Shapes = []
    for one, spot in shown:
        size = one.size * (max(shrink, 0.65) if one.shape == "cross" else shrink)
        title = "\n".join(one.tooltip)
        if one.shape == "cross":
            arms = list(spot + size * _CROSS)
            shapes += [
                Outline(arms, "", "halo", 0.4 * size + 1.2),
                Outline(arms, "", one.colour, 0.4 * size, title),
            ]
        elif one.shape in _CORNERS:
            shapes.append(
                Outline([spot + size * np.array(_CORNERS[one.shape])], one.colour, "ink", 0.5, title)
            )
        elif one.shape == "ring":
            shapes.append(Disc(spot[0], spot[1], size, "", one.colour, 0.3 * size, title))
        else:
            shapes.append(Disc(spot[0], spot[1], size, one.colour, "halo", 0.6, title))
    return shapes, np.array([(*spot, shrink * one.size + 1) for one, spot in shown])


def _pies(window: Window, pies: list[MarketSymbol]) -> tuple[Shapes, Floats]:
    spots = window.pixels([pie.lat for pie in pies], [pie.lon for pie in pies])
    sizes = np.array([pie.branches for pie in pies])
    shares = sizes / sizes.max()
    roomy = math.sqrt(_PIES_COVER * window.width * window.height / (math.pi * shares.sum()))
    radii = np.maximum(2.0, min(roomy, min(window.width, window.height) / 20) * np.sqrt(shares))
    shapes: Shapes = []
    for pie, (x, y), radius in reversed(list(zip(pies, spots.tolist(), radii.tolist(), strict=True))):
        if not window.holds(x, y):
            continue
        title, edge = "\n".join(pie.tooltip), ("town", 0.8) if radius > 4 else ("area", 0.5)
        shapes.append(Disc(x, y, radius, "kept", *edge, title))
        for start, count, colour in ((0, pie.closed, "closed"), (pie.closed, pie.sold, "sold")):
            if count:
                turns = (
                    2
                    * np.pi
                    * np.linspace(start, start + count, 3 + 24 * count // pie.branches)
                    / pie.branches
                )
                arc = np.column_stack([x + radius * np.sin(turns), y - radius * np.cos(turns)])
                shapes.append(Outline([np.vstack([(x, y), arc, (x, y)])], colour, title=title))
    return shapes, np.column_stack([spots, radii])


def _scale_bar(window: Window, lettering: Lettering, miles: bool) -> Shapes:
    unit = METRES_PER_MILE if miles else 1000.0
    most = 80 * window.metres_per_pixel / unit
    length = max(step for first in (1, 2, 5) if (step := first * 10 ** math.floor(math.log10(most))) <= most)
    right, low = 8 + length * unit / window.metres_per_pixel, window.height - 7
    lettering.reserve(45, low - 6, 45, 13)
    label = Text(words.distance(length * unit, "mi" if miles else "m"), 0, low - 9, 9)
    bar = np.array([(8, low - 4), (8, low), (right, low), (right, low - 4)])
    return [Outline([bar], "", "town"), label._replace(x=max((8 + right) / 2, 6 + label.width / 2))]


def _locator(window: Window, lettering: Lettering) -> Shapes:
    """A small map of the country around, in the corner that hides least."""
    if window.zoom < _LOCATOR_FROM_ZOOM:
        return []
    across, down, (x, y, _) = _LOCATOR_WIDTH / 2, _LOCATOR_HEIGHT / 2, lettering.symbols.T
    corners = [(window.width - across, down), (across, down), (window.width - across, window.height - down)]
    a, b = min(corners, key=lambda at: ((abs(x - at[0]) < across + 4) & (abs(y - at[1]) < down + 4)).sum())
    lettering.reserve(a, b, across, down)
    small = Window(window.lat, window.lon, _LOCATOR_SCALE, 2 * across, 2 * down, a - across, b - down)
    wide, tall = (max(3.0, side * small.scale / window.scale) for side in (window.width, window.height))
    here = Outline([rectangle(a - wide / 2, b - tall / 2, wide, tall)], "", "closed", 1.4)
    return [*small.ground(), here, Outline([small.edge], "", "states")]
