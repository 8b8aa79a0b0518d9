"""How long work tells its caller where it is, and learns that it should stop."""

from typing import Any


class Progress:
    """Reports nowhere and is never cancelled. Jobs and commands pass their own kind."""

    def report(self, share: float, message: str = "", partial: Any = None) -> None:
        """`share` runs from 0 to 1. `partial` is the result so far, of the final result's type."""

    def cancelled(self) -> bool:
        return False
