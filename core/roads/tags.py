"""What OpenStreetMap's tags say about who may use a way, in which direction and how fast."""

import re
from functools import lru_cache
from typing import NamedTuple, Protocol

from .speeds import USUAL_SPEEDS, Mode

FORWARD, BACKWARD = 1, 2
MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")

_KIND = {
    mode: {kind: position for position, kind in enumerate(kinds)} for mode, kinds in USUAL_SPEEDS.items()
}
_RANK = {name + link: rank for rank, name in enumerate(MAIN_ROADS) for link in ("", "_link")}
_STREETS = {*_RANK, "unclassified", "residential", "living_street", "service", "road"}
_PATHS = {"footway", "path", "pedestrian", "track", "cycleway", "bridleway", "corridor", "platform"}
_WALKED = ("street", "path", "steps")
# The most specific key comes first, and the first that is present decides.
_ACCESS_KEYS = {"drive": ("motorcar", "motor_vehicle", "vehicle", "access"), "walk": ("foot", "access")}
_BARRED = {"no", "private", "agricultural", "forestry", "emergency", "military", "delivery", "psv", "bus"}
_BARRED |= {"permit", "use_sidepath"}
_SOLID = {
    "drive": {"bollard", "block", "jersey_barrier", "cycle_barrier", "stile", "turnstile", "kissing_gate"}
    | {"bus_trap", "chain", "log", "debris", "wall", "fence"},
    "walk": {"wall", "fence"},
}
_SURFACE_SPEEDS = {  # the most that can be driven, in km/h
    **dict.fromkeys(("unpaved", "gravel", "pebblestone", "ground", "dirt", "grass", "sett"), 40),
    **dict.fromkeys(("cobblestone", "earth", "sand", "rocky"), 25),
    "mud": 10,
}
_POSTED = re.compile(r"\s*(\d{1,3}(?:\.\d+)?)\s*(mph)?")


class Tags(Protocol):
    def get(self, key: str, /) -> str | None: ...


class WayUse(NamedTuple):
    kind: int  # its position in USUAL_SPEEDS
    rank: int  # its position in MAIN_ROADS, or their number for a minor road
    directions: int  # FORWARD, BACKWARD or their sum
    posted: int = 0  # the speed limit in km/h, or 0
    surface: int = 0  # the most km/h that the surface allows, or 0


def way_use(tags: Tags, mode: Mode) -> WayUse | None:
    """How a way can be travelled, or None if the public cannot drive or walk it."""
    highway, allowed = tags.get("highway"), _allowed(tags, mode)
    if allowed is False:
        return None
    rank = _RANK.get(highway or "", len(MAIN_ROADS))
    if highway is None:
        is_ferry = tags.get("route") == "ferry" and (allowed or mode == "walk")
        return WayUse(_KIND[mode]["ferry"], rank, FORWARD + BACKWARD) if is_ferry else None
    if mode == "walk":
        is_motorway = highway.startswith("motorway") or tags.get("motorroad") == "yes"
        if is_motorway and tags.get("foot") is None:
            return None
        kind = "street" if highway in _STREETS else "path" if highway in _PATHS else highway
        return WayUse(_KIND[mode][kind], rank, FORWARD + BACKWARD) if kind in _WALKED else None
    if highway not in _STREETS or tags.get("area") == "yes" or tags.get("service") == "emergency_access":
        return None
    return WayUse(
        _KIND[mode]["unclassified" if highway == "road" else highway],
        rank,
        _directions(tags, highway),
        _posted(tags.get("maxspeed")),
        _SURFACE_SPEEDS.get(tags.get("surface") or "", 0),
    )


def blocks(tags: Tags, mode: Mode) -> bool:
    """Whether a node is a barrier that the public cannot pass."""
    if (barrier := tags.get("barrier")) is None:
        return False
    allowed = _allowed(tags, mode)
    return barrier in _SOLID[mode] if allowed is None else not allowed


def _allowed(tags: Tags, mode: Mode) -> bool | None:
    for key in _ACCESS_KEYS[mode]:
        if (value := tags.get(key)) is not None:
            return not _BARRED.issuperset(part.strip() for part in value.split(";"))
    return None


def _directions(tags: Tags, highway: str) -> int:
    oneway = tags.get("oneway")
    if oneway in ("-1", "reverse"):
        return BACKWARD
    if oneway is None:
        implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
        return FORWARD if implied else FORWARD + BACKWARD
    return FORWARD if oneway in ("yes", "true", "1") else FORWARD + BACKWARD


@lru_cache(maxsize=512)
def _posted(maxspeed: str | None) -> int:
    if not (found := _POSTED.match(maxspeed or "")):
        return 0
    return min(round(float(found[1]) * (1.609344 if found[2] else 1)), 200)
