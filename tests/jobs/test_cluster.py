"""A real Dask scheduler on loopback, with two workers."""

import socket
import subprocess
import sys
import time
from contextlib import closing

import pytest

from branchfold.core import samples
from branchfold.core.common.progress import Progress
from branchfold.core.errors import InputError
from branchfold.core.jobs import DaskExecutor, open_executor
from branchfold.core.merger import (
    ClashError,
    MergerProblem,
    Perturbation,
    Search,
    cheapest_plan,
    cost_surface,
    robustness,
    spacing_sweep,
)
from tests.conftest import ROOT
from tests.jobs.tasks import wait_until
from tests.merger.networks import random_network, street

distributed = pytest.importorskip("distributed")

WORKER = "--host 127.0.0.1 --nthreads 1 --no-nanny --no-dashboard --dashboard-address 127.0.0.1:0"


def scheduler_alone():
    return distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False}
    )


@pytest.fixture
def cluster():
    with scheduler_alone() as local:
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            local.scheduler_address,
            *WORKER.split(),
        ]
        processes = {
            name: subprocess.Popen([*command, "--name", name], cwd=ROOT) for name in ("first", "second")
        }
        try:
            wait_until(lambda: len(local.scheduler.workers) == 2)
            yield local, processes
        finally:
            for process in processes.values():
                process.kill()
                process.wait()


def test_sweeps_on_a_cluster_equal_local_ones_even_when_a_worker_is_lost(cluster, monkeypatch):
    local, processes = cluster
    monkeypatch.setenv("BRANCHFOLD_SCHEDULER", local.scheduler_address)
    small, qom, search = (
        MergerProblem.of(random_network(1)),
        MergerProblem.of(samples.qom()),
        Search(ceiling=0.6),
    )

    class LosingAWorker(Progress):
        """Once some cells are in, ends a worker that holds another."""

        lost = None

        def report(self, share, message="", partial=None):
            time.sleep(0.02)  # for the cells just sent to be given out
            busy = [worker.name for worker in list(local.scheduler.workers.values()) if worker.processing]
            if busy and not self.lost:
                self.lost = busy[0]
                processes[self.lost].kill()

    with closing(open_executor()) as executor:
        assert isinstance(executor, DaskExecutor)
        assert robustness(small, Perturbation(runs=8), executor=executor) == robustness(
            small, Perturbation(runs=8)
        )
        assert spacing_sweep(small, [200, 600], executor=executor) == spacing_sweep(small, [200, 600])
        with distributed.Client(local.scheduler_address, set_as_default=False) as client:
            solved = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert len(solved) == 2 and all(solved.values())
        with pytest.raises(ClashError, match="A budget of at least 120"):
            executor.submit(cheapest_plan, street({"A1": 0, "B1": 9}, {"budget": 5})).result(60)

        progress = LosingAWorker()
        surface = cost_surface(qom, 3, search, executor, progress)
        assert progress.lost and len(local.scheduler.workers) == 1
        assert surface == cost_surface(qom, 3, search)
        assert {cell.status for cell in surface.cells} == {"solved"}


def test_a_scheduler_without_workers_is_refused():
    with scheduler_alone() as local, pytest.raises(InputError, match="has no workers"):
        open_executor(local.scheduler_address)


def test_a_scheduler_that_does_not_answer_is_refused():
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            open_executor(f"tcp://127.0.0.1:{unanswered.getsockname()[1]}")
