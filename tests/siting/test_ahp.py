import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from branchfold.core.errors import InputError
from branchfold.core.siting.ahp import judgements, parse_ratio, prioritise, ratio_text

NAN = np.nan


def consistent(weights):
    return np.divide.outer(weights, weights)


@pytest.mark.parametrize(("name", "votes"), [("ahp_tehran.csv", False), ("ahp_tehran_votes.csv", True)])
def test_tehran(published, name, votes):
    table = published(name, index_col=0)
    found = prioritise(judgements(list(table), table, votes))
    assert list(found.weights.values()) == pytest.approx(
        [0.1327, 0.3694, 0.1412, 0.0640, 0.1246, 0.0878, 0.0800], abs=2e-4
    )
    assert str(found.eigenvalue).startswith("7.203")  # the study cuts its digits, as in 2.6363 for 29/11
    assert votes or round(found.eigenvalue, 3) == 7.203
    assert found.consistency_ratio == pytest.approx(0.203 / 6 / 1.32, abs=2e-4) and found.doubt is None


def test_saatys_drinks(published):
    table = published("ahp_drinks.csv", index_col=0)
    expected = {
        "water": 0.3268,
        "soda": 0.1896,
        "coffee": 0.1775,
        "milk": 0.1288,
        "beer": 0.1164,
        "tea": 0.0418,
        "wine": 0.0191,
    }
    assert prioritise(judgements(list(table), table)).weights == pytest.approx(expected, abs=5e-5)


@given(st.lists(st.floats(1, 9), min_size=2, max_size=15))
def test_consistent_judgements_give_their_weights_back(weights):
    found = prioritise(judgements([f"c{k}" for k in range(len(weights))], consistent(weights)))
    assert list(found.weights.values()) == pytest.approx(np.divide(weights, sum(weights)))
    assert found.consistency_ratio == 0


@pytest.mark.parametrize("seed", range(10))
def test_one_spoilt_judgement_is_found_with_its_right_value(seed):
    rng = np.random.default_rng(seed)
    names = list("abcdefg"[: rng.integers(4, 8)])
    weights, (i, j) = rng.uniform(1, 3, len(names)), rng.choice(len(names), 2, replace=False)
    doubt = prioritise(
        judgements(names, consistent(weights)).with_cell(i, j, 40 * weights[i] / weights[j])
    ).doubt
    assert (doubt.first, doubt.second, doubt.ratio_if_changed) == (names[i], names[j], 0)
    assert doubt.implied == pytest.approx(weights[i] / weights[j])


def test_the_matrix_stays_reciprocal():
    half = judgements("abc", [[1, 3, NAN], [NAN, NAN, 0.33], [2, 3, 1]])
    assert half.ratios == pytest.approx(np.array([[1, 3, 1 / 2], [1 / 3, 1, 1 / 3], [2, 3, 1]]))
    assert half.with_cell(2, 1, 1 / 5).ratios[1, 2] == pytest.approx(5)
    assert half.with_criteria(["c", "new", "a"]).ratios.tolist() == [[1, 1, 2], [1, 1, 1], [0.5, 1, 1]]


def test_a_unanimous_vote_is_capped_and_never_counts_for_less_than_a_split_one():
    capped = judgements("ab", [[0, 40], [0, 0]], votes=True)
    assert prioritise(capped).weights == pytest.approx({"a": 0.9, "b": 0.1})
    assert "capped at 9 to 1" in prioritise(capped).notes[0]
    wide = judgements("abc", [[0, 38, 40], [2, 0, 0], [0, 0, 0]], votes=True)
    assert wide.ratios[0].tolist() == [1, 19, 19] and wide.ratios[1, 2] == 1


@pytest.mark.parametrize(
    ("cells", "votes", "message"),
    [
        ([[1, 3], [3, 1]], False, "“a” against “b” is 3, but the reverse is 3 and not 1/3"),
        ([[1, 0], [NAN, 1]], False, "positive ratio"),
        ([[1, -2], [-0.5, 1]], False, "positive ratio"),
        ([[1, NAN], [NAN, 1]], False, "is empty"),
        ([[2, 1], [1, 1]], False, "“a” against itself"),
        ([[0, 30], [10, 0]], False, "look like survey votes"),
        ([[1, 2], [0.5, 1]], True, "not counts of votes"),
        ([[0, -1], [3, 0]], True, "count of votes"),
    ],
)
def test_bad_matrices_are_refused(cells, votes, message):
    with pytest.raises(InputError, match=message):
        judgements("ab", cells, votes)


def test_ratios_as_people_write_them():
    assert [parse_ratio(text) for text in ("3", " 1 / 4 ", "0,125", "۵")] == [3, 0.25, 0.125, 5]
    assert [ratio_text(ratio) for ratio in (1 / 3, 2.6363, 9, 0.3793, 120)] == [
        "1/3",
        "2.64",
        "9",
        "0.379",
        "120",
    ]
    for text in ("", "x", "1/0", "nan", "inf", "1,250"):
        with pytest.raises(InputError):
            parse_ratio(text)
