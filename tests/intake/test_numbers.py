import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from branchfold.core.common.words import isolated
from branchfold.core.intake import Column, ReadOptions, inspect_table
from branchfold.core.intake.tables.numerals import parse_numbers
from tests.intake.samples import having, read, text_of


def reading(*cells, kind="number", separator=";", options=None):
    lines = [["id", "amount"], *([f"r{n}", cell] for n, cell in enumerate(cells))]
    columns = [Column("id", "id"), Column("amount", kind)]
    return inspect_table(text_of(lines, separator).encode(), "", columns, options)


def amounts(*cells, **how):
    return reading(*cells, **how).accepted().frame["amount"].tolist()


FORMS = {
    "1,234.5": 1234.5,
    "1.234,5": 1234.5,
    "1 234,5": 1234.5,
    "1\u202f234\u00a0567": 1234567,
    "1'234.50": 1234.5,
    "12,34,567": 1234567,
    "1.234.567": 1234567,
    "0,125": 0.125,
    "1234,567": 1234.567,
    "$1,500.00": 1500,
    "1 500,00 €": 1500,
    "USD 12": 12,
    "($40.5)": -40.5,
    "$ -": 0,
    "−7": -7,
    "7-": -7,
    "+.5": 0.5,
    "1.5E+03": 1500,
    "91%": 0.91,
    "۱٬۵۰۰ ریال": 1500,
    "١٢٫٥": 12.5,
    "۱٫۲۵۰": 1.25,
    "۱۲/۵": 12.5,
    "３４．５": 34.5,
    "\u200f12\u200e": 12,
    '="12"': 12,
}


@pytest.mark.parametrize(("text", "value"), FORMS.items())
def test_forms(text, value):
    assert amounts(text) == [value]


def test_what_is_not_one_number_is_refused():
    wrong = ["?", "n/a", "NaN", "inf", "1e999", "12k", "about 5", "-"]
    wrong += ["1,23,4", "1.2.3", "10-12", "3/4", "1 2"]
    assert [problem.row for problem in reading("5", *wrong).log.problems] == list(range(3, len(wrong) + 3))


@given(
    st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=6),
    st.sampled_from([",.", ".,", " ,", "'.", "٬٫"]),
    st.sampled_from(["{}", "$ {}", "{} €"]),
)
def test_any_amount_in_any_style(cents, marks, dress):
    style = str.maketrans(",.", marks)
    parsed = parse_numbers(pd.Series([dress.format(f"{c / 100:,.2f}".translate(style)) for c in cents]))
    assert not parsed.unsure.any()
    assert parsed.values().tolist() == [c / 100 for c in cents]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (("1,250", "0,5"), [1.25, 0.5]),
        (("1,250", "2,000,000"), [1250, 2e6]),
        (("1,250", "3.5"), [1250, 3.5]),
        (("1.250", "3,5"), [1250, 3.5]),
        (("1.250", "0.5"), [1.25, 0.5]),
    ],
)
def test_the_column_settles_an_ambiguous_value(cells, values):
    assert amounts(*cells) == values


def test_a_count_is_whole_which_settles_it_too():
    assert amounts("1,250", "7", kind="count") == [1250, 7]


@pytest.mark.parametrize("others", [("7",), ("0,5", "0.5")])
def test_where_nothing_settles_it_the_user_is_asked(others):
    [problem] = reading("1,250", *others).log.problems
    assert str(problem).startswith("Row 2, column “amount”: “1,250” could mean 1250 or 1.25.")
    answers = [fix.applied_to(ReadOptions()) for fix in problem.fixes]
    assert [amounts("1,250", *others, options=answer)[0] for answer in answers] == [1250, 1.25]


def test_following_the_other_columns_is_never_silent():
    network = read(having(closure_cost=["1,250", "900", "800", "700"]))
    assert network.branches["closure_cost"][0] == 1250
    assert "“1,250” was read as 1250" in network.warnings[0]


def test_mixed_currencies_are_refused():
    [problem] = reading("5 ریال", "6 تومان").log.problems
    assert problem.what == f"It mixes currencies: {isolated('ریال')} and {isolated('تومان')}."
    assert amounts("$5", "6 USD") == [5, 6]


def test_a_further_column_is_a_measure_if_mostly_numbers():
    network = read(having(loans=["5", "6", "x", "8"], street=["1 A St", "B", "C", "4"], postcode="12345"))
    assert network.measures == ("staff", "capacity", "closure_cost", "loans")
    assert network.branches["loans"].isna().tolist() == [False, False, True, False]
    assert "“x” is not a number, so the column is empty in row 4" in network.warnings[0]


def test_part_of_a_person_is_rounded_with_a_note():
    network = read(having(staff=["7.5", "6.5", "10.4", "7"]))
    assert network.branches["staff"].tolist() == [8, 7, 10, 7]
    assert "“staff” was rounded to whole numbers in rows 2, 3 and 4." in network.notes
