"""The merger model compiled once, and the reading of its solutions as audited plans."""

import math
from dataclasses import replace

import numpy as np

from ..errors import AuditError
from ..solver import Effort, Objective, Program, resolution_of
from ..solver.highs import Relaxation
from ..solver.matrices import Matrices
from ..solver.outcome import Vector
from ..solver.program import Limits
from .audit import Decisions, audited_plan
from .flows import Flows
from .model import QUANTITIES, build_model
from .plan import Plan
from .problem import MergerProblem
from .transfers import pair_up


class CompiledMerger:
    """Read-only once built, so that threads can share it."""

    def __init__(self, problem: MergerProblem) -> None:
        self.problem, self.flows = problem, Flows.of(problem)
        self.program = Program(build_model(problem, self.flows), QUANTITIES)
        prices = np.concatenate([problem.closure_cost, problem.transfer_cost, problem.layoff_cost])
        self.cost = Objective("cost", resolution=resolution_of(prices))

    def limits(self, alpha: float = 0.0, beta: float = 0.0) -> Limits:
        """A level of 0 asks for nothing, unless the tolerances are a hard limit."""
        levels = {"alpha": alpha, "beta": beta}
        hard = self.problem.rules.hard_limit
        return {name: (level, math.inf) for name, level in levels.items() if level > 0 or hard}

    def read(self, values: Vector) -> Plan:
        if not self._moves_whole_people(values):
            values = self._best_flow(self.program.matrices({"cost": 1}), values, "kept_people")
        is_open = self._whole("is_open", values) > 0
        if self.flows.arcs is None:
            leaving, arriving = self._whole("leaving", values), self._whole("arriving", values)
            return audited_plan(self.problem, pair_up(self.problem, self.flows, is_open, leaving, arriving))
        people = self._whole("moving", self._shortest_moves(values))
        origins, destinations = (ends[people > 0] for ends in self.flows.arcs)
        return audited_plan(self.problem, Decisions(is_open, origins, destinations, people[people > 0]))

    def read_with_layoffs_checked(self, values: Vector, limits: Limits) -> Plan:
        """Counts those laid off beyond what the same closures would need, were fairness no object."""
        plan = self.read(values)
        if not plan.people_laid_off:
            return plan
        uneven = self._best_flow(self.program.matrices({"cost": 1}), values)
        if self.program.value("cost", uneven) >= plan.cost * (1 - 1e-9):
            return plan
        people = self.problem.by_brand(self.problem.staff)
        counted = self.problem.counts_for_fairness & (people > 0)
        shares = uneven[self.program.columns("kept_people")][counted] / people[counted]
        beta = 1 - (np.ptp(shares) if shares.size else 0) / self.problem.rules.staff_tolerance
        if "beta" not in limits or beta >= limits["beta"][0]:  # a search with a gap missed these moves
            return self.read(uneven) if self._moves_whole_people(uneven) else plan
        spared = int(uneven[self.program.columns("leaving")].sum() + 1e-6) - plan.people_moved
        return plan.model_copy(update={"evening_layoffs": max(0, spared)})

    def _moves_whole_people(self, values: Vector) -> bool:
        moved = values[np.concatenate([self.program.columns(name) for name in ("leaving", "arriving")])]
        return bool(np.abs(moved - np.rint(moved)).max() <= 1e-5)

    def _whole(self, variable: str, values: Vector) -> np.ndarray:
        return np.rint(values[self.program.columns(variable)]).astype(np.int64)

    def _shortest_moves(self, values: Vector) -> Vector:
        assert self.flows.arcs is not None
        model = self.program.matrices({})
        lengths = np.zeros(len(values))
        lengths[self.program.columns("moving")] = self.problem.network.distances.between(*self.flows.arcs)
        return self._best_flow(replace(model, cost=lengths), values, "leaving", "arriving")

    def _best_flow(self, model: Matrices, values: Vector, *also_held: str) -> Vector:
        """With the branches decided the rest is a network flow, whose vertices are whole numbers."""
        free, solution = np.ones(len(values), dtype=bool), np.rint(values)
        for name in ("is_open", *also_held):
            free[self.program.columns(name)] = False
        if self.flows.arcs is not None:
            is_open, (origins, destinations) = self._whole("is_open", values) > 0, self.flows.arcs
            unusable = self.program.columns("moving")[is_open[origins] | ~is_open[destinations]]
            free[unusable], solution[unusable] = False, 0.0
        vertex = Relaxation().solve(model.restricted(free, solution), Effort())
        if not vertex.values.size:
            raise AuditError("The solver's plan does not hold in whole numbers of people, and is withheld.")
        solution[free] = vertex.values
        return solution
