import numpy as np
import pandas as pd
import pytest

from branchfold.core.dea import DeaSettings


@pytest.fixture(scope="session")
def case():
    """A table with ids 0, 1, …, inputs x0, x1, … and outputs y0, …; and settings, plain by default."""

    def build(inputs, outputs=None, **options):
        x = np.array(inputs, dtype=float).reshape(len(inputs), -1)
        y = np.array(np.ones(len(x)) if outputs is None else outputs, dtype=float).reshape(len(x), -1)
        left, right = pd.DataFrame(x).add_prefix("x"), pd.DataFrame(y).add_prefix("y")
        table = left.join(right).assign(branch_id=[str(row) for row in range(len(x))])
        chosen = {"inputs": tuple(left), "outputs": tuple(right), "super_efficiency": False}
        return table, DeaSettings(**chosen | options)

    return build
