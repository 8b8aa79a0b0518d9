"""Small dense linear programmes, straight to HiGHS."""

from typing import Any, TypeAlias

import highspy
import numpy as np

from ..errors import BranchfoldError
from ..solver import highs

Status = highspy.HighsModelStatus
Model: TypeAlias = Any  # highspy.Highs, whose type stubs lack several of its methods
TOLERANCE = 1e-9

Options: TypeAlias = dict[str, bool | float | str]
_OPTIONS: Options = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_scale_strategy": 0,  # the callers scale
    "simplex_strategy": 1,  # dual
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
}
# For data that spans many orders of magnitude: scaled, then primal, then at HiGHS's usual tolerances.
_RETRIES: tuple[Options, ...] = (
    {"simplex_scale_strategy": 2},
    {"simplex_strategy": 4},
    {"presolve": "on", "primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7},
)
_CONCLUSIVE = (Status.kOptimal, Status.kInfeasible, Status.kUnbounded)


def new_model(row_lower: np.ndarray, row_upper: np.ndarray) -> Model:
    """A minimisation with these rows and no columns yet."""
    model = highspy.Highs()
    _set(model, _OPTIONS)
    none = np.zeros(0, dtype=np.int32)
    model.addRows(len(row_lower), row_lower, row_upper, 0, none, none, np.zeros(0))
    return model


def add_columns(
    model: Model,
    columns: np.ndarray,
    cost: np.ndarray | float = 0.0,
    lower: float = 0.0,
    upper: float = np.inf,
) -> None:
    """Add a variable for each row of `columns`."""
    count, height = columns.shape
    model.addCols(
        count,
        np.full(count, cost, dtype=float),
        np.full(count, lower, dtype=float),
        np.full(count, upper, dtype=float),
        columns.size,
        np.arange(count, dtype=np.int32) * height,
        np.tile(np.arange(height, dtype=np.int32), count),
        columns.ravel(),
    )


def run(model: Model) -> Status:
    """Solve, and return optimal, infeasible or unbounded. Anything but an optimum is checked afresh."""
    highs.run(model)
    if model.getModelStatus() == Status.kOptimal:
        return Status.kOptimal
    for options in _RETRIES:
        model.clearSolver()
        _set(model, options)
        highs.run(model)
        status = model.getModelStatus()
        _set(model, _OPTIONS)
        if status in _CONCLUSIVE:
            return status
    raise BranchfoldError(
        "The scores cannot be computed reliably, because some values are many million times others "
        "in the same column. Correct the extreme branches, or leave them out of the frontier."
    )


def _set(model: Model, options: Options) -> None:
    for name, value in options.items():
        model.setOptionValue(name, value)
