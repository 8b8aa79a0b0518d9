"""Progress on the terminal, where a first Ctrl-C keeps the best found so far."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..common.progress import Progress
from .output import tell


class Terminal(Progress):
    def __init__(self) -> None:
        self.interrupted = False
        self.so_far: Any = None  # the last partial result
        self._last = ""

    def report(self, share: float, message: str = "", partial: Any = None) -> None:
        if message != self._last and sys.stderr.isatty():
            tell(f"{share:4.0%} {message}")
        self._last, self.so_far = message, partial or self.so_far

    def cancelled(self) -> bool:
        return self.interrupted


@contextmanager
def watching() -> Iterator[Terminal]:
    progress = Terminal()
    if threading.current_thread() is not threading.main_thread():
        yield progress
        return

    def interrupt(*_: object) -> None:
        progress.interrupted = True
        signal.signal(signal.SIGINT, usual)
        tell("Stopping with the best found so far. Press Ctrl-C again to quit.")

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        yield progress
    finally:
        signal.signal(signal.SIGINT, usual)
