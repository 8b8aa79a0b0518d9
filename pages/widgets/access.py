"""Who is looking, and what they may do."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class User:
    name: str = ""  # empty without sign-in
    role: Literal["analyst", "reviewer", "nobody"] = "analyst"

    @property
    def can_edit(self) -> bool:
        return self.role == "analyst"


def current_user() -> User:
    return User()
