"""The FDIC's Summary of Deposits: every branch of every insured bank in the United States."""

from dataclasses import replace

import pandas as pd

from ..tables.layout import Cells

# Our name → the FDIC's. The others are made from several of its columns.
HEADINGS = {
    "branch_id": "UNINUMBR",
    "name": "NAMEBR",
    "brand": "NAMEFULL",
    "lat": "SIMS_LATITUDE",
    "lon": "SIMS_LONGITUDE",
    "deposits": "DEPSUMBR",
    "state": "STALPBR",
    "metro": "MSANAMB",
}
MARKET = "metro area or county"
NOTE = (
    "This is an FDIC Summary of Deposits. Deposits are in thousands of dollars, and a branch's region is its "
    "metro area, or its county outside one."
)

# Codes, and figures for a whole bank: numbers, but not measures of a branch.
_NOT_MEASURES = """
    ID YEAR CERT BRNUM UNINUMBR ZIPBR BRCENM CONSOLD BRSERTYP BKMO CNTYNUMB CSABR DIVISIONB MSABR METROBR
    MICROBR NECTABR PLACENUM SIMS_PROJECTION SIMS_DESCRIPTION SIMS_ACQUIRED_DATE SIMS_ESTABLISHED_DATE
    STCNTYBR STNUMBR RSSDHCR RSSDID UNIT ZIP ASSET CALL CLCODE DENOVO DEPDOM DEPSUM DOCKET ESCROW FDICDBS
    FED INSBRDD INSBRTS OCCDIST SPECGRP STCNTY USA ADDRESBR ADDRESS
"""


def is_summary(cells: Cells) -> bool:
    return {"NAMEFULL", "DEPSUMBR"} <= {_as_published(heading) for heading in cells.text}


def prepared(cells: Cells) -> tuple[Cells, dict[str, str], pd.DataFrame]:
    """The cells, our names for their headings, and each row's certificate and state name."""
    own = {_as_published(heading): heading for heading in cells.text}

    def column(name: str) -> pd.Series:
        return cells.text[own[name]] if name in own else pd.Series("", index=cells.text.index, dtype="str")

    def code(name: str) -> pd.Series:
        """Spreadsheets dress these up as amounts: 463,627 or 463627.0."""
        return column(name).str.replace("[.,]0{1,2}$|[., \u00a0\u202f]", "", regex=True)

    mapping = {ours: own[theirs] for ours, theirs in HEADINGS.items() if theirs in own}
    cert = code("CERT")
    metro, county = column("MSANAMB"), column("CNTYNAMB")
    made = {
        own["NAMEFULL"]: _bank_names(column("NAMEFULL"), cert, column("CITY"), column("STALP")),
        MARKET: metro.where((metro != "") | (county == ""), county + ", " + column("STALPBR")),
    }
    if "branch_id" in mapping:
        ids = code("UNINUMBR")
        unusable = (ids == "") | ids.duplicated(keep=False)
        made[mapping["branch_id"]] = ids.mask(unusable & (cert != ""), cert + "-" + code("BRNUM"))
    codes = [own[name] for name in _NOT_MEASURES.split() if name in own]
    typed = None if cells.typed is None else cells.typed.assign(**dict.fromkeys(made, False))
    cells = replace(
        cells, text=cells.text.assign(**made), typed=typed, unmeasured=(*cells.unmeasured, *codes)
    )
    return cells, mapping | {"region": MARKET}, pd.DataFrame({"cert": cert, "state": column("STNAMEBR")})


def _as_published(heading: str) -> str:
    return heading.upper().replace(" ", "_")


def _bank_names(names: pd.Series, cert: pd.Series, city: pd.Series, state: pd.Series) -> pd.Series:
    """Dozens of banks are called First State Bank. Home towns tell them apart, or else numbers."""

    def shared(labels: pd.Series) -> pd.Series:
        return cert.groupby(labels.str.lower().str.replace(" ", "")).transform("nunique") > 1

    with_town = names.mask(shared(names) & (city != ""), names + " (" + city + " " + state + ")")
    return with_town.mask(shared(with_town), names + " (FDIC " + cert + ")")
