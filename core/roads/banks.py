"""The banks that an extract lists (amenity=bank), as a branch file or as competitors."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..common.values import Value
from ..geo import nearest_places
from .tags import Tags

SAME_OFFICE = 30.0  # metres within which a mapped bank is taken to be one that is already listed
_GENERIC_WORDS = {"bank", "banc", "banco", "banca", "banque", "the", "de", "of", "sa", "plc", "ltd", "بانک"}


class Bank(Value):
    branch_id: str  # n, w or r for a node, way or relation, then its OpenStreetMap id
    brand: str  # empty if the map names none
    name: str
    lat: float
    lon: float


def bank_names(tags: Tags) -> dict[str, str]:
    """The brand and the name of a mapped bank."""
    brand = tags.get("brand") or tags.get("name") or tags.get("operator") or ""
    name = tags.get("name") or brand
    place = tags.get("branch") or tags.get("addr:street") or tags.get("addr:city") or ""
    return {"brand": brand.strip(), "name": ", ".join(filter(None, [name.strip(), place.strip()]))}


def bank_table(banks: Iterable[Bank]) -> pd.DataFrame:
    """The banks in the columns of a branch file."""
    return pd.DataFrame([dict(bank) for bank in banks], columns=list(Bank.model_fields))


def other_banks(banks: Iterable[Bank], branches: pd.DataFrame, listed: pd.DataFrame | None) -> pd.DataFrame:
    """The mapped banks that are neither the merging banks' own nor among the competitors already listed.

    A bank that stands next to a known office is taken to be that office. Left in, the map's copy of a closed
    branch would keep its neighbourhood served.
    """
    table = bank_table(banks)
    known = pd.concat([t[["lat", "lon"]] for t in (branches, listed) if t is not None]).dropna()
    if table.empty:
        return table
    metres = nearest_places(table["lat"], table["lon"], known["lat"], known["lon"])[1][:, 0]
    own = {_plain(brand) for brand in branches["brand"].unique()} - {""}
    is_own = np.array([_plain(brand) in own for brand in table["brand"]])
    is_known = table["branch_id"].isin(branches["branch_id"]) | (metres <= SAME_OFFICE)
    return table[~is_own & ~is_known].reset_index(drop=True)


def _plain(brand: str) -> str:
    """The same for “Crèdit Andorrà” and “Credit Andorra Bank”."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", brand.casefold()) if not unicodedata.combining(c)
    )
    return "".join(word for word in re.findall(r"\w+", letters) if word not in _GENERIC_WORDS)
