"""How fast each kind of road is driven or walked."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..common.values import Value
from ..common.words import listing

Mode = Literal["drive", "walk"]

# In km/h, under OpenStreetMap's names. Stored streets know a kind by its position, so add only at the end.
USUAL_SPEEDS: dict[Mode, dict[str, float]] = {
    "drive": {
        "motorway": 90,
        "trunk": 85,
        "primary": 65,
        "secondary": 55,
        "tertiary": 40,
        "motorway_link": 45,
        "trunk_link": 40,
        "primary_link": 30,
        "secondary_link": 25,
        "tertiary_link": 20,
        "unclassified": 25,
        "residential": 25,
        "living_street": 10,
        "service": 15,
        "ferry": 10,
        "off_road": 15,
        "straight_line": 30,
    },
    "walk": {"street": 5, "path": 5, "steps": 3, "ferry": 10, "off_road": 5, "straight_line": 3.8},
}
OFF_ROAD = "off_road"  # between a place and its nearest road
_STRAIGHT_LINE = "straight_line"  # for a place that no road serves
MODE_NAMES: dict[Mode, str] = {"drive": "Driving", "walk": "Walking"}


class Speeds(Value):
    """The mode of travel and its speeds.

    `by_kind` holds only the speeds, in km/h, that differ from the usual ones. A speed of 0 closes that kind
    of road. A road with a posted limit is driven at `limit_share` of it, unless that share is 0.
    """

    mode: Mode = "drive"
    by_kind: dict[str, Annotated[float, Field(ge=0, le=200)]] = Field(default_factory=dict)
    limit_share: float = Field(default=0.8, ge=0, le=1.5)
    signal_seconds: float = Field(default=5, ge=0, le=300)  # lost at each traffic signal, when driving

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        kinds = USUAL_SPEEDS[self.mode]
        if unknown := [kind for kind in self.by_kind if kind not in kinds]:
            raise ValueError(f"There is no speed called “{unknown[0]}”. The speeds are {listing(kinds, 30)}")
        for kind, speed in self.by_kind.items():
            if speed < 0.5 and (speed or kind in (OFF_ROAD, _STRAIGHT_LINE)):
                raise ValueError(f"The speed “{kind}” must be at least 0.5 km/h")
        if 0 < self.limit_share < 0.05:
            raise ValueError("The share of the posted limit must be at least 0.05, or 0 to ignore limits")
        return self

    @property
    def table(self) -> dict[str, float]:
        """The speed of every kind of road, in km/h."""
        return USUAL_SPEEDS[self.mode] | self.by_kind

    @property
    def straight_line(self) -> float:
        """The km/h at which a straight line stands in for a route."""
        return self.table[_STRAIGHT_LINE]
