"""Distances from any places to any places, each with its unit."""

from .distances import METRES_PER_MILE, Distances, Floats, Pairs, Rows, Unit
from .geodesics import Geodesics, earth_centred, geodesic, nearest_places
from .matrix import TravelMatrix

__all__ = [
    "METRES_PER_MILE",
    "Distances",
    "Floats",
    "Geodesics",
    "Pairs",
    "Rows",
    "TravelMatrix",
    "Unit",
    "earth_centred",
    "geodesic",
    "nearest_places",
]
