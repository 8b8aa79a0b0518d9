"""For one rule of a clash, the nearest value at which a plan exists."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..common import words
from .trials import LOCKS, Question, Trials


@dataclass(frozen=True)
class Remedy:
    phrase: str
    changes: dict[str, Any]  # to fields of Rules, or to "fairness"
    is_enough: bool = True  # False if a plan then still needs some other change

    def __str__(self) -> str:
        opening = f"{self.phrase[0].upper()}{self.phrase[1:]}"
        return (
            f"{opening} would work."
            if self.is_enough
            else f"{opening} would end this clash, though there may be another."
        )


def remedy_for(trials: Trials, whole: Question, clash: Question, rule: str) -> Remedy | None:
    """One that fixes the whole problem if this rule alone can; otherwise one that fixes the clash."""
    if rule == LOCKS:
        return _unlock(trials, whole, clash)
    if remedy := _nearest(trials, whole, rule):
        return remedy
    remedy = _nearest(trials, clash, rule)
    return remedy and replace(remedy, is_enough=False)


def _unlock(trials: Trials, whole: Question, clash: Question) -> Remedy:
    """Every lock of the clash is needed for it, so freeing any one ends it."""
    network, locks = whole.problem.network, whole.problem.rules.locks
    for branch in list(clash.problem.locks)[:5]:
        changes = {"locks": locks | {branch: "free"}}
        phrase = f"unlocking {words.isolated(network.labels[network.row_of[branch]])}"
        if trials.possible(whole.changed(**changes)):
            return Remedy(phrase, changes)
    return Remedy(phrase, changes, is_enough=False)


def _nearest(trials: Trials, question: Question, rule: str) -> Remedy | None:
    without = question.without(rule)
    if not trials.possible(without):
        return None
    if rule == "within_region":
        return Remedy("letting people move between regions", {rule: False})
    if rule in ("min_spacing", "max_transfer", "access_distance"):
        return _nearest_distance(trials, question, rule)
    quantity, sign = _QUANTITY_OF[rule]
    best = trials.best(without, quantity, sign)
    if best is None:
        return None
    if rule == "hard_limit":
        return _wider_tolerances(question, best)
    if rule == "fairness":
        level = max(0.0, math.floor(best * 1000 + 1e-7) / 1000)
        return Remedy(
            f"a fairness of at most {level:g}" if level else "asking for no fairness", {rule: level}
        )
    value = sign * math.ceil(sign * best - 1e-7)
    phrase = {
        "budget": f"a budget of at least {value:,}",
        "least_saving": f"a yearly saving of at most {words.money(value)}",
        "most_closures": f"allowing {words.count(value, 'closure')}",
        "least_closures": f"asking for only {words.count(value, 'closure')}",
    }[rule]
    return Remedy(phrase, {rule: value})


_QUANTITY_OF = {
    "budget": ("cost", 1),
    "least_saving": ("saving", -1),
    "most_closures": ("closures", 1),
    "least_closures": ("closures", -1),
    "fairness": ("fairness", -1),
    "hard_limit": ("fairness", -1),
}


def _wider_tolerances(question: Question, fairness: float) -> Remedy:
    """At a fairness of f, below 0, the wider of the two spreads is 1 − f tolerances."""
    rules = question.problem.rules
    branch, staff = (
        min(1.0, math.ceil(tolerance * (1 - fairness) * 1000 - 1e-7) / 1000)
        for tolerance in (rules.branch_tolerance, rules.staff_tolerance)
    )
    phrase = f"tolerances of {branch:g} for branches and {staff:g} for people"
    return Remedy(phrase, {"branch_tolerance": branch, "staff_tolerance": staff})


def _nearest_distance(trials: Trials, question: Question, rule: str) -> Remedy | None:
    rules, unit = question.problem.rules, question.problem.network.distances.unit

    def changes(value: int) -> dict[str, Any]:
        if rule != "min_spacing":
            return {rule: value}
        by_region = {region: min(own, value) for region, own in rules.spacing_by_region.items()}
        return {rule: min(rules.min_spacing, value), "spacing_by_region": by_region}

    def works(value: int) -> bool:
        return trials.possible(question.changed(**changes(value)))

    if rule == "min_spacing":
        value = _boundary(works, 0, math.ceil(max([rules.min_spacing, *rules.spacing_by_region.values()])))
        phrase = f"a minimum spacing of at most {value:,} {unit}" if value else "dropping the minimum spacing"
        return Remedy(phrase, changes(value))
    failing = math.floor(getattr(rules, rule))
    working = next((int(v) for v in max(failing, 1) * 2.0 ** np.arange(1, 26) if works(int(v))), None)
    if working is None:
        return None
    value = _boundary(works, working, failing)
    name = "a transfer radius" if rule == "max_transfer" else "an access distance"
    return Remedy(f"{name} of at least {value:,} {unit}", changes(value))


def _boundary(works: Callable[[int], bool], working: int, failing: int) -> int:
    """The working value that is nearest to the failing one."""
    while abs(working - failing) > 1:
        middle = (working + failing) // 2
        working, failing = (middle, failing) if works(middle) else (working, middle)
    return working
