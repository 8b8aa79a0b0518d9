"""The options of every command that reads a branch file.

    @reads_branches
    def plan(branches: BranchFile, fairness: float) -> None:
        with reporting_errors():
            network = branches.read()
            assumptions = branches.assumptions(network)

The decorator puts FILE and all the shared options in the place of the first parameter.
"""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import InputError, Problem
from .output import split_list, tell

if TYPE_CHECKING:
    from ..intake import Assumptions, ReadOptions
    from ..network import Network


def _option(metavar: str | None, text: str, panel: str = "Reading the file") -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


@dataclass(frozen=True)
class TableFile:
    """Any table named on the command line, with the options that say how to read it."""

    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV, Excel, ODS, GeoJSON, GeoPackage or zipped Shapefile.")
    ]
    sheet: Annotated[str | None, _option("NAME", "The sheet or layer to read.")] = None
    columns: Annotated[str | None, _option("OURS=YOURS,…", "Which heading holds what: brand=Bank,lat=Y.")] = (
        None
    )
    encoding: Annotated[str | None, _option("NAME", "The text's encoding, such as cp1256.")] = None
    header_row: Annotated[int | None, _option("N", "The row that holds the headings.")] = None
    decimal: Annotated[
        str | None, _option("point|comma", "The decimal mark, where 1,250 could be either.")
    ] = None
    leave_out: Annotated[
        str | None, _option("ROW,…", "Rows to leave out, as a spreadsheet numbers them.")
    ] = None
    leave_out_empty: Annotated[
        str | None, _option("COLUMN,…", "Leave out rows that lack these: brand,lat.")
    ] = None

    def options(self) -> "ReadOptions":
        from ..intake import ReadOptions

        return ReadOptions.checked(
            sheet=self.sheet,
            columns=_assignments("--columns", self.columns, "brand=Bank"),
            encoding=self.encoding,
            header_row=self.header_row,
            decimal_mark={"point": ".", "comma": ","}.get(self.decimal or "", self.decimal),
            left_out=split_list(self.leave_out),
            leave_out_empty=split_list(self.leave_out_empty),
        )


@dataclass(frozen=True)
class BranchFile(TableFile):
    brands: Annotated[str | None, _option("A,B", "The merging banks; the others are competitors.")] = None
    states: Annotated[str | None, _option("A,B", "Keep only these states.")] = None
    metros: Annotated[str | None, _option("A,B", "Keep only these metro areas.")] = None
    crs: Annotated[str | None, _option("CRS", "The system of projected coordinates: EPSG:32639.")] = None
    swap: Annotated[
        bool,
        typer.Option("--swap", help="Exchange latitude and longitude.", rich_help_panel="Reading the file"),
    ] = False
    swap_rows: Annotated[str | None, _option("ROW,…", "Exchange them in these rows only.")] = None
    distances: Annotated[
        Path | None, _option("FILE", "Road distances or travel times, square or as pairs.")
    ] = None
    distance_unit: Annotated[
        str | None, _option("m|km|mi|min|s", "The unit in that file; metres unless it says.")
    ] = None
    assume: Annotated[
        str | None,
        _option("NAME=VALUE,…", "Figures for what the file lacks: staff=8,Kosar:closure_cost=1500."),
    ] = None

    def options(self) -> "ReadOptions":
        return (
            super()
            .options()
            .changed(
                brands=split_list(self.brands),
                states=split_list(self.states),
                metros=split_list(self.metros),
                crs=self.crs,
                swap=self.swap,
                swapped_rows=split_list(self.swap_rows),
            )
        )

    def read(self) -> "Network":
        """The network, with its notes and warnings told on standard error."""
        from ..intake import load_network

        network = load_network(self.file, self.options())
        tell_remarks(network.warnings, network.notes)
        return network

    def assumptions(self, network: "Network") -> "Assumptions":
        from ..intake import Assumptions

        return Assumptions.checked(**_assignments("--assume", self.assume, "staff=8"))


def tell_remarks(warnings: Iterable[str], notes: Iterable[str] = ()) -> None:
    for note in notes:
        tell(f"Note: {note}")
    for warning in warnings:
        tell(f"Warning: {warning}")


def reads_branches(command: Callable[..., None]) -> Callable[..., None]:
    """For a command whose first parameter is a BranchFile."""
    return _spreading(BranchFile, command)


def reads_table(command: Callable[..., None]) -> Callable[..., None]:
    """For a command whose first parameter is a TableFile."""
    return _spreading(TableFile, command)


def _spreading(group: type[TableFile], command: Callable[..., None]) -> Callable[..., None]:
    file, *shared = inspect.signature(group).parameters.values()
    _, *own = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (file, *own, *shared)]

    @functools.wraps(command)
    def run(**given: Any) -> None:
        command(group(**{p.name: given.pop(p.name) for p in (file, *shared)}), **given)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in parameters}
    return run


def _assignments(option: str, text: str | None, example: str) -> dict[str, str]:
    items = [item.partition("=") for item in split_list(text)]
    if bare := [name for name, equals, _ in items if not equals]:
        raise InputError(Problem(f"{option} cannot read “{bare[0]}”.", f"Write it like {example}."))
    return {name.strip(): value.strip() for name, _, value in items}
