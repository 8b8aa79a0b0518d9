"""What the parts of an impact have in common."""

from dataclasses import dataclass
from typing import Protocol

import pandas as pd


class Topic(Protocol):
    @property
    def assumed(self) -> tuple[str, ...]:
        """A sentence for each figure used that is not the user's own."""

    def sentences(self, currency: str = "") -> list[str]:
        """The answer first, then at most one more."""

    def tables(self) -> dict[str, pd.DataFrame]: ...


@dataclass(frozen=True)
class MissingData:
    """Stands in for a topic that has no data."""

    remedy: str  # names what would unlock it
