"""The commands' options for rules, made from the rules' declarations."""

import re
from dataclasses import field, make_dataclass
from typing import Annotated, Any

from ..errors import InputError, InputFault
from ..rules import SETTINGS, Setting
from ..rules.rules import FAIRNESS
from .option_groups import in_panel

_KINDS: dict[str, tuple[Any, str | None]] = {
    "distance": (str | None, "DISTANCE"),
    "count": (int | None, "N"),
    "number": (float | None, "NUMBER"),
    "money": (float | None, "AMOUNT"),
    "share": (float | None, "SHARE"),
    "switch": (bool, None),
}
_SUFFIXES = {
    "": (1.0, None),
    "m": (1.0, "m"),
    "km": (1000.0, "m"),
    "mi": (1609.344, "m"),
    "min": (1.0, "min"),
}
_WITH_OPTIONS = {name: declared for name, declared in SETTINGS.items() if declared.flags}


def _field(name: str, declared: Setting) -> tuple[str, Any, Any]:
    kind, metavar = _KINDS[declared.unit]
    option = in_panel("Fairness" if declared.section == FAIRNESS else "Rules")(
        metavar, declared.help, *declared.flags
    )
    return name, Annotated[kind, option], field(default=False if kind is bool else None)


RuleOptions: Any = make_dataclass(
    "RuleOptions", [_field(*item) for item in _WITH_OPTIONS.items()], frozen=True
)


def given_rules(options: Any, unit: str) -> dict[str, Any]:
    """The fields of Rules that these options set. A distance with no suffix is in the network's `unit`."""
    given = {name: value for name in _WITH_OPTIONS if (value := getattr(options, name)) is not None}
    for name in [name for name in given if SETTINGS[name].unit == "distance"]:
        given[name], stated = read_distance(SETTINGS[name].flags[0], given[name], unit)
        if name == "min_spacing" and stated and unit != "m":
            given["distance_unit"] = stated
    return given


def read_distance(flag: str, text: str, unit: str) -> tuple[float, str | None]:
    number, suffix = re.fullmatch(r"(?s)(.*?)\s*(min|mi|km|m|)", text.strip()).groups()  # type: ignore[union-attr]
    size, stated = _SUFFIXES[suffix]
    example = "500, 2km or 1.5mi" if unit == "m" else "5min"
    try:
        amount = float(number) * size
    except ValueError:
        raise InputError(InputFault(f"{flag} cannot read “{text}”.", f"Write it like {example}.")) from None
    if stated not in (None, unit):
        measured = "distance" if unit == "m" else "minutes"
        raise InputError(
            InputFault(
                f"{flag} is {text}, but this network is measured in {measured}.", f"Write it like {example}."
            )
        )
    return amount, stated
