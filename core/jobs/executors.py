"""Executors for sweeps: local processes, or a Dask cluster when a scheduler's address is set."""

import os
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from ..common.executor import SCHEDULER_VARIABLE, Executor, cores
from ..errors import BranchfoldError, InputError
from .workers import Workers

T = TypeVar("T")


def open_executor(
    scheduler: str | None = None, workers: Workers | None = None, on_retry: Callable[[], None] = lambda: None
) -> Executor:
    address = scheduler or os.environ.get(SCHEDULER_VARIABLE)
    return DaskExecutor(address) if address else LocalExecutor(workers, on_retry)


class LocalExecutor:
    def __init__(self, workers: Workers | None = None, on_retry: Callable[[], None] = lambda: None) -> None:
        self._workers, self._owns_workers, self._on_retry = workers or Workers(), workers is None, on_retry
        self._threads = ThreadPoolExecutor(cores())
        self._closed = threading.Event()

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._threads.submit(
            lambda: self._workers.run(
                function, *arguments, abandon=self._closed.is_set, on_retry=self._on_retry
            )
        )

    def close(self) -> None:
        self._closed.set()
        self._threads.shutdown(cancel_futures=True)
        if self._owns_workers:
            self._workers.close()


def _run(payload: bytes) -> bytes:
    """Returns a task's error as its result, to tell it apart from a failure of the cluster."""
    function, arguments = pickle.loads(payload)
    try:
        return pickle.dumps((function(*arguments), None))
    except Exception as error:
        return pickle.dumps((None, error))


class DaskExecutor:
    """The scheduler gives a lost worker's tasks to the others."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "Using a scheduler needs Dask. Install Branchfold with its “cluster” extra."
            ) from None
        try:
            self._client = Client(address, timeout=5, set_as_default=False)
        except (OSError, ValueError):
            raise InputError(
                f"No Dask scheduler answers at {address}. Start it, "
                f"or unset {SCHEDULER_VARIABLE} to solve here."
            ) from None
        if not self._client.nthreads():
            self._client.close()
            raise InputError(f"The Dask scheduler at {address} has no workers. Start one, then try again.")
        self._pending: set[Any] = set()  # Dask drops a task that nothing refers to

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        future: Future[T] = Future()

        def deliver(remote: Any) -> None:
            try:
                result, error = pickle.loads(remote.result())
            except BaseException as failure:  # Dask's cancellation is not an Exception
                result = None
                error = BranchfoldError(
                    f"The cluster could not finish a solve ({failure}). Check it, then try again."
                )
            self._pending.discard(remote)
            future.set_exception(error) if error else future.set_result(result)

        remote = self._client.submit(_run, pickle.dumps((function, arguments)), pure=False)
        self._pending.add(remote)
        remote.add_done_callback(deliver)
        return future

    def close(self) -> None:
        with suppress(OSError):
            self._client.close()
