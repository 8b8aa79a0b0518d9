"""A network, its weights and its rules, checked against each other and ready to solve."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..common import words
from ..common.values import Sendable, fingerprint
from ..errors import InputError, InputFault
from ..geo import Floats, Pairs, Rows
from ..intake import Assumptions, fill_assumptions
from ..network import Network
from .neighbours import conflicts_of, locks_of
from .rules import Rules

Flags = NDArray[np.bool_]
Counts = NDArray[np.int64]

PAY_SHARE_OF_OPERATING_COST = 0.55


@dataclass(frozen=True, eq=False)
class MergerProblem(Sendable):
    """Every array has one entry for each branch, in the network's order."""

    network: Network
    rules: Rules
    weight: Floats
    staff: Counts
    room: Counts  # places for people from other branches
    closure_cost: Floats
    transfer_cost: Floats
    layoff_cost: Floats
    assumed: tuple[str, ...] = ()  # a sentence for each figure that is not the user's own

    @classmethod
    def of(
        cls,
        network: Network,
        rules: Rules | None = None,
        weights: ArrayLike | None = None,
        assumptions: Assumptions | None = None,
    ) -> "MergerProblem":
        """Without `weights`, a branch weighs its `efficiency`, or 1 if the network has no such column."""
        filled = fill_assumptions(network, assumptions or Assumptions())
        table, assumed = filled.branches, tuple(filled.assumed)
        if weights is None:
            weights, note = _efficiency_column(network)
            assumed += note
        staff = table["staff"].to_numpy(dtype=np.int64)
        return cls(
            network,
            rules or Rules(),
            np.asarray(weights, dtype=float),
            staff,
            table["capacity"].to_numpy(dtype=np.int64) - staff,
            table["closure_cost"].to_numpy(dtype=float),
            table["transfer_cost"].to_numpy(dtype=float),
            table["layoff_cost"].to_numpy(dtype=float),
            assumed,
        )

    def __post_init__(self) -> None:
        if problems := rule_problems(self.network, self.rules):
            raise InputError(problems)
        if self.weight.shape != self.staff.shape or not np.all(np.isfinite(self.weight) & (self.weight >= 0)):
            raise InputError("Give one weight for each branch, each a number of 0 or more.")

    def __len__(self) -> int:
        return len(self.staff)

    def with_rules(self, **changes: Any) -> "MergerProblem":
        return replace(self, rules=self.rules.changed(**changes))

    @cached_property
    def fingerprint(self) -> str:
        arrays = (self.weight, self.staff, self.room, self.closure_cost, self.transfer_cost, self.layoff_cost)
        return fingerprint(self.network.fingerprint, self.rules, *(array.tobytes() for array in arrays))

    @cached_property
    def ids(self) -> list[str]:
        return self.network.branches["branch_id"].tolist()

    @cached_property
    def brand(self) -> Rows:
        """Each branch's position in `network.brands`."""
        return pd.factorize(self.network.branches["brand"])[0]

    @cached_property
    def counts_for_fairness(self) -> Flags:
        """For each brand."""
        return np.array([brand not in self.rules.exempt_brands for brand in self.network.brands])

    @cached_property
    def pool(self) -> Rows:
        """People move only between branches of one pool."""
        if self.rules.within_region:
            return pd.factorize(self.network.branches["region"])[0]
        return np.zeros(len(self), dtype=np.intp)

    @cached_property
    def pools(self) -> list[Rows]:
        """The rows of each pool."""
        return list(pd.Series(self.pool).groupby(self.pool).indices.values())

    @cached_property
    def conflicts(self) -> Pairs:
        return conflicts_of(self.network, self.rules)

    @cached_property
    def locks(self) -> dict[str, str]:
        return locks_of(self.network, self.rules)

    def locked(self, state: str) -> Flags:
        flags = np.zeros(len(self), dtype=bool)
        flags[[self.network.row_of[branch] for branch, lock in self.locks.items() if lock == state]] = True
        return flags

    @cached_property
    def operating_cost(self) -> Floats | None:
        """None unless every branch has one."""
        costs = self.network.branches.get("operating_cost")
        return None if costs is None or costs.isna().any() else costs.to_numpy(dtype=float)

    @property
    def yearly_pay(self) -> float:
        """Of one person: the user's figure, or else assumed from the operating costs."""
        if self.rules.yearly_pay is not None:
            return self.rules.yearly_pay
        if self.operating_cost is None or not self.staff.any():
            return 0.0
        return float(f"{PAY_SHARE_OF_OPERATING_COST * self.operating_cost.sum() / self.staff.sum():.3g}")

    def by_brand(self, amounts: ArrayLike) -> Floats:
        return np.bincount(self.brand, np.asarray(amounts, dtype=float), len(self.network.brands)).astype(
            float
        )


def _efficiency_column(network: Network) -> tuple[Floats, tuple[str, ...]]:
    given = network.branches.get("efficiency")
    if given is None or given.isna().all():
        return np.ones(len(network.branches)), ()
    blank = [network.labels[row] for row in np.flatnonzero(given.isna())]
    note = (
        f"Efficiency is empty for {words.listing(blank)}, and is assumed to be the median, "
        f"{given.median():.3g}."
    )
    return given.fillna(given.median()).to_numpy(dtype=float), (note,) if blank else ()


def rule_problems(network: Network, rules: Rules) -> list[InputFault]:
    """Rules that name something the network lacks, or need a column that it lacks."""
    table, problems = network.branches, []
    regions = table["region"] if "region" in table else pd.Series("", index=table.index)
    named = (
        ("branch", {*rules.locks, *(branch for pair in rules.waived for branch in pair)}, network.row_of),
        ("brand", set(rules.exempt_brands), network.brands),
        ("region", set(rules.spacing_by_region), dict.fromkeys(regions[regions != ""].unique())),
    )
    for kind, names, known in named:
        if unknown := sorted(names - set(known)):
            choices = f"The file has {words.listing(known)}." if known else f"The file has no {kind} column."
            problems.append(
                InputFault(f"The rules name an unknown {kind}: {words.listing(unknown)}.", choices)
            )

    def lacking(rule: str, column: str, blank: pd.Series) -> None:
        if blank.any():
            who = (
                "the file"
                if blank.all()
                else words.listing(network.labels[row] for row in np.flatnonzero(blank))
            )
            problems.append(
                InputFault(
                    f"{rule} needs each branch's {column}, and there is none for {who}.",
                    "Add it, or drop the rule.",
                )
            )

    if rules.within_region:
        lacking("Keeping staff within their region", "region", regions == "")
    if rules.least_saving is not None:
        lacking(
            "A least yearly saving",
            "operating cost",
            table.reindex(columns=["operating_cost"]).isna().any(axis=1),
        )
    return problems
