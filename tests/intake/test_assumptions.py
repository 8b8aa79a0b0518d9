import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from branchfold.core.intake import Assumptions, Figures, fill_assumptions
from branchfold.core.network import Network
from tests.intake.samples import BRANCHES, having

BARE = BRANCHES[["branch_id", "name", "brand", "lat", "lon"]]
FIGURES = ["staff", "capacity", "closure_cost", "transfer_cost", "layoff_cost"]


def filled(table, **assumptions):
    return fill_assumptions(Network(table), Assumptions(**assumptions))


def test_a_bare_file_takes_the_standard_figures_and_says_so():
    result = filled(BARE)
    assert result.branches[FIGURES].drop_duplicates().to_numpy().tolist() == [[8, 11, 250_000, 5_000, 30_000]]
    assert len(result.assumed) == 5
    assert "staff" not in BARE


def test_a_full_file_assumes_nothing():
    assert filled(BRANCHES.assign(transfer_cost=1.0, layoff_cost=2.0), closure_cost=9).assumed == ()


def test_a_gap_takes_the_median_so_that_it_is_in_the_files_own_units():
    result = filled(BRANCHES.assign(closure_cost=[10, 20, 60, np.nan]))
    assert result.branches["closure_cost"].tolist() == [10, 20, 60, 20]
    assert result.assumed[0] == "Closure cost for Riverside is assumed: 20 a branch."


def test_a_brands_figure_overrides_the_flat_one():
    result = filled(BARE, layoff_cost=7, by_brand={"South": Figures(layoff_cost=0)})
    assert result.branches["layoff_cost"].tolist() == [7, 7, 0, 0]
    assert result.assumed[-1] == "Lay-off cost is assumed: 0 (South) or 7 (other brands) a person."


def test_staff_follow_the_root_of_deposits_within_bounds():
    table = pd.concat([BARE, BARE[:1]], ignore_index=True).assign(deposits=[1, 100, 100, 400, 1e9])
    assert filled(table, staff=10).branches["staff"].tolist() == [5, 10, 10, 20, 40]
    assert set(filled(table, staff=10, staff_follows_deposits=False).branches["staff"]) == {10}


def test_lost_margin_counts_fdic_deposits_in_thousands():
    table = BRANCHES.assign(deposits=50_000.0, closure_cost=100.0)
    loss = {"deposits_lost": 0.1, "deposit_margin": 0.02, "margin_years": 3}
    assert filled(table, **loss).branches["closure_cost"][0] == 100 + 300
    assert filled(table.assign(fdic_cert="1"), **loss).branches["closure_cost"][0] == 100 + 300_000
    assert "10% of deposits" in filled(table, **loss).assumed[-1]


@given(
    st.lists(st.tuples(st.none() | st.integers(0, 30), st.none() | st.integers(0, 9)), min_size=4, max_size=4)
)
def test_whatever_is_missing_the_result_is_workable_and_keeps_what_was_given(cells):
    staff = pd.Series([people for people, _ in cells], dtype=float)
    capacity = staff.fillna(0) + pd.Series([room for _, room in cells], dtype=float)
    result = filled(BARE.assign(staff=staff, capacity=capacity)).branches
    assert result[FIGURES].notna().all(axis=None)
    assert (result["capacity"] >= result["staff"]).all()
    assert (result["staff"] == staff)[staff.notna()].all()
    assert (result["capacity"] == capacity)[capacity.notna()].all()


def test_the_command_takes_assumptions(command, tmp_path):
    (path := tmp_path / "branches.csv").write_text(having(), encoding="utf-8")
    result = command("check", path, "--assume", "layoff_cost=40,south:layoff-cost=50")
    assert "4 branches of North and South, with 31 people." in result.stdout
    assert "50 (South) or 40 (other brands) a person" in result.stdout
    for wrong in ("layoff_cost=-1", "wages=3", "East:staff=3", "staff"):
        assert command("check", path, "--assume", wrong).exit_code == 2
