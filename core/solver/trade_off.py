"""Two quantities of one Program, as the engine's problem."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .front import Attempt, Point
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

    def minimise(self, objective: int, other_at_most: float) -> Attempt[S]:
        main, other = self.objectives[objective], self.objectives[1 - objective]
        outcome = augmented_solve(self.program, main, other, _at_most(other, other_at_most), self.effort)
        return Attempt(outcome.stop, None if outcome.values is None else self.read(outcome))


def _at_most(objective: Objective, limit: float) -> Limits:
    return {objective.quantity: (-math.inf, limit) if objective.sign > 0 else (-limit, math.inf)}


def augmented_solve(
    program: Program,
    main: Objective,
    other: Objective,
    limits: Limits,
    effort: Effort,
    start: Vector | None = None,
) -> Outcome:
    """Minimise `main` with a reward on `other` too small to buy one step of it, so that no weakly
    dominated solution comes back. Without a known step, a second solve breaks the tie instead.

    The outcome's objective and bound are those of `main` alone.
    """
    span = max(program.span(other.quantity), 1e-9)
    reward = main.resolution / (2 * span)
    if reward < _LEAST_REWARD:
        return _lexicographic_solve(program, main, other, limits, effort, start)
    outcome = program.solve(
        {main.quantity: main.sign, other.quantity: other.sign * reward}, limits, effort, start
    )
    if outcome.values is None:
        return Outcome(outcome.stop)
    value = main.sign * program.value(main.quantity, outcome.values)
    unproven = outcome.objective - outcome.bound
    bound = value if unproven < main.resolution / 2 else value - unproven - main.resolution / 2
    return replace(outcome, objective=value, bound=bound)


def _lexicographic_solve(
    program: Program, main: Objective, other: Objective, limits: Limits, effort: Effort, start: Vector | None
) -> Outcome:
    started = time.monotonic()
    best = program.solve({main.quantity: main.sign}, limits, effort, start)
    if best.values is None or best.stop is not Stop.SOLVED:
        return best
    slack = main.resolution / 2 or 1e-7 + 1e-10 * abs(best.objective)
    tied = {**limits, **_at_most(main, best.objective + slack)}
    second = program.solve({other.quantity: other.sign}, tied, effort.after(started), best.values)
    if second.values is None:
        return best
    return replace(best, stop=second.stop, values=second.values)
