import pytest

from branchfold.core import samples
from branchfold.core.merger import Decisions, audited_plan, plan_front
from branchfold.core.study import Settings


def test_the_stored_front_is_the_solvers_and_passes_the_audit():
    problem, stored = Settings().problem(samples.qom()), samples.qom_front()
    solved = plan_front(problem, Settings().search)
    assert (stored.complete, stored.ceiling) == (solved.complete, solved.ceiling)
    for kept, found in zip(stored.plans, solved.plans, strict=True):
        assert (kept.cost, kept.gap, kept.level) == (found.cost, found.gap, found.level)
        assert kept.fairness == pytest.approx(found.fairness)
        audited = audited_plan(problem, Decisions.of(problem, kept))
        assert (audited.cost, audited.fairness) == pytest.approx((kept.cost, kept.fairness))
        assert [share.people_laid_off for share in audited.brands] == [s.people_laid_off for s in kept.brands]
