"""Which places have a low income, and how a plan treats them against the rest."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common import words
from ..geo import Floats
from ..network import Network
from .access import Access
from .customers import Customers
from .population import Population
from .settings import ImpactSettings
from .topic import MissingData
from .units import finite, percent

LOW, OTHER, UNKNOWN = "Low income", "Other", "Income not known"
NO_INCOMES = MissingData(
    "To compare low-income areas with the rest, add population points with a column “income” or “low_income”."
)


@dataclass(frozen=True, eq=False)
class IncomeGroups:
    """LOW, OTHER or UNKNOWN for each population point and each branch, and the definition that was used."""

    of_points: np.ndarray
    of_branches: np.ndarray
    definition: str


def income_groups(network: Network, population: Population, settings: ImpactSettings) -> IncomeGroups | None:
    """Put each point in its group, and each branch in its nearest inhabited point's. None without incomes."""
    people, blank = np.array(population.people), [None] * len(population.name)
    income, is_low = (np.array(given or blank, float) for given in (population.income, population.low_income))
    meanings = ["marked so in the table of population points"] if population.low_income else []
    known = ~np.isnan(income)
    if (unmarked := np.isnan(is_low) & known).any() and people[known].any():
        limit, meaning = _income_limit(income[known], people[known], settings)
        is_low[unmarked] = income[unmarked] < limit
        meanings.append(meaning)
    if not meanings or not people.any():
        return None
    of_points = np.select([is_low == 1, is_low == 0], [LOW, OTHER], UNKNOWN)
    nearest = population.nearest_to(network.branches)
    of_branches = np.where(nearest >= 0, of_points[nearest], UNKNOWN)
    definition = (
        f"Low income means {' or, where unmarked, '.join(meanings)}. "
        "A branch belongs to the area of its nearest population point."
    )
    return IncomeGroups(of_points, of_branches, definition)


def _income_limit(income: Floats, people: Floats, settings: ImpactSettings) -> tuple[float, str]:
    if (limit := settings.low_income_below) is not None:
        return limit, f"an income below {words.money(limit)}"
    median = float(np.quantile(income, 0.5, weights=people, method="inverted_cdf"))
    limit = settings.low_income_share * median
    return limit, (
        f"an income below {words.money(limit)}, which is {percent(settings.low_income_share)} of the "
        f"population-weighted median of the whole table, {words.money(median)}"
    )


@dataclass(frozen=True, eq=False)
class LowIncome:
    """`figures` has a row for each income group.

    Its columns are branches, closed, rate (the share closed), to_successor (the mean), people, losing
    (access), further (the people whose nearest branch of any bank closes) and extra (their mean extra way).
    """

    groups: IncomeGroups
    figures: pd.DataFrame
    access: Access
    customers: Customers

    @property
    def gap(self) -> float | None:
        """The low-income closure rate less the rest's. None unless both have branches."""
        gap = self.figures.at[LOW, "rate"] - self.figures.at[OTHER, "rate"]
        return None if np.isnan(gap) else float(gap)

    @property
    def assumed(self) -> tuple[str, ...]:
        return (self.groups.definition,)

    def sentences(self, currency: str = "") -> list[str]:
        low, other = self.figures.loc[LOW], self.figures.loc[OTHER]
        if self.gap is None:
            lacking = "outside low-income areas" if low["branches"] else "in a low-income area"
            closures = f"No branch is known to stand {lacking}, so closure rates cannot be compared."
        else:
            closures = (
                f"Low-income areas lose {percent(low['rate'])} of their branches ({low['closed']:,.0f} of "
                f"{low['branches']:,.0f}), and other areas {percent(other['rate'])} "
                f"({other['closed']:,.0f} of {other['branches']:,.0f})."
            )
        said = [closures, "Nobody in either loses access."]
        if low["losing"] + other["losing"]:
            losing = words.count(low["losing"], "person loses", "people lose")
            said[1] = f"In low-income areas {losing} access, and in other areas {other['losing']:,.0f}."
        if not np.isnan(low["extra"] + other["extra"]):
            text = self.access.display_unit.text
            said.append(
                f"Those whose nearest bank closes go {text(low['extra'])} further in low-income areas, and "
                f"{text(other['extra'])} in others."
            )
        if unknown := self.figures.at[UNKNOWN, "closed"]:
            said.append(f"The area's income is not known for {words.count(unknown, 'more closure')}.")
        return said

    def tables(self) -> dict[str, pd.DataFrame]:
        figures, unit, between = self.figures, self.access.display_unit, self.customers.display_unit
        columns = {
            "Area": figures.index,
            "Branches": figures["branches"],
            "Closed": figures["closed"],
            "Closed (%)": finite(100 * figures["rate"], 1),
            f"To successor ({between.name})": between.cells(figures["to_successor"]),
            "People": figures["people"],
            "Lose access": figures["losing"],
            "Lose access (%)": finite(100 * figures["losing"] / figures["people"], 2),
            "Go further": figures["further"],
            f"Extra way ({unit.name})": unit.cells(figures["extra"]),
        }
        shown = (figures.index != UNKNOWN) | (figures["branches"] + figures["people"] > 0)
        return {"Low income": pd.DataFrame(columns)[shown].reset_index(drop=True)}


def low_income_of(
    access: Access | MissingData,
    customers: Customers,
    population: Population | None,
    settings: ImpactSettings,
) -> LowIncome | MissingData:
    groups = None if population is None else income_groups(customers.problem.network, population, settings)
    if isinstance(access, MissingData) or groups is None:
        return NO_INCOMES
    points, rows = access.points, {}
    extra = points["after"] - points["today"]
    for group in (LOW, OTHER, UNKNOWN):
        people, closed = points["people"] * (groups.of_points == group), groups.of_branches[customers.closed]
        measured = (extra > 0) & np.isfinite(extra) & (people > 0)
        rows[group] = {
            "branches": int((groups.of_branches == group).sum()),
            "closed": int((closed == group).sum()),
            "to_successor": pd.Series(customers.extra[(closed == group) & customers.listed]).mean(),
            "people": people.sum(),
            "losing": people[access.loses].sum(),
            "further": people[extra > 0].sum(),
            "extra": np.average(extra[measured], weights=people[measured]) if measured.any() else np.nan,
        }
    figures = pd.DataFrame.from_dict(rows, orient="index")
    return LowIncome(groups, figures.assign(rate=figures["closed"] / figures["branches"]), access, customers)
