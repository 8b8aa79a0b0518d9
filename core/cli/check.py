"""`branchfold check`: read a branch file and say what it holds."""

from typing import TYPE_CHECKING, Any

import typer

from .option_groups import with_option_groups
from .output import JsonOption, print_json, print_table, reporting_errors, say
from .reading import BranchFile

if TYPE_CHECKING:
    import pandas as pd


def register(app: typer.Typer) -> None:
    app.command()(check)


@with_option_groups
def check(branches: BranchFile, as_json: JsonOption = False) -> None:
    """Check a branch file, and list all of its problems at once."""
    from ..intake import brand_summary, fill_assumptions, network_sentence

    with reporting_errors():
        network = branches.read()
        assumed = fill_assumptions(network, branches.assumptions(network)).assumed
    if as_json:
        print_json(
            {
                "branches": _records(network.branches),
                "warnings": network.warnings,
                "notes": network.notes,
                "assumed": assumed,
                "competitors": 0 if network.competitors is None else len(network.competitors),
            }
        )
        return
    summary = brand_summary(network)
    print_table(
        list(summary.columns),
        ([*map(_shown, row.values())] for row in _records(summary)),
        network_sentence(network),
    )
    for sentence in assumed:
        say(sentence)


def _records(table: "pd.DataFrame") -> list[dict[str, Any]]:
    """Empty numbers are null, and whole ones have no decimals."""

    def simple(cell: object) -> object:
        if not isinstance(cell, float):
            return cell
        return None if cell != cell else int(cell) if cell.is_integer() else cell

    return [{column: simple(cell) for column, cell in row.items()} for row in table.to_dict("records")]


def _shown(cell: object) -> object:
    return "" if cell is None else f"{round(cell, 3):,}" if isinstance(cell, int | float) else cell
