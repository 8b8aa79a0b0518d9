"""The failures a user can act on. Pages and commands show these as sentences, never as tracebacks."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class InputFault:
    """One thing wrong with the user's input: what, where, and how to fix it."""

    what: str
    remedy: str = ""
    row: int | None = None  # as a spreadsheet numbers it
    column: str | None = None  # as the user's file heads it

    def __str__(self) -> str:
        place = [f"row {self.row}"] if self.row is not None else []
        place += [f"column “{self.column}”"] if self.column else []
        where = ", ".join(place)
        prefix = f"{where[0].upper()}{where[1:]}: " if where else ""
        return f"{prefix}{self.what} {self.remedy}".strip()


Problem = InputFault  # its released name


class BranchfoldError(Exception):
    """Its text is written for the user."""


class InputError(BranchfoldError):
    """Bad input, with all of its problems at once."""

    def __init__(self, problems: str | InputFault | Iterable[InputFault]) -> None:
        if isinstance(problems, str):
            problems = InputFault(problems)
        self.problems = (problems,) if isinstance(problems, InputFault) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NoPlanError(BranchfoldError):
    """It is proven that no plan satisfies the rules."""


class UnfinishedError(BranchfoldError):
    """The search stopped before it found any plan. One may still exist."""


class AuditError(BranchfoldError):
    """A solver's answer broke a rule when checked independently, so it is withheld."""
