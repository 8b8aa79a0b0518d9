"""Solves beside the caller's own HiGHS, and Ctrl-C while they run."""

import _thread
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pandas as pd
import pytest

import branchfold
from branchfold.core.siting.offices import site_offices
from branchfold.core.solver import Effort, Stop, walk_front
from tests.merger.networks import street
from tests.siting.test_offices import random_problem
from tests.solver.test_front import knapsack

UNITS = pd.DataFrame(
    {"branch_id": list("abcd"), "staff": [2, 4, 5, 3], "rent": [5, 2, 4, 6], "loans": [1, 1, 1, 1]}
)
DEA = branchfold.DeaSettings(inputs=("staff", "rent"), outputs=("loans",))


def after_highs_with_two_threads(work):
    """In a thread of its own, since HiGHS keeps the number for each thread."""

    def both():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.maximize(highs.addIntegral(0, 3))
        assert highs.getObjectiveValue() == 3
        return work()

    with ThreadPoolExecutor(1) as thread:
        return thread.submit(both).result()


@pytest.mark.parametrize(
    "work",
    [
        lambda: branchfold.cheapest_plan(street({"A1": 0, "B1": 9, "B2": 900})).closed,
        lambda: branchfold.score(UNITS, DEA).scores,
        lambda: site_offices(random_problem(1)).plans,
    ],
    ids=["merger", "efficiency", "siting"],
)
def test_a_caller_may_have_run_highs_with_two_threads(work):
    assert after_highs_with_two_threads(work) == work()


@pytest.fixture
def ctrl_c():
    """A shell starts a background job with Ctrl-C ignored, and tests may be run as one."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_ends_a_front_and_its_solves_without_a_signal(ctrl_c):
    """As on Windows, where Ctrl-C only leaves a note for Python and does not wake a waiting thread."""
    weights = np.random.default_rng(0).integers(10**4, 10**5, (6, 60))
    profit = weights.sum(axis=0).tolist()
    hard = knapsack(
        [profit, profit], weights.tolist(), (weights.sum(axis=1) // 2).tolist(), effort=Effort(0, 20)
    )
    stops, once = [], threading.Lock()

    class Interrupted:
        def minimise(self, objective, other_at_most):
            if once.acquire(blocking=False):
                time.sleep(0.3)  # until the main thread waits
                _thread.interrupt_main()
            stops.append((attempt := hard.minimise(objective, other_at_most)).stop)
            return attempt

    with pytest.raises(KeyboardInterrupt):
        walk_front([Interrupted(), Interrupted()])
    assert stops == [Stop.CANCELLED] * 2
