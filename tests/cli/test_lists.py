"""List options whose names hold commas."""

import pytest

from branchfold.core.cli.lists import assignments, split_list
from branchfold.core.cli.reading import brands_called
from branchfold.core.errors import InputError
from tests.intake.samples import having, read

BRANDS = ["North, N.A.", "North, N.A.", "South, Inc.", "East"]


def test_quotes_keep_a_comma():
    assert split_list('a, "b, c" ,,The "Old" Bridge,"x ""y"""') == ("a", "b, c", 'The "Old" Bridge', 'x "y"')


@pytest.mark.parametrize(
    "text",
    ["Richmond, VA=300,Elm, KS=5", '"Richmond, VA"=300, "Elm, KS"=5', '"Richmond, VA=300","Elm, KS=5"'],
)
def test_names_with_commas_are_assigned(text):
    assert assignments("--x", text, "") == {"Richmond, VA": "300", "Elm, KS": "5"}


def test_values_with_commas_are_assigned():
    read_as = assignments("--columns", "brand=Bank, legal,lat=Y,name=", "", "values")
    assert read_as == {"brand": "Bank, legal", "lat": "Y", "name": ""}


@pytest.mark.parametrize(("text", "said"), [("a=1,b", "“b”"), ("a=250,000,b=2", "without commas")])
def test_stray_text_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        assignments("--x", text, "a=1")


def test_brands_are_matched_against_the_known_names(answer, tmp_path):
    assert brands_called("North, N.A.,South", read(having(brand=BRANDS))) == ["North, N.A.", "South, Inc."]
    (file := tmp_path / "b.csv").write_text(having(brand=BRANDS))
    assumed = answer("check", file, "--assume", "premises_cost=9,North, N.A.:layoff_cost=7")["assumed"]
    assert "7 (North, N.A.)" in assumed[-1]
