"""Data envelopment analysis: how much each branch makes of what it uses, against the best of the others."""

from .analysis import Analysis, analyse
from .common import CommonWeights, common_weights
from .restrictions import parse_restrictions
from .scoring import Scores, score
from .settings import DeaSettings, Restriction
from .suggest import suggest_measures

__all__ = [
    "Analysis",
    "CommonWeights",
    "DeaSettings",
    "Restriction",
    "Scores",
    "analyse",
    "common_weights",
    "parse_restrictions",
    "score",
    "suggest_measures",
]
