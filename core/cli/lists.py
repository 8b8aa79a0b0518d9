"""Options that take a list, whose names may themselves hold commas."""

import re
from typing import Literal

from ..errors import InputError, InputFault

# A quotation mark counts only at the start of a name or value, as in a CSV file.
_ITEM = re.compile(r'(?:(?:^|(?<=[,=]))\s*"(?:[^"]|"")*"|[^,])+')
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_ASSIGNMENT = re.compile(r'(\s*"(?:[^"]|"")*"[^=]*|[^=]*)=(.*)', re.DOTALL)


def split_list(option: str | None) -> tuple[str, ...]:
    """The items between commas. One in double quotes may hold commas."""
    return tuple(_unquoted(item) for item in _ITEM.findall(option or "") if item.strip())


def assignments(
    option: str, text: str | None, example: str, commas_in: Literal["names", "values"] = "names"
) -> dict[str, str]:
    """A list of NAME=VALUE whose names, or else whose values, may hold commas without quotes.

    "Richmond, VA=300,Elm, KS=500" has commas in its names, and "brand=Bank, legal,lat=Y" in its values.

    Raises:
        InputError: if some text belongs to no NAME=VALUE.
    """
    return dict(assignment_pairs(option, text, example, commas_in))


def assignment_pairs(
    option: str, text: str | None, example: str, commas_in: Literal["names", "values"] = "names"
) -> list[tuple[str, str]]:
    """Like `assignments`, where a name may come more than once."""
    pairs: list[list[str]] = []
    loose: list[str] = []
    for item in filter(str.strip, _ITEM.findall(text or "")):
        whole = _QUOTED.fullmatch(item.strip())
        if found := _ASSIGNMENT.fullmatch(_unquoted(item) if whole else item):
            pairs.append([",".join([*loose, found[1]]), found[2]])
            loose = []
        elif pairs and commas_in == "values":
            pairs[-1][1] += f",{item}"
        elif pairs and not loose and re.fullmatch(r"[\d.]+", item):
            what = f"{option} cannot read “{pairs[-1][1]},{item}”."
            raise InputError(InputFault(what, "Write numbers without commas."))
        else:
            loose.append(item)
    if loose:
        what = f"{option} cannot read “{','.join(loose).strip()}”."
        raise InputError(InputFault(what, f"Write it like {example}."))
    return [(_unquoted(name), _unquoted(value)) for name, value in pairs]


def _unquoted(text: str) -> str:
    quoted = _QUOTED.match(text := text.strip())
    rest = text[quoted.end() :] if quoted else ""
    return quoted[1].replace('""', '"') + rest if quoted and rest[:1] in ("", ":") else text
