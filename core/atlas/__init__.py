"""The base map that ships with Branchfold: coasts, borders and place names, cut to the area in view."""

from .files import AREAS, BORDERS, CREDIT
from .framing import Box, Frame, frame_of
from .lookup import find_towns, locality, nearest_large_towns, outlines_in, places_in

__all__ = [
    "AREAS",
    "BORDERS",
    "CREDIT",
    "Box",
    "Frame",
    "find_towns",
    "frame_of",
    "locality",
    "nearest_large_towns",
    "outlines_in",
    "places_in",
]
