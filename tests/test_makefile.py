"""A first `make run` says what it is doing. Python and pip are stand-ins here, so nothing is installed."""

import shutil
import subprocess

import pytest

from tests.conftest import ROOT


@pytest.fixture
def make_run(tmp_path):
    def run(pip):
        for name in ("Makefile", "requirements.txt", "pyproject.toml"):
            shutil.copy(ROOT / name, tmp_path)
        (folder := tmp_path / ".venv" / "bin").mkdir(parents=True, exist_ok=True)
        for name, script in {"python": "", "pip": pip, "branchfold": "echo served"}.items():
            (folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (folder / name).chmod(0o755)
        return subprocess.run(["make", "run"], cwd=tmp_path, capture_output=True, text=True)

    return run


def test_it_names_each_step_and_a_failed_install_is_tried_again(make_run):
    failed = make_run("echo 'ERROR: no network' >&2; exit 1")
    assert failed.returncode and "no network" in failed.stderr and "served" not in failed.stdout
    said = make_run(
        "echo 'Collecting pandas<4 (from x)'; echo noise; echo 'Installing collected packages: a'"
    ).stdout
    assert all(words in said for words in ("a minute or two", "fetching pandas\n", "longest step", "served"))
    assert "noise" not in said
