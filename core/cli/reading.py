"""The options of every command that reads a table or a branch file."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..common.words import listing
from ..errors import InputError, InputFault
from .lists import assignments, split_list
from .option_groups import in_panel
from .output import tell
from .road_options import BranchRoadOptions

if TYPE_CHECKING:
    from ..intake import Assumptions, ReadOptions
    from ..network import Network

_option = in_panel("Reading the file")
# The option that sets each field of ReadOptions.
_FLAGS = {
    "sheet": "--sheet",
    "encoding": "--encoding",
    "header_row": "--header-row",
    "columns": "--columns",
    "decimal_marks": "--decimal",
    "leave_out_empty": "--leave-out-empty",
    "read_as_empty": "--read-as-empty",
    "brand_in_ids": "--brand-in-ids",
    "decimal_mark": "--decimal",
    "distance_unit": "--distance-unit",
    "crs": "--crs",
    "swap": "--swap",
    "swapped_rows": "--swap-rows",
}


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
    read_as_empty: Annotated[str | None, _option("TEXT,…", "Marks that stand for an empty cell: n/a,-.")] = (
        None
    )
    brand_in_ids: Annotated[
        bool, _option(None, "Put the brand before ids that several banks use.", "--brand-in-ids")
    ] = False

    def options(self) -> "ReadOptions":
        from ..intake import ReadOptions

        return ReadOptions.checked(
            sheet=self.sheet,
            columns=assignments("--columns", self.columns, "brand=Bank", commas_in="values"),
            encoding=self.encoding,
            header_row=self.header_row,
            decimal_mark={"point": ".", "comma": ","}.get(self.decimal or "", self.decimal),
            left_out=split_list(self.leave_out),
            leave_out_empty=split_list(self.leave_out_empty),
            read_as_empty=split_list(self.read_as_empty),
            brand_in_ids=self.brand_in_ids,
        )


@dataclass(frozen=True)
class BranchFile(BranchRoadOptions, TableFile):
    brands: Annotated[str | None, _option("A,B", "The merging banks; the others are competitors.")] = None
    states: Annotated[str | None, _option("A,B", "Keep only these states.")] = None
    metros: Annotated[str | None, _option("A,B", "Keep only these metro areas.")] = None
    crs: Annotated[str | None, _option("CRS", "The system of projected coordinates: EPSG:32639.")] = None
    swap: Annotated[bool, _option(None, "Exchange latitude and longitude.", "--swap")] = False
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
        from ..intake import file_content, inspect_travel, load_network, with_travel_matrix

        self.check_road_options(self.distances)
        with naming_options():
            network = load_network(self.file, self.options())
        if self.distances is not None:
            given = self.options()
            options = type(given).checked(
                decimal_mark=given.decimal_mark,
                read_as_empty=given.read_as_empty,
                distance_unit=self.distance_unit,
            )
            reading = inspect_travel(file_content(self.distances), self.distances.name, network, options)
            if reading.log.problems:
                tell(f"In “{self.distances.name}”:")
            with naming_options():
                network = with_travel_matrix(network, reading.accepted())
        network = self.on_roads(network)
        tell_remarks(network.warnings, network.notes)
        return network

    def assumptions(self, network: "Network") -> "Assumptions":
        from ..intake import Assumptions, Figures

        flat: dict[str, str] = {}
        by_brand: dict[str, dict[str, str]] = {}
        for target, value in assignments("--assume", self.assume, "staff=8").items():
            brand, _, name = target.rpartition(":")
            known = [
                field for field in (Figures if brand else Assumptions).model_fields if field != "by_brand"
            ]
            if (name := name.strip().replace("-", "_")) not in known:
                raise InputError(
                    InputFault(f"--assume does not know “{name}”.", f"It takes {listing(known, 20)}.")
                )
            (by_brand.setdefault(brand_called(brand, network), {}) if brand else flat)[name] = value
        return Assumptions.checked(
            **flat, by_brand={b: Figures.checked(**own) for b, own in by_brand.items()}
        )


@contextmanager
def naming_options() -> Iterator[None]:
    """Add to each problem of a file the option that would settle it."""
    try:
        yield
    except InputError as error:
        raise InputError(
            replace(p, remedy=f"{p.remedy} {_hint(p)}".strip()) for p in error.problems
        ) from None


def _hint(problem: InputFault) -> str:
    changed = [key for fix in getattr(problem, "fixes", ()) for key in fix.changes]
    flags = dict.fromkeys(_FLAGS[key] for key in (getattr(problem, "ask", None), *changed) if key in _FLAGS)
    return f"(See {listing(flags)}.)" if flags else ""


def brand_called(name: str, network: "Network") -> str:
    return names_called([name], network.brands, "merging bank")[0]


def brands_called(option: str | None, network: "Network") -> list[str]:
    """The merging banks in a list option, whose names may hold commas."""
    return names_called(split_list(option), network.brands, "merging bank")


def names_called(wanted: Sequence[str], known: Iterable[str], kind: str) -> list[str]:
    """The known names that the items of a list mean. An unknown one is an InputError naming near ones."""
    from ..intake.branches.selection import pick
    from ..intake.findings import Log

    picked = pick(wanted, known, kind, log := Log())
    log.stop_at_problems()
    return picked


def tell_remarks(warnings: Iterable[str], notes: Iterable[str] = ()) -> None:
    for note in notes:
        tell(f"Note: {note}")
    for warning in warnings:
        tell(f"Warning: {warning}")
