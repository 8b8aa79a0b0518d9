"""When no plan exists: the rules named do clash, no fewer do, and the values offered are the nearest."""

from itertools import combinations

import pytest

from branchfold.core import samples
from branchfold.core.merger import ClashError, MergerProblem, Rules, Search, cheapest_plan
from branchfold.core.merger.diagnosis import diagnose
from tests.merger.brute_force import cheapest, every_plan
from tests.merger.networks import random_problem, street

OFF = dict(Rules(min_spacing=0))
RULES = [
    *("min_spacing", "locks", "least_closures", "most_closures", "budget", "least_saving"),
    *("max_transfer", "within_region", "access_distance", "hard_limit", "fairness"),
]
# The next value that is stricter than the one offered.
STRICTER = {"budget": -1, "most_closures": -1, "least_closures": 1, "least_saving": 1, "fairness": 0.002}
STRICTER |= {"max_transfer": -1, "access_distance": -1}


def clash_of(problem, fairness=0.0):
    with pytest.raises(ClashError) as raised:
        cheapest_plan(problem, fairness)
    return raised.value.clash


def has_plan(problem, fairness, **changes):
    return cheapest(every_plan(problem.with_rules(**changes)), fairness) is not None


def has_plan_under(problem, fairness, kept):
    off = {rule: OFF[rule] for rule in RULES[:-1] if rule not in kept}
    off |= {} if "min_spacing" in kept else {"spacing_by_region": {}}
    return has_plan(problem, fairness if "fairness" in kept else 0, **off)


@pytest.mark.parametrize("first_seed", range(0, 40, 10))
def test_random_clashes_against_brute_force(first_seed):
    cases = [(random_problem(seed), 0.7 * (seed % 2)) for seed in range(first_seed, first_seed + 10)]
    cases = [case for case in cases if not has_plan(*case)]
    assert cases
    for problem, level in cases:
        clash = clash_of(problem, level)
        assert clash.is_smallest and not has_plan_under(problem, level, clash.rules)
        in_force = [rule for rule in RULES if rule == "fairness" or getattr(problem.rules, rule) != OFF[rule]]
        assert all(
            has_plan_under(problem, level, kept) for kept in combinations(in_force, len(clash.rules) - 1)
        )
        assert clash.remedies
        for remedy in clash.remedies:
            changes = {"fairness": level} | remedy.changes
            assert has_plan(problem, **changes) == remedy.is_enough
            for rule in remedy.changes.keys() & STRICTER.keys() if remedy.is_enough else ():
                assert not has_plan(problem, **changes | {rule: changes[rule] + STRICTER[rule]})


def test_the_budget_that_would_work():
    qom = MergerProblem.of(samples.qom(), Rules(budget=180_000, most_closures=70))
    clash = clash_of(qom, 0.5)
    assert set(clash.rules) == {"min_spacing", "budget", "fairness"}
    assert "A budget of at least 182,190 would work." in str(clash)


def test_two_locked_branches_too_close_can_be_waived():
    problem = street({"A1": 0, "B1": 320.5, "B2": 900}, {"locks": dict.fromkeys(["A1", "B1", "B2"], "open")})
    clash = clash_of(problem)
    assert clash.branches == ("A1", "B1")
    assert [remedy.phrase for remedy in clash.remedies] == [
        "waiving the spacing for that pair",
        "a minimum spacing of at most 320 m",
    ]
    assert all(cheapest_plan(problem.with_rules(**remedy.changes)).cost == 0 for remedy in clash.remedies)


def test_only_the_locks_at_fault_and_the_stranded_branch_are_named():
    locks = {"A1": "open", "B1": "closed", "B2": "closed"}
    problem = street(
        {"A1": 0, "B1": 600, "A2": 1200, "B2": 4000.5}, {"locks": locks, "access_distance": 1000}
    )
    clash = clash_of(problem)
    assert (clash.rules, clash.branches) == (("access_distance", "locks"), ("B2",))
    assert str(clash).splitlines()[1:] == [
        "At best, B2 would have no open branch in reach.",
        "An access distance of at least 2,801 m would work.",
        "Unlocking B2 would work.",
    ]


def test_an_unreachable_level_of_fairness():
    clash = clash_of(
        street({"A1": 0, "B1": 9, "A2": 900, "B2": 1800, "B3": 2700}, {"branch_tolerance": 1}), 0.9
    )
    assert (clash.rules, clash.branches) == (("min_spacing", "fairness"), ("A1", "B1"))
    assert "A fairness of at most 0.833 would work." in str(clash)


def test_branches_at_one_address_need_the_spacing_dropped():
    clash = clash_of(street({"A1": 0, "B1": 0}, {"most_closures": 0}))
    assert [remedy.phrase for remedy in clash.remedies] == [
        "dropping the minimum spacing",
        "allowing 1 closure",
    ]


def test_the_hard_limit_offers_wider_tolerances():
    problem = street({"A1": 0, "B1": 9, "A2": 900}, {"hard_limit": True})
    assert "Tolerances of 0.5 for branches and 0.5 for people would work." in str(clash_of(problem))


def test_a_diagnosis_that_is_cut_short_says_so():
    problem = street({"A1": 0, "B1": 9}, {"budget": 5, "most_closures": 1})
    clash = diagnose(problem, 0, Search(), cancelled=lambda: True)
    assert not clash.is_smallest and not clash.remedies and "fewer rules may be at fault" in str(clash)
