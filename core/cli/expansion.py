"""`branchfold ahp` and `branchfold expand`: weights from judgements, and new branches by district."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import InputError
from . import siting
from .option_groups import with_option_groups
from .output import JsonOption, print_frame, print_json, reporting_errors
from .reading import tell_remarks

if TYPE_CHECKING:
    from ..intake import ReadOptions
    from ..siting.ahp import Priorities

Votes = Annotated[
    bool, typer.Option("--votes", help="The matrix counts people who prefer each row to each column.")
]


def register(app: typer.Typer) -> None:
    app.command()(ahp)
    app.command()(expand)


def _priorities(matrix: Path, votes: bool, options: "ReadOptions") -> "Priorities":
    from ..siting import listings
    from ..siting.ahp import prioritise
    from ..siting.sources import Source, inspect_judgements

    found = prioritise(siting.read(Source.at(matrix, options), partial(inspect_judgements, votes=votes)))
    tell_remarks([f"{listings.consistency(found)} {found.doubt}"] if found.doubt else [], found.notes)
    return found


@with_option_groups
def ahp(
    files: siting.MatrixFiles,
    matrix: Annotated[Path, typer.Argument(help="How many times as much each row matters as each column.")],
    votes: Votes = False,
    as_json: JsonOption = False,
) -> None:
    """Weigh criteria from pairwise judgements, by the analytic hierarchy process."""
    from ..siting import listings

    with reporting_errors():
        found = _priorities(matrix, votes, files.options())
        if as_json:
            print_json(found.model_dump(exclude={"notes"}))
        else:
            print_frame(listings.weights(found), listings.consistency(found))


@with_option_groups
def expand(
    files: siting.TableFiles,
    districts: Annotated[Path, typer.Argument(help="Each district's demand, capacities and costs.")],
    budget: Annotated[
        float | None, typer.Option(metavar="B", help="The maximum to spend, net of sales.")
    ] = None,
    max_branches: Annotated[
        int | None, typer.Option(metavar="N", help="The maximum number of branches.")
    ] = None,
    amenities: Annotated[
        Path | None, typer.Option(metavar="FILE", help="What new branches should be near.")
    ] = None,
    weights: Annotated[
        Path | None, typer.Option(metavar="MATRIX", help="Judgements between their kinds.")
    ] = None,
    votes: Votes = False,
    as_json: JsonOption = False,
) -> None:
    """Keep, build or replace each district's branch, and place the new ones."""
    from ..siting import listings
    from ..siting.expansion import ExpansionRules, decide, place_new_branches
    from ..siting.sources import Source
    from ..siting.tables import AMENITIES, DISTRICTS

    with reporting_errors():
        if (amenities is None) != (weights is None):
            raise InputError(
                "Placing new branches needs both --amenities and --weights. Give both, or neither."
            )
        rules = ExpansionRules.checked(budget=budget, max_branches=max_branches)
        options = files.options()
        plan = decide(siting.read_frame(Source.at(districts, options), DISTRICTS), rules)
        if amenities and weights:
            nearby = siting.read_frame(Source.at(amenities, options), AMENITIES)
            plan = place_new_branches(plan, nearby, _priorities(weights, votes, options).weights)
        tell_remarks(plan.warnings)
        if not as_json:
            print_frame(listings.districts(plan), plan.summary())
            return
        rows = [
            decision.model_dump(include={"district", "keep", "build", "cost"})
            | (decision.site.model_dump(exclude={"nearest"}) if decision.site else {})
            for decision in plan.decisions
        ]
        print_json({"cost": plan.cost, "branches": plan.branches, "districts": rows})
