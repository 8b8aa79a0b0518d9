"""The sample of each siting model. data/siting/README.md gives their origins."""

from dataclasses import dataclass
from pathlib import Path

from ..common.values import Value
from .expansion import ExpansionRules
from .location_problem import LocationRules
from .office_problem import OfficeRules
from .sources import Source

_FOLDER = Path(__file__).resolve().parents[2] / "data" / "siting"


@dataclass(frozen=True)
class Sample:
    folder: str
    about: str
    origins: dict[str, str]  # for each table, a sentence on where its figures come from
    rules: Value

    def source(self, table: str) -> Source:
        return Source.at(_FOLDER / self.folder / f"{table}.csv")


MELLAT = Sample(
    "mellat",
    "Six Bank Mellat candidates with their published measures, and 58 synthetic branches in western Iran.",
    {
        "candidates": "The candidates' measures are the Mellat study's; their positions are approximate.",
        "branches": "The 58 branches, with their positions and penalties, are synthetic.",
    },
    OfficeRules(
        radius=120_000,
        offices=3,
        inputs=("staff", "deposits", "interest_paid"),
        outputs=("loans", "interest_received", "fees", "arrears_inverted"),
    ),
)
TEHRAN = Sample(
    "tehran",
    "The judgements published for east Tehran, with 18 synthetic districts.",
    {
        "districts": "The 18 districts, with their demands, capacities and costs, are synthetic.",
        "amenities": "The amenities are synthetic.",
        "judgements": "The weights start from the Tehran study's survey.",
    },
    ExpansionRules(budget=50_000, max_branches=22),
)
THREE_FACILITIES = Sample(
    "three_facilities",
    "A published example: three facilities, five sites, eight customers and two products.",
    dict.fromkeys(
        ("options", "demand", "transport"), "The sample is a paper's numerical example, not real data."
    ),
    LocationRules(inputs=("in_1", "in_2", "in_3"), outputs=("out_1", "out_2")),
)
