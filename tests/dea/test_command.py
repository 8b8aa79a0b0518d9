import json

import pandas as pd
import pytest

FIVE = "Unit,staff,floor area,loans\n01,2,8,1\n02,4,4,1\n03,8,2,1\n04,8,8,1\n=05,10,2,1\n"
MEASURES = ("--inputs", "staff,floor area", "--outputs", "loans")


@pytest.fixture
def run(command, tmp_path):
    def score(*options, text=FIVE):
        (tmp_path / "units.csv").write_text(text, encoding="utf-8")
        return command("score", tmp_path / "units.csv", *MEASURES, *options)

    return score


@pytest.mark.parametrize(
    ("options", "column"),
    [
        ((), "exp_ccr_in"),
        (("--super", "--returns", "variable"), "exp_bcc_in_super"),
        (("--orientation", "output"), "exp_ccr_out"),
    ],
)
def test_published_scores(command, reference, options, column):
    path = reference / "dea" / "electricPlants.csv"
    measures = ("--inputs", "in_labor,in_fuel,in_capital", "--outputs", "out_output")
    result = command("score", path, *measures, "--id", "dmu", "--json", *options)
    expected = pd.read_csv(path, index_col="dmu")[column].astype(object).replace(float("inf"), None)
    assert json.loads(result.stdout)["scores"] == pytest.approx(expected.to_dict())


def test_ids_are_text_or_else_row_numbers_and_warnings_stay_off_standard_output(run):
    result = run("--id", "Unit", "--super", "--json")
    assert json.loads(result.stdout)["scores"] == pytest.approx(
        {"01": 2, "02": 1.25, "03": 8 / 7, "04": 0.5, "=05": 1}
    )
    assert "only 5 branches" in result.stderr
    assert list(json.loads(run("--json").stdout)["scores"]) == list("12345")


def test_no_solution_is_null_and_labelled(run):
    found = json.loads(run("--super", "--json", text="staff,floor area,loans\n0,5,1\n2,2,1\n4,1,1\n").stdout)
    assert found["scores"] == pytest.approx({"1": None, "2": 1.25, "3": 2})
    assert (found["remarks"], found["weights"]["1"]) == ({"1": "no solution"}, pytest.approx(2))


def test_restrictions_and_details(run):
    found = json.loads(run("--restrict", "staff between 0.5 and 2 x floor area", "--json").stdout)
    assert found["scores"]["5"] == pytest.approx(6 / 7)
    found = json.loads(run("--details", "--json").stdout)
    assert found["branches"]["4"]["peers"] == pytest.approx({"2": 1})
    assert found["branches"]["5"]["weakly_efficient"]
    assert found["totals"]["target"] == pytest.approx({"staff": 26, "floor area": 20, "loans": 5})


def test_readable_output_and_the_file(run, tmp_path):
    assert "4 of 5 branches are efficient" in run().stdout
    told = run("--id", "Unit", "--branch", "04", "--details", "--out", tmp_path / "all.csv").stdout
    assert "04 scores 0.500" in told and "Most often a peer" in told
    written = pd.read_csv(tmp_path / "all.csv", dtype={"Id": str}, index_col="Id")
    assert written["Staff: slack"]["'=05"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("cell", "options", "words"),
    [
        ("", (), ["Row 3", "staff"]),
        ("four", (), ["Row 3", "staff", "four"]),
        ("-4", (), ["Row 3", "staff", "-4"]),
        ("four", ("--off-frontier", "1"), ["staff"]),
        ("4", ("--id", "Code"), ["Code"]),
        ("4", ("--id", "loans"), ["holds the ids"]),
        ("4", ("--undesirable", "arrears"), ["arrears"]),
        ("4", ("--by-brand",), ["rand"]),
        ("4", ("--branch", "9"), ["No branch has the id “9”"]),
        ("4", ("--restrict", "staff >= 2 floor area", "--restrict", "staff <= floor area"), ["contradict"]),
    ],
)
def test_bad_input_exits_2_and_says_where(run, cell, options, words):
    result = run("--json", *options, text=FIVE.replace("02,4", f"02,{cell}"))
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(word in result.stderr for word in words), result.stderr


def test_repeated_ids_are_refused_rather_than_merged(run):
    result = run("--id", "Unit", "--json", text=FIVE.replace("02,", "01,"))
    assert result.exit_code == 2 and "01" in result.stderr


def test_a_branch_off_the_frontier_may_lack_a_value(run):
    result = run("--off-frontier", "4", "--json", text=FIVE.replace("04,8", "04,"))
    assert json.loads(result.stdout)["scores"] == {"1": 1, "2": 1, "3": 1, "4": None, "5": 1}


def test_the_scored_file_is_never_overwritten(run, tmp_path):
    assert run("--out", tmp_path / "units.csv").exit_code == 2
    assert (tmp_path / "units.csv").read_text() == FIVE
