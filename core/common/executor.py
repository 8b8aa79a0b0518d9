"""The interface through which sweeps hand out independent solves. core.jobs has processes and clusters."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, Protocol, TypeVar

T = TypeVar("T")

SCHEDULER_VARIABLE = "BRANCHFOLD_SCHEDULER"

_this_thread = threading.local()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Executor(Protocol):
    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        """`function` is a module's own, and its arguments and result can be sent between processes."""

    def close(self) -> None:
        """Abandon whatever has not finished."""


class InlineExecutor:
    """Runs each task at once, in the calling thread."""

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(function(*arguments))
        return future

    def close(self) -> None:
        pass


class ThreadExecutor:
    """Threads start at once, and HiGHS runs in them side by side. Closing them stops their solves."""

    def __init__(self, threads: int | None = None) -> None:
        self.threads, self._closed = threads or cores(), threading.Event()
        self._pool = ThreadPoolExecutor(
            self.threads, initializer=setattr, initargs=(_this_thread, "closed", self._closed)
        )

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        return self._pool.submit(function, *arguments)

    def close(self) -> None:
        self._closed.set()
        self._pool.shutdown(cancel_futures=True)


def abandoned() -> bool:
    """Whether this thread belongs to a ThreadExecutor that has been closed."""
    return hasattr(_this_thread, "closed") and _this_thread.closed.is_set()


def results_of(*futures: Future[T]) -> list[T]:
    """Waits in short spells, since on Windows Ctrl-C cannot interrupt a wait."""
    while wait(futures, timeout=0.1).not_done:
        pass
    return [future.result() for future in futures]
