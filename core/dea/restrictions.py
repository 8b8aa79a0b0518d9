"""Limits on the weights: read from sentences, checked against each other, and scaled for the solver."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..common.words import listing
from ..errors import InputError, InputFault
from .highs import Status, add_columns, new_model, run
from .settings import DeaSettings, Restriction

_RELATIONS = {
    "at least": ("at least", "no less than", ">=", "≥"),
    "at most": ("at most", "no more than", "<=", "≤"),
    "exactly": ("exactly", "equal to", "equals", "="),
    "between": ("between",),
}
_RELATION_OF = {spelling: relation for relation, spellings in _RELATIONS.items() for spelling in spellings}
_NUMBER = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?|\d*\.?\d+(?:e[-+]?\d+)?)"
_RATIO = rf"{_NUMBER}(?: ?/ ?{_NUMBER})?"


def parse_restrictions(text: str, measures: Sequence[str]) -> tuple[Restriction, ...]:
    """Read weight restrictions from sentences.

    Args:
        text: One sentence a line, such as "staff at least 3 × deposits" or "a between 0.5 and 2 × b".
        measures: The names that the sentences may use.

    Raises:
        InputError: With every sentence that cannot be read.
    """
    found: list[Restriction] = []
    problems: list[InputFault] = []
    for sentence in filter(None, map(str.strip, text.splitlines())):
        try:
            found += _parse(sentence, measures)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return tuple(dict.fromkeys(found))


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def _parse(sentence: str, measures: Sequence[str]) -> list[Restriction]:
    measure_of = {_plain(name): name for name in measures}
    name = "|".join(map(re.escape, measure_of))
    match = re.fullmatch(
        rf"[\"“]?({name})[\"”]? ?(?:is )?({'|'.join(_RELATION_OF)}) ?"
        rf"(?:({_RATIO})(?: and ({_RATIO}))? ?(?:×|x|\*|times)? ?)?[\"“]?({name})[\"”]?\.?",
        _plain(sentence),
    )
    if not match or (match[2] == "between") != bool(match[4]):
        first, second, *_ = (*measures, "staff", "deposits")
        remedy = (
            f"Write it like “{first} at least 3 × {second}”, with “at least”, “at most” or “exactly”, a "
            f"positive number, and two of the chosen measures: {listing(measures, most=20)}."
        )
        raise InputError(InputFault(f"The restriction “{sentence}” is not understood.", remedy))
    measure, other = measure_of[match[1]], measure_of[match[5]]
    if measure == other:
        raise InputError(InputFault(f"“{sentence}” compares a measure with itself.", "Name two measures."))
    limits: list[tuple[Any, float]] = [(_RELATION_OF[match[2]], _ratio(match[3] or "1"))]
    if match[4]:
        limits = list(zip(("at least", "at most"), sorted(map(_ratio, match.group(3, 4))), strict=True))
    if not all(0 < ratio < math.inf for _, ratio in limits):
        raise InputError(InputFault(f"“{sentence}” has no usable ratio.", "Give a number above 0."))
    return [Restriction(measure=measure, relation=how, ratio=ratio, other=other) for how, ratio in limits]


def _ratio(text: str) -> float:
    top, _, bottom = text.replace(",", "").partition("/")
    return float(top) / float(bottom or 1) if float(bottom or 1) else math.inf


def _inequalities(restrictions: Sequence[Restriction]) -> Iterator[tuple[str, float, str]]:
    """Yield each restriction as (a, k, b), meaning weight of a ≥ k × weight of b."""
    for rule in restrictions:
        if rule.relation != "at most":
            yield rule.measure, rule.ratio, rule.other
        if rule.relation != "at least":
            yield rule.other, 1 / rule.ratio, rule.measure


def _contradict(restrictions: Sequence[Restriction], names: Sequence[str]) -> bool:
    """Whether a chain of restrictions makes a weight exceed itself (Floyd-Warshall on logarithms)."""
    longest = np.full((len(names), len(names)), -np.inf)
    for larger, ratio, smaller in _inequalities(restrictions):
        cell = names.index(larger), names.index(smaller)
        longest[cell] = max(longest[cell], math.log(ratio))
    for via in range(len(names)):
        longest = np.maximum(longest, longest[:, [via]] + longest[[via], :])
    return bool((longest.diagonal() > 1e-12).any())


def _check(restrictions: Sequence[Restriction], names: Sequence[str]) -> None:
    if unknown := [rule for rule in restrictions if not {rule.measure, rule.other} <= set(names)]:
        raise InputError(
            InputFault(
                f"“{rule}” names a measure that is not chosen.", "Choose it, or remove the restriction."
            )
            for rule in unknown
        )
    if _contradict(restrictions, names):
        needed = list(restrictions)
        for rule in restrictions:
            rest = [other for other in needed if other is not rule]
            needed = rest if _contradict(rest, names) else needed
        sentences = listing((f"“{rule}”" for rule in needed), most=len(needed))
        raise InputError(
            InputFault(f"The restrictions {sentences} contradict each other.", "Loosen or remove one.")
        )


def restriction_rows(settings: DeaSettings, scale: np.ndarray) -> np.ndarray:
    """The restrictions and the floor as rows r with r·(v, u) ≤ 0, for columns divided by `scale`."""
    inputs, outputs = settings.sides
    names = inputs + outputs
    _check(settings.restrictions, names)
    per_unit = np.diag(1 / scale)
    rows = [
        ratio * per_unit[names.index(smaller)] - per_unit[names.index(larger)]
        for larger, ratio, smaller in _inequalities(settings.restrictions)
    ]
    if settings.weight_floor:
        is_input = np.arange(len(names)) < len(inputs)
        rows += list(settings.weight_floor * (is_input[:, None] == is_input) - np.eye(len(names)))
    matrix = np.reshape(rows, (-1, len(names)))
    matrix /= np.abs(matrix).max(axis=1, keepdims=True)
    if settings.weight_floor and not _admit_positive_weights(matrix):
        most = max(len(inputs), len(outputs))
        why = (
            f"{most} measures cannot each have it"
            if settings.weight_floor * most > 1
            else "the restrictions contradict it"
        )
        raise InputError(
            InputFault(
                f"The weight floor of {100 * settings.weight_floor:g}% is too high: {why}.", "Lower it."
            )
        )
    return matrix


def _admit_positive_weights(rows: np.ndarray) -> bool:
    model = new_model(np.full(len(rows), -np.inf), np.zeros(len(rows)))
    add_columns(model, rows.T, lower=1.0)
    return bool(run(model) == Status.kOptimal)
