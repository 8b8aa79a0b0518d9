"""The sample networks that ship with Branchfold."""

from .qom_sample import QOM_FILE, QOM_FRONT_FILE, QOM_NAME, marked_if_sample, qom, qom_front

__all__ = ["QOM_FILE", "QOM_FRONT_FILE", "QOM_NAME", "marked_if_sample", "qom", "qom_front"]
