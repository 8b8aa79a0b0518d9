"""`branchfold offices`: regional offices, between coverage and efficiency."""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from . import siting
from .option_groups import with_option_groups
from .output import JsonOption, print_frame, print_json, reporting_errors, split_list
from .reading import tell_remarks
from .road_options import RoadOptions


def register(app: typer.Typer) -> None:
    app.command()(offices)


@with_option_groups
def offices(
    searching: siting.SearchOptions,
    files: siting.TableFiles,
    by_road: RoadOptions,
    candidates: Annotated[Path, typer.Argument(help="The possible offices.")],
    branches: Annotated[Path, typer.Argument(help="The branches to be supervised.")],
    radius: Annotated[
        float, typer.Option(metavar="M", help="A branch this near an office is covered; minutes for times.")
    ],
    offices: Annotated[int, typer.Option(metavar="P", help="The maximum number of offices.")],
    distances: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Metres from each branch to each candidate.")
    ] = None,
    distance_unit: Annotated[
        str | None,
        typer.Option(metavar="m|km|mi|min|s", help="The unit in that file; metres unless it says."),
    ] = None,
    inputs: siting.Inputs = "",
    outputs: siting.Outputs = "",
    penalty: Annotated[
        str, typer.Option(metavar="COLUMN", help="The cost of leaving a branch uncovered.")
    ] = "penalty",
    default_penalty: Annotated[float, typer.Option(help="For a branch that has none.")] = 1,
    coverage_weight: Annotated[float, typer.Option(help="From 0 to 1; efficiency has the rest.")] = 0.4,
    p: Annotated[Literal["1", "2", "inf"], typer.Option("--p", help="The compromise's L-p metric.")] = "1",
    curve: Annotated[
        bool, typer.Option("--curve", help="Add coverage against the number of offices.")
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """Choose regional offices that cover the branches and are efficient themselves."""
    from ..siting import listings
    from ..siting.compromise import Metric
    from ..siting.office_problem import OfficeRules, office_problem
    from ..siting.offices import site_offices
    from ..siting.sources import Source, inspect_distances
    from ..siting.tables import BRANCHES, CANDIDATES

    with reporting_errors():
        by_road.check_road_options(distances)
        rules = OfficeRules.checked(
            radius=radius,
            offices=offices,
            penalty_column=penalty,
            default_penalty=default_penalty,
            inputs=split_list(inputs),
            outputs=split_list(outputs),
        )
        metric = Metric.checked(coverage_weight=coverage_weight, p=p)
        search = searching.checked()
        options = files.options().changed(distance_unit=distance_unit)
        sites = siting.read_frame(
            Source.at(candidates, options), CANDIDATES.needing(*rules.inputs, *rules.outputs)
        )
        served = siting.read_frame(
            Source.at(branches, options), BRANCHES.needing(*{penalty} - {"penalty", ""})
        )
        matrix = None
        if distances:
            matrix = siting.read(Source.at(distances, options), partial(inspect_distances, served, sites))
        roads = by_road.roads_for(served, sites)
        problem = office_problem(sites, served, rules, matrix, roads)
        front = site_offices(problem, metric, search, curve)
        tell_remarks(
            filter(None, [*problem.warnings, *problem.score_warnings, problem.reach_warning(), front.caveat])
        )
        if as_json:
            unreachable = problem.branches["branch_id"].iloc[problem.unreachable.index].tolist()
            figures = front.model_dump(mode="json", include={"plans", "every_plan", "curve"})
            print_json(
                {
                    **figures,
                    "compromise": front.compromise,
                    "complete": front.complete,
                    "unreachable": unreachable,
                }
            )
            return
        print_frame(listings.office_plans(problem, front), listings.offices_summary(problem, front))
        if curve:
            print_frame(listings.coverage_curve(front), "The best coverage with each number of offices:")
