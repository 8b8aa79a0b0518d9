"""Names on a still map, written where there is room for them, as base_map.js does on the screen."""

import math

import numpy as np

from ...atlas import places_in
from ...geo import Floats
from .shapes import Disc, Text
from .window import Window

_PIXELS_FOR_A_TOWN = 12_000
_TOWNS_APART = 50
_LARGE_TOWN = 200_000  # people
# An area is named while it is between these many pixels wide.
_NAMED_WIDTHS = {"country": (55, 520), "state": (36, 700), "county": (70, 900)}
_NUDGES = ((0, 0), (0, -13), (0, 13), (-20, 0), (20, 0), (0, -24), (0, 24))


class Lettering:
    """First come, first served. `symbols` holds the x, y and radius of what names should not hide."""

    def __init__(self, window: Window, symbols: Floats) -> None:
        self.window, self.symbols = window, symbols.reshape(-1, 3)
        self.written: list[Text | Disc] = []
        self._taken: list[tuple[float, float, float, float]] = []

    def reserve(self, x: float, y: float, across: float, down: float) -> None:
        self._taken.append((x, y, across, down))

    def write(self, text: Text, radius: float = 0.0, most_hidden: float = math.inf) -> bool:
        """Beside a symbol of this radius; or, with none, on the spot or near it."""
        half, tall = text.width / 2 + 2, text.size * 0.6
        across, up = radius + half, radius + tall + 1
        beside = [(across, 0), (-across, 0), (0, -up), (0, up)]
        beside += [(side * (across - 4), way * (up - 3)) for way in (-1, 1) for side in (1, -1)]
        beside += [(side * across / 2, way * up) for way in (-1, 1) for side in (1, -1)]
        spots = [(text.x + right, text.y + down) for right, down in (beside if radius else _NUDGES)]
        free = [
            spot
            for spot in spots
            if self.window.holds(*spot, half, tall) and self._is_free(*spot, half, tall)
        ]
        x, y, size = self.symbols.T
        hidden = [
            int(((abs(x - a) < half + size) & (abs(y - b) < tall - 2 + size) & (size > 3)).sum())
            for a, b in free
        ]
        if not free or min(hidden) > most_hidden:
            return False
        a, b = free[hidden.index(min(hidden))]
        self.reserve(a, b, half, tall)
        self.written.append(text._replace(x=a, y=b))
        return True

    def name_places(self) -> None:
        window = self.window
        self._name_areas("country", Text("", 0, 0, 11, "area", bold=True))
        self._name_areas("state", Text("", 0, 0, 9, "area"))
        towns, named = places_in(window.box).head(1500), list[tuple[float, float]]()
        labels = [one.text for one in self.written if isinstance(one, Text)]
        for name, people, (x, y) in zip(
            towns["name"], towns["size"], window.pixels(towns["lat"], towns["lon"]), strict=True
        ):
            if len(named) >= max(5, window.width * window.height / _PIXELS_FOR_A_TOWN):
                break
            if any(math.dist((x, y), other) < _TOWNS_APART for other in named):
                continue
            named.append((x, y))
            if not self._is_free(x, y, 2, 2) or any(label.startswith(f"{name} ") for label in labels):
                continue
            large = window.zoom > 7 and (people >= _LARGE_TOWN or len(named) == 1)
            text = Text(name, x, y, 12 if large else 10, bold=large)
            if self.write(text, 3, math.inf if large or len(named) == 1 else 1):
                self.written.append(Disc(x, y, 1.5, "town"))
        self._name_areas("county", Text("", 0, 0, 10, "area", italic=True))

    def _name_areas(self, kind: str, style: Text) -> None:
        areas, (narrowest, widest) = places_in(self.window.box, [kind]), _NAMED_WIDTHS[kind]
        widths = 1000 * areas["size"] / self.window.metres_per_pixel
        for name, width, (x, y) in zip(
            areas["name"], widths, self.window.pixels(areas["lat"], areas["lon"]), strict=True
        ):
            text = style._replace(text=name if kind == "county" else name.upper(), x=x, y=y)
            if narrowest <= width <= widest and text.width < 2 * width:
                self.write(text, most_hidden=0)

    def _is_free(self, x: float, y: float, across: float, down: float) -> bool:
        taken = np.reshape(self._taken, (-1, 4))
        return bool(
            (
                (abs(taken[:, 0] - x) >= taken[:, 2] + across) | (abs(taken[:, 1] - y) >= taken[:, 3] + down)
            ).all()
        )
