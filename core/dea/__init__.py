"""Data envelopment analysis: how much each branch makes of what it uses, against the best of the others."""

from .common import CommonWeights, common_weights
from .restrictions import parse_restrictions
from .scoring import Scores, score
from .settings import DeaSettings, Restriction

__all__ = [
    "CommonWeights",
    "DeaSettings",
    "Restriction",
    "Scores",
    "common_weights",
    "parse_restrictions",
    "score",
]
