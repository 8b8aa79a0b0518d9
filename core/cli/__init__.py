"""The `branchfold` command."""

from importlib import import_module

import typer

from ..common.imports import collect_garbage_seldom
from .output import prepare_streams

# Each module has `register(app)`, and imports its heavy dependencies inside its commands.
_MODULES = (
    "serve",
    "check",
    "score",
    "merger",
    "report",
    "run_off",
    "screen",
    "roads",
    "offices",
    "expansion",
    "location",
)


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Plan the branch network of merging banks. With no command, start the dashboard.",
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    for name in _MODULES:
        import_module(f".{name}", __name__).register(app)
    return app


def main() -> None:
    collect_garbage_seldom()
    prepare_streams()
    build_app()(prog_name="branchfold")
