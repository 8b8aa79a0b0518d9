"""`branchfold distances` and `banks`: travel times and bank branches from an OpenStreetMap extract."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..common.words import count
from ..errors import InputError, InputFault
from .option_groups import with_option_groups
from .output import JsonOption, check_writable, print_frame, print_json, reporting_errors, say, write_file
from .reading import BranchFile
from .watching import watching

if TYPE_CHECKING:
    import pandas as pd

    from ..roads import RoadTimes
    from ..roads.search import Trips

_MOST_PAIRS = 25_000_000


def register(app: typer.Typer) -> None:
    app.command()(distances)
    app.command()(banks)


@with_option_groups
def distances(
    branches: BranchFile,
    out: Annotated[Path, typer.Option(metavar="pairs.csv", help="Where to write from, to and minutes.")],
    within: Annotated[
        float | None, typer.Option(metavar="MINUTES", min=0, help="Only the pairs this near; by default all.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Write the driving or walking times between branches, from an OpenStreetMap extract."""
    from ..intake.road_times import road_remarks
    from ..roads.review import detours, poorly_served

    with reporting_errors():
        if branches.roads is None:
            raise InputError(InputFault("Travel times need an extract.", "Add --roads X.osm.pbf."))
        check_writable(out, *branches.files, branches.roads)
        network = branches.read()
        assert network.roads is not None
        table, ids = network.branches, network.branches["branch_id"].tolist()
        pairs, content = _pairs_file(
            network.roads.times(table), ids, float("inf") if within is None else within
        )
        write_file(out, content)
    if as_json:
        basis, *warnings = road_remarks(network)
        print_json(
            {
                "pairs": pairs,
                "mode": network.roads.speeds.mode,
                "basis": basis,
                "warnings": warnings,
                "poorly_served": _records(
                    poorly_served(network.roads, table, ids), "branch_id", "trouble", "gap", "used"
                ),
                "detours": _records(
                    detours(network.roads, table, ids),
                    "from",
                    "to",
                    "straight_km",
                    "suggested_minutes",
                    "minutes",
                ),
            }
        )
        return
    say(f"Wrote {count(pairs, 'pair')} to {out}. A pair that is not listed has no way{_or_further(within)}.")
    if len(worst := detours(network.roads, table, network.labels, 10)):
        print_frame(
            worst.replace(float("inf"), "no way"), "Where the road and the straight line disagree most:"
        )


def banks(
    extract: Annotated[Path, typer.Argument(metavar="X.osm.pbf", help="An OpenStreetMap extract.")],
    out: Annotated[Path, typer.Option(metavar="banks.csv", help="Where to write the branch file.")],
) -> None:
    """Write the banks of an OpenStreetMap extract as a branch file."""
    from ..reports.csv_file import csv_bytes
    from ..roads.extract import read_banks
    from ..roads.review import CREDIT
    from ..store.extracts import street_cache

    with reporting_errors():
        check_writable(out, extract)
        with watching() as progress:
            table = read_banks(extract, street_cache(), progress=progress)
        write_file(out, csv_bytes(table))
    say(f"Wrote {count(len(table), 'bank')} to {out}. Map data {CREDIT}.")
    if unnamed := int((table["brand"] == "").sum()):
        say(f"The map gives no brand for {unnamed:,}. Fill them in, or plan with --leave-out-empty brand.")


def _or_further(within: float | None) -> str:
    return "" if within is None else f" within {within:g} minutes"


def _pairs_file(times: "RoadTimes", ids: list[str], limit: float) -> tuple[int, bytes]:
    """The number of directed pairs within the limit, and their CSV."""
    import numpy as np
    import pandas as pd

    from ..reports.csv_file import csv_bytes

    if len(ids) ** 2 > _MOST_PAIRS and (found := 2 * times.count_within(limit)) > _MOST_PAIRS:
        what = f"There are about {found:,} pairs, and at most {_MOST_PAIRS:,} can be written."
        raise InputError(
            InputFault(what, "Add --within MINUTES, or give --roads to the planning command itself.")
        )
    # Each id is escaped and quoted once, and not on each of its millions of rows.
    cells = [csv_bytes(pd.DataFrame({"id": [one]})).decode().partition("\n")[2].rstrip("\r\n") for one in ids]

    def rows(trips: "Trips") -> Iterator[str]:
        for origin, destination, minutes in zip(*map(np.ndarray.tolist, trips), strict=True):
            if origin != destination:
                yield f"{cells[origin]},{cells[destination]},{minutes:.3f}\n"

    pairs, parts = (
        0,
        [b"from,to,minutes\n" if "".join(cells).isascii() else "from,to,minutes\n".encode("utf-8-sig")],
    )
    for trips in times.trips(limit):
        pairs += int(np.count_nonzero(trips.origin != trips.destination))
        parts.append("".join(rows(trips)).encode())
    return pairs, b"".join(parts)


def _records(table: "pd.DataFrame", *keys: str) -> list[dict[str, Any]]:
    """With null for a number that is missing or infinite."""
    return [
        {
            key: None if cell != cell or cell == float("inf") else cell
            for key, cell in zip(keys, row, strict=True)
        }
        for row in table.itertuples(index=False)
    ]
