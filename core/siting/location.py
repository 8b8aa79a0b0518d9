"""Efficient location: the front between cost and common-weight efficiency."""

import numpy as np

from ..errors import AuditError, NoPlanError, UnfinishedError
from ..progress import Progress
from ..solver import Effort, Front, LinearTradeOff, Objective, Outcome, Point, Program, Stop, walk_front
from ..solver.highs import solve_integer
from ..words import count, money
from .location_model import build_model, cost_unit
from .location_plan import LocationPlan, audited_plan
from .location_problem import LocationProblem
from .search import Search, Searched

_LANES = 2
_FEW_OPTIONS = 40  # up to here the whole front is quick
_STEP = 1e-4  # shortfalls closer than this count as equal
# M is some thousands, so a binary that is 1e-6 from whole would hide a real shortfall.
# At 1e-9 HiGHS starts to cut off good plans.
_OPTIONS = {"mip_feasibility_tolerance": 1e-8, "mip_heuristic_run_feasibility_jump": False}


class LocationFront(Searched):
    plans: tuple[LocationPlan, ...]  # cheapest first, most efficient last

    def summary(self, currency: str = "") -> str:
        cheapest, best = self.plans[0], self.plans[-1]
        found = "" if self.complete else " found"
        opening = f"The cheapest plan{found} builds {count(len(cheapest.sites), 'facility', 'facilities')} for {money(cheapest.cost, currency)}"
        if len(self.plans) > 1:
            aim = "making every facility efficient" if best.fully_efficient else f"the most efficient{found}"
            extra = best.cost - cheapest.cost
            share = f" ({100 * extra / cheapest.cost:.2g}%)" if 0 < extra < cheapest.cost else ""
            return f"{opening}; {aim} adds {money(extra, currency)}{share}."
        return f"{opening}, and no plan{found} is more efficient." if cheapest.efficiency else f"{opening}."


def _read(problem: LocationProblem, program: Program, outcome: Outcome) -> LocationPlan:
    """Ship afresh from the chosen sites, so that a tie-break or a time-out leaves no waste in the routes."""
    assert outcome.values is not None
    is_chosen = np.rint(outcome.values[program.columns("is_chosen")])
    shipping = solve_integer(
        program.matrices({"cost": 1}, fixed={"is_chosen": is_chosen}), Effort(options=_OPTIONS)
    )
    if shipping.values is None:
        raise AuditError("A plan's sites could not meet the demand, so it is withheld.")
    shares = shipping.values[program.columns("share")]
    amounts = np.where(shares > 1e-8, shares, 0) * problem.demand_for(None)[problem.routes["need"]]
    tidy = np.array([float(f"{amount:.12g}") for amount in amounts])
    return audited_plan(problem, np.flatnonzero(is_chosen), tidy, outcome.gap)


def locate(
    problem: LocationProblem, search: Search | None = None, progress: Progress | None = None
) -> LocationFront:
    """Without measures, the one cheapest plan."""
    search, progress = search or Search(), progress or Progress()
    program, unit = Program(build_model(problem), ["cost", "shortfall"]), cost_unit(problem)
    effort = search.effort(progress, _OPTIONS)

    def read(outcome: Outcome) -> Point[LocationPlan]:
        plan = _read(problem, program, outcome)
        return Point(plan, (plan.cost / unit, plan.shortfall))

    def report(points: tuple[Point[LocationPlan], ...], share: float) -> None:
        plans = tuple(point.solution for point in points)
        so_far = LocationFront(plans=plans, stop=Stop.CANCELLED, every_plan=False) if plans else None
        progress.report(min(share, 0.9), f"Found {count(len(plans), 'plan')}", so_far)

    points = search.grid(small=len(problem.options) <= _FEW_OPTIONS) if problem.has_measures else None
    if problem.has_measures:
        objectives = Objective("cost", resolution=2e-6), Objective("shortfall", resolution=_STEP / 5)
        front = walk_front(
            [LinearTradeOff(program, objectives, read, effort)] * _LANES, points, step=_STEP, report=report
        )
    else:
        outcome = program.solve({"cost": 1}, effort=effort)
        front = Front(() if outcome.values is None else (read(outcome),), outcome.stop)
    if front.stop is Stop.INFEASIBLE:
        raise NoPlanError(
            "No siting can meet every demand along the listed routes within the capacities. Add routes, or raise the capacities."
        )
    if not front.points:
        raise UnfinishedError(
            "The search stopped before it found a plan, though one may exist. Allow it more time."
        )
    plans = tuple(point.solution for point in front.points)
    return LocationFront(
        plans=plans, stop=front.stop, every_plan=front.complete and (points is None or len(plans) == 1)
    )
