"""The sample network that ships with Branchfold."""

from dataclasses import replace
from pathlib import Path

from .intake import load_network
from .network import Network

QOM_FILE = Path(__file__).resolve().parents[1] / "data" / "qom_77.csv"
QOM_NAME = "Qom sample"
_PUBLISHED = ("branch_id", "name", "brand", "efficiency")


def qom() -> Network:
    """77 branches of the brands that merged in Qom. data/README.md gives its origin."""
    network = load_network(QOM_FILE)
    return replace(
        network, source=QOM_NAME, synthetic=tuple(c for c in network.branches if c not in _PUBLISHED)
    )
