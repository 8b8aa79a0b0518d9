import pytest

from branchfold.core.common import words
from branchfold.core.figures.style import money_ticks


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [
        (77_214_300, "$", "$77.2m"),
        (1_600_400_000, "$", "$1.6bn"),
        (-412_300_000, "IRR", "−412m IRR"),
        (999_999, "$", "$999,999"),
        (999_999.7, "$", "$1m"),
        (999_700_000, "€", "€1bn"),
        (2.345e15, "", "2,340tn"),
        (12.5, "$", "$12.50"),
    ],
)
def test_large_amounts_are_rounded_to_three_figures(amount, currency, text):
    assert words.rounded_money(amount, currency) == text


def test_ticks_are_round_unless_rounding_would_move_them():
    assert money_ticks([0, 77e6], "€")["ticktext"] == ["€0", "€20m", "€40m", "€60m", "€80m"]
    assert money_ticks([77_200_000, 77_240_000])["ticktext"][:2] == ["77,200,000", "77,210,000"]
