"""Programs written against the first release keep working. tests/data/released.json lists its interface."""

import inspect
import json
from pkgutil import resolve_name

import pytest
import typer.main

from branchfold.core.cli import build_app
from tests.reference import reference

RELEASED = json.loads(reference("released.json").read_text())


def has_member(owner, name):
    """A field without a default is no attribute of its class."""
    return hasattr(owner, name) or any(name in inspect.get_annotations(base) for base in owner.__mro__)


def accepts(function, released):
    """Whether a call that gave the released parameters, by position or by name, still binds."""
    parameters = inspect.signature(function).parameters
    positional = [name for name, p in parameters.items() if p.kind is not p.KEYWORD_ONLY]
    in_order = [name for name in released if name in positional]
    added = [p for name, p in parameters.items() if name not in released]
    return (
        set(released) <= set(parameters)
        and positional[: len(in_order)] == in_order
        and all(p.default is not p.empty or p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in added)
    )


def broken(path, members):
    thing = resolve_name("branchfold.core." + ":".join(path.rsplit(".", 1)))
    for name, parameters in members.items():
        if name and not has_member(thing, name):
            yield f"{path}.{name}"
        elif parameters and not accepts(getattr(thing, name) if name else thing, parameters):
            yield f"{path}.{name}({', '.join(parameters)})"


def test_every_python_name_holds():
    assert [name for path, members in RELEASED["python"].items() for name in broken(path, members)] == []


def test_every_flag_holds():
    commands = typer.main.get_command(build_app()).commands
    for name, flags in RELEASED["commands"].items():
        assert set(flags) <= {flag for option in commands[name].params for flag in option.opts}, name


@pytest.mark.parametrize(
    "members",
    [
        {"gone": []},
        {"from_bytes": ["content", "gone"]},
        {"": ["source", "branches"]},  # in another order
        {"": ["source"]},  # a caller would now have to give `branches`
    ],
)
def test_a_break_is_noticed(members):
    assert list(broken("network.Network", members))
