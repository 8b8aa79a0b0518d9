"""The banks that an extract lists (amenity=bank), as a branch file or as competitors."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..common.values import Value
from ..geo import nearest_places
from .tags import Tags

SAME_OFFICE = 30.0  # metres within which a mapped bank is taken to be one that is already listed
SETTLEMENTS = ("city", "town", "village", "suburb", "quarter")
_SAME_SETTLEMENT = 3000.0  # metres
_GENERIC_WORDS = {"bank", "the", "de", "of", "sa", "plc", "ltd", "بانک"}


class Bank(Value):
    branch_id: str  # n, w or r for a node, way or relation, then its OpenStreetMap id
    brand: str  # empty if the map names none
    name: str
    lat: float
    lon: float


class Settlement(NamedTuple):
    name: str
    lat: float
    lon: float


def bank_names(tags: Tags) -> dict[str, str]:
    """The brand of a mapped bank, its name, and its place if the map gives one."""
    brand = (tags.get("brand") or tags.get("name") or tags.get("operator") or "").strip()
    place = tags.get("branch") or tags.get("addr:street") or tags.get("addr:city") or ""
    return {"brand": brand, "name": (tags.get("name") or brand).strip(), "place": place.strip()}


def named_banks(mapped: list[dict[str, Any]], settlements: list[Settlement]) -> tuple[Bank, ...]:
    """Banks with one spelling for each brand, and a name that says where each one is.

    `mapped` holds the fields of Bank and of `bank_names`. The map mostly names a branch after its bank alone.
    """
    commonest: dict[str, str] = {}
    for brand, _ in Counter(bank["brand"] for bank in mapped).most_common():
        commonest.setdefault(_spelling(brand), brand)
    nearby = [""] * len(mapped)
    if mapped and settlements:
        names, lat, lon = zip(*settlements, strict=True)
        found, metres = nearest_places([b["lat"] for b in mapped], [b["lon"] for b in mapped], lat, lon)
        nearby = np.where(metres[:, 0] <= _SAME_SETTLEMENT, np.array(names)[found[:, 0]], "").tolist()
    return tuple(
        Bank(
            branch_id=bank["branch_id"],
            brand=commonest[_spelling(bank["brand"])],
            name=", ".join(filter(None, [bank["name"], bank["place"] or settlement])),
            lat=bank["lat"],
            lon=bank["lon"],
        )
        for bank, settlement in zip(mapped, nearby, strict=True)
    )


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


def _words(brand: str) -> list[str]:
    """Without case, accents, punctuation or a remark in brackets, and with one word for “bank”."""
    letters = unicodedata.normalize("NFKD", re.sub(r"(?<=\S)\s*\(.*\)", "", brand).casefold())
    unaccented = re.sub("[\u0300-\u036f]", "", letters)
    spaced = "".join(" " if unicodedata.category(letter)[0] in "PZ" else letter for letter in unaccented)
    return re.sub(r"ban(k|c[ao]?|que)\b", " bank", spaced).split()


def _spelling(brand: str) -> str:
    """The same for “MoraBanc (Seu Social)” and “Mora Bank”."""
    return "".join(_words(brand))


def _plain(brand: str) -> str:
    """The same for “Crèdit Andorrà” and “Credit Andorra Bank”."""
    return "".join(word for word in _words(brand) if word not in _GENERIC_WORDS)
