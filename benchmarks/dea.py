"""Efficiency scores, against the dealib package and against one SciPy LP per branch.

dealib pins an old NumPy but runs on ours, so install it with `pip install --no-deps dealib`.
"""

from collections.abc import Iterator
from importlib.util import find_spec

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from branchfold.core.dea import DeaSettings, analyse, score

from .harness import Row, reference, timed

HOSPITALS = DeaSettings(
    inputs=("in_labor", "in_capital"), outputs=("out_inpatients", "out_outpatients"), super_efficiency=False
)
NATIONAL = DeaSettings(
    inputs=("staff", "floor_area", "operating_cost", "accounts"),
    outputs=("loans", "transactions", "interest_income", "other_income"),
)


def _ours(table: pd.DataFrame, settings: DeaSettings) -> np.ndarray:
    """All of `score`, with its checks of the cells and its search for outliers."""
    return score(table, settings).efficiency


def _sides(table: pd.DataFrame, settings: DeaSettings) -> list[np.ndarray]:
    return [table[list(side)].to_numpy(dtype=float, copy=True) for side in settings.sides]


def _dealib(table: pd.DataFrame, settings: DeaSettings) -> np.ndarray:
    import dealib

    returns = "crs" if settings.returns == "constant" else "vrs"
    return np.asarray(dealib.dea(*_sides(table, settings), rts=returns, orientation="input").eff)


def _one_lp_per_branch(table: pd.DataFrame, settings: DeaSettings) -> np.ndarray:
    """min θ   subject to   Σ λ_j x_j ≤ θ x_p,   Σ λ_j y_j ≥ y_p,   λ ≥ 0,   λ_p = 0"""
    x, y = (side / side.mean(axis=0) for side in _sides(table, settings))
    peers, cost = np.hstack([x, -y]).T, np.eye(1, len(x))[0]
    scores = []
    for p in range(len(x)):
        rows = np.column_stack([np.r_[-x[p], 0 * y[p]], np.delete(peers, p, axis=1)])
        scores.append(linprog(cost, rows, np.r_[0 * x[p], -y[p]]).fun)
    return np.array(scores)


def _agreement(ours: np.ndarray, theirs: np.ndarray) -> str:
    difference = float(np.abs(ours - theirs).max())
    return f"scores {'equal within' if difference < 1e-6 else 'DIFFER by'} {difference:.0e}"


def hospitals() -> Iterator[Row]:
    table = pd.read_csv(reference("dea", "hospitals.csv")).rename(columns={"dmu": "branch_id"})
    for returns in ("constant", "variable"):
        settings, case = HOSPITALS.changed(returns=returns), f"DEA, 958 hospitals, {returns} returns"
        ours = timed(_ours, table, settings, repeats=9)
        if find_spec("dealib") is None:
            yield Row(case, ours, check="no baseline: `pip install --no-deps dealib`")
            continue
        theirs = timed(_dealib, table, settings, repeats=3)
        yield Row(case, ours, theirs, "dealib", _agreement(ours.result, theirs.result))


def national() -> Iterator[Row]:
    table = pd.read_csv(reference("merger", "national_4400.csv"))
    ours, theirs = timed(_ours, table, NATIONAL, repeats=5), timed(_one_lp_per_branch, table, NATIONAL)
    case = "DEA with super-efficiency, 4,400 × 8"
    yield Row(case, ours, theirs, "one SciPy LP per branch", _agreement(ours.result, theirs.result))
    yield Row("DEA targets, peers and scale, 4,400 × 8", timed(analyse, table, NATIONAL))


CASES = {"hospitals": hospitals, "national": national}
