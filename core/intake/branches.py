"""A branch file to a Network."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from .. import words
from ..network import Network
from . import fdic
from .assumptions import ASSUMABLE
from .branch_columns import BRANCH_COLUMNS, METRO, STATE
from .findings import Finding, Fix, Log, leave_out, numbered
from .geography import warn_of_positions
from .layout import Cells
from .limits import file_content
from .options import Correction, ReadOptions
from .reading import Reading
from .records import labeller, read_records
from .selection import pick
from .spelling import tidy, unified

_COLUMNS = (*BRANCH_COLUMNS, STATE, METRO)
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
    cells, preset, codes = reading.open(content, list(fdic.HEADINGS.values())), {}, None
    if fdic.is_summary(cells):
        reading.is_fdic = True
        log.notes.append(fdic.NOTE)
        cells, preset, codes = fdic.prepared(cells)
        reading.cells = cells
        options = options.changed(
            decimal_mark=options.decimal_mark or (None if cells.separator == ";" else ".")
        )
    cells = reading.data_rows(cells, preset | options.columns)
    cells, others = _merging_banks(reading, _in_area(reading, cells, codes), codes)
    cells = reading.complete_rows(cells)

    def records(rows: Cells, log: Log) -> pd.DataFrame:
        frame = read_records(rows, _COLUMNS, reading.mapping, options, log)
        frame = frame.drop(columns=[STATE.name, METRO.name], errors="ignore")
        return frame if codes is None else frame.assign(fdic_cert=codes["cert"])

    branches = records(cells, log)
    _check_room(branches, reading.mapping, log)
    branches = _without_empty_columns(branches, cells, reading.mapping, log)
    if "lat" in branches:
        warn_of_positions(branches["lat"], branches["lon"], labeller(branches, _COLUMNS), log)
    log.stop_at_problems()
    _warn_of_repeats(cells, log)
    competitors = None
    if not others.text.empty:
        competitors = _competitors(records(others, Log()), branches, log)
    return Network(
        branches.reset_index(drop=True), name, log.warning_texts, tuple(log.notes), competitors=competitors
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
                reading.log.notes.append(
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
                what = f"{words.count(unbranded, 'row')} with no brand cannot be among the merging banks or their competitors."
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


def _check_room(branches: pd.DataFrame, mapping: dict[str, str], log: Log) -> None:
    if not {"staff", "capacity"} <= set(branches):
        return
    staff, capacity, heading = branches["staff"], branches["capacity"], mapping["capacity"]

    def raised(rows: Sequence[int]) -> list[Fix]:
        cells = tuple(Correction(row=row, column=heading, value=f"{staff[row]:.0f}") for row in rows)
        return [Fix("Raise capacity to the staff", {"corrections": cells})]

    log.refuse_cells(
        branches.index[capacity < staff],
        heading,
        lambda row: f"The capacity of {capacity[row]:,.0f} is below the staff of {staff[row]:,.0f}.",
        "Capacity counts everyone that the branch can hold: raise it, or lower the staff.",
        raised,
    )


def _without_empty_columns(
    branches: pd.DataFrame, cells: Cells, mapping: dict[str, str], log: Log
) -> pd.DataFrame:
    """A column with nothing in it counts as absent. Gaps in the others are named."""
    named = labeller(branches, _COLUMNS)
    for column in BRANCH_COLUMNS:
        if column.required or column.kind == "id" or column.name not in mapping:
            continue
        heading = mapping[column.name]
        rows = tuple(cells.text.index[cells.text[heading] == ""].tolist())
        if len(rows) == len(branches):
            branches = branches.drop(columns=column.name)
            if column.name in ASSUMABLE:
                log.warnings.append(
                    Finding("It is empty, so every branch takes the assumption.", column=heading)
                )
        elif rows and column.is_numeric:
            who = words.listing([named(row) for row in rows[:8]] + [""] * len(rows[8:]), 8)
            remedy = (
                "The assumption is used until you fill it in."
                if column.name in ASSUMABLE
                else "Fill it in if you can."
            )
            log.warnings.append(Finding(f"It is empty for {who}.", remedy, None, heading, rows, ask="cell"))
    return branches


def _warn_of_repeats(cells: Cells, log: Log) -> None:
    """Only a file with no ids can repeat a whole row and get this far."""
    if rows := tuple(cells.text.index[cells.text.duplicated()].tolist()):
        what = f"An earlier row is repeated exactly in {numbered(rows)}, and counts as a further branch."
        log.warnings.append(
            Finding(what, "Leave it out if it is the same one.", rows=rows, fixes=(leave_out(rows),))
        )


def _competitors(frame: pd.DataFrame, branches: pd.DataFrame, log: Log) -> pd.DataFrame:
    """Faults in other banks' rows do not stop a plan. One with no position still counts in its market."""
    frame = frame.reindex(columns=branches.columns).astype(branches.dtypes.to_dict())
    position = frame[["lat", "lon"]]
    frame.loc[(position == 0).all(axis=1) | position.isna().any(axis=1), ["lat", "lon"]] = np.nan
    log.notes.append(
        f"{words.count(len(frame), 'branch')} of {words.count(frame['brand'].nunique(), 'other bank')} kept as competitors."
    )
    for name, lacking in (("lat", "position"), ("deposits", "figure of deposits")):
        if name in frame and (rows := tuple(frame.index[frame[name].isna()].tolist())):
            what = f"There is no usable {lacking} for {words.count(len(rows), 'competing branch')}: {numbered(rows)}."
            log.warnings.append(Finding(what, "Figures that need it leave them out.", rows=rows, ask="cell"))
    return frame.reset_index(drop=True)
