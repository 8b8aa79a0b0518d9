"""Market shares by holding company, the US merger screens, and the least sales that clear them."""

from .markets import MARKET_COLUMNS, Markets, inspect_markets
from .offices import CannotScreenError
from .sales import Divestiture, Sale
from .screening import Screening, screen
from .settings import CompetitionSettings

__all__ = [
    "MARKET_COLUMNS",
    "CannotScreenError",
    "CompetitionSettings",
    "Divestiture",
    "Markets",
    "Sale",
    "Screening",
    "inspect_markets",
    "screen",
]
