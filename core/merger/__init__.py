"""Which branches close and where their people go: rules, model, plans and their explanation."""

from .plan import BrandShare, Plan, PlanFront, Transfer
from .problem import MergerProblem
from .rules import Rules, Search

__all__ = ["BrandShare", "MergerProblem", "Plan", "PlanFront", "Rules", "Search", "Transfer"]
