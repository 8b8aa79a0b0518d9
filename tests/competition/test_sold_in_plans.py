"""Sold as a third fate: in plans, saved scenarios, comparisons and exports."""

import io
import json

import pandas as pd
import pytest

from branchfold.core.competition import CompetitionSettings
from branchfold.core.impact import Population
from branchfold.core.intake import Assumptions
from branchfold.core.merger import ClashError, Rules, best_plan, plan_front
from branchfold.core.proposal import Proposal
from branchfold.core.proposal.comparison import fates, key_figures
from branchfold.core.reports.closure_sheets import closure_sheets
from branchfold.core.reports.exports import EXPORTS
from branchfold.core.store.encoding import proposal_from, proposal_parts
from branchfold.core.study import Settings
from tests.impact.street import places, street

# Shares of 30% and 8% take the HHI from 2,248 to 2,728. Selling Hill's 5% clears it; 3% is too little.
NETWORK = street(
    [0, 9, 9.2, 0.2],
    "xxyy",
    places([40, 41, 42], brand=list("pqr"), deposits=[22, 20, 20]),
    name=["Quay", "Mill", "Hill", "=1+1 <b>"],
    deposits=[21, 9, 5, 3],
    closure_cost=[300, 100, 200, 100],
)
PEOPLE = Population(name=["Dale"], lat=[0], lon=[places([12.3])["lon"][0]], people=[700], area=[""])


def selling(**rules):
    competition = CompetitionSettings(divest=True)
    return Settings(competition=competition, rules=Rules(keep_access=True, **rules), population=PEOPLE)


def proposal_under(settings):
    problem = settings.problem(NETWORK)
    return Proposal("Test", problem, settings, plan_front(problem, settings.search), 0)


@pytest.fixture(scope="module")
def sale():
    return proposal_under(selling())


def test_a_sold_branch_is_a_competitors(sale):
    """Mill no longer stands too close to one of ours, and the buyer's branch gives Dale its access."""
    kept = proposal_under(selling().changed(competition=CompetitionSettings()))
    assert [fate.under for fate in fates([kept, sale])] == [
        ("Stays open", "Stays open"),
        ("Closes", "Stays open"),
        ("Stays open", "Sold"),
        ("Closes", "Closes"),
    ]
    figures = key_figures(sale)
    assert [figures[name].value for name in ("People who go to the buyer", "People laid off")] == [4, 0]
    assert sale.impact.access.people_losing == 0
    assert sale.impact.overlap.sentences()[0].startswith("Today 4 of 4 branches")


def test_a_clash_that_a_sale_causes_is_diagnosed():
    with pytest.raises(ClashError, match="2 closures would work"):
        best_plan(selling(min_closures=3).problem(NETWORK))


def test_a_branch_locked_open_is_not_sold():
    assert selling(locks={"C": "open"}).problem(NETWORK).sold["branch_id"].tolist() == ["B"]


def test_the_one_off_cost_leaves_out_the_margin_of_the_closed_branches_only():
    assumptions = Assumptions(deposits_lost=1, deposit_margin=1, margin_years=1)
    money = proposal_under(selling().changed(assumptions=assumptions)).impact.money
    assert (money.plan.cost, money.one_off) == (100 + 4 * 10 + 3, 100 + 4 * 10)


def test_a_scenario_keeps_its_sale_and_its_rules(sale):
    opened = proposal_from(proposal_parts(sale), "Test")
    assert (opened.plan, opened.problem.fingerprint) == (sale.plan, sale.problem.fingerprint)
    assert opened.problem.sold.equals(sale.problem.sold) and opened.assumed == sale.assumed


def test_exports_name_what_is_sold_and_hold_the_closure_sheets(sale):
    features = json.loads(EXPORTS[".geojson"].write(sale))["features"]
    assert [f["properties"]["name"] for f in features if f["properties"].get("status") == "sold"] == ["Hill"]
    book = pd.read_excel(io.BytesIO(EXPORTS[".xlsx"].write(sale)), sheet_name=None, engine="calamine")
    assert book["Sold"]["Branch"].tolist() == ["Hill"]
    assert book["Closure sheets"][["Branch", "Successor"]].to_numpy().tolist() == [["=1+1 <b>", "Quay"]]
    page = closure_sheets(sale).decode()
    assert "=1+1 &lt;b&gt;" in page and "Moves: 4 to Quay." in page
