"""Maps for paper and slides: plain shapes and text, laid out here so that no browser is needed."""

from .layout import still_map
from .shapes import Disc, Drawing, Outline, Text
from .svg import svg

__all__ = ["Disc", "Drawing", "Outline", "Text", "still_map", "svg"]
