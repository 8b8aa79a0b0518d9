"""Warm worker processes. Each runs one task at a time, so losing or killing one harms no other task."""

import importlib
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, wait
from typing import Any, TypeVar

from loky import ProcessPoolExecutor

from ..common.executor import cores
from ..errors import BranchfoldError

T = TypeVar("T")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerLostError(BranchfoldError):
    def __init__(self, *_: object) -> None:
        super().__init__(
            "The process doing this work stopped unexpectedly, twice. The machine may be short of "
            "memory. Nothing is lost: try again."
        )


def _prepare(parent: int) -> None:
    def leave_with_the_parent() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(0)

    if os.name == "posix":
        threading.Thread(target=leave_with_the_parent, daemon=True).start()
    importlib.import_module("branchfold.core.merger")


def _start_worker() -> ProcessPoolExecutor:
    worker = ProcessPoolExecutor(1, initializer=_prepare, initargs=(os.getpid(),), env=_ONE_THREAD)
    worker.submit(os.getpid)  # loky starts its process on the first task
    return worker


class Workers:
    def __init__(self, most: int | None = None) -> None:
        self._idle: list[ProcessPoolExecutor] = []
        self._lock = threading.Lock()
        self._places = threading.Semaphore(most or 2 * cores() + 2)

    def warm(self, count: int = 1) -> None:
        """Start workers ahead of need, since each takes seconds to import the solver."""
        with self._lock:
            self._idle[:0] = [_start_worker() for _ in range(count - len(self._idle))]

    def run(
        self,
        function: Callable[..., T],
        *arguments: Any,
        abandon: Callable[[], bool] = lambda: False,
        on_retry: Callable[[], None] = lambda: None,
    ) -> T:
        """Run a task and wait for it, once more if its worker dies.

        When `abandon` says so the worker is killed, and CancelledError raised.
        """
        while not self._places.acquire(timeout=0.1):
            if abandon():
                raise CancelledError
        try:
            try:
                return self._attempt(self._take(), function, arguments, abandon)
            except BrokenExecutor:
                on_retry()
                return self._attempt(_start_worker(), function, arguments, abandon)
        except BrokenExecutor:
            raise WorkerLostError from None
        finally:
            self._places.release()

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().shutdown()  # killed, it would leave a warning of leaked semaphores

    def _take(self) -> ProcessPoolExecutor:
        with self._lock:
            return self._idle.pop() if self._idle else _start_worker()

    def _attempt(
        self,
        worker: ProcessPoolExecutor,
        function: Callable[..., T],
        arguments: tuple[Any, ...],
        abandon: Callable[[], bool],
    ) -> T:
        future = worker.submit(function, *arguments)
        while not wait([future], timeout=0.1).done:
            if abandon():
                worker.shutdown(kill_workers=True)
                raise CancelledError
        if not isinstance(future.exception(), BrokenExecutor):
            with self._lock:
                self._idle.append(worker)
        result: T = future.result()
        return result
