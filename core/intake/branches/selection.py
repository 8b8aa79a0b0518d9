"""Pick banks, states or metro areas from a larger file by the names that a user gives."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence

from ...common import words
from ..findings import Finding, Log, quoted
from ..tables.spelling import name_key

_TAIL = re.compile(r"\s*(,.*|\(.*\))$")
_BRACKETS = re.compile(r"\s*\([^()]*\)$")


def pick(
    wanted: Sequence[str], known: Iterable[str], kind: str, log: Log, codes: Mapping[str, str] | None = None
) -> list[str]:
    """The known names meant. A name's tail (", National Association") may be left off if that is clear.

    A list split at commas breaks such names, so neighbours in `wanted` are first tried together.
    """
    names = [name for name in known if name]
    meaning: dict[str, list[str]] = {}
    for name in names:
        for short in {_TAIL.sub("", name), _BRACKETS.sub("", name)}:
            meaning.setdefault(name_key(short), []).append(name)
    meaning |= {name_key(code): [name] for code, name in (codes or {}).items() if code and name}
    meaning |= {name_key(name): [name] for name in names}

    picked, rest = [], list(wanted)
    while rest:
        span = next((n for n in (4, 3, 2) if n <= len(rest) and name_key(",".join(rest[:n])) in meaning), 1)
        asked, rest = ", ".join(rest[:span]), rest[span:]
        found = meaning.get(name_key(asked), [])
        if len(found) == 1:
            picked += found
            continue
        what = (
            f"{quoted(asked)} could be more than one {kind}."
            if found
            else f"The file has no {kind} called {quoted(asked)}."
        )
        close = found or _close_to(asked, names)
        remedy = (
            f"Did you mean {words.listing(map(quoted, close), 8).replace('” and “', '” or “')}?"
            if close
            else f"It has {words.listing(map(quoted, names), 8)}."
        )
        log.problems.append(Finding(what, remedy, ask="selection"))
    return list(dict.fromkeys(picked))


def _close_to(asked: str, names: list[str]) -> list[str]:
    return [name for name in names if name_key(asked) in name_key(name)] or difflib.get_close_matches(
        asked, names, 3, 0.7
    )
