import json
import os
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parents[1]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """The folder of reference data and right answers, which is not part of the project."""
    folder = os.environ.get("BRANCHFOLD_REFERENCE_DATA")
    if not folder:
        pytest.skip("set BRANCHFOLD_REFERENCE_DATA to the folder of reference data")
    return Path(folder).resolve()


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the studies of whoever runs it."""
    monkeypatch.setenv("BRANCHFOLD_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def command():
    """Run a branchfold command in this process; the result has exit_code, stdout and stderr."""
    from typer.testing import CliRunner

    from branchfold.core.cli import build_app

    return lambda *words: CliRunner().invoke(build_app(), [str(w) for w in words], catch_exceptions=False)


@pytest.fixture
def answer(command):
    """The JSON of a command that must succeed."""

    def answered(*words):
        result = command(*words, "--json")
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return answered


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a missing browser or data folder is a failure, not a reason to skip."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report
