"""Variants of a problem with some rules dropped or changed, and whether each has a plan."""

import time
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..solver import Effort, Outcome, Stop
from ..solver.highs import solve_integer
from .audit import Decisions, yearly_saving
from .compiled import CompiledMerger
from .planner import Planner
from .problem import MergerProblem
from .rules import Search

LOCKS = "locks"
# Each rule, and the value at which it asks for nothing.
_OFF: dict[str, Any] = {
    "min_spacing": 0.0,
    "least_closures": None,
    "most_closures": None,
    "budget": None,
    "least_saving": None,
    "max_transfer": None,
    "within_region": False,
    "access_distance": None,
    "hard_limit": False,
}


@dataclass(frozen=True)
class Question:
    """Is there a plan for this problem that is at least this fair?"""

    problem: MergerProblem
    fairness: float

    @property
    def active_rules(self) -> list[str]:
        rules = self.problem.rules
        active = {rule: getattr(rules, rule) != off for rule, off in _OFF.items()}
        active |= {"min_spacing": self.problem.conflicts.first.size > 0, LOCKS: bool(self.problem.locks)}
        return [rule for rule, is_on in (active | {"fairness": self.fairness > 0}).items() if is_on]

    def changed(self, **changes: Any) -> "Question":
        """`changes` are to fields of Rules, or to "fairness"."""
        fairness = changes.pop("fairness", self.fairness)
        return Question(self.problem.with_rules(**changes), fairness)

    def keeping(self, rules: Collection[str]) -> "Question":
        off = {rule: value for rule, value in (_OFF | {"fairness": 0.0}).items() if rule not in rules}
        if "min_spacing" in off:
            off["spacing_by_region"] = {}
        return (self if LOCKS in rules else self.keeping_locks(())).changed(**off)

    def without(self, rule: str) -> "Question":
        return self.keeping([other for other in self.active_rules if other != rule])

    def keeping_locks(self, branches: Collection[str]) -> "Question":
        freed = dict.fromkeys(self.problem.locks.keys() - set(branches), "free")
        return self.changed(locks=self.problem.rules.locks | freed)


class Trials:
    """All trials share one time limit. One that runs out is neither possible nor impossible."""

    def __init__(self, search: Search, cancelled: Callable[[], bool]) -> None:
        self._search, self._cancelled = search, cancelled
        self._deadline = time.monotonic() + search.time_limit
        self._known: dict[tuple[str, float], Stop] = {}
        self.undecided = False

    def possible(self, question: Question) -> bool:
        return self._decide(question) is Stop.SOLVED

    def impossible(self, question: Question) -> bool:
        return self._decide(question) is Stop.INFEASIBLE

    def best(self, question: Question, quantity: str, sign: int = 1) -> float | None:
        """The least value of a quantity that some plan was found to reach, or with sign −1 the most."""
        if (planner := self._planner(question)) is None:
            return None
        program, limits = (
            planner.compiled.program,
            planner.compiled.limits(question.fairness, question.fairness),
        )
        effort = replace(planner.effort, absolute_gap=0.0005) if quantity == "fairness" else planner.effort
        found = planner.solve(program.matrices({quantity: sign}, limits), effort)
        if found.values is None:
            return None
        # From the audited plan, since the solver's own figure can be a hair better than any plan reaches.
        problem, rules, plan = question.problem, question.problem.rules, planner.compiled.read(found.values)
        widest = max(plan.branch_spread / rules.branch_tolerance, plan.staff_spread / rules.staff_tolerance)
        return {
            "cost": plan.cost,
            "closures": len(plan.closed),
            "saving": yearly_saving(problem, Decisions.of(problem, plan)),
            "fairness": 1 - widest,
        }[quantity]

    def stranded(self, question: Question) -> list[int]:
        """The fewest branches that must lose access under the other rules."""
        if question.problem.rules.access_distance is None or (planner := self._planner(question)) is None:
            return []
        program = planner.compiled.program
        model = program.matrices({}, planner.compiled.limits(question.fairness, question.fairness))
        columns = program.columns("stranded")
        model.upper[columns], cost = 1.0, np.zeros(len(model.cost))
        cost[columns] = 1.0
        found = solve_integer(
            replace(model, cost=cost), Effort(0.0, planner.effort.time_limit, self._cancelled)
        )
        return [] if found.values is None else np.flatnonzero(found.values[columns] > 0.5).tolist()

    def _decide(self, question: Question) -> Stop:
        key = (question.problem.rules.model_dump_json(), question.fairness)
        if key not in self._known:
            found = Outcome(Stop.TIME_LIMIT)
            if planner := self._planner(question):
                limits = planner.compiled.limits(question.fairness, question.fairness)
                model = planner.compiled.program.matrices({"cost": 1}, limits)
                # Any plan will do, but the costs steer the search towards one within the budget.
                found = planner.solve(model, replace(planner.effort, gap=0.0, absolute_gap=1e20))
            self._known[key] = found.stop if found.values is None else Stop.SOLVED
            self.undecided |= not self._known[key].finished
        return self._known[key]

    def _planner(self, question: Question) -> Planner | None:
        left = self._deadline - time.monotonic()
        if left <= 0 or self._cancelled():
            return None
        try:
            compiled = CompiledMerger(question.problem)
        except InputError:  # a trial distance links more pairs than can be planned
            return None
        share = min(left, self._search.time_limit / 4)  # no one trial may starve the rest
        return Planner(compiled, self._search.changed(time_limit=share), self._cancelled)
