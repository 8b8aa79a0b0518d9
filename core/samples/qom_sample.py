"""The published case: the brands that merged in Qom."""

from dataclasses import replace
from pathlib import Path

from ..intake import load_network
from ..merger import PlanFront
from ..network import Network

QOM_FILE = Path(__file__).resolve().parents[2] / "data" / "qom_77.csv"
QOM_FRONT_FILE = QOM_FILE.with_name("qom_77_front.json")
QOM_NAME = "Qom sample"
_QOM_SIZE = 77
_PUBLISHED = ("branch_id", "name", "brand", "efficiency")


def qom() -> Network:
    """77 branches of the brands that merged in Qom. data/README.md gives its origin."""
    return replace(_marked(load_network(QOM_FILE)), source=QOM_NAME)


def qom_front() -> PlanFront:
    """The solver's front under the default settings, stored so that a demonstration opens at once."""
    return PlanFront.model_validate_json(QOM_FRONT_FILE.read_bytes())


def marked_if_qom(network: Network) -> Network:
    """Mark the made-up columns if this network is the Qom sample."""
    is_sample = len(network.branches) == _QOM_SIZE and network.fingerprint == qom().fingerprint
    return _marked(network) if is_sample else network


def _marked(network: Network) -> Network:
    return replace(network, synthetic=tuple(name for name in network.branches if name not in _PUBLISHED))
