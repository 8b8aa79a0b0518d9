"""Narrow a table to some of its rows: those with chosen values, and those of one year."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ...common import words
from ..findings import Finding, Fix, Log, quoted
from .headings import is_year_heading, year_named
from .layout import Cells
from .mapping import find_heading
from .spelling import name_key

_MOST_YEARS_OFFERED = 6


def check_filters(
    keep: Mapping[str, Sequence[str]], tables: Sequence[tuple[Cells, Mapping[str, str]]], log: Log
) -> None:
    """Refuse a column or a value that none of the tables has. Each table comes with its mapping."""
    for column, values in keep.items():
        columns = [
            cells.with_left_out().text[heading]
            for cells, mapping in tables
            if (heading := find_heading(column, cells.text) or mapping.get(column))
        ]
        present = {name_key(text): text for texts in columns for text in texts.unique()}
        if not columns:
            headings = dict.fromkeys(quoted(h, 30) for cells, _ in tables for h in cells.text)
            what = f"There is no column {quoted(column)} to keep rows by."
            log.problems.append(Finding(what, f"The headings are {words.listing(headings, 15)}."))
        elif unknown := [value for value in _meant(values, present) if name_key(value) not in present]:
            what = f"No row has {words.listing(map(quoted, unknown))}."
            remedy = f"It holds {words.listing(map(quoted, present.values()), 12)}."
            log.problems.append(Finding(what, remedy, None, column))


def kept_rows(cells: Cells, keep: Mapping[str, Sequence[str]], mapping: Mapping[str, str], log: Log) -> Cells:
    """The rows that have one of the values in each column of `keep` that the table has."""
    wanted = pd.Series(True, cells.text.index)
    for column, values in keep.items():
        if (heading := find_heading(column, cells.text) or mapping.get(column)) is None:
            continue
        texts = cells.text[heading]
        keys = set(map(name_key, _meant(values, set(map(name_key, texts.unique())))))
        matches = texts.isin([text for text in texts.unique() if name_key(text) in keys])
        if len(dropped := texts[wanted & ~matches]):
            kinds = words.listing(quoted(text) if text else "nothing" for text in dropped.unique())
            log.note_left_out(
                f"Left out as asked: {words.count(len(dropped), 'row')} with {kinds} under {quoted(heading)}."
            )
        wanted &= matches
    return cells.only(wanted)


def _meant(values: Sequence[str], present: Collection[str]) -> list[str]:
    """The values, where “Branch,Agency” is two of them and “Richmond, VA” one, going by the keys present."""
    meant = []
    for parts in (value.split(",") for value in values):
        while parts:
            span = next((n for n in range(len(parts), 1, -1) if name_key(",".join(parts[:n])) in present), 1)
            meant.append(",".join(parts[:span]).strip())
            parts = parts[span:]
    return meant


def one_year(
    cells: Cells, year: int | None, mapping: Mapping[str, str], identity: Sequence[str], log: Log
) -> tuple[Cells, tuple[int, ...]]:
    """The rows of `year`, or of the latest, if the table stacks several; and the years that it holds.

    `identity` heads the columns that tell one branch from another.
    """
    for heading in (h for h in cells.text if h not in mapping.values() and is_year_heading(h)):
        texts = cells.text[heading]
        years = texts.map({text: _year_in(text) for text in texts.unique()}).astype(float)
        held = tuple(sorted(int(one) for one in years.dropna().unique()))
        if not held or (len(held) > 1 and not _is_stacked(cells, years, identity)):
            continue
        cells = replace(cells, unmeasured=(*cells.unmeasured, heading))
        listed = words.listing(map(str, held), 12)
        if year is not None and year not in held:
            fixes = (Fix(f"Use {held[-1]}", {"year": held[-1]}),)
            log.problems.append(
                Finding(f"No row is of {year}.", f"It holds {listed}.", None, heading, (), fixes)
            )
            log.stop_at_problems()
        used = year or held[-1]
        wanted = (years == used) | (len(held) == 1)
        if len(held) > 1:
            rest = words.count((~wanted).sum(), "row")
            said = f"The file holds {listed}. Only {used} was read, and {rest} left out."
            log.left_out.append(said)
            if year is None:
                log.warnings.append(Finding(said, "Choose the year.", fixes=year_fixes(held)))
            else:
                log.notes.append(said)
        return cells.only(wanted), held
    return cells, ()


def check_year(year: int | None, held: Sequence[int], log: Log) -> None:
    if year is not None and year not in held:
        remedy = f"It holds {words.listing(map(str, held), 12)}." if held else "Choose no year."
        log.problems.append(Finding(f"No column, row or sheet is of {year}.", remedy))


def year_fixes(years: Sequence[int]) -> tuple[Fix, ...]:
    return tuple(Fix(f"Use {year}", {"year": year}) for year in sorted(years)[::-1][:_MOST_YEARS_OFFERED])


def _year_in(text: str) -> int | None:
    """Also of 20230630."""
    return year_named(text[:4] if len(text) == 8 and text.isdigit() else text)


def _is_stacked(cells: Cells, years: pd.Series, identity: Sequence[str]) -> bool:
    """Whether the same branches recur from year to year. If not, this may be the year that each opened."""
    if not identity:
        counts = years.value_counts()
        return bool(counts.min() >= max(3, counts.max() / 2))
    known = cells.text[list(dict.fromkeys(identity))]
    once_a_year = known[~pd.concat([known, years], axis=1, ignore_index=True).duplicated()]
    return bool(once_a_year.duplicated(keep=False).mean() > 0.3)
