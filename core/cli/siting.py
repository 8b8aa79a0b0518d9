"""What the siting commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeVar

import typer

from ..errors import InputError, Problem
from .reading import TableFile, tell_remarks

if TYPE_CHECKING:
    import pandas as pd

    from ..intake import Reading, ReadOptions
    from ..siting.sources import Source
    from ..siting.tables import TableKind

T = TypeVar("T")

_FILES, _SEARCH = "Reading the files", "Search"

Inputs = Annotated[str, typer.Option(metavar="A,B", help="Columns of DEA inputs.", show_default=False)]
Outputs = Annotated[str, typer.Option(metavar="C,D", help="Columns of DEA outputs.", show_default=False)]
Columns = Annotated[
    str | None, typer.Option(metavar="OURS=YOURS,…", help="Which heading holds what.", rich_help_panel=_FILES)
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The text's encoding, such as cp1256.", rich_help_panel=_FILES),
]
Decimal = Annotated[
    str | None,
    typer.Option(
        metavar="point|comma", help="The decimal mark, where 1,250 could be either.", rich_help_panel=_FILES
    ),
]
FrontKind = Annotated[
    Literal["auto", "every", "grid"],
    typer.Option(
        "--front",
        help="Every plan, or a grid; auto finds every plan of a small problem.",
        rich_help_panel=_SEARCH,
    ),
]
Points = Annotated[int, typer.Option(help="Points of the grid.", rich_help_panel=_SEARCH)]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="For each solve.", rich_help_panel=_SEARCH)]


def read_options(columns: str | None, encoding: str | None, decimal: str | None) -> "ReadOptions":
    """They apply to each of a command's files."""
    return TableFile(Path(), columns=columns, encoding=encoding, decimal=decimal).options()


def read(source: "Source", inspect: "Callable[[bytes, str, ReadOptions], Reading[T]]") -> T:
    """A command reads several files, so every remark and problem names its own."""
    reading, said = inspect(source.content, source.name, source.options), f"{source.label}: "
    if reading.result is None:
        raise InputError(Problem(f"{said}{problem}") for problem in reading.log.problems)
    tell_remarks(
        (said + line for line in reading.log.warning_texts), (said + line for line in reading.log.notes)
    )
    return reading.result


def read_frame(source: "Source", kind: "TableKind") -> "pd.DataFrame":
    return read(source, kind.inspect).frame
