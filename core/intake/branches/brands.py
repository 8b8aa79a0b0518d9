"""Names that may be other spellings of a merging bank's."""

import re
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher

from ...common import words
from ..findings import Finding, Fix, Log, quoted
from ..tables.spelling import heading_key

_FILLERS = re.compile(
    r"(?i)\b(?:the|of|and|de|bank|banking|banco|banque|بان[کك]|national association|n\.? ?a|inc|corp\w*"
    r"|co|company|ltd|limited|plc|llc|s\.? ?a|ag|group|branch(?:es)?|list|\d{4})\b"
)
_MOST_COMPARED = 100


def warn_of_like_brands(
    merging: Mapping[str, int], others: Mapping[str, int], distinct: Iterable[str], log: Log
) -> None:
    """Warn where a name resembles that of a merging bank, and offer to join them.

    Args:
        merging: the rows of each merging brand, the largest first.
        others: the rows of each competitor.
        distinct: names that the user has said are banks of their own.
    """
    banks = list(merging)[:_MOST_COMPARED]
    parts = {name: _parts(name) for name in (*banks, *others)}
    settled = set(distinct)
    for place, name in enumerate((*banks, *others)):
        like = next((bank for bank in banks[:place] if _resemble(parts[bank], parts[name], name)), None)
        if like is None or name in settled:
            continue
        if name in merging:
            rows = words.count(merging[name], "row")
            what = f"{quoted(name)} ({rows}) and {quoted(like)} count as two brands."
        else:
            what = (
                f"{quoted(name)} ({words.count(others[name], 'row')}) counts as a competitor, "
                f"though its name is like {quoted(like)}."
            )
        fixes = (
            Fix(f"Both are {quoted(like)}", {"same_brands": {name: like}}),
            Fix("They are different banks", {"distinct_brands": (name,)}),
        )
        log.warnings.append(Finding(what, "If they are one bank, join them.", fixes=fixes))


def _parts(name: str) -> tuple[list[str], str]:
    """The words that tell a bank from others, and the initials of its whole name."""
    spaced = name.replace("_", " ")
    telling = [heading_key(word) for word in re.findall(r"[^\W_]+", _FILLERS.sub(" ", spaced))]
    every = re.findall(r"[^\W_]+", spaced.casefold())
    return telling or every, "".join(word[0] for word in every)


def _resemble(bank: tuple[list[str], str], other: tuple[list[str], str], name: str) -> bool:
    (ours, our_initials), (theirs, their_initials) = bank, other
    first, second = "".join(ours), "".join(theirs)
    if first == second:
        return True
    if min(len(first), len(second)) < 3:
        return False
    if first == their_initials or second == our_initials:
        return True
    # “Alder Bank - Northport” is a branch of Alder, but “Alder Valley Bank” is another bank.
    if re.search(r" [-–—|/] |[(,:]|(?i:bank) \w{3}", name) and theirs[: len(ours)] == ours:
        return True
    # A slip of a letter, though not “Pine Bank A” for “Pine Bank B”.
    labels = [[word for word in side if len(word) < 3 or word.isdigit()] for side in (ours, theirs)]
    if labels[0] != labels[1] or min(len(first), len(second)) < 4 or abs(len(first) - len(second)) > 1:
        return False
    same = sum(block.size for block in SequenceMatcher(None, first, second).get_matching_blocks())
    return first[0] == second[0] and max(len(first), len(second)) - same <= 1 and same >= 4
