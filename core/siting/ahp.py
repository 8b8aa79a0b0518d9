"""Weights from pairwise judgements (Saaty's analytic hierarchy process)."""

import itertools
import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from ..common.values import Value
from ..common.words import isolated, listing
from ..errors import InputError, InputFault
from ..geo import Floats

# The mean consistency index of random matrices, by size.
RANDOM_INDEX = (0, 0, 0, 0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59)
RANDOM_INDEX_SOURCE = "Saaty (1980)"
CONSISTENT_UP_TO = 0.1
TOP_OF_SCALE = 9.0
_ROUNDING = 0.06  # lets 0.13 stand opposite 8, and 0.11 opposite 9
_RECIPROCAL_TOLERANCE = 1e-3  # such a pair stands as given, so that published figures come out as printed
_LARGEST_RATIO = 1e6


class Judgements(Value):
    """A square matrix of pairwise judgements or votes. Build it with `judgements`, which checks it.

    cells[i][j] is how many times as much i matters as j or, with `votes`, how many people prefer i to j.
    """

    criteria: tuple[str, ...]
    cells: tuple[tuple[float, ...], ...]
    votes: bool = False

    @model_validator(mode="after")
    def _is_square(self) -> Self:
        if {len(self.cells), *map(len, self.cells)} != {len(self.criteria)}:
            raise ValueError("The matrix needs a row and a column for each criterion")
        return self

    @property
    def unanimous_ratio(self) -> float:
        """The top of Saaty's scale, or the survey's widest margin if that is wider."""
        votes = np.array(self.cells)
        return float(np.max(votes / np.where(votes.T > 0, votes.T, np.inf), initial=TOP_OF_SCALE))

    @property
    def ratios(self) -> Floats:
        cells = np.array(self.cells, dtype=float)
        if not self.votes:
            return cells
        against, cap = cells.T, self.unanimous_ratio
        divided = cells / np.where(against > 0, against, 1)
        return np.select([cells == against, against == 0, cells == 0], [1.0, cap, 1 / cap], divided)

    def with_cell(self, row: int, column: int, value: float) -> "Judgements":
        """Change one cell. A judgement's mirror cell becomes its reciprocal; a vote's is unchanged."""
        cells = np.array(self.cells, dtype=float)
        if not self.votes:
            cells[column, row] = np.nan
        cells[row, column] = value
        return judgements(self.criteria, cells, self.votes)

    def with_criteria(self, criteria: Sequence[str]) -> "Judgements":
        """Change the criteria, keeping the judgements among those that stay. New ones start equal."""
        cells = np.full((len(criteria), len(criteria)), 0.0 if self.votes else 1.0)
        new = [k for k, name in enumerate(criteria) if name in self.criteria]
        old = [self.criteria.index(criteria[k]) for k in new]
        cells[np.ix_(new, new)] = (
            np.reshape(self.cells, (len(self.criteria),) * 2)[np.ix_(old, old)] if old else 0
        )
        return judgements(criteria, cells, self.votes)


class JudgementForms(Value):
    """The editor's direct judgements and survey votes, both kept so that switching loses neither."""

    direct: Judgements | None = None
    survey: Judgements | None = None
    votes: bool = False

    def current(self, criteria: Sequence[str] = ()) -> Judgements | None:
        """The form in use, started from the other if need be, or else with `criteria` all equal."""
        if self.votes and self.survey:
            return self.survey
        if not self.votes and (known := self.direct or self.survey):
            return judgements(known.criteria, known.ratios) if known.votes else known
        names = self.direct.criteria if self.direct else criteria
        if not 2 <= len(names) < len(RANDOM_INDEX):
            return None
        return judgements(names, np.full((len(names), len(names)), float(not self.votes)), self.votes)

    def holding(self, given: Judgements) -> "JudgementForms":
        """These forms with `given` stored and in use."""
        return self.changed(votes=given.votes, **{"survey" if given.votes else "direct": given})


