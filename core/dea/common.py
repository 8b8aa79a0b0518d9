"""One set of weights for every branch (Liu and Peng)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .highs import Status, add_columns, new_model, run


@dataclass(frozen=True)
class CommonWeights:
    input_weights: np.ndarray
    output_weights: np.ndarray
    scores: np.ndarray  # u·y / v·x; NaN for a row with no inputs
    shortfalls: np.ndarray  # d = v·x − u·y


def common_weights(
    inputs: ArrayLike,
    outputs: ArrayLike,
    lower: float = 1.0,
    upper: float = np.inf,
    restrictions: np.ndarray | None = None,
) -> CommonWeights:
    """min Σ d_j   subject to   u·y_j − v·x_j + d_j = 0,   d ≥ 0,   lower ≤ u, v ≤ upper

    The arrays have a row per unit and are used as given, so scale their columns first. Each row r of
    `restrictions` adds r·(v, u) ≤ 0.
    """
    x, y = np.asarray(inputs, dtype=float), np.asarray(outputs, dtype=float)
    surplus = np.hstack([-x, y])
    rows = surplus if restrictions is None else np.vstack([surplus, restrictions])
    model = new_model(np.full(len(rows), -np.inf), np.zeros(len(rows)))
    add_columns(model, rows.T, -surplus.mean(axis=0), lower, upper)
    if run(model) != Status.kOptimal:
        raise InputError(
            "No common weights keep every score at or below 1. Look for outputs made from almost no "
            "inputs, or loosen the limits on the weights."
        )
    v, u = np.split(np.array(model.getSolution().col_value), [x.shape[1]])
    used, made = x @ v, y @ u
    scores = np.divide(made, used, out=np.full(len(x), np.nan), where=used > 0)
    return CommonWeights(v, u, np.minimum(scores, 1), np.maximum(used - made, 0))
