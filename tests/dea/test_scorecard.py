"""Scores as people read them: sentences, tables, charts and the map."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from branchfold.core.dea import Scorecard, measure_titles, parse_restrictions, percent, score_text, tables
from branchfold.core.dea.scorecard import amount
from branchfold.core.errors import InputError
from branchfold.core.figures import efficiency as charts
from branchfold.core.figures.efficiency_frontier import divisors, frontier_chart
from branchfold.core.figures.efficiency_map import score_map
from branchfold.core.network import Network

FIVE = [(2, 8), (4, 4), (8, 2), (8, 8), (10, 2)]


@pytest.fixture
def five(case):
    return Scorecard.of(*case(FIVE, super_efficiency=True), labels=list("ABCDE"))


def test_sentences(five):
    assert five.summary().startswith(
        "4 of 5 branches are efficient; the rest could typically do their work with 50%"
    )
    assert (
        five.verdict(1)
        == "B scores 1.250 and ranks 2 of 5. It would still be efficient with 25% more of every input."
    )
    assert (
        five.verdict(3)
        == "D scores 0.500 and ranks 5 of 5. It would be efficient with 50% less of every input."
    )
    assert five.verdict(4).endswith("only weakly efficient: its peers do better on X0.")


def test_output_orientation_speaks_of_outputs_and_ranks_the_better_branch_first(case):
    card = Scorecard.of(*case([2, 2], [1, 4], orientation="output", super_efficiency=True))
    assert card.verdict(0).endswith("ranks 2 of 2. It would be efficient with 300% more of every output.")
    assert card.verdict(1).endswith("still be efficient with 75% less of every output.")
    assert tables.ranking(card)["Output factor (φ)"].tolist() == pytest.approx([0.25, 4])


def test_ties_share_a_rank_and_a_branch_beyond_comparison_comes_first(case):
    assert Scorecard.of(*case(FIVE)).ranks.tolist() == [1, 1, 1, 5, 1]
    card = Scorecard.of(*case([(2, 2), (4, 1), (0, 5), (1, 1)], super_efficiency=True, left_out=("3",)))
    table = tables.ranking(card)
    assert table["Id"].tolist() == ["2", "1", "0", "3"]
    assert table["Standing"].iloc[[0, 3]].tolist() == [
        "Efficient, beyond comparison",
        "Left out of the frontier",
    ]


def test_tables(five):
    assert tables.targets(five, 4).iloc[0].tolist() == ["X0", "Input", "10", "8", "−20%", "2", "0%"]
    assert tables.peers(five, 3).to_numpy().tolist() == [["B", "100%", "1", "4", "4", "1"]]
    assert tables.savings(five)["Difference"].tolist() == ["−6", "−4", "0"]
    everything = tables.all_figures(five).set_index("Branch")
    assert everything.loc["D", ["X0: target", "Peers"]].tolist() == [pytest.approx(4), "B 100%"]
    assert everything["Standing"]["E"] == "Weakly efficient"
    assert everything["Times a peer"].to_dict() == {"A": 0, "B": 1, "C": 1, "D": 0, "E": 0}


def test_rounding_never_changes_the_meaning():
    assert [score_text(v) for v in (0.99999, 1, 1e-5, 0, np.nan)] == ["0.999", "1.000", "<0.001", "0.000", ""]
    shares = (0, 1e-5, 0.034, 0.5, 0.997, 0.99999, 1, -0.25)
    assert [percent(v) for v in shares] == ["0%", "<0.1%", "3.4%", "50%", "99.7%", "99.9%", "100%", "−25%"]
    assert [amount(v) for v in (33e9, 100, 7.804, 0.00033)] == ["33,000,000,000", "100", "7.8", "0.00033"]
    assert list(measure_titles(["floor_area", "ATMs", "fees", "Fees"]).values()) == [
        "Floor area",
        "ATMs",
        "fees",
        "Fees",
    ]


def test_the_frontier_of_two_inputs_is_drawn_per_unit_of_output(case):
    sizes = np.array([1, 10, 100, 2, 3])
    card = Scorecard.of(*case(np.array(FIVE) * sizes[:, None], sizes))
    assert (divisors(card, "x0", "x1"), divisors(card, "x0", "y0")) == (["y0"], [])
    _, line, move = frontier_chart(card, "x0", "x1", "y0", chosen=3).data
    assert set(zip(line.x, line.y, strict=True)) == {(2, 8), (4, 4), (8, 2), (10, 2)}
    assert [*move.x, *move.y] == pytest.approx([8, 4, 8, 4])


def test_a_large_chart_drops_covered_dots_and_keeps_the_efficient_and_the_extremes(case):
    card = Scorecard.of(*case(np.random.default_rng(0).lognormal(0, 0.3, (2000, 2))))
    drawn = set(charts.ranked_chart(card).data[0].customdata)
    assert len(drawn) < 300
    assert drawn >= set(np.flatnonzero(card.scores.on_frontier))
    assert card.efficiency[list(drawn)].min() == pytest.approx(card.efficiency.min(), abs=0.02)


@given(st.integers(0, 2**32 - 1))
def test_any_settings_on_awkward_data_are_refused_or_fully_explained(case, seed):
    random = np.random.default_rng(seed)
    n = random.integers(1, 12)
    options = {
        "returns": ["constant", "variable"],
        "orientation": ["input", "output"],
        "super_efficiency": [False, True],
        "by_brand": [False, True],
        "common_weights": [False, False, False, True],
        "left_out": [(), ("0",)],
        "undesirable": [(), ("y1",)],
        "undesirable_as": ["input"],
        "restrictions": [(), (), parse_restrictions("x0 at least 2 × y0", ["x0", "y0"])],
    }
    chosen = {name: values[random.integers(len(values))] for name, values in options.items()}
    table, settings = case(*random.integers(0, 4, (2, n, 2)), **chosen)
    network = Network(table.assign(brand=random.choice(["A", "B"], n), lat=random.random(n), lon=0.0))
    try:
        card = Scorecard.of(network.branches, settings)
    except InputError:
        return
    words = [
        card.summary(),
        card.scale_summary(),
        *map(card.verdict, range(n)),
        *map(card.scale_verdict, range(n)),
    ]
    for shown in (tables.targets(card, 0), tables.peers(card, 0), tables.savings(card), tables.brands(card)):
        words += map(str, shown.to_numpy().ravel())
    assert not {"nan", "inf", "None"} & set(" ".join(words).replace("%", " ").replace(".", " ").split())
    assert len(tables.all_figures(card)) == n
    assert sum(len(trace.x) for trace in charts.ranked_chart(card, 0).data) == card.ranked_count
    assert score_map(network, card).layers[0].data.count("Score") == np.isfinite(card.efficiency).sum()
