import pytest

from branchfold.core.jobs import Workers


@pytest.fixture(scope="package")
def workers():
    started = Workers()
    started.warm(2)
    yield started
    started.close()
