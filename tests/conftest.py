import json
import os
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import pytest
from hypothesis import settings

from branchfold.core.common.imports import collect_garbage_seldom
from tests.reference import Folder, PublicDataMissingError

ROOT = Path(__file__).resolve().parents[1]

# Test processes share the cores, where NumPy's idle threads would spin. It reads this when it is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
collect_garbage_seldom()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    """`reference / "merger" / "qom_77.csv"` is that file, ours or public. See tests/data/README.md."""
    return Folder()


@pytest.fixture(scope="session")
def bare_python(tmp_path_factory):
    """A Python that has Branchfold's requirements but not Branchfold, when PYTHONPATH is empty."""
    folder = tmp_path_factory.mktemp("python")
    venv.create(folder, symlinks=True)
    # A folder named in a .pth file has its own .pth files ignored, an editable install's among them.
    (next(folder.rglob("site-packages")) / "requirements.pth").write_text("\n".join(site.getsitepackages()))
    python = str(folder / "bin" / "python")
    tried = subprocess.run([python, "-I", "-c", "import branchfold"], capture_output=True, text=True)
    assert "No module named 'branchfold'" in tried.stderr, "install Branchfold as editable to test it"
    return python


def clone(folder):
    unwanted = (".git", ".venv", ".*_cache", "build", "*.egg-info", "__pycache__", "tests")
    return shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(*unwanted))


@pytest.fixture(scope="session")
def wheel_site(tmp_path_factory):
    """The folder that the wheel is installed in. Its source is gone."""
    source, target = clone(tmp_path_factory.mktemp("wheel") / "source"), tmp_path_factory.mktemp("site")
    (source / ".streamlit" / "secrets.toml").write_text("# must never be shipped")
    install = ["install", "--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", *install, source], check=True)
    needed = [
        path.relative_to(source)
        for folder in ("core", "pages", "data")
        for path in (source / folder).rglob("*.*")
    ]
    assert [path for path in needed if not (target / "branchfold" / path).exists()] == []
    assert not (target / "branchfold" / ".streamlit" / "secrets.toml").exists()
    shutil.rmtree(source)
    return target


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
def pytest_runtest_makereport(call):
    """A test may skip for want of public data. In CI any other skip, such as for a browser, is a failure."""
    report = yield
    if call.excinfo and call.excinfo.errisinstance(PublicDataMissingError):
        file, line, _ = report.location
        report.outcome, report.longrepr = "skipped", (file, line + 1, str(call.excinfo.value))
    elif report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr}"
    return report
