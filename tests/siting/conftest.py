import pandas as pd
import pytest

from branchfold.core.common.progress import Progress


@pytest.fixture
def published(reference):
    """Read a table of the siting reference data, without the project's own intake."""
    return lambda path, **options: pd.read_csv(
        reference / "siting" / path, dtype={"branch_id": str}, **options
    )


@pytest.fixture
def cancelled():
    class Cancelled(Progress):
        def cancelled(self):
            return True

    return Cancelled()
