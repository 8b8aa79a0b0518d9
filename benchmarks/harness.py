"""What every benchmark shares. Each module has `CASES`: names, and functions that yield Rows."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any, Generic, TypeVar

from tests.reference import reference as reference

T = TypeVar("T")


@dataclass(frozen=True)
class Timed(Generic[T]):
    result: T
    seconds: float
    megabytes: float  # the peak of the whole process, with its imports and without its workers
    cpu_seconds: float  # of all its threads and workers; steadier than `seconds` on a busy machine


@dataclass(frozen=True)
class Row:
    case: str
    ours: Timed[Any]
    baseline: Timed[Any] | None = None
    against: str = ""  # what the baseline is
    check: str = ""  # the gap, or how closely the two answers agree


def timed(function: Callable[..., T], *arguments: Any, repeats: int = 1) -> Timed[T]:
    """Run a module's function in a fresh process, so that its peak memory is its own.

    The time is the median of the repeats, and leaves out imports and the passing of arguments.
    """
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
        return process.submit(_measure, function, arguments, repeats).result()


def _measure(function: Callable[..., T], arguments: tuple[Any, ...], repeats: int) -> Timed[T]:
    seconds, cpu_seconds = [], []
    for _ in range(repeats):
        started, used = time.perf_counter(), _cpu_seconds()
        result = function(*arguments)
        seconds.append(time.perf_counter() - started)
        cpu_seconds.append(_cpu_seconds() - used)
    return Timed(result, median(seconds), _peak_megabytes(), median(cpu_seconds))


def _cpu_seconds() -> float:
    workers = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + workers.ru_utime + workers.ru_stime


def _peak_megabytes() -> float:
    if sys.platform == "linux":  # there getrusage also counts the parent's peak
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2
