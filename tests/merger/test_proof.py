"""Numbers and callers that once made the solver claim a wrong plan as proven, or blame the user."""

import subprocess
import sys
from dataclasses import replace

import pytest

from branchfold.core.merger import MergerProblem, Rules, best_plan
from tests.conftest import ROOT
from tests.merger.networks import reference_problem

COSTS = ["closure_cost", "transfer_cost", "layoff_cost"]


def qom(reference, change):
    network = reference_problem(reference, "qom_77.csv").network
    table = network.branches.astype(dict.fromkeys(COSTS, float))
    change(table)
    return MergerProblem.of(replace(network, branches=table), Rules(min_spacing=500))


def test_a_never_close_cost_leaves_the_optimum_as_it_is(reference):
    usual = best_plan(qom(reference, lambda _: None), 0.75)

    def never_close_one(table):
        table.loc[table.index[~table["branch_id"].isin(usual.closed)][0], "closure_cost"] = 1e14

    plan = best_plan(qom(reference, never_close_one), 0.75)
    assert (usual.cost, plan.cost, plan.gap) == (182_980, 182_980, 0)


def test_tiny_costs_give_the_same_optimum(reference):
    def shrink(table):
        table[COSTS] *= 1e-9

    plan = best_plan(qom(reference, shrink), 0.75)
    assert (plan.cost * 1e9, plan.gap) == (pytest.approx(182_980, abs=0.01), 0)


def test_a_plan_that_must_pay_a_never_close_cost_claims_no_false_proof(reference):
    def never_close_any(table):
        table.loc[table.index[:37], "closure_cost"] = [1e14 + 1e12 * n for n in range(37)]

    problem = qom(reference, never_close_any).with_rules(min_closures=45)
    plan = best_plan(problem)
    assert plan.cost > 5e14 and plan.gap > 0


def test_a_caller_may_have_run_highs_with_two_threads():
    script = """
import highspy
own = highspy.Highs()
own.silent()
own.setOptionValue("threads", 2)
own.minimize(own.addBinary())
import branchfold
network = branchfold.load_network("tests/markup_in_names.csv")
print(branchfold.cheapest_plan(branchfold.MergerProblem.of(network), 0.5).cost)
"""
    ran = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert ran.stdout.strip() == "3520.0", ran.stderr
