"""Two quantities of one Program, as the engine's problem."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .front import Attempt, Point
from .lazy import Solver
from .outcome import Effort, Outcome, Stop, Vector
from .program import Limits, Program

S = TypeVar("S")

# A reward smaller than this for each unit would be lost in the solver's tolerances.
_LEAST_REWARD = 1e-5


@dataclass(frozen=True)
class Objective:
    quantity: str
    sign: int = 1  # -1 maximises it; the engine then sees its negative
    resolution: float = 0.0  # two different values differ by at least this; 0 when unknown

    def at_most(self, limit: float) -> Limits:
        """The limit that holds the signed quantity at or below this."""
        return {self.quantity: (-math.inf, limit) if self.sign > 0 else (-limit, math.inf)}


def resolution_of(prices: ArrayLike) -> float:
    """The largest amount, in hundredths, that divides every price; 0 if there is none."""
    cents = np.abs(np.asarray(prices, dtype=float)) * 100
    whole = np.rint(cents)
    if cents.size == 0 or cents.max() > 2**53 or np.abs(cents - whole).max() > 1e-6:
        return 0.0
    return float(np.gcd.reduce(whole.astype(np.int64))) / 100


@dataclass(frozen=True)
class LinearTradeOff(Generic[S]):
    """`read` turns an outcome with values into an audited point, whose objectives carry their signs."""

    program: Program
    objectives: tuple[Objective, Objective]
    read: Callable[[Outcome], Point[S]]
    effort: Effort = field(default_factory=Effort)
    solver: Solver | None = None  # one that knows the program's lazy rows, if it has any

    def minimise(self, objective: int, other_at_most: float) -> Attempt[S]:
        return self.best(objective, self.objectives[1 - objective].at_most(other_at_most))

    def best(self, objective: int, limits: Limits, start: Vector | None = None) -> Attempt[S]:
        """Minimise objective 0 or 1 within these limits, and break ties by the other.

        The outcome that `read` is given has the objective and bound of the first alone.
        """
        main, other = self.objectives[objective], self.objectives[1 - objective]
        reward = main.resolution / (2 * max(self.program.span(other.quantity), 1e-9))
        if reward < _LEAST_REWARD:
            outcome = self._in_two_solves(main, other, limits, start)
        else:
            outcome = self._augmented(main, {other.quantity: other.sign * reward}, limits, start)
        return Attempt(outcome.stop, None if outcome.values is None else self.read(outcome))

    def _augmented(
        self, main: Objective, reward: dict[str, float], limits: Limits, start: Vector | None
    ) -> Outcome:
        """The reward is too small to buy one step of `main`, and so only breaks ties."""
        outcome = self.program.solve(
            {main.quantity: main.sign, **reward}, limits, self.effort, start, self.solver
        )
        if outcome.values is None:
            return Outcome(outcome.stop)
        value = main.sign * self.program.value(main.quantity, outcome.values)
        unproven = outcome.objective - outcome.bound
        bound = value if unproven < main.resolution / 2 else value - unproven - main.resolution / 2
        return replace(outcome, objective=value, bound=bound)

    def _in_two_solves(
        self, main: Objective, other: Objective, limits: Limits, start: Vector | None
    ) -> Outcome:
        started = time.monotonic()
        best = self.program.solve({main.quantity: main.sign}, limits, self.effort, start, self.solver)
        if best.values is None or best.stop is not Stop.SOLVED:
            return best
        slack = main.resolution / 2 or 1e-7 + 1e-10 * abs(best.objective)
        tied, rest = {**limits, **main.at_most(best.objective + slack)}, self.effort.after(started)
        second = self.program.solve({other.quantity: other.sign}, tied, rest, best.values, self.solver)
        return best if second.values is None else replace(best, stop=second.stop, values=second.values)
