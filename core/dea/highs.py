"""Small dense linear programmes, straight to HiGHS."""

from typing import Any, TypeAlias

import highspy
import numpy as np

from ..errors import BranchfoldError

Status = highspy.HighsModelStatus
Model: TypeAlias = Any  # highspy.Highs, whose type stubs lack several of its methods
TOLERANCE = 1e-9

_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "threads": 1,  # must match every other HiGHS model in the thread
    "presolve": "off",
    "simplex_scale_strategy": 0,  # the callers scale
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
}
_CONCLUSIVE = (Status.kOptimal, Status.kInfeasible, Status.kUnbounded)


def new_model(row_lower: np.ndarray, row_upper: np.ndarray) -> Model:
    """A minimisation with these rows and no columns yet."""
    model = highspy.Highs()
    for name, value in _OPTIONS.items():
        model.setOptionValue(name, value)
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
    """Each row of `columns` becomes a variable."""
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
    """Optimal, infeasible or unbounded. A warm start that loses its way is tried again cold, and scaled."""
    model.run()
    status = model.getModelStatus()
    if status == Status.kOptimal:
        return status
    model.clearSolver()
    model.setOptionValue("simplex_scale_strategy", 2)
    model.run()
    status = model.getModelStatus()
    model.setOptionValue("simplex_scale_strategy", 0)
    if status not in _CONCLUSIVE:
        raise BranchfoldError(
            "The scores cannot be computed reliably, because some values are many million times others "
            "in the same column. Correct the extreme branches, or leave them out of the frontier."
        )
    return status
