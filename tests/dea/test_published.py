"""Against other DEA packages, the Mellat study, and examples worked on paper."""

import numpy as np
import pandas as pd
import pytest
from pydantic import TypeAdapter

from branchfold.core.dea import DeaSettings, Scores, analyse, parse_restrictions, score
from branchfold.core.merger import MergerProblem, Rules, cheapest_plan
from branchfold.core.network import Network

FILES = {
    "electricPlants": 1e-8,
    "fls_11": 1e-8,
    "hospitals": 1e-8,
    "hospitals14_weight_restrictions": 1e-3,
    "mellat_6": 1e-3,
    "pydea_11": 1e-6,
}
REGION = "in_doctors between 0.2 and 5 × in_nurses\nout_outpatients between 0.2 and 5 × out_inpatients"
FIVE = [(2, 8), (4, 4), (8, 2), (8, 8), (10, 2)]


def test_no_reference_file_goes_untested(reference):
    assert {path.stem for path in (reference / "dea").glob("*.csv")} <= set(FILES)


@pytest.mark.parametrize("name", FILES)
def test_every_expected_column(reference, name):
    table = pd.read_csv(reference / "dea" / f"{name}.csv").rename(columns={"dmu": "branch_id"})
    inputs, outputs, expected = (tuple(table.filter(regex=f"^{kind}_")) for kind in ("in", "out", "exp"))
    assert expected
    for column in expected:
        _, model, orientation, *rest = column.split("_")
        settings = DeaSettings(
            inputs=inputs,
            outputs=outputs,
            returns={"ccr": "constant", "bcc": "variable"}[model],
            orientation=f"{orientation}put",
            super_efficiency=rest == ["super"],
            restrictions=parse_restrictions(REGION, inputs + outputs) if "region" in rest else (),
        )
        tolerance = FILES[name]
        if "slack" in rest:
            slacks, tolerance = analyse(table, settings).slacks, 1e-5
            suffixes = [measure.split("_")[1] for measure in inputs + outputs]
            found = slacks.sum(axis=1) if rest[1] == "sum" else slacks[:, suffixes.index(rest[1])]
        else:
            found = [np.inf if value is None else value for value in score(table, settings).scores]
        np.testing.assert_allclose(found, table[column], rtol=0, atol=tolerance, err_msg=column)


@pytest.mark.parametrize("unit", [1, 1e9, 1e-9])
def test_five_branches_in_any_unit(case, unit):
    table, settings = case(np.array(FIVE) * [unit, 1])
    assert score(table, settings).scores == pytest.approx([1, 1, 1, 0.5, 1])
    assert score(table, settings.changed(super_efficiency=True)).scores == pytest.approx(
        [2, 1.25, 8 / 7, 0.5, 1]
    )
    analysis = analyse(table, settings)
    assert analysis.weakly_efficient.tolist() == [False, False, False, False, True]
    assert analysis.slacks[4] / [unit, 1, 1] == pytest.approx([2, 0, 0])


@pytest.mark.parametrize("unit", [1, 1e9])
def test_restrictions_are_in_the_files_units(case, unit):
    rules = parse_restrictions(f"x1 at least {0.5 * unit} × x0\nx1 at most {2 * unit} × x0", ["x0", "x1"])
    scores = score(*case(np.array(FIVE) * [unit, 1], restrictions=rules)).scores
    assert scores == pytest.approx([1, 1, 1, 0.5, 6 / 7])


def test_a_branch_beyond_comparison_is_kept_labelled_and_given_the_highest_weight(case):
    scores = score(*case([(0, 5), (2, 2), (4, 1)], super_efficiency=True))
    assert scores.scores == (None, pytest.approx(1.25), pytest.approx(2))
    assert scores.remarks == ("no solution", "", "")
    assert scores.weights == pytest.approx([2, 1.25, 2])
    assert scores.on_frontier.all()
    assert any("“0”" in warning and "highest weight" in warning for warning in scores.warnings)
    stored = TypeAdapter(Scores)
    assert stored.validate_json(stored.dump_json(scores)) == scores


def test_the_merger_model_solves_with_a_branch_beyond_comparison(case):
    table, settings = case([(0, 5), (2, 2), (4, 1)], super_efficiency=True)
    places = {"brand": ["A", "A", "B"], "lat": [0.0, 0.001, 1.0], "lon": 0.0, "staff": 0.0, "capacity": 0.0}
    network = Network(
        table.assign(**places, closure_cost=[100.0, 300.0, 500.0], transfer_cost=0.0, layoff_cost=0.0)
    )
    rules = Rules(min_spacing=500, branch_tolerance=1)
    problem = MergerProblem.of(network, rules, weights=score(table, settings).weights)
    # The first two conflict. Their weights are 2 and 1.25, so brand A keeps 1.25 or 2 of 3.25, and B all.
    cheap, fair = cheapest_plan(problem, 0), cheapest_plan(problem, 0.5)
    assert (cheap.cost, cheap.alpha) == pytest.approx((100, 1.25 / 3.25))
    assert (fair.cost, fair.alpha) == pytest.approx((300, 2 / 3.25))
