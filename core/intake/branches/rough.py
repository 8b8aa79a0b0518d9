"""Positions that stand for a whole postcode or town, so that distances from them mean little."""

import re

import pandas as pd

from ...common import words
from ..findings import Finding, Fix, some_of
from ..tables.layout import Cells
from ..tables.records import labeller, position_headings
from ..tables.spelling import heading_key
from .lists import BranchList

SHARED_POINT = "shared point"
_EXPLAINED = {
    "postcode centre": "at the centre of a postcode",
    "town centre": "at the centre of a town",
    SHARED_POINT: "on a point shared with other addresses, which is likely a geocoder's fallback",
}
_CROWD = 3  # with no addresses to go by, two branches on one point may share a building


def rough_positions(one: BranchList, branches: pd.DataFrame, cells: Cells) -> pd.DataFrame:
    """The branches with a `rough` column, if any position is rough and neither corrected nor accepted."""
    reading, options, log = one.reading, one.reading.options, one.reading.log
    rough = branches.get("rough", pd.Series("", branches.index, dtype="str"))
    headings = position_headings(reading.columns, reading.mapping)
    corrected = {c.row for c in options.corrections if c.column in headings} - set(one.at_zip_centres)
    rough = rough.mask(rough.index.isin(corrected), "")
    rough = rough.mask((rough == "") & _on_shared_points(branches, cells, reading.mapping), SHARED_POINT)
    accepted = (rough != "") & (options.accept_rough | rough.index.isin(options.accepted_positions))
    if accepted.any():
        log.notes.append(f"Accepted as they stand: {words.count(accepted.sum(), 'rough position')}.")
        rough = rough.mask(accepted, "")
    for reason, where in _EXPLAINED.items():
        if rows := tuple(rough.index[rough == reason].tolist()):
            single = len(rows) == 1
            what = (
                f"{words.count(len(rows), 'branch')} {'is' if single else 'are'} placed only roughly, "
                f"{where}: {some_of(rows, labeller(branches, reading.columns))}."
            )
            remedy = "Correct or accept the positions. Until then, plans name each closure that rests on one."
            accept = Fix(
                f"Accept {'this position' if single else 'these positions'}", {"accepted_positions": rows}
            )
            log.warnings.append(Finding(what, remedy, rows=rows, fixes=(accept,), ask="cell"))
    return branches.assign(rough=rough) if "rough" in branches or (rough != "").any() else branches


def _on_shared_points(branches: pd.DataFrame, cells: Cells, mapping: dict[str, str]) -> pd.Series:
    """Where different addresses, different towns or a crowd of branches have exactly one position."""
    placed = (branches["lat"] != 0) | (branches["lon"] != 0)
    twins = branches[placed & branches.duplicated(["lat", "lon"], keep=False)]
    point = twins.groupby(["lat", "lon"]).ngroup()
    suspect = point.groupby(point).transform("size") >= _CROWD

    def differ(column: str) -> tuple[pd.Series, pd.Series]:
        """Whether the point has several values, and whether every row on it has one."""
        texts = cells.text[mapping[column]].loc[twins.index]
        keys = texts.map({text: _place_key(text) for text in texts.unique()}).where(texts != "")
        return keys.groupby(point).transform("nunique") > 1, keys.notna().groupby(point).transform("all")

    if "address" in mapping:
        several, known = differ("address")
        suspect = several | (suspect & ~known)
    if "town" in mapping:
        suspect |= differ("town")[0]
    return suspect.reindex(branches.index, fill_value=False).astype(bool)


def _place_key(text: str) -> str:
    """An address's block, so that "1348 Main St" and "1366 Main Street, Suite 4" are one place."""
    numbered = re.match(r"(\d{1,9})\S*\s+(\S+)", text)
    return f"{int(numbered[1]) // 100} {heading_key(numbered[2])}" if numbered else heading_key(text)
