"""A branch file to a Network."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...common import words
from ...network import Network
from ..findings import Finding, Log, numbered
from ..formats.limits import file_content
from ..options import ReadOptions
from ..tables.geography import warn_of_positions
from ..tables.layout import Cells
from ..tables.reading import Reading
from ..tables.records import labeller, read_records
from ..tables.spelling import tidy, unified
from . import fdic
from .checks import check_room, warn_of_like_brands, warn_of_repeats, without_empty_columns
from .columns import BRANCH_COLUMNS, DETAIL_COLUMNS, METRO, STATE
from .offices import lock_main_offices, other_offices, without_limited_service, without_unplaced
from .rough import rough_positions
from .selection import pick

_COLUMNS = (*BRANCH_COLUMNS, *DETAIL_COLUMNS, METRO)
_MOST_MERGING = 8  # beyond this, a file is more likely a market than a merger


def load_network(path: str | Path, options: ReadOptions | None = None) -> Network:
    return read_network(file_content(path), Path(path).name, options)


def read_network(content: bytes, name: str, options: ReadOptions | None = None) -> Network:
    """Raises an InputError with all of the file's problems."""
    return inspect_network(content, name, options).accepted()


def inspect_network(content: bytes, name: str, options: ReadOptions | None = None) -> Reading[Network]:
    """Like `read_network`, but a refusal is part of the answer."""
    reading: Reading[Network] = Reading(options or ReadOptions(), _COLUMNS)
    return reading.attempt(lambda: _read(reading, content, name))


def _read(reading: Reading[Network], content: bytes, name: str) -> Network:
    options, log = reading.options, reading.log
    cells, codes = reading.open(content, list(fdic.HEADINGS.values())), None
    preset: dict[str, str] = {}
    if fdic.is_summary(cells):
        reading.is_fdic = True
        log.notes.append(fdic.NOTE)
        cells, preset, codes = fdic.prepared(cells.with_left_out())
        cells = cells.apart_from(options.left_out)
        reading.cells = cells
        # Its deposits are whole thousands, which settles what 16,836 means.
        reading.columns = [replace(c, kind="count") if c.name == "deposits" else c for c in _COLUMNS]
    every = reading.data_rows(cells, preset | options.columns)
    area = _in_area(reading, every, codes)
    cells, others = _merging_banks(reading, area, codes)
    if codes is not None:
        cells, others = without_limited_service(reading, cells, others, codes["office"])
        cells = without_unplaced(reading, cells)
    cells = reading.complete_rows(cells)

    def records(rows: Cells, log: Log) -> pd.DataFrame:
        frame = read_records(rows, reading.columns, reading.mapping, options, log)
        frame = frame.drop(columns=[METRO.name], errors="ignore")
        if codes is None:
            return frame
        facts = codes.loc[frame.index]
        return frame.assign(fdic_cert=facts["cert"], office=facts["office"], rough=facts["rough"])

    branches = records(cells, log)
    check_room(branches, reading.mapping, log)
    branches = without_empty_columns(branches, cells, reading.mapping, log)
    if "lat" in branches:
        warn_of_positions(branches["lat"], branches["lon"], labeller(branches, _COLUMNS), log)
    log.stop_at_problems()
    warn_of_repeats(cells, log)
    warn_of_like_brands(branches["brand"], reading.mapping["brand"], log)
    branches = lock_main_offices(rough_positions(reading, branches, cells), reading)
    competitors = None
    if not others.text.empty:
        competitors = _competitors(_like(records(others, Log()), branches), log)
    rest = other_offices(reading, every, area, [cells, others], lambda rows: records(rows, Log()))
    return Network(
        branches.reset_index(drop=True),
        name,
        log.warning_texts,
        tuple(log.notes),
        competitors=competitors,
        other_offices=None if rest is None else _like(rest, branches).reset_index(drop=True),
        left_out=tuple(log.left_out),
    )


