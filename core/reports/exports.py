"""The forms in which a proposal leaves Branchfold, by file suffix."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ..proposal import Proposal
from .briefing import briefing
from .geojson import geojson
from .workbook import workbook


class Export(NamedTuple):
    label: str
    write: Callable[[Proposal], bytes]
    shows_front: bool = True


EXPORTS = {
    ".html": Export("Briefing", briefing),
    ".xlsx": Export("Excel workbook", workbook),
    ".geojson": Export("GeoJSON", geojson, shows_front=False),
}


def file_name(name: str, suffix: str) -> str:
    """Letters and digits of any script, which every file system accepts."""
    return ("-".join(re.findall(r"\w+", name))[:80] or "plan") + suffix
