"""The base of every setting: frozen, validated, and storable as JSON."""

import hashlib
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from ..errors import InputError, InputFault


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, **fields: Any) -> Self:
        """Build from a user's entries, reporting bad ones as an InputError."""
        try:
            return cls(**fields)
        except ValidationError as error:
            problems = []
            for detail in error.errors():
                message = detail["msg"].removeprefix("Value error, ").rstrip(".")
                if detail["loc"]:
                    setting = str(detail["loc"][0]).replace("_", " ")
                    message = f"The setting “{setting}” cannot be {detail['input']!r}. {message}"
                problems.append(InputFault(f"{message}."))
            raise InputError(problems) from None

    def changed(self, **changes: Any) -> Self:
        return self.checked(**{**dict(self), **changes})


class Sendable:
    """For an object with cached properties, which a page may fill while a job's thread is pickling it."""

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__.copy()


def fingerprint(*parts: str | bytes | BaseModel) -> str:
    """A short digest of a result's inputs, kept beside it to tell when it has gone stale."""
    digest = hashlib.sha256()
    for part in parts:
        # Defaults are left out so that adding a setting does not outdate stored results.
        content = part.model_dump_json(exclude_defaults=True) if isinstance(part, BaseModel) else part
        digest.update(hashlib.sha256(content.encode() if isinstance(content, str) else content).digest())
    return digest.hexdigest()[:24]
