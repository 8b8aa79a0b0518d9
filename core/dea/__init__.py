"""Data envelopment analysis: how much each branch makes of what it uses, against the best of the others."""

from .analysis import Analysis, analyse
from .common import CommonWeights, common_weights
from .measures import unusable_branches
from .restrictions import parse_restrictions
from .scorecard import Scorecard, measure_titles, percent, score_text
from .scoring import Scores, score
from .settings import DeaSettings, Restriction
from .suggest import suggest_measures

__all__ = [
    "Analysis",
    "CommonWeights",
    "DeaSettings",
    "Restriction",
    "Scorecard",
    "Scores",
    "analyse",
    "common_weights",
    "measure_titles",
    "parse_restrictions",
    "percent",
    "score",
    "score_text",
    "suggest_measures",
    "unusable_branches",
]
