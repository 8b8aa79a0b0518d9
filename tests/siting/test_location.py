import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from branchfold.core.errors import AuditError, InputError, NoPlanError, UnfinishedError
from branchfold.core.siting.location import LocationFront, locate
from branchfold.core.siting.location_plan import audited_plan
from branchfold.core.siting.location_problem import LocationRules, location_problem
from branchfold.core.siting.search import SitingSearch

TABLES = ("options", "demand", "transport")
MEASURED = LocationRules(inputs=("in_1", "in_2", "in_3"), outputs=("out_1", "out_2"))


@pytest.fixture
def paper():
    return [
        pd.read_csv(Path(__file__).parents[2] / f"data/siting/three_facilities/{name}.csv") for name in TABLES
    ]


def test_the_papers_three_facilities(paper):
    front = locate(location_problem(*paper, MEASURED))
    cheapest, efficient = front.plans
    assert (cheapest.cost, cheapest.sites) == (9660, {"F1": "S3", "F2": "S1", "F3": "S2"})
    assert cheapest.efficiency == {"F1": pytest.approx(0.65, abs=0.005), "F2": 1, "F3": 1}
    assert (efficient.cost, efficient.sites) == (9664, {"F1": "S2", "F2": "S3", "F3": "S1"})
    assert efficient.fully_efficient and front.every_plan
    assert LocationFront.model_validate_json(front.model_dump_json()) == front


def test_the_papers_own_efficient_siting_costs_more(paper):
    options, demand, transport = paper
    theirs = options[(options["facility"] + options["site"]).isin(["F1S2", "F2S1", "F3S5"])]
    assert locate(location_problem(theirs, demand, transport, LocationRules())).plans[0].cost == 13_020


@pytest.mark.parametrize(
    ("name", "cost"), [("cap41", 1_040_444.375), ("cap64", 1_045_650.25), ("cap92", 855_733.5)]
)
def test_or_library(published, name, cost):
    tables = (published(f"{name}/{table}.csv") for table in TABLES)
    (plan,) = locate(location_problem(*tables, LocationRules(optional=True))).plans
    assert (plan.cost, plan.efficiency, plan.gap) == (pytest.approx(cost, abs=1e-3), {}, 0)


@pytest.mark.parametrize("scale", [1e9, 1e-6])
def test_units_do_not_change_the_plans(paper, scale):
    options, demand, transport = paper
    options = options.assign(fixed_cost=options["fixed_cost"] * scale, in_2=options["in_2"] * scale)
    front = locate(
        location_problem(options, demand.assign(demand=demand["demand"] * scale), transport, MEASURED)
    )
    assert [plan.cost / scale for plan in front.plans] == pytest.approx([9660, 9664])
    assert front.plans[0].sites == {"F1": "S3", "F2": "S1", "F3": "S2"}


def random_tables(seed):
    rng = np.random.default_rng(seed)

    def table(keys, **ranges):
        rows = pd.DataFrame(itertools.product(*keys.values()), columns=list(keys))
        return rows.assign(
            **{name: rng.integers(*span, len(rows)).astype(float) for name, span in ranges.items()}
        )

    measures = dict.fromkeys(["a", "b", "c"], (5, 60))
    options = table(
        {"facility": "FGH", "site": "STUV"},
        fixed_cost=(5, 40),
        capacity=(15, 45),
        capacity_P=(6, 25),
        **measures,
    )
    demand = table({"customer": "XYZ", "product": "PQ"}, demand=(1, 12))
    transport = table({"site": "STUV", "customer": "XYZ"}, unit_cost=(1, 12))
    return options.drop(index=rng.choice(12, 2)), demand, transport.drop(index=rng.choice(12, 2))


