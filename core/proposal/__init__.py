"""One plan put forward with all that shows it, its settings in words, and several side by side."""

from .proposal import Proposal

__all__ = ["Proposal"]
