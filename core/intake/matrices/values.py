"""The numbers of a matrix."""

import re

import numpy as np
import pandas as pd

from ...common import words
from ...geo import Floats
from ..findings import MOST_NAMED, Finding, Fix, Log, numbered, quoted
from ..options import ReadOptions
from ..tables.layout import Cells
from ..tables.numerals import parse_numbers

_FRACTION = r"[0-9]+(?:\.[0-9]+)? ?/ ?[1-9][0-9]*(?:\.[0-9]+)?"
_NO_WAY = ("", "-", "–", "—", "inf", "Inf", "INF", "Infinity", "∞", "NULL", "null", "NaN", "nan", "None")


def read_values(cells: Cells, headings: list[str], options: ReadOptions, log: Log) -> Floats:
    """All the cells are one kind of quantity, so they are parsed as one long column."""
    height = len(cells.text)
    texts = pd.concat([cells.text[heading] for heading in headings], ignore_index=True)
    typed = (
        None
        if cells.typed is None
        else pd.Series(cells.typed.loc[cells.text.index, headings].to_numpy().ravel("F"))
    )
    fractions = texts[texts.str.fullmatch(_FRACTION)]
    parsed = parse_numbers(texts.mask(texts.index.isin(fractions.index), ""), typed)

    def found_at(place: int, what: str, remedy: str, *fixes: Fix) -> Finding:
        row = int(cells.text.index[place % height])
        return Finding(
            f"{quoted(texts[place])} {what}.", remedy, row, headings[place // height], (row,), fixes, "cell"
        )

    mark = next(iter(parsed.marks)) if len(parsed.marks) == 1 else options.decimal_mark
    if mark is None and parsed.unsure.any():
        place = int(parsed.unsure.idxmax())
        if cells.separator != "," or "," in texts[place] or parsed.marks:
            meanings = {m: f"{parsed.values(m)[place]:.12g}" for m in (".", ",")}
            fixes = (
                Fix(f"{texts[place]} means {meaning}", {"decimal_mark": m}) for m, meaning in meanings.items()
            )
            what = f"could mean {' or '.join(meanings.values())}"
            log.problems.append(
                found_at(place, what, "Say whether the decimal mark is a point or a comma.", *fixes)
            )
        else:
            log.notes.append(
                f"The point in {quoted(texts[place])} and the like was read as the decimal mark."
            )
    values = parsed.values(mark or ".").copy()
    values[fractions.index] = [
        float(above) / float(below) for above, below in (f.split("/") for f in fractions)
    ]
    log.notes += [
        f"Read with {form}." for form in sorted(parsed.forms | ({"decimal commas"} if mark == "," else set()))
    ]

    unlisted = texts.isin(_NO_WAY + options.read_as_empty)
    wrong = texts.index[~unlisted & ~(values >= 0)]
    for place in wrong[:MOST_NAMED]:
        as_empty = (
            []
            if re.search(r"\d", texts[place])
            else [Fix("Read it as empty everywhere", {"read_as_empty": (texts[place],)})]
        )
        log.problems.append(
            found_at(place, "is not a number of 0 or more", "Type one, or leave the cell empty.", *as_empty)
        )
    if len(rest := wrong[MOST_NAMED:]):
        where = numbered(np.unique(cells.text.index[rest % height]))
        log.problems.append(
            Finding(f"The same holds for {words.count(len(rest), 'more cell')}, in {where}.", "Fix them too.")
        )
    return values.fillna(np.inf).to_numpy().reshape((height, -1), order="F")