def brute_force(options, demand, transport, optional):
    """Each siting's cost by a transport LP and its shortfall by a common-weights LP, then the undominated."""
    scaled = options[["a", "b", "c"]] / options[["a", "b", "c"]].mean() * [1, 1, -1]
    routes, found = transport.merge(demand.reset_index(names="need"), on="customer"), []
    for size in (1, 2, 3) if optional else (3,):
        for rows in map(list, itertools.combinations(options.index, size)):
            built = options.loc[rows]
            if not (built["facility"].is_unique and built["site"].is_unique):
                continue
            leaves = routes["site"].to_numpy() == built["site"].to_numpy()[:, None]
            shipping = linprog(
                routes["unit_cost"],
                np.vstack([leaves, leaves & (routes["product"] == "P").to_numpy(), ~leaves.any(axis=0)]),
                [*built["capacity"], *built["capacity_P"], 0],
                routes["need"].to_numpy() == np.arange(len(demand))[:, None],
                demand["demand"],
            )
            if shipping.success:
                weighing = linprog(
                    scaled.loc[rows].sum(), -scaled.loc[rows], np.zeros(size), bounds=(1, 1000)
                )
                found.append((round(shipping.fun + built["fixed_cost"].sum(), 6), weighing.fun))
    front = []
    for cost, shortfall in sorted(found):
        if not front or shortfall < front[-1][1] - 1e-4:
            front.append((cost, shortfall))
    return front


@pytest.mark.parametrize("seed", range(10))
def test_the_front_agrees_with_brute_force(seed):
    tables, optional = random_tables(seed), seed % 3 == 0
    front = locate(
        location_problem(*tables, LocationRules(inputs=("a", "b"), outputs=("c",), optional=optional))
    )
    found = np.array([(plan.cost, plan.shortfall) for plan in front.plans])
    assert found == pytest.approx(np.array(brute_force(*tables, optional)), abs=1e-6)


def test_a_route_can_be_priced_for_one_product(paper):
    options, demand, transport = paper
    free = pd.DataFrame(
        {"site": "S1", "customer": demand["customer"].unique(), "product": "P2", "unit_cost": 0}
    )
    priced = pd.concat([transport.assign(product=""), free])
    shipments = locate(location_problem(options, demand, priced, LocationRules())).plans[0].shipment_table()
    costs = shipments.groupby("product")["cost"].sum()
    assert costs["P2"] == 0 < costs["P1"]


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        (lambda o, d, t: (o.assign(capacity=100), d, t), NoPlanError, "385.*at most 300, a shortfall of 85"),
        (lambda o, d, t: (o.assign(capacity_P1=50), d, t), NoPlanError, "for P1 is 188.*shortfall of 38"),
        (lambda o, d, t: (o[o["site"] < "S3"], d, t), NoPlanError, "Only 2 of the 3 facilities"),
        (lambda o, d, t: (o, d, t[t["customer"] != "C4"]), NoPlanError, "No route reaches C4"),
        (
            lambda o, d, t: (
                o,
                d,
                t[t["site"].str[1].astype(int) % 4 == t["customer"].str[1].astype(int) % 4],
            ),
            NoPlanError,
            "No siting",
        ),
        (lambda o, d, t: (o.assign(capacity_P9=50), d, t), InputError, "capacity_P9.*no such product"),
        (lambda o, d, t: (o, pd.concat([d, d[:1]]), t), InputError, "more than one row for “C1” with “P1”"),
        (
            lambda o, d, t: (o.assign(in_1=o["in_1"].mask(o.index == 1)), d, t),
            InputError,
            "empty for F1 at S2",
        ),
        (
            lambda o, d, t: (o.assign(**{c: o[c] * (o.index > 0) for c in MEASURED.inputs}), d, t),
            InputError,
            "F1 at S1",
        ),
    ],
)
def test_what_cannot_be_solved_is_explained(paper, change, error, message):
    with pytest.raises(error, match=message):
        locate(location_problem(*change(*paper), MEASURED))


def test_a_search_cut_short_is_not_called_infeasible(paper, cancelled):
    problem = location_problem(*paper, MEASURED)
    with pytest.raises(UnfinishedError):
        locate(problem, progress=cancelled)
    with pytest.raises(UnfinishedError):
        locate(problem, SitingSearch(time_limit=1e-9))


def test_the_audit_withholds_a_plan_that_breaks_a_rule(paper):
    options, demand, transport = paper
    problem = location_problem(options.assign(capacity=200), demand, transport, LocationRules())
    all_from_s1 = np.where(problem.routes["site"] == "S1", problem.needs["demand"][problem.routes["need"]], 0)
    for chosen, amounts, rule in [
        ([0, 5, 11], all_from_s1, "site twice"),
        ([0, 6], all_from_s1, "unbuilt"),
        ([1, 7, 13], all_from_s1, "no facility"),
        ([0, 6, 12], all_from_s1 / 2, "demand"),
        ([0, 6, 12], all_from_s1, "capacity"),
    ]:
        with pytest.raises(AuditError, match=rule):
            audited_plan(problem, np.array(chosen), amounts)
