"""Which branches close and where their people go: rules, model, plans and their explanation."""

from ..rules import Rules
from .audit import Decisions, audited_plan, yearly_saving
from .diagnosis import Clash, ClashError
from .explanation import Explanation, Strategic, reversed_plan
from .finances import Valuation
from .objectives import PlanObjective
from .plan import BrandShare, Plan, PlanFront, Transfer
from .problem import MergerProblem
from .robustness import Perturbation, Robustness, robustness
from .search import Search
from .solve import best_plan, cheapest_plan, plan_closing, plan_front
from .spacing import SpacingSweep, spacing_sweep
from .surface import Surface, cost_surface

Shaking = Perturbation  # its released name

__all__ = [
    "BrandShare",
    "Clash",
    "ClashError",
    "Decisions",
    "Explanation",
    "MergerProblem",
    "Perturbation",
    "Plan",
    "PlanFront",
    "PlanObjective",
    "Robustness",
    "Rules",
    "Search",
    "Shaking",
    "SpacingSweep",
    "Strategic",
    "Surface",
    "Transfer",
    "Valuation",
    "audited_plan",
    "best_plan",
    "cheapest_plan",
    "cost_surface",
    "plan_closing",
    "plan_front",
    "reversed_plan",
    "robustness",
    "spacing_sweep",
    "yearly_saving",
]
