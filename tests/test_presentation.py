import pytest

from branchfold.core.common import words
from branchfold.core.common.presentation import Presentation, shortened


@pytest.mark.parametrize(
    ("brand", "short"),
    [
        ("Branch Banking and Trust Company", "BB&T"),
        ("SunTrust Bank", "SunTrust"),
        ("Bank of America, National Association", "Bank of America"),
        ("Wells Fargo Bank, National Association", "Wells Fargo"),
        ("Manufacturers and Traders Trust Company", "M&T"),
        ("The Huntington National Bank", "Huntington National"),
        ("Alder Bank", "Alder Bank"),
        ("بانک توسعه صادرات ایران و خاورمیانه", "بانک توسعه صادرات ایران و خاورمیانه"),
    ],
)
def test_long_brands_are_shortened_as_people_say_them(brand, short):
    assert shortened(brand) == short


def test_the_users_names_win_unless_two_brands_would_read_alike():
    brands = ["SunTrust Bank", "Citizens Bank", "Citizens Trust Company"]
    assert list(Presentation(short_names={"SunTrust Bank": "STI"}).names_for(brands).values()) == [
        "STI",
        *brands[1:],
    ]


def test_metres_read_as_miles():
    said = [words.distance(metres, "mi") for metres in (5, 500, 1609.344, 50_000)]
    assert said == ["0.003 miles", "0.31 miles", "1 mile", "31.1 miles"]
