"""Driving and walking times on the streets of an OpenStreetMap extract, worked out offline."""

from .extract import Extract, read_extract
from .roads import FOLDER, Roads
from .speeds import MODE_NAMES, USUAL_SPEEDS, Mode, Speeds
from .times import RoadTimes

__all__ = [
    "FOLDER",
    "MODE_NAMES",
    "USUAL_SPEEDS",
    "Extract",
    "Mode",
    "RoadTimes",
    "Roads",
    "Speeds",
    "read_extract",
]
