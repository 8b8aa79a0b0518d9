"""What every command shares: results on standard output, all else on standard error, exit statuses."""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ..errors import BranchfoldError, InputError, NoPlanError
from .lists import split_list as split_list

if TYPE_CHECKING:
    import pandas as pd

FAILED, BAD_INPUT, NO_PLAN = 1, 2, 3

JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of a table.")]

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _printable(text: str) -> str:
    """A name must not carry escape sequences to the terminal."""
    return _CONTROL_CHARACTERS.sub("\ufffd", text)


def say(text: str) -> None:
    print(_printable(text))


def tell(text: str) -> None:
    """Progress, warnings and errors."""
    print(_printable(text), file=sys.stderr, flush=True)


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    table = Table(*(Column(Text(_printable(header)), overflow="fold") for header in headers))
    for row in rows:
        table.add_row(*(Text(_printable(str(cell))) for cell in row))
    if title:
        say(title)
    Console(width=None if sys.stdout.isatty() else 240).print(table)


def print_frame(table: "pd.DataFrame", title: str = "") -> None:
    def cell(value: object) -> object:
        return value if not isinstance(value, float) else "" if value != value else f"{value:,.12g}"

    print_table(list(table), ([cell(value) for value in row] for row in table.itertuples(index=False)), title)


def check_writable(out: Path, *sources: Path | None) -> None:
    """Before the work, so that a slip in the path does not waste it."""
    if not out.parent.is_dir() or out.is_dir():
        raise InputError(f"“{out}” cannot be written. Name a file in a folder that exists.")
    if out.exists() and any(source and source.exists() and out.samefile(source) for source in sources):
        raise InputError(f"“{out}” is a file being read. Give --out another name.")


def write_file(out: Path, content: bytes) -> None:
    """Through a draft, so that a failure leaves any earlier file whole."""
    draft = out.with_name(f".{out.name}.draft")
    try:
        draft.write_bytes(content)
        draft.replace(out)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(f"“{out}” cannot be written: {error.strerror}. Check the path.") from None


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Turn the failures a user can act on into a sentence and the documented exit status."""
    try:
        yield
    except BranchfoldError as error:
        tell(str(error))
        status = (
            BAD_INPUT
            if isinstance(error, InputError)
            else NO_PLAN
            if isinstance(error, NoPlanError)
            else FAILED
        )
        raise typer.Exit(status) from None
