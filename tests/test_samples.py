from dataclasses import replace

import pytest

from branchfold.core import samples
from branchfold.core.competition import screen
from branchfold.core.dea import suggest_measures
from branchfold.core.intake import ReadOptions, load_network
from branchfold.core.merger import Decisions, audited_plan, best_plan, plan_front
from branchfold.core.samples.indiana_sample import generated_files
from branchfold.core.study import Settings


def test_the_stored_front_is_the_solvers_and_passes_the_audit():
    problem, stored = Settings().problem(samples.qom()), samples.qom_front()
    solved = plan_front(problem, Settings().search)
    assert (stored.complete, stored.ceiling) == (solved.complete, solved.ceiling)
    for kept, found in zip(stored.plans, solved.plans, strict=True):
        assert (kept.cost, kept.gap, kept.level) == (found.cost, found.gap, pytest.approx(found.level))
        assert kept.fairness == pytest.approx(found.fairness)
        audited = audited_plan(problem, Decisions.of(problem, kept))
        assert (audited.cost, audited.fairness) == pytest.approx((kept.cost, kept.fairness))
        assert [share.people_laid_off for share in audited.brands] == [s.people_laid_off for s in kept.brands]


def test_the_synthetic_sample_is_what_its_generator_makes():
    for file, text in generated_files().items():
        assert file.read_text(encoding="utf-8") == text


def test_the_synthetic_sample_reads_cleanly_and_trips_a_screen():
    network = samples.indiana()
    assert network.warnings == () and len(network.brands) == 2 and len(network.branches) > 200
    markets = screen(network).markets
    assert 0 < markets["trips_1995"].sum() < len(markets) / 2
    assert suggest_measures(network.branches).ready and all(samples.indiana_population().income)


def test_the_synthetic_sample_is_labelled_however_it_is_opened():
    picked = load_network(samples.INDIANA_FILE, ReadOptions(brands=("Elm Trust", "Birch Bank")))
    assert {"deposits", "lat", "brand"} <= set(samples.marked_if_sample(picked).synthetic)
    own = replace(picked, branches=picked.branches.assign(brand="Ours"))
    assert samples.marked_if_sample(own).synthetic == ()


def test_the_synthetic_samples_stored_front_passes_the_audit_and_ends_at_the_best_plan():
    network, stored = samples.indiana(), samples.indiana_front()
    problem = samples.indiana_settings(network).problem(network)
    for kept in stored.plans:
        audited = audited_plan(problem, Decisions.of(problem, kept))
        for figure in ("value", "deposits_at_risk", "fairness"):
            assert getattr(audited, figure) == pytest.approx(getattr(kept, figure))
    assert stored.complete and stored.plans[-1].value == pytest.approx(best_plan(problem).value, rel=0.005)
