"""The part of the world in a still map, and the land and borders that it shows."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...atlas import AREAS, BORDERS, Box, outlines_in
from ...geo import Floats
from .shapes import Outline

_EQUATOR_METRES = 40_075_017.0
_BORDER_WIDTHS = {"counties": 0.7, "states": 0.9, "countries": 1.3}
_COUNTIES_FROM_ZOOM = 6.5
_CLOSEST_ZOOM = 13.5


def _mercator(lat: ArrayLike) -> Floats:
    """In degrees, as longitude is."""
    return np.asarray(np.degrees(np.arcsinh(np.tan(np.radians(np.clip(lat, -85, 85))))))


def _latitude(mercator: float) -> float:
    return math.degrees(math.atan(math.sinh(math.radians(mercator))))


@dataclass(frozen=True)
class Window:
    """A Web Mercator view, as on the screen."""

    lat: float
    lon: float
    scale: float  # pixels to a degree of longitude
    width: float
    height: float
    left: float = 0.0
    top: float = 0.0

    @classmethod
    def around(cls, box: Box, width: float, height: float, margin: float) -> "Window":
        south, north = _mercator([box.south, box.north]).tolist()
        fits = [
            (width - 2 * margin) / max(box.east - box.west, 1e-9),
            (height - 2 * margin) / max(north - south, 1e-9),
        ]
        return cls(
            _latitude((south + north) / 2),
            box.centre[1],
            min(*fits, 256 * 2**_CLOSEST_ZOOM / 360),
            width,
            height,
        )

    @property
    def zoom(self) -> float:
        return math.log2(360 * self.scale / 256)

    @property
    def metres_per_pixel(self) -> float:
        return _EQUATOR_METRES / 360 * math.cos(math.radians(self.lat)) / self.scale

    @property
    def box(self) -> Box:
        middle, across, up = (
            float(_mercator(self.lat)),
            self.width / 2 / self.scale,
            self.height / 2 / self.scale,
        )
        return Box(_latitude(middle - up), self.lon - across, _latitude(middle + up), self.lon + across)

    @property
    def edge(self) -> Floats:
        return rectangle(self.left, self.top, self.width, self.height)

    def pixels(self, lat: ArrayLike, lon: ArrayLike) -> Floats:
        """Places as an n × 2 array of x and y."""
        return self._projected(lat, self.box.unwrapped(lon))

    def holds(self, x: float, y: float, across: float = 0.0, down: float = 0.0) -> bool:
        """Whether all of a box round this pixel is in view."""
        return across <= x - self.left <= self.width - across and down <= y - self.top <= self.height - down

    def ground(self) -> list[Outline]:
        shapes = [Outline([self.edge], "water")]
        for kind in (*AREAS, *BORDERS):
            if kind == "counties" and self.zoom < _COUNTIES_FROM_ZOOM:
                continue
            paths = [self._projected(*path.T[::-1]) for path in outlines_in(self.box, kind, 0.4 / self.scale)]
            if paths and kind in AREAS:
                shapes.append(Outline(paths, "land" if kind == "land" else "water"))
            elif paths:
                shapes.append(
                    Outline(paths, "", kind, _BORDER_WIDTHS[kind] * (0.5 if self.zoom < 3.5 else 1))
                )
        return shapes

    def _projected(self, lat: ArrayLike, lon: ArrayLike) -> Floats:
        x = self.left + self.width / 2 + self.scale * (np.asarray(lon) - self.lon)
        y = self.top + self.height / 2 - self.scale * (_mercator(lat) - _mercator(self.lat))
        return np.column_stack([x, y])


def rectangle(left: float, top: float, width: float, height: float) -> Floats:
    return np.array([(0, 0), (width, 0), (width, height), (0, height), (0, 0)], dtype=float) + np.array(
        [left, top]
    )
