"""How a study shows distances and brands' names. Nothing here changes a plan."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field, StringConstraints

from .values import Value

LONGEST_SHORT_NAME = 24
_SHORT_ENOUGH, _TOO_LONG = 12, 20
_LEGAL_FORM = re.compile(
    r"[, ]+(national association|n\.? ?a|company|co|inc|ltd|limited|plc|ag|s\.?a|f\.?s\.?b)\.?$",
    re.IGNORECASE,
)
_TRADE = re.compile(r"(?<! and)(?<! &) (bank (and|&) trust|bank|trust)$", re.IGNORECASE)


class Presentation(Value):
    miles: bool | None = None  # None is miles for an FDIC file, and kilometres for any other
    short_names: dict[str, Annotated[str, StringConstraints(min_length=1, max_length=LONGEST_SHORT_NAME)]] = (
        Field(default_factory=dict)
    )

    def names_for(self, brands: Sequence[str]) -> dict[str, str]:
        """Each brand's short name: the user's, or else a suggestion. Two that would read alike stay whole."""
        short = {brand: self.short_names.get(brand) or shortened(brand) for brand in brands}
        uses = Counter(short.values())
        return {brand: name if uses[name] == 1 else brand for brand, name in short.items()}


def shortened(brand: str) -> str:
    """A long name without its legal form or its trade, and then, if it is still long, its initials."""
    name = brand
    for ending in (_LEGAL_FORM, _TRADE):
        if len(name) > _SHORT_ENOUGH:
            name = ending.sub("", name).removeprefix("The ")
    parts = name.replace(" and ", " & ").split()
    if (
        len(name) > _TOO_LONG
        and "&" in parts
        and all(re.fullmatch(r"&|[A-Z][\w'-]*", part) for part in parts)
    ):
        return "".join(part[0] for part in parts)
    return name or brand
