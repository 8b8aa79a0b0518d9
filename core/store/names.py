"""The names that users give to studies and scenarios."""

from collections.abc import Collection
from itertools import count

from ..errors import InputError

LONGEST_NAME = 120


def checked_name(name: str) -> str:
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give it a name of up to {LONGEST_NAME} characters.")
    return name


def unused_name(name: str, taken: Collection[str]) -> str:
    """The name, numbered if another has it: lists and links must tell the two apart."""
    numbered = (f"{name[: LONGEST_NAME - 8]} ({number})" for number in count(2))
    return name if name not in taken else next(other for other in numbered if other not in taken)
