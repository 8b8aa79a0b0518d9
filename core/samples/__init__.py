"""The sample networks that ship with Branchfold. data/README.md gives their origins."""

from ..network import Network
from .indiana_sample import (
    INDIANA_FILE,
    INDIANA_NAME,
    INDIANA_POPULATION_FILE,
    indiana,
    indiana_front,
    indiana_population,
    indiana_settings,
    marked_if_indiana,
)
from .qom_sample import QOM_FILE, QOM_FRONT_FILE, QOM_NAME, marked_if_qom, qom, qom_front

__all__ = [
    "INDIANA_FILE",
    "INDIANA_NAME",
    "INDIANA_POPULATION_FILE",
    "QOM_FILE",
    "QOM_FRONT_FILE",
    "QOM_NAME",
    "indiana",
    "indiana_front",
    "indiana_population",
    "indiana_settings",
    "marked_if_sample",
    "qom",
    "qom_front",
]


def marked_if_sample(network: Network) -> Network:
    """Mark a sample's columns as synthetic, however its file was opened. Other networks pass unchanged."""
    return marked_if_indiana(marked_if_qom(network))
