"""The quick reader of delimited text, against the one that goes row by row."""

from hypothesis import given, settings
from hypothesis import strategies as st

from branchfold.core.intake.formats import delimited
from branchfold.core.intake.formats.grid import grid_of
from branchfold.core.intake.formats.regular_text import regular_grid

CELLS = [
    "a",
    "",
    " 007 ",
    "NULL",
    '"b,c"',
    '"d ""e"""',
    ' "f,g"',
    'h"i',
    '"j"k',
    '"',
    '"l\nm"',
    "کوثر",
    "\x00",
]


def filled_cells(grid):
    return {place: cell for place, cell in grid.text.stack().items() if cell}


@settings(max_examples=200)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), min_size=3, max_size=3) | st.just([]), min_size=1, max_size=4),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
)
def test_it_gives_the_same_cells_and_row_numbers_or_else_declines(rows, ending, is_ended):
    text = ending.join(map(",".join, [["id", "bank", ""], *rows])) + ending * is_ended
    if quick := regular_grid(text, ",", 3, 100):
        slow = grid_of(delimited._rows(text, ","), 100)
        assert filled_cells(quick) == filled_cells(slow)
        assert set(slow.widths[slow.text.index]) == {3}


def test_it_takes_an_ordinary_file_and_leaves_an_untidy_one():
    grid = regular_grid('id,name\r\n\r\n007,"Quay, North"\r\n', ",", 2, 100)
    assert grid.text.to_dict("index") == {1: {0: "id", 1: "name"}, 3: {0: "007", 1: "Quay, North"}}
    assert regular_grid("id,name\n1,Quay,North\n", ",", 2, 100) is None
