"""The fast path against one SciPy LP per branch, and what must hold of any scores."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from branchfold.core.dea import Restriction, analyse, common_weights, score

seeds = st.integers(0, 2**32 - 1)
models = st.fixed_dictionaries(
    {
        "returns": st.sampled_from(["constant", "variable"]),
        "orientation": st.sampled_from(["input", "output"]),
    }
)


def branches(seed, most=14):
    """Small whole numbers, full of ties and zeros, or sizes spread over several orders of magnitude."""
    random = np.random.default_rng(seed)
    n, m, s = random.integers(2, most), random.integers(1, 4), random.integers(1, 4)
    if seed % 2:
        values = random.integers(0, 4, (n, m + s)).astype(float)
        values[~values[:, :m].any(axis=1), 0] = 1
        values[~values[:, m:].any(axis=1), m] = 1
    else:
        values = random.lognormal(0, 0.7, (n, m + s)) * random.lognormal(0, 1.5, (n, 1))
    return values[:, :m], values[:, m:], random


def multiplier_form(x, y, p, settings, extra_rows=()):
    """The textbook LP over (v, u, u0) for branch p, on the raw data."""
    rows = np.hstack([-x, y, np.ones((len(x), 1))])
    rows = np.vstack([np.delete(rows, p, axis=0) if settings.super_efficiency else rows, *extra_rows])
    used, made = np.r_[x[p], 0 * y[p], 0], np.r_[0 * x[p], y[p], 0]
    u0 = np.r_[0 * x[p], 0 * y[p], 1]
    bounds = [(0, None)] * (len(u0) - 1) + [(None, None) if settings.returns == "variable" else (0, 0)]
    by_input = settings.orientation == "input"
    cost, normal = (-made - u0, used) if by_input else (used - u0, made)
    found = linprog(cost, rows, np.zeros(len(rows)), [normal], [1], bounds)
    if found.status or (not by_input and found.fun < 1e-9):
        return None
    return -found.fun if by_input else found.fun


@given(seeds, models, st.booleans(), st.booleans())
def test_scores_equal_one_lp_per_branch(case, seed, model, is_super, restricted):
    x, y, random = branches(seed)
    rules, extra = [], []
    if restricted and x.shape[1] > 1:
        ratio = random.uniform(0.2, 5)
        rules = [Restriction(measure="x0", relation="at least", ratio=ratio, other="x1")]
        extra = [np.r_[-1, ratio, np.zeros(x.shape[1] + y.shape[1] - 1)]]
    table, settings = case(x, y, super_efficiency=is_super, restrictions=rules, **model)
    found = score(table, settings)
    expected = [multiplier_form(x, y, p, settings, extra) for p in range(len(x))]
    np.testing.assert_allclose(np.array(found.scores, float), np.array(expected, float), rtol=1e-6, atol=1e-8)
    weights, efficiency = np.array(found.weights), found.efficiency
    assert np.isfinite(weights).all() and (weights >= 0).all()
    assert weights == pytest.approx(np.where(np.isnan(efficiency), weights.max(), efficiency))


@given(seeds, models)
def test_scores_ignore_units_order_and_a_dominated_branch(case, seed, model):
    x, y, random = branches(seed, most=60)
    plain = np.array(score(*case(x, y, **model)).scores)
    x_units, y_units = (10.0 ** random.integers(-9, 10, side.shape[1]) for side in (x, y))
    assert score(*case(x * x_units, y * y_units, **model)).scores == pytest.approx(plain)
    order = random.permutation(len(x))
    assert score(*case(x[order], y[order], **model)).scores == pytest.approx(plain[order])
    worse = score(*case(np.vstack([x[0] * 7 + 1, x]), np.vstack([y[0] / 2, y]), **model))
    assert worse.scores[1:] == pytest.approx(plain)


@given(seeds, models)
def test_a_target_is_a_mix_of_peers_no_worse_than_the_branch_and_efficient(case, seed, model):
    x, y, _ = branches(seed, most=25)
    found, m = analyse(*case(x, y, **model)), x.shape[1]
    mixed = [sum(share * found.actual[peer] for peer, share in mix.items()) for mix in found.peers]
    np.testing.assert_allclose(found.targets, mixed, rtol=1e-4, atol=1e-5)
    assert (found.targets[:, :m] <= x + 1e-6).all() and (found.targets[:, m:] >= y - 1e-6).all()
    assert found.contributions[:, :m].sum(axis=1) == pytest.approx(1) or model["orientation"] == "output"
    with_targets = case(np.vstack([found.targets[:, :m], x]), np.vstack([found.targets[:, m:], y]), **model)
    assert score(*with_targets).scores[: len(x)] == pytest.approx([1] * len(x), abs=1e-5)


@given(seeds)
def test_common_weights_solve_the_printed_model_and_flatter_nobody(case, seed):
    x, y, _ = branches(seed * 2)
    n, width = len(x), x.shape[1] + y.shape[1]
    printed = linprog(
        np.r_[np.zeros(width), np.ones(n)],
        A_eq=np.hstack([-x, y, np.eye(n)]),
        b_eq=np.zeros(n),
        bounds=[(1, 1000)] * width + [(0, None)] * n,
    )
    found = common_weights(x, y, upper=1000)
    assert found.shortfalls.sum() == pytest.approx(printed.fun, abs=1e-6)
    assert found.scores == pytest.approx((y @ found.output_weights) / (x @ found.input_weights))
    shared = np.array(score(*case(x, y, common_weights=True, super_efficiency=True)).scores)
    assert (shared <= np.array(score(*case(x, y)).scores) + 1e-7).all()
    assert shared.max() == 1
    assert score(*case(x * 1e9, y, common_weights=True)).scores == pytest.approx(shared)
