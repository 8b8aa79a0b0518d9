"""The two questions that most callers ask: one plan, or the front."""

import math
from typing import NoReturn

from ..common import words
from ..common.progress import Progress
from ..errors import InputError, UnfinishedError
from ..solver import Point, Stop, walk_front
from .compiled import CompiledMerger
from .diagnosis import ClashError, diagnose
from .plan import Plan, PlanFront
from .planner import Planner
from .problem import MergerProblem
from .rules import Search

# Fixed, because each thread's warm start shapes its plans, and those must not depend on the machine.
_THREADS = 2


def cheapest_plan(
    problem: MergerProblem,
    fairness: float = 0.0,
    search: Search | None = None,
    progress: Progress | None = None,
) -> Plan:
    """The cheapest plan at least this fair. Raises ClashError, a NoPlanError, if there is none."""
    if not 0 <= fairness <= 1:
        raise InputError(f"Fairness runs from 0 to 1, so it cannot be {fairness:g}.")
    search, progress = search or Search(), progress or Progress()
    progress.report(0.1, "Finding the cheapest plan")
    found = Planner(CompiledMerger(problem), search, progress.cancelled).cheapest(fairness, fairness)
    return found.plan or _explain_absence(found.stop, problem, fairness, search, progress)


def plan_front(
    problem: MergerProblem, search: Search | None = None, progress: Progress | None = None
) -> PlanFront:
    """The plans that trade cost against fairness. Raises ClashError if the rules allow no plan at all."""
    search, listener = search or Search(), progress or Progress()
    listener.report(0.0, "Building the model")
    compiled, ceiling = CompiledMerger(problem), search.ceiling

    def front_of(points: tuple[Point[Plan], ...], complete: bool) -> PlanFront:
        plans = sorted((point.solution for point in points), key=lambda plan: plan.cost)
        return PlanFront(plans=tuple(plans), complete=complete, ceiling=ceiling)

    def report(points: tuple[Point[Plan], ...], share: float) -> None:
        so_far = front_of(points, complete=False) if points else None
        listener.report(share, f"Found {words.count(len(points), 'plan')}", so_far)

    threads = [Planner(compiled, search, listener.cancelled) for _ in range(_THREADS)]
    far_enough = -ceiling if search.grid == "fairness" else -math.inf
    front = walk_front(threads, search.points, far_enough=far_enough, report=report if progress else None)
    if not front.points:
        _explain_absence(front.stop, problem, 0.0, search, listener)
    return front_of(front.points, front.complete)


def _explain_absence(
    stop: Stop, problem: MergerProblem, fairness: float, search: Search, progress: Progress
) -> NoReturn:
    if stop is Stop.INFEASIBLE:
        progress.report(0.9, "No plan exists; finding which rules clash")
        raise ClashError(diagnose(problem, fairness, search, progress.cancelled))
    if stop is Stop.CANCELLED:
        raise UnfinishedError("Cancelled before any plan was found.")
    raise UnfinishedError(
        f"No plan was found within the time limit of {search.time_limit:g} s. One may still exist: "
        "allow more time."
    )
