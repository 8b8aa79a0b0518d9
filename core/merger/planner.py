"""Single plans of one compiled merger: the cheapest at a level of fairness, or the fairest at a cost."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..errors import AuditError
from ..solver import Attempt, Effort, Objective, Outcome, Point, Stop
from ..solver.highs import Relaxation, solve_integer
from ..solver.large import SUBPROBLEMS, solve_large
from ..solver.matrices import Matrices
from ..solver.outcome import Options, Vector, never, relative_gap
from ..solver.trade_off import augmented_solve
from .compiled import CompiledMerger
from .plan import Plan
from .rules import EXACT_UP_TO, Search

_FAIRNESS = Objective("fairness", sign=-1)
_FAIRNESS_GAP = 0.005  # on a large network, how near the fairest plan must come to its bound
_SHORTFALL = 1e-8  # of fairness, that rounding explains

# Branching on each brand's counts settles these models. Presolve removes the counts, and the heuristics that
# solve sub-problems, a large pool of cuts and strong branching all cost more than they find.
_LEAN: Options = {
    "presolve": "off",
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 1,
    "mip_pscost_minreliable": 0,
}
# With a radius on a large network, presolve is what drops the arcs of the branches already decided. Each node
# is then slow, so cuts and sub-problems pay their way, and a round settles for more of the gap.
_LEAN_WITH_ARCS: Options = {
    **_LEAN,
    **SUBPROBLEMS,
    "presolve": "on",
    "mip_allow_restart": False,
    "mip_pool_soft_limit": 10_000,
}
_AIM, _AIM_WITH_ARCS = 0.1, 0.4


@dataclass(frozen=True)
class Found:
    stop: Stop
    plan: Plan | None = None


class Planner:
    """For one thread. To the ε-constraint engine, its objectives are cost and the negative of fairness."""

    def __init__(
        self, compiled: CompiledMerger, search: Search, cancelled: Callable[[], bool] = never
    ) -> None:
        self.compiled, self.search = compiled, search
        problem = compiled.problem
        gap = search.gap_for(len(problem), problem.rules)
        self.is_large = len(problem) > EXACT_UP_TO and gap > 0
        options = _LEAN_WITH_ARCS if self.is_large and compiled.flows.arcs is not None else _LEAN
        if len(problem) > EXACT_UP_TO and not self.is_large:  # whole, it needs presolve and heuristics
            options = {}
        self.effort = Effort(gap, search.time_limit, cancelled, options=options)
        self._relaxation = Relaxation()

    def cheapest(self, alpha: float, beta: float, start: Vector | None = None) -> Found:
        """The cheapest plan that reaches both levels; of equally cheap ones, the fairest."""
        started = time.monotonic()
        try:
            return self._cheapest(alpha, beta, self.effort, start)
        except AuditError:  # the solver's tolerance let a near miss through, so tighten that
            strict = {**self.effort.options, "mip_feasibility_tolerance": 1e-9}
            return self._cheapest(alpha, beta, replace(self.effort.after(started), options=strict), start)

    def fairest(self, cost_at_most: float = math.inf) -> Found:
        """The cheapest of the fairest plans, up to the ceiling."""
        if self.is_large and math.isfinite(cost_at_most):
            # Whole plans lie within the gap of the relaxation, so it places a grid point well enough.
            relaxed = self._relaxation.solve(self._fairness_model(cost_at_most), self.effort)
            level = max(0.0, -relaxed.objective)
            return self.cheapest(level, level) if relaxed.stop is Stop.SOLVED else Found(relaxed.stop)
        if self.search.grid == "cost" and math.isinf(cost_at_most):
            at_ceiling = self.cheapest(self.search.ceiling, self.search.ceiling)
            if at_ceiling.plan:
                return at_ceiling
        best = self.most_fairness(cost_at_most)
        if best.values is None:
            return Found(best.stop)
        level = min(self.compiled.read(best.values).fairness, self.search.ceiling)
        found = self.cheapest(level, level, best.values)
        plan = found.plan or self._plan(replace(best, bound=-math.inf), level, level)
        if best.stop.finished and found.plan:
            return found
        return Found(best.stop, plan.model_copy(update={"finished": False}))

    def most_fairness(self, cost_at_most: float = math.inf) -> Outcome:
        """Its objective and bound are the negative of fairness, which here runs below 0."""
        model = self._fairness_model(cost_at_most)
        if not self.is_large:
            return self.solve(model, replace(self.effort, gap=0.0, absolute_gap=1e-7))
        # The search picks branches by their reduced costs, which fairness alone leaves at 0. So cost is
        # given a weight too small to matter, and the sum is magnified clear of the solver's tolerances.
        program, size = self.compiled.program, float(len(self.compiled.problem))
        weight = _FAIRNESS_GAP / max(program.span("cost"), 1e-9)
        steered = program.matrices({"fairness": -size, "cost": size * weight})
        effort = replace(self.effort, gap=0.0, absolute_gap=size * _FAIRNESS_GAP)
        found = self.solve(replace(model, cost=steered.cost, offset=steered.offset), effort)
        reached = math.inf if found.values is None else model.value(found.values)
        return replace(found, objective=reached, bound=found.bound / size - _FAIRNESS_GAP)

    def solve(self, model: Matrices, effort: Effort, start: Vector | None = None) -> Outcome:
        """By the method that suits the network's size."""
        if self.is_large:
            aim = _AIM if self.compiled.flows.arcs is None else _AIM_WITH_ARCS
            return solve_large(model, self._relaxation, effort, aim, start)
        return solve_integer(model, effort, start)

    def minimise(self, objective: int, other_at_most: float) -> Attempt[Plan]:
        on_cost = self.search.grid == "cost"  # then fairness is the engine's first objective
        if (objective == 0) == on_cost:
            found = self.fairest(other_at_most)
        else:
            level = max(0.0, -other_at_most)
            found = self.cheapest(level, level)
        if found.plan is None:
            return Attempt(found.stop)
        cost, unfairness = found.plan.cost, -found.plan.fairness
        return Attempt(found.stop, Point(found.plan, (unfairness, cost) if on_cost else (cost, unfairness)))

    def _fairness_model(self, cost_at_most: float) -> Matrices:
        limits = {"cost": (-math.inf, cost_at_most), "fairness": (-math.inf, self.search.ceiling)}
        return self.compiled.program.matrices({"fairness": -1}, {**self.compiled.limits(), **limits})

    def _cheapest(self, alpha: float, beta: float, effort: Effort, start: Vector | None) -> Found:
        program, limits = self.compiled.program, self.compiled.limits(alpha, beta)
        if self.is_large:
            outcome = self.solve(program.matrices({"cost": 1}, limits), effort, start)
        else:
            outcome = augmented_solve(program, self.compiled.cost, _FAIRNESS, limits, effort, start)
        return Found(outcome.stop, None if outcome.values is None else self._plan(outcome, alpha, beta))

    def _plan(self, outcome: Outcome, alpha: float, beta: float) -> Plan:
        assert outcome.values is not None
        plan = self.compiled.read_with_layoffs_checked(outcome.values, self.compiled.limits(alpha, beta))
        if plan.alpha < alpha - _SHORTFALL or plan.beta < beta - _SHORTFALL:
            raise AuditError("The solver's plan is less fair than was asked, and is withheld.")
        proven = outcome.gap == 0 and math.isclose(plan.cost, outcome.objective, rel_tol=1e-6, abs_tol=1e-4)
        return plan.model_copy(
            update={
                "level": min(alpha, beta),
                "gap": 0.0 if proven else relative_gap(plan.cost, max(0.0, outcome.bound)),
                "finished": outcome.stop.finished,
            }
        )
