"""The interface through which sweeps hand out independent solves. core.jobs has the parallel kinds."""

import os
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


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
