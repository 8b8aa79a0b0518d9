"""Radial scores from one warm HiGHS model that holds only the branches found to matter.

A branch is the point a = (−x, y), with a last entry of 1 under variable returns. Split it as
a = fixed − moving, where `moving` is the side that the score z stretches. Both orientations are then

    min ±z   subject to   z·moving_p + Σ λ_j a_j + Σ π_k r_k ≥ fixed_p,   λ, π ≥ 0

with r the weight restrictions, and equality in the last row under variable returns. The duals are the
weights w = (v, u, u0), and a branch outside the model matters only if a_j·w > 0.
"""

from collections.abc import Callable

import numpy as np

from .highs import TOLERANCE, Status, add_columns, new_model, run
from .measures import Group
from .settings import DeaSettings

ON_FRONTIER = 1e-7  # how near 1 a score must be to count as 1
_MIN_WEIGHT = 1e-6  # weights that all but ignore a branch's moving side say nothing reliable about it


def snap_to_frontier(efficiency: np.ndarray) -> np.ndarray:
    """Round scores within the tolerance of 1 to exactly 1, and negative ones to 0."""
    return np.where(np.abs(efficiency - 1) <= ON_FRONTIER, 1.0, np.maximum(efficiency, 0.0))


class Frontier:
    """The efficient frontier of one group of branches, built up as they are scored."""

    def __init__(self, group: Group, settings: DeaSettings) -> None:
        x, y = group.inputs, group.outputs
        self._variable = settings.returns == "variable"
        points = np.hstack([-x, y, np.ones((len(x), int(self._variable)))])
        # Bringing every branch to one size makes the solver's tolerances relative, and changes no score.
        self.size = x.mean(axis=1)
        self.points = points / self.size[:, None]
        height = points.shape[1]
        self._measure_count = x.shape[1] + y.shape[1]
        self._sign = 1.0 if settings.orientation == "input" else -1.0
        self._moving_rows = range(x.shape[1]) if self._sign > 0 else range(x.shape[1], self._measure_count)
        self.moving = np.where(np.isin(np.arange(height), self._moving_rows), -self.points, 0.0)
        self.fixed = self.points + self.moving
        self.rays = np.pad(group.restrictions, ((0, 0), (0, int(self._variable))))
        self.weights = np.zeros_like(points)  # each branch's own, once it is scored
        self._sides = np.ascontiguousarray(np.vstack([self.fixed, self._sign * self.moving]).T)
        self._row_numbers = np.arange(height, dtype=np.int32)
        self._upper = np.full(height, np.inf)

        self._model = new_model(np.zeros(height), self._upper)
        add_columns(self._model, self.moving[:1], self._sign, -np.inf)
        add_columns(self._model, self.rays)
        # The model's columns, and at the end the rows' surpluses, which HiGHS numbers −1, −2, …
        self._columns = np.zeros((1 + len(self.rays) + len(x) + height, height))
        self._columns[1 : 1 + len(self.rays)] = self.rays
        self._columns[-height:] = -np.eye(height)[::-1]
        self._column_of: dict[int, int] = {}
        self._outside = group.is_benchmark.astype(float)  # 1 for a benchmark that is not yet in the model
        self._bounds = np.zeros(len(x))  # every branch's ±z under the latest weights

    def efficiency(self, rows: np.ndarray, advance: Callable[[int], None] = lambda done: None) -> np.ndarray:
        """θ or 1/φ of these branches, infinite where nothing matches one."""
        scores = np.full(len(self.points), np.nan)
        best = np.full(len(self.points), np.inf)  # the best ±z that any weights so far have shown
        best[rows] = -np.inf
        for row in rows.tolist():
            if best[row] == np.inf:
                continue
            best[row] = np.inf
            scores[row], weights = self._solve(row)
            done = 1
            if weights is not None:
                self.weights[row], bounds = weights, self._bounds
                near = np.flatnonzero(bounds > best)
                if len(near):
                    best[near] = bounds[near] - TOLERANCE
                    z = self._sign * bounds[near]
                    settled = self._on_this_facet(row, near, z)
                    scores[near[settled]], best[near[settled]] = z[settled], np.inf
                    self.weights[near[settled]] = weights
                    done += int(settled.sum())
            advance(done)
        return self._as_efficiency(scores[rows])

    def super_efficiency(self, row: int) -> float:
        """The score of a benchmark against all the others."""
        self._admit(row)
        self._model.changeColBounds(self._column_of[row], 0, 0)
        score, weights = self._solve(row)
        if weights is not None:
            self.weights[row] = weights
        self._model.changeColBounds(self._column_of[row], 0, np.inf)
        return float(self._as_efficiency(np.array(score)))

    def _solve(self, row: int) -> tuple[float, np.ndarray | None]:
        """Solve for one branch's θ or φ and its weights. With no solution, give infinity and None."""
        model, moving, fixed = self._model, self.moving[row], self.fixed[row]
        for index in self._moving_rows:
            model.changeCoeff(index, 0, moving[index])
        if self._variable:
            self._upper[-1] = fixed[-1]
        model.changeRowsBounds(len(fixed), self._row_numbers, fixed, self._upper)
        while True:
            status = run(model)
            if status == Status.kOptimal:
                weights = np.array(model.getSolution().row_dual)
                wanted = self._most_violated(weights)
                if wanted is None:
                    return self._sign * model.getObjectiveValue(), weights
            elif status == Status.kUnbounded:
                return -self._sign * np.inf, None
            elif self._outside[row]:
                wanted = row
            elif (wanted := self._violator_of_infeasibility()) is None:
                return self._sign * np.inf, None
            self._admit(wanted)

    def _as_efficiency(self, z: np.ndarray) -> np.ndarray:
        if self._sign > 0:
            return snap_to_frontier(z)
        return snap_to_frontier(np.divide(1, z, out=np.full(z.shape, np.inf), where=z > TOLERANCE))

    def _admit(self, row: int) -> None:
        """Add a branch to the model as a possible peer."""
        if row not in self._column_of:
            column = self._column_of[row] = 1 + len(self.rays) + len(self._column_of)
            self._columns[column], self._outside[row] = self.points[row], 0
            self._model.addCol(0, 0, np.inf, len(self._row_numbers), self._row_numbers, self.points[row])

    def _most_violated(self, weights: np.ndarray) -> int | None:
        """Score every branch with these weights, and find the best one that the model lacks."""
        fixed, moving = (weights @ self._sides).reshape(2, -1)
        self._bounds = fixed / np.maximum(moving, _MIN_WEIGHT)
        self._bounds[moving <= _MIN_WEIGHT] = -np.inf
        excess = (fixed - self._sign * moving) * self._outside / (np.abs(moving) + 1e-2)
        worst = int(excess.argmax())
        return worst if excess[worst] > TOLERANCE else None

    def _violator_of_infeasibility(self) -> int | None:
        """A branch that breaks the solver's proof of infeasibility, if there is one."""
        _, has_ray, ray = self._model.getDualRay()
        excess = (self.points @ (ray / np.abs(ray).max()) if has_ray else 1.0) * self._outside
        worst = int(excess.argmax())
        return worst if excess[worst] > TOLERANCE else None

    def _on_this_facet(self, solved: int, rows: np.ndarray, z: np.ndarray) -> np.ndarray:
        """Which branches, stretched by z, are a mix of the same peers and slacks as the one just solved.

        For those the last basis is both primal and dual feasible, so z is optimal with no further solve.
        """
        _, basic = self._model.getBasicVariables()
        listed = basic.tolist()
        if 0 not in listed or (self._variable and -len(listed) in listed):
            return np.zeros(len(rows), dtype=bool)
        self._columns[0] = self.moving[solved]
        mix = (self.fixed[rows] - z[:, None] * self.moving[rows]) @ np.linalg.inv(self._columns[basic])
        return mix.min(axis=1) >= -TOLERANCE
