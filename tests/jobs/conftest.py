import pytest

from core.jobs import Workers


@pytest.fixture(scope="package")
def workers():
    started = Workers()
    started.warm(2)
    yield started
    started.close()


@pytest.fixture(scope="package")
def homes(tmp_path_factory, pytestconfig):
    """For each of the code's two names, a folder from which it is known by that name alone."""
    checkout, installed = (tmp_path_factory.mktemp(name) for name in ("checkout", "installed"))
    (installed / "branchfold").mkdir()
    for home in (checkout, installed / "branchfold"):
        (home / "core").symlink_to(pytestconfig.rootpath / "core")
    return {"core": checkout, "branchfold.core": installed}
