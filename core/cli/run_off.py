"""`branchfold run-off`: measure the deposits that left when branches closed."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import InputError
from .output import (
    JsonOption,
    check_writable,
    print_frame,
    print_json,
    reporting_errors,
    say,
    split_list,
    tell,
    write_file,
)
from .reading import assignments, tell_remarks

if TYPE_CHECKING:
    from ..intake import ReadOptions
    from ..run_off import Snapshot


def register(app: typer.Typer) -> None:
    app.command("run-off")(run_off)


def run_off(
    earlier: Annotated[
        Path,
        typer.Argument(metavar="EARLIER", help="An FDIC Summary of Deposits, or a bank's own branch file."),
    ],
    later: Annotated[
        Path, typer.Argument(metavar="LATER", help="The same a year or two on, with the same ids.")
    ],
    brands: Annotated[
        str | None, typer.Option(metavar="A,B", help="Measure only these banks' closures.")
    ] = None,
    one_bank: Annotated[
        bool, typer.Option("--one-bank", help="Treat those brands, or all, as one bank.")
    ] = False,
    columns: Annotated[
        str | None, typer.Option(metavar="OURS=YOURS,…", help="Which heading holds what, in both files.")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="point|comma", help="The decimal mark, where 1,250 could be either.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the measured closures as CSV.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Measure how much of a closed branch's deposits leave, from two years of branch data."""
    from ..intake import ReadOptions
    from ..reports.csv_file import csv_bytes
    from ..run_off import measure_run_off

    with reporting_errors():
        if out:
            check_writable(out, earlier, later)
        options = ReadOptions.checked(
            columns=assignments("--columns", columns, "deposits=Balance"),
            decimal_mark={"point": ".", "comma": ","}.get(decimal or "", decimal),
        )
        snapshots = _read(earlier, options, latest=False), _read(later, options, latest=True)
        found = measure_run_off(*snapshots, split_list(brands), one_bank)
        if out:
            write_file(out, csv_bytes(found.closure_table()))
    curve = found.curve
    if as_json:
        counts = {"closures": len(found.closures), "set_aside": found.set_aside}
        print_json(curve.model_dump() | counts | {"intervals": found.intervals, "caveats": found.caveats})
        return
    say(found.sentence)
    print_frame(found.band_table())
    if found.set_aside:
        print_frame(found.set_aside_table())
    for caveat in found.caveats:
        say(f"- {caveat}")
    say(f"To plan with this curve: --run-off {curve.near:g},{curve.far:g},{curve.halfway:g}")


def _read(path: Path, options: "ReadOptions", latest: bool) -> "Snapshot":
    from ..intake import file_content
    from ..run_off import inspect_snapshot

    reading = inspect_snapshot(file_content(path), path.name, options, latest)
    if reading.result is None:
        tell(f"In “{path.name}”:")
        raise InputError(reading.log.problems)
    log, place = reading.log, f"In “{path.name}”: "
    notes, left_out = ([place + line for line in lines] for lines in (log.notes, log.left_out))
    tell_remarks(log.warning_texts, notes, left_out)
    return reading.result
