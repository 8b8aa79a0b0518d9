"""`branchfold check`: read a branch file and say what it holds."""

import json

import typer

from .. import words
from .output import JsonOption, print_json, print_table, reporting_errors, say
from .reading import BranchFile, reads_branches


def register(app: typer.Typer) -> None:
    app.command()(check)


@reads_branches
def check(branches: BranchFile, as_json: JsonOption = False) -> None:
    """Check a branch file, and list all of its problems at once."""
    with reporting_errors():
        network = branches.read()
    if as_json:
        print_json(
            {"branches": json.loads(network.branches.to_json(orient="records")), "warnings": network.warnings}
        )
        return
    say(f"{words.count(len(network.branches), 'branch')} of {words.count(len(network.brands), 'brand')}.")
    print_table(["Brand", "Branches"], network.branches.groupby("brand", sort=False).size().items())
