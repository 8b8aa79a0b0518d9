"""What a still map is drawn with. Lengths are pixels from the top left corner.

A colour is a part named in `style.MAP_COLOURS`, a hex code, or "" for none.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...geo import Floats


class Outline(NamedTuple):
    paths: Sequence[Floats]  # each n × 2
    fill: str = ""
    stroke: str = ""
    width: float = 1.0
    title: str = ""  # shown under the pointer


class Disc(NamedTuple):
    x: float
    y: float
    radius: float
    fill: str = ""
    stroke: str = ""
    width: float = 1.0
    title: str = ""


class Text(NamedTuple):
    text: str
    x: float  # of its middle
    y: float
    size: float = 11
    colour: str = "town"
    bold: bool = False
    italic: bool = False

    @property
    def width(self) -> float:
        """An estimate, since the reader's font is not known."""
        ems = sum(
            0.7 if c.isupper() else 0.3 if c in " ,.ilt" else 0.56 if ord(c) < 0x2E80 else 1
            for c in self.text
        )
        return ems * self.size * (1.08 if self.bold else 1.0)


class Drawing(NamedTuple):
    width: int
    height: int
    shapes: Sequence[Outline | Disc | Text]  # later ones lie over earlier ones
    description: str  # where it is, for those who cannot see it
    by_market: bool  # whether it shows markets, and not branches
