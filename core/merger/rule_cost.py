"""What one rule costs: the best plan with it, against the best without."""

from typing import Any

from ..common import words
from ..common.progress import Progress
from .objectives import VALUE
from .plan import Plan
from .problem import MergerProblem
from .search import Search
from .solve import best_plan


def plan_under(
    problem: MergerProblem,
    plan: Plan,
    changes: dict[str, Any],
    search: Search | None = None,
    progress: Progress | None = None,
) -> Plan:
    """The best plan with these changes to the rules, at this plan's fairness and under its own limits.

    Raises ClashError if there is none, and UnfinishedError if none is found in time.
    """
    return best_plan(problem.with_rules(**plan.asked | changes), plan.level, search, progress)


def rule_cost_sentence(subject: str, ruled: Plan, free: Plan, currency: str = "") -> str:
    """Such as "Keeping access adds 1,200 (0.7%) to the cost, with 44 closures in place of 45"."""
    objective = ruled.judged_by
    price = round(objective.signed(ruled) - objective.signed(free), 6)
    margin = max(plan.gap * abs(objective.of(plan)) for plan in (ruled, free))
    if price <= 0:
        within = (
            f", to within the search's margin of {words.rounded_money(margin, currency)}" if margin else ""
        )
        return f"{subject} costs nothing{within}."
    amount = words.rounded_money(price, currency)
    if whole := abs(objective.of(free)):
        amount += f" ({100 * price / whole:.2g}%)" if price < 0.1 * whole else f" ({price / whole:.0%})"
    said = (
        f"{subject} gives up {amount} of value"
        if objective == VALUE
        else f"{subject} adds {amount} to the cost"
    )
    if ruled.closures != free.closures:
        said += f", with {words.count(ruled.closures, 'closure')} in place of {free.closures:,}"
    unsure = (
        f" The search's own margin is {words.rounded_money(margin, currency)}." if margin > price / 10 else ""
    )
    return f"{said}.{unsure}"
