"""The optional table that says which market each county or branch lies in."""

import re
from typing import Self

import pandas as pd
from pydantic import Field

from ..common.values import Value
from ..intake import Column, Finding, Reading, ReadOptions, Table, inspect_table
from ..intake.findings import quoted
from ..intake.tables.spelling import name_key

MARKET_COLUMNS = (
    Column(
        "market",
        "text",
        required=True,
        meaning="the banking market's name",
        examples=("Martinsville", "Martinsville", "Roanoke"),
        aliases=("banking market", "market name"),
        groups_rows=True,
    ),
    Column(
        "county",
        "text",
        meaning="a county's five-digit FIPS code, or a region as the branch file names it",
        when_absent="each row names a branch",
        examples=("51089", "51690"),
        aliases=("stcntybr", "county fips", "fips", "county code", "geoid", "region"),
    ),
    Column(
        "branch_id",
        "text",
        label="Branch id",
        meaning="one branch, of any bank; it overrides its county",
        when_absent="each row names a county",
        examples=("", "", "6642"),
        aliases=("uninumbr", "branch", "id"),
    ),
)
_PUNCTUATION = re.compile(r"[.,'’-](?!\d)")


class Markets(Value):
    """The market of each county and branch named. Any other office stays in its region."""

    by_county: dict[str, str] = Field(default_factory=dict)
    by_branch: dict[str, str] = Field(default_factory=dict)

    @classmethod
    def of(cls, table: Table) -> Self:
        """From a table that `inspect_markets` accepted."""
        frame = table.frame.reindex(columns=["county", "branch_id", "market"], fill_value="")
        rows = list(frame.itertuples(index=False))
        return cls(
            by_county={county: market for county, branch, market in rows if not branch},
            # A spreadsheet's column with gaps is saved with decimals: 6642.0.
            by_branch={re.sub(r"^(\d+)\.0$", r"\1", branch): market for _, branch, market in rows if branch},
        )

    @classmethod
    def read(cls, content: bytes, name: str, options: ReadOptions | None = None) -> Self:
        """From a file's bytes and name. Raises an InputError with all of the file's problems."""
        return cls.of(inspect_markets(content, name, options).accepted())

    def assigned(self, offices: pd.DataFrame) -> pd.Series:
        """Each office's market, or NaN where neither it, its county nor its region is named."""
        by_key = {county_key(county): market for county, market in self.by_county.items()}
        market = offices["branch_id"].map(self.by_branch).astype(object)
        for column in ("county", "region"):
            named = {text: by_key.get(county_key(text)) for text in offices[column].unique()}
            market = market.where(market.notna(), offices[column].map(named))
        return market

    def unmatched(self, offices: pd.DataFrame) -> dict[str, str]:
        """The counties and branches named that have no office here, each with its market."""
        known = {county_key(text) for column in ("county", "region") for text in offices[column].unique()}
        ids = set(offices["branch_id"].tolist())
        counties = {c: market for c, market in self.by_county.items() if county_key(c) not in known}
        return counties | {branch: market for branch, market in self.by_branch.items() if branch not in ids}


def county_key(county: str) -> str:
    """A spreadsheet drops a code's leading zero, and may add a decimal."""
    code = re.fullmatch(r"(\d{1,5})(\.0+)?", county)
    return code[1].zfill(5) if code else name_key(county)


def inspect_markets(content: bytes, name: str, options: ReadOptions | None = None) -> Reading[Table]:
    """A file read against MARKET_COLUMNS. A refusal is part of the answer."""
    reading = inspect_table(content, name, MARKET_COLUMNS, options)
    if (table := reading.result) is not None:
        reading.attempt(lambda: _checked(reading, table))
    return reading


def _checked(reading: Reading[Table], table: Table) -> Table:
    log = reading.log
    if not {"county", "branch_id"} & set(reading.mapping):
        what = "No column was recognised as “county” or “branch_id”."
        log.problems.append(Finding(what, "Add one, or say which heading holds it.", ask="columns"))
        return table
    frame = table.frame.reindex(columns=["county", "branch_id", "market"], fill_value="").set_axis(table.rows)
    place = frame["branch_id"].where(frame["branch_id"] != "", frame["county"])
    key = ("branch " + place).where(frame["branch_id"] != "", place.map(county_key))
    first = frame["market"].groupby(key).transform("first")
    log.refuse_cells(
        frame.index[place == ""], None, lambda _: "It names no county or branch.", "Fill one in."
    )
    log.refuse_cells(
        frame.index[(place != "") & (frame["market"] != first)],
        reading.mapping["market"],
        lambda row: f"{quoted(place[row])} is already in the market {quoted(first[row])}.",
        "Keep it in one. To split a county, list its branches.",
    )
    spelt = frame["market"].map(name_key)
    usual = frame["market"].groupby(spelt.map(lambda name: _PUNCTUATION.sub("", name))).transform("first")
    log.refuse_cells(
        frame.index[spelt != usual.map(name_key)],
        reading.mapping["market"],
        lambda row: f"{quoted(frame['market'][row])} differs from {quoted(usual[row])} only in punctuation.",
        "Spell them alike if they are one market, or else rename one.",
    )
    return table
