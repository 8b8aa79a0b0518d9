"""What a plan changes for customers, queues, money and competition, against today."""

from .assessment import Impact, assess
from .communities import communities_of
from .population import POPULATION_COLUMNS, POPULATION_PART, Population, inspect_population
from .settings import SETTINGS_PART, ImpactSettings

__all__ = [
    "POPULATION_COLUMNS",
    "POPULATION_PART",
    "SETTINGS_PART",
    "Impact",
    "ImpactSettings",
    "Population",
    "assess",
    "communities_of",
    "inspect_population",
]
