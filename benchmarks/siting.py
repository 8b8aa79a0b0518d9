"""Regional offices at national size, against the model as printed and against PySAL's spopt."""

from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from branchfold.core.geo import Floats, TravelMatrix
from branchfold.core.siting.compromise import Metric
from branchfold.core.siting.office_problem import OfficeRules, office_problem
from branchfold.core.siting.offices import OfficeFront, site_offices
from branchfold.core.siting.search import SitingSearch

from .harness import Row, reference, timed

if find_spec("spopt"):  # here, so that its import is not timed
    import_module("spopt.locate")


def _tables(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """200 of the branches are the candidates, and a branch's penalty is its staff."""
    branches = pd.read_csv(reference("merger", name), dtype={"branch_id": str})
    return branches.sample(200, random_state=1), branches.assign(penalty=branches["staff"])


def whole_page(
    candidates: pd.DataFrame, branches: pd.DataFrame, rules: OfficeRules, metric: Metric
) -> OfficeFront:
    """Distances, the front, the compromise, and coverage against the number of offices."""
    return site_offices(office_problem(candidates, branches, rules), metric, curve=True)


def three_plans(candidates: pd.DataFrame, branches: pd.DataFrame, rules: OfficeRules) -> list[float]:
    """The least penalty, the most efficiency, and the compromise's distance from both."""
    front = site_offices(
        office_problem(candidates, branches, rules), search=SitingSearch(front="grid", points=2)
    )
    return [front.plans[0].penalty, front.plans[-1].efficiency, front.distances[front.compromise]]


def as_printed(candidates: pd.DataFrame, branches: pd.DataFrame, rules: OfficeRules) -> list[float]:
    """The same three figures by the study's three solves, with a row and a binary for every branch."""
    problem = office_problem(candidates, branches, rules)
    n, m = problem.covers.shape
    rows = [
        LinearConstraint(sparse.hstack([sparse.csr_array(problem.covers), sparse.eye_array(n)]), 1),
        LinearConstraint(np.r_[np.ones(m), np.zeros(n)], ub=rules.offices),
    ]

    def least(cost: Floats) -> float:
        found = milp(cost, constraints=rows, integrality=1, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})
        return float(found.fun)

    penalty, efficiency = np.r_[np.zeros(m), problem.penalties], np.r_[problem.scores, np.zeros(n)]
    best, most, weight = least(penalty), -least(-efficiency), Metric().coverage_weight
    weighed = least(weight * penalty / best - (1 - weight) * efficiency / most)
    return [best, most, weighed + 1 - 2 * weight]


def offices() -> Iterator[Row]:
    cases: list[tuple[str, int, int, Literal["1", "2", "inf"]]] = [
        ("national_4400.csv", 200, 10, "1"),
        ("national_4400.csv", 100, 20, "2"),
        ("truist_3213.csv", 200, 8, "inf"),
    ]
    for name, kilometres, most, p in cases:
        tables, rules = _tables(name), OfficeRules(radius=1000 * kilometres, offices=most)
        ours = timed(whole_page, *tables, rules, Metric(p=p))
        yield Row(
            f"{most} offices of 200 for {len(tables[1]):,} branches, {kilometres} km, p = {p}: whole page",
            ours,
            check=f"{len(ours.result.plans)} plans, {'all' if ours.result.proven else 'not all'} proven",
        )
    tables, rules = _tables("national_4400.csv"), OfficeRules(radius=200_000, offices=10)
    found, printed = (timed(solve, *tables, rules) for solve in (three_plans, as_printed))
    yield Row(
        "10 offices of 200 for 4,400 branches, 200 km: both ends and the compromise",
        found,
        printed,
        "the printed model in SciPy's HiGHS",
        f"figures differ by {np.abs(np.subtract(found.result, printed.result)).max():.2g}",
    )


def our_coverage(candidates: pd.DataFrame, demand: pd.DataFrame, distances: Floats) -> float:
    problem = office_problem(candidates, demand, OfficeRules(radius=5000, offices=4), TravelMatrix(distances))
    return site_offices(problem).plans[0].penalty


def spopt_coverage(demand: pd.DataFrame, distances: Floats, solver: str) -> float:
    pulp: Any = import_module("pulp")
    weights = demand["penalty"].to_numpy()
    model = import_module("spopt.locate").MCLP.from_cost_matrix(distances, weights, 5000, p_facilities=4)
    model.solve(getattr(pulp, solver)(msg=False), results=False)
    return float(weights.sum() - model.problem.objective.value())


def san_francisco() -> Iterator[Row]:
    candidates, demand, matrix = (
        pd.read_csv(reference("siting", "san_francisco", f"{name}.csv"), dtype={"branch_id": str})
        for name in ("candidates", "demand", "distances")
    )
    distances = matrix.iloc[:, 1:].to_numpy()
    ours, case = (
        timed(our_coverage, candidates, demand, distances, repeats=9),
        "San Francisco coverage, 4 offices of 16",
    )
    if not find_spec("spopt"):
        yield Row(case, ours, check=f"penalty {ours.result:,.0f}; install spopt to compare")
        return
    for solver, called in (("PULP_CBC_CMD", "CBC"), ("HiGHS", "HiGHS")):
        peer = timed(spopt_coverage, demand, distances, solver, repeats=9)
        yield Row(
            case, ours, peer, f"spopt with {called}", f"penalty {ours.result:,.0f} against {peer.result:,.0f}"
        )


CASES = {"offices": offices, "san-francisco": san_francisco}