class Inconsistency(Value):
    """The judgement that agrees least with the rest."""

    first: str
    second: str
    stated: float  # how many times as much the first matters
    implied: float  # by the other judgements
    ratio_if_changed: float  # the consistency ratio with the implied value

    def __str__(self) -> str:
        return (
            f"The most inconsistent judgement is that {isolated(self.first)} matters "
            f"{ratio_text(self.stated)} times as much as {isolated(self.second)}. The others imply "
            f"{ratio_text(self.implied)}, which would bring the ratio to {self.ratio_if_changed:.3f}."
        )


class Priorities(Value):
    """The criteria's weights, and how consistent the judgements behind them are."""

    weights: dict[str, float]  # they sum to 1
    eigenvalue: float
    consistency_ratio: float
    doubt: Inconsistency | None = None  # only when the judgements are inconsistent
    notes: tuple[str, ...] = ()


def ratio_text(ratio: float) -> str:
    """Format a ratio as 1/3 where it is such a fraction, and otherwise to three figures."""
    if ratio < 1 and math.isclose(1 / ratio, round(1 / ratio), rel_tol=1e-4):
        return f"1/{round(1 / ratio)}"
    return np.format_float_positional(ratio, 3 if ratio < 100 else 6, fractional=False, trim="-")


def parse_ratio(text: str) -> float:
    """Read a typed judgement or count, such as 3, 0.5, 0,5 or 1/3. Raises InputError otherwise."""
    if re.search(r"(?<!\d)[1-9]\d{0,2},\d{3}(?!\d)", text):
        raise InputError(InputFault(f"The comma in “{text}” could mean two things.", "Type it without one."))
    try:
        over, _, under = text.replace(",", ".").partition("/")
        return float(Fraction(float(over)) / Fraction(float(under or 1)))
    except (ValueError, ZeroDivisionError, OverflowError):
        raise InputError(
            InputFault(f"“{text}” is not a number.", "Type one such as 3, 0.5 or 1/3.")
        ) from None


def judgements(criteria: Sequence[str], cells: ArrayLike, votes: bool = False) -> Judgements:
    """Check a square matrix of pairwise judgements or votes.

    Args:
        criteria: The names of 2 to 15 criteria.
        cells: How many times as much each row matters as each column. One cell of each pair may be NaN.
        votes: The cells count the people who prefer the row to the column.

    Raises:
        InputError: With every pair that is empty, out of range or not reciprocal.
    """
    given = np.array(cells, dtype=float)
    if not 2 <= len(criteria) < len(RANDOM_INDEX):
        raise InputError(
            f"Pairwise comparison takes 2 to {len(RANDOM_INDEX) - 1} criteria, and there are {len(criteria)}."
        )
    if len({name.casefold() for name in criteria}) < len(criteria):
        raise InputError("Two criteria have the same name. Rename one.")
    diagonal = np.nan_to_num(np.diag(given), nan=0.0 if votes else 1.0)
    if not votes and not diagonal.any():
        raise InputError("The diagonal is 0, so these look like survey votes. Load them as votes (--votes).")
    if not votes and (odd := np.flatnonzero(diagonal != 1).tolist()):
        raise InputError(
            InputFault(f"“{criteria[k]}” against itself is {diagonal[k]:g}.", "Make it 1.") for k in odd
        )
    if votes and (diagonal == 1).all() and np.nanmax(np.abs(given * given.T - 1), initial=0) <= _ROUNDING:
        raise InputError("These are pairwise judgements, not counts of votes. Load them as judgements.")
    checked, problems = np.zeros_like(given) if votes else np.ones_like(given), []
    for i, j in itertools.combinations(range(len(criteria)), 2):
        one, other = given[i, j], given[j, i]
        if fault := (_fault_in_votes if votes else _fault_in_judgement)(one, other):
            problems.append(InputFault(f"“{criteria[i]}” against “{criteria[j]}” {fault[0]}.", fault[1]))
        elif votes or abs(one * other - 1) <= _RECIPROCAL_TOLERANCE:
            checked[i, j], checked[j, i] = one, other
        else:  # the larger of the two has lost fewer digits to rounding
            ratio = 1 / other if np.isnan(one) or other > one else one
            checked[i, j], checked[j, i] = ratio, 1 / ratio
    if problems:
        raise InputError(problems)
    return Judgements(criteria=tuple(criteria), cells=tuple(map(tuple, checked.tolist())), votes=votes)


