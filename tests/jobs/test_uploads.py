"""Uploads are parsed in a worker, under a budget."""

import os
import time

import psutil
import pytest

from branchfold.core.errors import InputError
from branchfold.core.jobs import uploads
from branchfold.core.jobs import workers as workers_module
from branchfold.core.jobs.uploads import read_upload
from tests.jobs import tasks


def test_a_reader_is_stopped_at_its_budget_of_memory_or_time(workers, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv(uploads.READING_VARIABLE, "400")
        with pytest.raises(InputError, match="more than 400 MB of memory"):
            read_upload(workers, tasks.hold_memory, 400, 60)
    monkeypatch.setattr(uploads, "_SECONDS", 0.2)
    with pytest.raises(InputError, match=r"more than 0\.2 seconds"):
        read_upload(workers, time.sleep, 60)


def test_a_reader_that_ends_its_process_is_a_refused_file(workers, tmp_path):
    with pytest.raises(InputError, match="damaged, or the machine is short of memory"):
        read_upload(workers, tasks.die, 2, tmp_path)


def test_a_worker_that_died_while_idle_does_not_use_up_the_second_try(workers, tmp_path):
    (idle := psutil.Process(workers.run(os.getpid))).kill()
    tasks.wait_until(lambda: not idle.is_running())
    assert read_upload(workers, tasks.die, 1, tmp_path) == "survived"


def test_a_worker_that_has_grown_is_replaced(workers, monkeypatch):
    assert workers.run(os.getpid) == workers.run(os.getpid)
    monkeypatch.setattr(workers_module, "_MOST_IDLE_MEGABYTES", 300)
    assert workers.run(tasks.hold_memory, 300) != workers.run(os.getpid)


@pytest.mark.parametrize("setting", ["2 GB", "0", "-5"])
def test_a_budget_that_is_no_number_is_named(workers, monkeypatch, setting):
    monkeypatch.setenv(uploads.READING_VARIABLE, setting)
    with pytest.raises(InputError, match=f"{uploads.READING_VARIABLE} is"):
        read_upload(workers, os.getpid)
