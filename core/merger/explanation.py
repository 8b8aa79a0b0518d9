"""Why a branch closes or stays, what reversing that would do, and which branches every plan keeps."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..common import words
from ..common.progress import Progress
from ..geo import Pairs
from .audit import Decisions, yearly_saving
from .neighbours import adjacency, apart, listed_in, pairs_in_reach
from .plan import Plan
from .problem import Counts, MergerProblem
from .rules import Search
from .solve import cheapest_plan
from .wording import fairness_text, rule_phrase


@dataclass(frozen=True, eq=False)
class Explanation:
    problem: MergerProblem
    plan: Plan

    @cached_property
    def decisions(self) -> Decisions:
        return Decisions.of(self.problem, self.plan)

    @cached_property
    def nearest_rival(self) -> dict[int, tuple[int, float]]:
        """For each closed branch that is too close to an open one: the nearest such, and how far it is."""
        is_open, (first, second) = self.decisions.is_open, self.problem.conflicts
        decided = is_open[first] != is_open[second]
        first, second = first[decided], second[decided]
        closed, kept = np.where(is_open[first], second, first), np.where(is_open[first], first, second)
        lengths = apart(self.problem.network, Pairs(first, second))
        order = np.argsort(-lengths, kind="stable")  # the nearest is written last
        return dict(
            zip(
                closed[order].tolist(),
                zip(kept[order].tolist(), lengths[order].tolist(), strict=True),
                strict=True,
            )
        )

    def closing_reason(self, row: int) -> str:
        """In a few words, for a table."""
        network = self.problem.network
        if self.problem.ids[row] in self.problem.locks:
            return "Locked closed"
        if row in self.nearest_rival:
            rival, length = self.nearest_rival[row]
            return (
                f"Too close to {words.isolated(network.labels[rival])} "
                f"({words.distance(length, network.distances.unit)})"
            )
        return self._reason_without_a_rival(row)

    def reasons(self, row: int) -> list[str]:
        """Sentences about one branch; the first says what happens to it."""
        name = words.isolated(self.problem.network.labels[row])
        if self.decisions.is_open[row]:
            return [f"{name} stays open.", *self._reasons_to_stay(row), *self._arrivals(row)]
        return [f"{name} closes.", f"{self.closing_reason(row)}.", *self._departures(row)]

    def _reason_without_a_rival(self, row: int) -> str:
        problem, rules, decisions = self.problem, self.problem.rules, self.decisions
        if rules.least_closures is not None and len(self.plan.closed) <= rules.least_closures:
            return f"Closed to reach {rule_phrase(problem, 'least_closures')}"
        saving = yearly_saving(problem, decisions)
        if rules.least_saving is not None and saving is not None and problem.operating_cost is not None:
            own = (
                problem.operating_cost[row]
                - problem.yearly_pay * decisions.people[decisions.origin == row].sum()
            )
            if saving - own < rules.least_saving:
                return f"Closed to reach {rule_phrase(problem, 'least_saving')}"
        fairness_counted = self.plan.level > 0 or rules.hard_limit or self.plan.finished
        if fairness_counted and self._reopening_widens_the_shares(row):
            return "Closed to balance the brands' shares"
        if self.plan.gap > 0:
            return "No rule needs it closed; this plan is not proven cheapest"
        return "No rule needs it closed, but keeping it would save nothing"

    def _reopening_widens_the_shares(self, row: int) -> bool:
        problem, brand = self.problem, self.problem.brand[row]
        for whole, regained, shares in (
            (problem.weight, problem.weight[row], [share.branch_share for share in self.plan.brands]),
            (problem.staff, self._laid_off[row], [share.staff_share for share in self.plan.brands]),
        ):
            before = np.where(problem.counts_for_fairness, np.array(shares, dtype=float), np.nan)
            if not regained or np.isnan(before[brand]):
                continue
            after = before.copy()
            after[brand] += regained / problem.by_brand(whole)[brand]
            if np.nanmax(after) - np.nanmin(after) > np.nanmax(before) - np.nanmin(before):
                return True
        return False

    @cached_property
    def _laid_off(self) -> Counts:
        return self.decisions.laid_off(self.problem)

    def _reasons_to_stay(self, row: int) -> list[str]:
        reasons = ["It is locked open."] if self.problem.ids[row] in self.problem.locks else []
        if self.problem.rules.access_distance is not None:
            limit = words.distance(self.problem.rules.access_distance, self.problem.network.distances.unit)
            open_in_reach = self._reach @ self.decisions.is_open.astype(int)
            served = np.flatnonzero(
                self._reach[:, [row]].toarray().ravel() & ~self.decisions.is_open & (open_in_reach == 1)
            )
            if served.size:
                reasons.append(
                    "It is needed for access: "
                    f"it is the only open branch within {limit} of {self._names(served.tolist())}."
                )
            elif not open_in_reach[row]:
                reasons.append(f"It is needed for access: no other open branch is within {limit}.")
        if rivals := listed_in(adjacency(len(self.problem), self.problem.conflicts), row):
            closes = "closes" if len(rivals) == 1 else "close"
            return [*reasons, f"It is too close to {self._names(rivals)}, which {closes} instead."]
        return [*reasons, "No other branch is too close to it."]

    @cached_property
    def _reach(self) -> sparse.csr_array:
        return pairs_in_reach(
            self.problem.network, self.problem.rules.access_distance or 0, "distance for access"
        )

    def _arrivals(self, row: int) -> list[str]:
        moves = self.decisions
        here = moves.destination == row
        people = words.count(moves.people[here].sum(), "person", "people")
        return (
            [f"It takes in {people} from {self._names(moves.origin[here].tolist())}."] if here.any() else []
        )

    def _departures(self, row: int) -> list[str]:
        moves, sentences = self.decisions, []
        here = moves.origin == row
        if moved := int(moves.people[here].sum()):
            sentences.append(
                f"{words.count(moved, 'person moves', 'people move')} to "
                f"{self._names(moves.destination[here].tolist())}."
            )
        if laid_off := int(self.problem.staff[row]) - moved:
            sentences.append(f"{words.count(laid_off, 'person is', 'people are')} laid off.")
        return sentences

    def _names(self, rows: Sequence[int]) -> str:
        return words.listing(self.problem.network.labels[row] for row in rows)


def reversed_plan(
    problem: MergerProblem,
    plan: Plan,
    branch: str,
    search: Search | None = None,
    progress: Progress | None = None,
) -> Plan:
    """The cheapest plan at the same level of fairness in which this branch has the other fate."""
    locks = problem.rules.locks | {branch: "open" if branch in plan.closed else "closed"}
    return cheapest_plan(problem.with_rules(locks=locks), plan.level, search, progress)


def reversal_sentences(
    problem: MergerProblem, plan: Plan, other: Plan, branch: str, currency: str = ""
) -> list[str]:
    network, change = problem.network, other.cost - plan.cost
    name = words.isolated(network.labels[network.row_of[branch]])
    action = f"{'Keeping' if branch in plan.closed else 'Closing'} {name}"
    price = (
        f"costs {words.money(abs(change), currency)} {'more' if change > 0 else 'less'}"
        if change
        else "costs the same"
    )
    was, now = fairness_text(plan.fairness), fairness_text(other.fairness)
    fairness = f"stays at {was}" if was == now else f"goes from {was} to {now}"
    sentences = [f"{action} {price}, and fairness {fairness}."]
    before, after = set(plan.closed) - {branch}, set(other.closed) - {branch}
    for fate, flipped in (("Would close instead", after - before), ("Would now stay open", before - after)):
        if flipped:
            rows = sorted(network.row_of[other_branch] for other_branch in flipped)
            sentences.append(f"{fate}: {words.listing((network.labels[row] for row in rows), most=10)}.")
    if before == after:
        sentences.append("No other branch changes.")
    if abs(change) <= (margin := max(plan.gap * plan.cost, other.gap * other.cost)) and margin:
        sentences.append(
            f"The change in cost is within the search's margin of {words.money(margin, currency)}."
        )
    return sentences


@dataclass(frozen=True)
class Strategic:
    """The rows of the branches that every plan keeps open."""

    winners: tuple[int, ...]  # each wins a conflict in every plan
    unopposed: tuple[int, ...]  # never had one

    @classmethod
    def of(cls, problem: MergerProblem, plans: Sequence[Plan]) -> "Strategic":
        ever_closed = set().union(*(plan.closed for plan in plans))
        crowded = set(np.unique(np.concatenate(problem.conflicts)).tolist())
        kept = [row for row, branch in enumerate(problem.ids) if branch not in ever_closed]
        return cls(tuple(r for r in kept if r in crowded), tuple(r for r in kept if r not in crowded))
