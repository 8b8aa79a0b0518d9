"""Options that several commands share, declared once as the fields of a dataclass."""

import functools
import inspect
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import is_dataclass
from typing import Any

import typer

_GIVEN: ContextVar[Mapping[str, Any]] = ContextVar("given")
_LEFT_OUT: ContextVar[list[str]] = ContextVar("left out")


def given_options() -> Mapping[str, Any]:
    """Every argument and option of the running command, for one that concerns files of several groups."""
    return _GIVEN.get({})


def rows_left_out() -> list[str]:
    """What the running command has said of rows that it left out of its files. Readers add to it."""
    return _LEFT_OUT.get([])


def in_panel(panel: str) -> Callable[..., Any]:
    """A maker of options that stand under one heading of the help."""

    def option(metavar: str | None, text: str, *flags: str) -> Any:
        return typer.Option(*flags, metavar=metavar, help=text, rich_help_panel=panel)

    return option


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Offer the fields of each dataclass parameter as the command's own, and gather them again on the call.

    @with_option_groups
    def check(branches: BranchFile, as_json: JsonOption = False) -> None: ...
    """
    declared = inspect.signature(command, eval_str=True).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in declared if is_dataclass(p.annotation)}
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}
    own = [p for p in declared if p.name not in groups]
    shared = [p for group in fields.values() for p in group.values()]
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared)]

    @functools.wraps(command)
    def run(**given: Any) -> None:
        running, leaving_out = _GIVEN.set(dict(given)), _LEFT_OUT.set([])
        gathered = {name: groups[name](**{key: given.pop(key) for key in fields[name]}) for name in groups}
        try:
            command(**gathered, **given)
        finally:
            _GIVEN.reset(running)
            _LEFT_OUT.reset(leaving_out)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run
