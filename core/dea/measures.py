"""From a table to checked, scaled arrays, one set for each group of branches that are compared."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common.words import count, isolated, listing
from ..errors import InputError, InputFault
from .restrictions import restriction_rows
from .settings import DeaSettings

_MAX_CELLS_NAMED = 20  # in each column


@dataclass(frozen=True)
class Group:
    """Branches that are compared with each other. Those that cannot be scored are in no group."""

    brand: str | None
    rows: np.ndarray  # positions in the table
    inputs: np.ndarray  # divided by `scale`
    outputs: np.ndarray
    scale: np.ndarray  # the mean of each input, then each output, over the benchmarks
    is_benchmark: np.ndarray  # False where left out of the frontier
    restrictions: np.ndarray  # rows r with r·(v, u) ≤ 0, for the scaled columns


@dataclass(frozen=True)
class Measures:
    """The chosen measures of a table, checked and split into groups."""

    ids: list[str]
    table: pd.DataFrame
    names: tuple[str, ...]  # inputs, then outputs
    input_count: int
    actual: np.ndarray  # as in the table
    inverted: np.ndarray  # by column
    groups: list[Group]

    def labels(self, rows: Iterable[int]) -> list[str]:
        return [_branch_label(self.table, row) for row in rows]


def measure_label(name: str) -> str:
    """A column's name for people: “floor_area” is “Floor area”."""
    words = name.replace("_", " ").strip() or name
    return words[0].upper() + words[1:] if words.islower() else words


def unusable_branches(table: pd.DataFrame, settings: DeaSettings) -> tuple[str, ...]:
    """List the ids of the branches whose cells stop the scoring until they are fixed or left out.

    Args:
        table: A row for each branch, with `branch_id` and the measures.
        settings: The measures, and the branches that are left out already.
    """
    if not settings.ready or not set(settings.measures) <= set(table):
        return ()
    ids = table["branch_id"].astype(str)[~_cells(table, settings)[2].all(axis=1)]
    return tuple(ids[~ids.isin(settings.left_out)])


def read_measures(table: pd.DataFrame, settings: DeaSettings) -> Measures:
    """Check and scale the chosen measures. Raises an InputError that names every unusable cell."""
    _check_choice(table, settings)
    inputs, outputs = settings.sides
    names, m = inputs + outputs, len(inputs)
    ids = table["branch_id"].astype(str).tolist()
    left_out = set(settings.left_out)
    is_benchmark = np.array([branch_id not in left_out for branch_id in ids])
    actual, inverted, valid = _cells(table, settings)
    if not valid[is_benchmark].all():
        raise InputError(_bad_cells(table, names, actual, ~valid & is_benchmark[:, None]))

    values = np.divide(1, actual, out=actual.copy(), where=inverted & valid)
    # One branch that makes something from nothing would push every other score to 0.
    usable = valid.all(axis=1) & (values[:, :m] > 0).any(axis=1)
    groups = []
    for brand, member in _memberships(table, settings):
        rows = np.flatnonzero(member & usable)
        if is_benchmark[rows].any():
            means = values[rows[is_benchmark[rows]]].mean(axis=0)
            scale = np.where(means > 0, means, 1.0)
            x, y = np.split(values[rows] / scale, [m], axis=1)
            groups.append(
                Group(brand, rows, x, y, scale, is_benchmark[rows], restriction_rows(settings, scale))
            )
    if not groups:
        raise InputError(
            "No branch is left to compare with: each has 0 for every input or is left out of the frontier. "
            "Choose other inputs, or put some branches back."
        )
    return Measures(ids, table, names, m, actual, inverted, groups)


def _cells(table: pd.DataFrame, settings: DeaSettings) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The measures' values, which columns are inverted, and which cells can be used."""
    inputs, outputs = settings.sides
    names = inputs + outputs
    inverted = np.array([name in settings.undesirable and name in outputs for name in names])
    actual = np.column_stack([pd.to_numeric(table[name], errors="coerce").astype(float) for name in names])
    return actual, inverted, np.isfinite(actual) & np.where(inverted, actual > 0, actual >= 0)


def _branch_label(table: pd.DataFrame, row: int) -> str:
    branch_id = isolated(str(table["branch_id"].iloc[row]))
    name = table["name"].iloc[row] if "name" in table else ""
    return f"“{isolated(name)}” ({branch_id})" if isinstance(name, str) and name else f"“{branch_id}”"


def _memberships(table: pd.DataFrame, settings: DeaSettings) -> list[tuple[str | None, np.ndarray]]:
    if not settings.by_brand:
        return [(None, np.ones(len(table), dtype=bool))]
    codes, brands = pd.factorize(table["brand"], use_na_sentinel=False)
    return [(str(brand), codes == code) for code, brand in enumerate(brands)]


def _check_choice(table: pd.DataFrame, settings: DeaSettings) -> None:
    problems = []
    if not settings.ready:
        problems.append(InputFault("Scores need at least one input and one output.", "Choose them."))
    if table.empty:
        problems.append(InputFault("There are no branches to score.", "Add a row for each branch."))
    for name in settings.measures:
        if name not in table:
            numeric = listing(map(str, table.select_dtypes("number").columns), most=20) or "none"
            problems.append(InputFault(f"There is no column “{name}”.", f"Columns of numbers: {numeric}."))
        elif name in settings.inputs and name in settings.outputs + settings.undesirable:
            problems.append(InputFault("It is both an input and an output.", "Keep one.", column=name))
    if settings.by_brand and "brand" not in table:
        problems.append(InputFault("Scoring brand by brand needs a brand column.", "Add one, or pool them."))
    if problems:
        raise InputError(problems)


def _bad_cells(
    table: pd.DataFrame, names: tuple[str, ...], actual: np.ndarray, bad: np.ndarray
) -> list[InputFault]:
    problems = []
    for column, name in enumerate(names):
        rows = np.flatnonzero(bad[:, column])
        for row in rows[:_MAX_CELLS_NAMED]:
            what, remedy = _fault(table[name].iloc[row], actual[row, column])
            problems.append(InputFault(f"Branch {_branch_label(table, row)} {what}.", remedy, column=name))
        if len(rows) > _MAX_CELLS_NAMED:
            more = count(len(rows) - _MAX_CELLS_NAMED, "more branch")
            problems.append(InputFault(f"The value is unusable for {more}.", column=name))
    return problems


def _fault(cell: object, number: float) -> tuple[str, str]:
    if pd.isna(cell) or not str(cell).strip():
        return "has no value", "Fill it in, drop this measure, or leave the branch out."
    if not np.isfinite(number):
        return f"has “{cell}”, which is not a number", "Replace it with one."
    if number < 0:
        return f"has {number:,.10g}, and a measure cannot be negative", "Correct it, or leave the branch out."
    return "has 0, which cannot be inverted", "Treat undesirable outputs as inputs instead."
