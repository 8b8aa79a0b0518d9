"""Plan the branch network of merging banks.

>>> import branchfold
>>> network = branchfold.load_network("branches.csv")
>>> problem = branchfold.MergerProblem.of(network, branchfold.Rules(min_spacing=500))
>>> front = branchfold.plan_front(problem)

Each name is imported on first use, so that `import branchfold` and the command's help are quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .core.dea import DeaSettings, score
    from .core.errors import BranchfoldError, InputError, NoPlanError, UnfinishedError
    from .core.impact import ImpactSettings, assess
    from .core.intake import Assumptions, ReadOptions, load_network, measure_by_road
    from .core.merger import (
        Explanation,
        MergerProblem,
        Plan,
        PlanFront,
        Rules,
        Search,
        Valuation,
        best_plan,
        cheapest_plan,
        plan_front,
    )
    from .core.network import Network
    from .core.proposal import Proposal
    from .core.reports.briefing import briefing
    from .core.roads import Speeds
    from .core.study import Settings

__version__ = "0.2.0"
__all__ = [
    "Assumptions",
    "BranchfoldError",
    "DeaSettings",
    "Explanation",
    "ImpactSettings",
    "InputError",
    "MergerProblem",
    "Network",
    "NoPlanError",
    "Plan",
    "PlanFront",
    "Proposal",
    "ReadOptions",
    "Rules",
    "Search",
    "Settings",
    "Speeds",
    "UnfinishedError",
    "Valuation",
    "assess",
    "best_plan",
    "briefing",
    "cheapest_plan",
    "load_network",
    "measure_by_road",
    "plan_front",
    "score",
]

# The lightest first: a name comes from the first of these that has it.
_HOMES = (
    "errors",
    "roads",
    "network",
    "intake",
    "dea",
    "merger",
    "impact",
    "study",
    "proposal",
    "reports.briefing",
)


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(f".core.{home}", __name__), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