def _in_area(reading: Reading[Network], cells: Cells, codes: pd.DataFrame | None) -> Cells:
    for key, column, kind in (("states", STATE, "state"), ("metros", METRO, "metro area")):
        wanted = getattr(reading.options, key)
        if column.name not in reading.mapping:
            if wanted:
                what = f"The file has no column of {kind}s to pick from."
                reading.log.problems.append(Finding(what, "Map one, or pick none.", ask="columns"))
            continue
        places = unified(tidy(cells.text[reading.mapping[column.name]]))[0]
        reading.choices[key] = dict(sorted(_counts(places).items()))
        if wanted:
            spelt_out = _codes(codes, "state", places) if column is STATE else None
            if picked := pick(wanted, reading.choices[key], kind, reading.log, spelt_out):
                cells = cells.only(places.isin(picked))
                reading.log.note_left_out(
                    f"Only {words.listing(picked)} was read: {words.count(len(cells.text), 'row')}."
                )
    return cells


def _merging_banks(
    reading: Reading[Network], cells: Cells, codes: pd.DataFrame | None
) -> tuple[Cells, Cells]:
    """The rows of the merging banks, and the rest."""
    merging = pd.Series(True, index=cells.text.index)
    if "brand" in reading.mapping:
        brands = unified(tidy(cells.text[reading.mapping["brand"]]))[0]
        known = reading.choices["brands"] = _counts(brands)
        if reading.options.brands:
            before = len(reading.log.problems)
            picked = pick(reading.options.brands, known, "bank", reading.log, _codes(codes, "cert", brands))
            if len(reading.log.problems) > before:
                reading.log.stop_at_problems()
            merging = brands.isin(picked)
            if unbranded := int((brands == "").sum()):
                what = f"With no brand, {words.count(unbranded, 'row')} could not be used."
                rows = tuple(brands.index[brands == ""].tolist())
                reading.log.warnings.append(
                    Finding(what, f"Fill in {numbered(rows)}.", rows=rows, ask="cell")
                )
            return cells.only(merging), cells.only(~merging & (brands != ""))
        if len(known) > _MOST_MERGING or (reading.is_fdic and len(known) > 2):
            what = f"All {len(known):,} banks in the file count as merging."
            remedy = "Pick the merging banks, and the others become their competitors."
            reading.log.warnings.append(Finding(what, remedy, ask="selection"))
    return cells, cells.only(~merging)


def _counts(names: pd.Series) -> dict[str, int]:
    counts = names[names != ""].value_counts(sort=False).sort_values(ascending=False, kind="stable")
    return dict(zip(counts.index, counts.tolist(), strict=True))


def _codes(codes: pd.DataFrame | None, kind: str, names: pd.Series) -> dict[str, str]:
    return (
        {} if codes is None else dict(zip(codes[kind].loc[names.index].tolist(), names.tolist(), strict=True))
    )


def _like(frame: pd.DataFrame, branches: pd.DataFrame) -> pd.DataFrame:
    """Other offices in the columns of `branches`, with no position where theirs is unusable."""
    frame = frame.reindex(columns=branches.columns).astype(branches.dtypes.to_dict())
    frame = frame.fillna(dict.fromkeys(frame.select_dtypes(exclude="number"), ""))
    position = frame[["lat", "lon"]]
    frame.loc[(position == 0).all(axis=1) | position.isna().any(axis=1), ["lat", "lon"]] = np.nan
    return frame


def _competitors(frame: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Faults in other banks' rows do not stop a plan. One with no position still counts in its market."""
    banks = words.count(frame["brand"].nunique(), "other bank")
    log.notes.append(f"Kept as competitors: {words.count(len(frame), 'branch')} of {banks}.")
    if len(unplaced := frame.index[frame["lat"].isna()]):
        log.notes.append(f"Competitors with no position count only in market shares: {numbered(unplaced)}.")
    if "deposits" in frame and (rows := tuple(frame.index[frame["deposits"].isna()].tolist())):
        what = f"Competitors' deposits are empty or unreadable in {numbered(rows)}."
        log.warnings.append(
            Finding(what, "Market shares leave them out until they are filled in.", rows=rows)
        )
    return frame.reset_index(drop=True)
