"""One set of weights for every branch (Liu and Peng)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .highs import Status, add_columns, new_model, run


@dataclass(frozen=True)
class CommonWeights:
    """One set of weights, with each unit's score and shortfall under them."""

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
    """Find the one set of weights under which the units fall least short of efficiency.

        min Σ d_j   subject to   u·y_j − v·x_j + d_j = 0,   d ≥ 0,   lower ≤ u, v ≤ upper

    Args:
        inputs: A row for each unit. The values are used as given, so scale the columns first.
        outputs: The same for the outputs.
        lower: The minimum of each weight.
        upper: The maximum of each weight.
        restrictions: Each row r adds r·(v, u) ≤ 0.

    Raises:
        InputError: If no weights within the limits keep every score at or below 1.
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