def _fault_in_judgement(one: float, other: float) -> tuple[str, str] | None:
    stated = [value for value in (one, other) if not np.isnan(value)]
    if not stated:
        return "is empty", "Fill in one of the pair's two cells."
    if odd := [value for value in stated if not 1 / _LARGEST_RATIO <= value <= _LARGEST_RATIO]:
        return f"has {odd[0]:g}", "Use a positive ratio, usually from 1/9 to 9."
    if abs(one * other - 1) > _ROUNDING:
        return (
            f"is {one:g}, but the reverse is {other:g} and not {ratio_text(1 / one)}",
            "Correct one, or leave it empty.",
        )
    return None


def _fault_in_votes(one: float, other: float) -> tuple[str, str] | None:
    if not (0 <= one < math.inf and 0 <= other < math.inf):
        return "lacks a count of votes", "Give 0 or more in both of the pair's cells."
    return None


def _principal(matrix: Floats) -> tuple[float, Floats]:
    values, vectors = np.linalg.eig(matrix)
    largest = values.real.argmax()
    vector = vectors[:, largest].real
    return float(values[largest].real), vector / vector.sum()


def _consistency_ratio(eigenvalue: float, size: int) -> float:
    return max(0.0, round((eigenvalue - size) / (size - 1) / RANDOM_INDEX[size], 12)) if size > 2 else 0.0


def _most_inconsistent(criteria: Sequence[str], ratios: Floats) -> Inconsistency:
    """Leave each judgement out in turn (Harker), and see what the rest imply and how well that fits."""
    candidates = []
    for i, j in itertools.permutations(range(len(ratios)), 2):
        if ratios[i, j] > 1 or (ratios[i, j] == 1 and i < j):
            without = ratios.copy()
            without[[i, j], [j, i]], without[[i, j], [i, j]] = 0, 2
            eigenvalue, weights = _principal(without)
            candidates.append(
                Inconsistency(
                    first=criteria[i],
                    second=criteria[j],
                    stated=ratios[i, j],
                    implied=weights[i] / weights[j],
                    ratio_if_changed=_consistency_ratio(eigenvalue, len(ratios)),
                )
            )
    # Among equals, as any three criteria are, prefer the change that stays nearest the scale.
    return min(candidates, key=lambda one: (round(one.ratio_if_changed, 9), abs(math.log(one.implied))))


def _notes_on_votes(given: Judgements) -> tuple[str, ...]:
    by_sides: list[list[str]] = [[], [], []]  # pairs on which no side, one side or both have votes
    for i, j in itertools.combinations(range(len(given.criteria)), 2):
        sides = (given.cells[i][j] > 0) + (given.cells[j][i] > 0)
        by_sides[sides].append(f"“{given.criteria[i]}” against “{given.criteria[j]}”")
    unasked, unanimous, _ = map(listing, by_sides)
    cap = ratio_text(given.unanimous_ratio)
    notes = (
        unasked and f"Nobody voted on {unasked}; such a pair counts as equal.",
        unanimous and f"The vote is unanimous on {unanimous}; such a pair is capped at {cap} to 1.",
    )
    return tuple(filter(None, notes))


def prioritise(given: Judgements) -> Priorities:
    """Weigh the criteria by the principal eigenvector of their checked judgements.

    The consistency ratio is (λ − n) / (n − 1) / random index.
    """
    ratios = given.ratios
    eigenvalue, weights = _principal(ratios)
    ratio = _consistency_ratio(eigenvalue, len(ratios))
    return Priorities(
        weights=dict(zip(given.criteria, weights.tolist(), strict=True)),
        eigenvalue=eigenvalue,
        consistency_ratio=ratio,
        doubt=_most_inconsistent(given.criteria, ratios) if ratio > CONSISTENT_UP_TO else None,
        notes=_notes_on_votes(given) if given.votes else (),
    )
