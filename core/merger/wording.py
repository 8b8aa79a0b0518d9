"""Rules, plans and fronts in sentences, for pages, commands and reports alike."""

import math

import numpy as np

from ..common import words
from ..geo import Pairs
from ..network import Network
from .audit import Decisions
from .plan import Plan, PlanFront
from .problem import MergerProblem
from .rules import Rules

FAIRNESS_MEANING = (
    "Fairness is the lower of branch fairness (α) and staff fairness (β). Each is 1 when the brands keep "
    "equal shares, and 0 when their shares differ by the tolerance."
)
FURTHEST_COMMUTE = {"m": 50_000.0, "min": 60.0}


def rule_phrase(problem: MergerProblem, rule: str, value: float | None = None) -> str:
    """A rule as a noun phrase, at its own value or at another."""
    rules, unit = problem.rules, problem.network.distances.unit
    if value is None and isinstance(own := getattr(rules, rule, None), int | float):
        value = own
    amount = value or 0.0
    by_region = " (and each region's own)" if rules.spacing_by_region else ""
    return {
        "min_spacing": f"a minimum spacing of {words.distance(amount, unit)}{by_region}",
        "least_closures": f"at least {words.count(amount, 'closure')}",
        "most_closures": f"at most {words.count(amount, 'closure')}",
        "budget": f"a budget of {words.money(amount)}",
        "least_saving": f"a yearly saving of at least {words.money(amount)}",
        "max_transfer": f"moves of at most {words.distance(amount, unit)}",
        "within_region": "moves only within a region",
        "access_distance": f"an open branch within {words.distance(amount, unit)} of every closed one",
        "hard_limit": "the hard limit on brands' shares "
        f"(tolerances of {rules.branch_tolerance:g} for branches and {rules.staff_tolerance:g} for people)",
        "fairness": f"fairness of at least {amount:g}",
    }[rule]


def conflict_sentence(network: Network, rules: Rules, conflicts: Pairs) -> str:
    crowded = np.unique(np.concatenate(conflicts)).size
    spacing = (
        "these spacings"
        if rules.spacing_by_region
        else words.distance(rules.min_spacing, network.distances.unit)
    )
    if not crowded:
        return f"At {spacing}, no branch stands too close to another."
    pairs = words.count(len(conflicts.first), "pair")
    return (
        f"At {spacing}, {crowded:,} of {len(network.branches):,} branches stand too close to another, "
        f"in {pairs}."
    )


def fairness_text(value: float) -> str:
    """Rounded down, so that a plan never reads as fairer than it is."""
    return f"{math.floor(value * 100 + 1e-7) / 100:.2f}"


def plan_headline(plan: Plan, cheapest: Plan | None = None, currency: str = "") -> str:
    total = words.count(sum(share.branches for share in plan.brands), "branch")
    if not plan.closed:
        return f"No branch needs to close: the plan keeps {total} open, at no cost."
    opening = f"Closing {len(plan.closed):,} of {total} costs {words.money(plan.cost, currency)}"
    fairness = fairness_text(plan.fairness)
    if cheapest is None or plan.cost <= cheapest.cost or cheapest.cost <= 0:
        return f"{opening}, at a fairness of {fairness}."
    extra = plan.cost / cheapest.cost - 1
    return (
        f"{opening}; "
        f"a fairness of {fairness} adds {extra:.{1 if extra >= 0.001 else 2}%} to the cheapest plan."
    )


def burden_sentence(plan: Plan) -> str:
    """Who bears the plan."""
    moved, laid_off = plan.people_moved, plan.people_laid_off
    people = words.count(moved, "person moves", "people move") if moved else "Nobody moves"
    people += f" and {words.count(laid_off, 'is', 'are') if laid_off else 'nobody is'} laid off."
    lost = sorted(plan.brands, key=lambda share: share.branches_kept / share.branches)
    losses = [f"{words.isolated(s.brand)} {s.branches - s.branches_kept:,} of {s.branches:,}" for s in lost]
    return f"{people} Branches closed: {words.listing(losses, most=6)}."


def proof_sentence(plan: Plan) -> str:
    if plan.gap == 0:
        return "Proven to be the cheapest plan that is this fair."
    margin = f"{math.ceil(plan.gap * 1e5) / 1e3:.3g}%"
    if plan.finished:
        return f"Certified: no plan this fair is cheaper by more than {margin}."
    return f"Not proven cheapest: the search was stopped, and a plan this fair may be up to {margin} cheaper."


def front_remarks(front: PlanFront) -> list[str]:
    fairest = front.plans[-1].fairness
    if not front.complete:
        return [
            "This front is partial: the search was cancelled or ran out of time, so better plans may exist."
        ]
    if len(front.plans) == 1 and fairest >= front.ceiling:
        return [
            f"There is no trade-off: the cheapest plan already has a fairness of {fairness_text(fairest)}."
        ]
    if len(front.plans) == 1:
        return [f"There is no trade-off: no plan is fairer than the cheapest, at {fairness_text(fairest)}."]
    if fairest < front.ceiling - 1e-8:
        return [
            f"The front ends at a fairness of {fairness_text(fairest)}: "
            f"under these rules {front.ceiling:g} is out of reach."
        ]
    return []


def assumed_pay(problem: MergerProblem) -> str:
    return f"A person's yearly pay is assumed from the operating costs: {words.money(problem.yearly_pay)}."


def caveats(problem: MergerProblem) -> list[str]:
    """Every figure behind a plan that is not the user's own."""
    made_up = [column.replace("_", " ") for column in problem.network.synthetic]
    sentences = [f"In this sample these columns are synthetic: {', '.join(made_up)}."] if made_up else []
    if problem.rules.least_saving is not None and problem.rules.yearly_pay is None:
        sentences.append(assumed_pay(problem))
    return [*sentences, *problem.assumed]


def plan_warnings(problem: MergerProblem, plan: Plan) -> list[str]:
    warnings = [proof_sentence(plan)] if not plan.finished and plan.gap > 0 else []
    if plan.evening_layoffs:
        people = words.count(plan.evening_layoffs, "person is", "people are")
        warnings.append(
            f"{people} laid off only to even the brands' shares, although there is room for them."
        )
    if problem.rules.max_transfer is None and not problem.rules.within_region:
        moves, distances = Decisions.of(problem, plan), problem.network.distances
        lengths, limit = distances.between(moves.origin, moves.destination), FURTHEST_COMMUTE[distances.unit]
        if far := int(moves.people[lengths > limit].sum()):
            warnings.append(
                f"{words.count(far, 'person moves', 'people move')} further than "
                f"{words.distance(limit, distances.unit)}, and the longest move is "
                f"{words.distance(float(np.max(lengths)), distances.unit)}. "
                "Set a commuting radius, or keep moves within regions."
            )
    return warnings
