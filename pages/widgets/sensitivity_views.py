"""The three analyses of the Sensitivity page. Each draws its settings and result, and returns its answer."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st
from pydantic import Field

from core import words
from core.figures.plan import MANY_MOVES, plan_view
from core.figures.sensitivity import cell_sentence, heat_map, robustness_view, surface_chart, sweep_charts
from core.merger import Robustness, Shaking, SpacingSweep, Surface, cost_surface, robustness, spacing_sweep
from core.merger.spacing import FAIRNESS_SECONDS
from core.merger.tables import branch_table, closure_table
from core.merger.wording import burden_sentence, plan_headline, plan_warnings, proof_sentence
from core.values import Value, fingerprint

from .display import plain, section, show_chart, show_lines, show_map, show_table
from .inputs import Fields, bound
from .plan_view import show_cost_and_balance
from .results import Task, computed, start_button
from .session import OpenStudy

_UNFINISHED = "This was stopped before it finished, so it is partial."


class Grids(Value):
    steps: int = Field(default=6, ge=2, le=21)
    spacings: int = Field(default=7, ge=2, le=50)
    widest_spacing: float | None = Field(default=None, gt=0)  # None is twice the minimum spacing


def _inputs(study: OpenStudy, *more: str | Value) -> str:
    search = study.settings.search.changed(points=2, grid="fairness")  # these two shape only the front
    return fingerprint(study.problem().fingerprint, search, *more)


def _offer_again(study: OpenStudy, task: Task) -> None:
    st.warning(_UNFINISHED)
    start_button(study, task, "Run it again")


def show_surface(study: OpenStudy) -> str:
    problem, currency = study.problem(), study.settings.currency
    steps = Fields.of_part(study, "grids", Grids).input(
        st.number_input, "steps", "Steps on each side", min_value=2, max_value=21, width=200
    )
    work = partial(cost_surface, problem, steps, study.settings.search)
    task = Task("surface", Surface, _inputs(study, str(steps)), work, sweep=True)
    surface = computed(
        study,
        task,
        "Work out the surface",
        preview=lambda so_far: show_chart(heat_map(so_far, currency=currency), "cells-so-far"),
    )
    if surface is None:
        return "Which costs more: fairness in branches, or fairness in people?"
    if any(cell.status == "pending" for cell in surface.cells):
        _offer_again(study, task)

    key = f"cell of {task.inputs}"
    chosen = st.session_state.get(key)
    flat, solid = st.columns(2)
    with flat:
        show_chart(heat_map(surface, chosen, currency), "cells", partial(st.session_state.__setitem__, key))
        st.caption(
            f"Click a cell to see its plan. {surface.solves} solves settled these {len(surface.cells)} cells."
        )
    with solid:
        show_chart(surface_chart(surface, currency), "surface")
    if chosen is not None:
        _show_cell(study, surface, chosen)
    return _surface_answer(surface, currency)


def _show_cell(study: OpenStudy, surface: Surface, position: int) -> None:
    problem, currency, cell = study.problem(), study.settings.currency, surface.cells[position]
    plan, asked = surface.plan_at(cell), f"At α ≥ {cell.alpha:g} and β ≥ {cell.beta:g}"
    if plan is None:
        st.info(plain(f"{asked}: {cell_sentence(surface, cell, currency).lower()}."))
        return
    section(f"{asked}: {plan_headline(plan, currency=currency)}")
    st.markdown(plain(burden_sentence(plan)))
    show_map(plan_view(problem, plan, len(plan.transfers) < MANY_MOVES), "cell")
    st.caption(plain(proof_sentence(plan)))
    show_lines(st.warning, plan_warnings(problem, plan))
    show_cost_and_balance(problem, plan, currency, "cell")
    show_table(closure_table(problem, plan), "closures.csv")


def _surface_answer(surface: Surface, currency: str) -> str:
    steps = len(surface.levels)
    corners = [surface.cells[position] for position in (0, steps * (steps - 1), steps - 1)]
    base, branches, people = (surface.plan_at(cell) if cell.status == "solved" else None for cell in corners)
    if base and branches and people:
        extra = [words.money(max(0.0, plan.cost - base.cost), currency) for plan in (branches, people)]
        return f"Reaching {surface.levels[-1]:g} adds {extra[0]} for branch fairness alone, and {extra[1]} for staff fairness alone."
    found = sum(cell.plan is not None for cell in surface.cells)
    return f"A plan was found for {found} of the {len(surface.cells)} pairs of fairness levels."


def show_spacing(study: OpenStudy) -> str:
    problem, currency = study.problem(), study.settings.currency
    grids, unit = Fields.of_part(study, "grids", Grids), problem.network.distances.unit
    widest = grids.read().widest_spacing or 2 * problem.rules.min_spacing or 1000.0
    with st.container(horizontal=True):
        label = f"From 0 up to ({unit})"
        bound(
            st.number_input,
            label,
            widest,
            lambda to: grids.change(widest_spacing=to),
            "widest",
            min_value=1.0,
            format="%g",
            step=100.0 if unit == "m" else 1.0,
            width=200,
        )
        count = grids.input(
            st.number_input, "spacings", "Spacings to try", min_value=2, max_value=50, width=200
        )
    spacings = np.linspace(0, widest, count).round(0 if unit == "m" else 1).tolist()
    work = partial(spacing_sweep, problem, spacings, study.settings.search)
    task = Task("spacing", SpacingSweep, _inputs(study, repr(spacings)), work, sweep=True)

    def draw(sweep: SpacingSweep) -> None:
        for position, (column, figure) in enumerate(
            zip(st.columns(3), sweep_charts(sweep, unit, currency), strict=True)
        ):
            with column:
                show_chart(figure, f"sweep-{position}")

    sweep = computed(study, task, "Sweep the spacing", preview=draw)
    if sweep is None:
        return "What would a different minimum spacing do?"
    if not sweep.complete:
        _offer_again(study, task)
    draw(sweep)
    st.caption(
        f"Fairness is sought for {FAIRNESS_SECONDS:g} s at each spacing, without the ceiling. A hollow point timed out."
    )
    headings = {
        "spacing": f"Spacing ({unit})",
        "cost": "Least cost",
        "closures": "Closures",
        "best_fairness": "Best fairness found",
        "fairness_bound": "No plan is fairer than",
    }
    table = pd.DataFrame(map(dict, sweep.points))
    results = {"solved": "Solved", "infeasible": "No plan exists", "timed out": "Timed out"}
    show_table(
        table[list(headings)]
        .astype(float)
        .rename(columns=headings)
        .assign(Result=table["status"].map(results)),
        "spacing.csv",
    )
    solved = [point for point in sweep.points if point.status == "solved"]
    if not solved:
        return "No plan was found at any of these spacings."
    last = solved[-1]
    return (
        f"At {words.distance(last.spacing, unit)} the cheapest plan has {words.count(last.closures or 0, 'closure')} "
        f"and costs {words.money(last.cost or 0, currency)}."
    )


def show_robustness(study: OpenStudy) -> str:
    problem, fields = study.problem(), Fields.of_part(study, "shaking", Shaking)
    with st.container(horizontal=True):
        fields.input(st.number_input, "runs", "Runs", min_value=1, max_value=5000, step=10)
        fields.input(st.number_input, "fairness", "Least fairness", min_value=0.0, max_value=1.0, step=0.05)
        for name, label in (
            ("cost_change", "Costs ± (%)"),
            ("weight_change", "Weights ± (%)"),
            ("spacing_change", "Spacing ± (%)"),
        ):
            shown = round(100 * getattr(fields.read(), name))
            bound(
                st.number_input,
                label,
                shown,
                partial(_save_percent, fields, name),
                name,
                min_value=0,
                max_value=90,
                step=5,
            )
        fields.input(
            st.number_input, "seed", "Seed", min_value=0, help="The same seed gives the same changes."
        )
    work = partial(robustness, problem, fields.read(), study.settings.search)
    task = Task("robustness", Robustness, _inputs(study, fields.read()), work, sweep=True)
    result = computed(study, task, "Test the robustness")
    if result is None:
        return "Which decisions hold if costs, weights and spacing are a little off?"
    if not result.complete:
        _offer_again(study, task)
    if result.infeasible or result.timed_out:
        st.warning(
            f"Not counted: {words.count(result.infeasible, 'run')} with no plan, and {result.timed_out:,} that timed out."
        )
    if not result.solved:
        return "No run gave a plan. Lower the least fairness, or loosen the rules."
    standings = result.standings
    table = branch_table(problem, range(len(problem))).assign(
        **{
            "Stays open": [s.capitalize() for s in standings],
            "Runs open (%)": np.round(100 * np.array(result.times_open) / result.solved),
        }
    )
    place, listed = st.columns([3, 2])
    with place:
        show_map(robustness_view(problem.network, result), "robustness")
    with listed:
        closest_first = (table["Runs open (%)"] - 50).abs().argsort(kind="stable")
        show_table(
            table.iloc[closest_first],
            "robustness.csv",
            column_order=["Branch", "Stays open", "Runs open (%)"],
        )
    always, contested, never = (standings.count(kind) for kind in ("always", "contested", "never"))
    return f"In {words.count(result.solved, 'run')}, {words.count(always, 'branch')} always stayed open, {never:,} never did, and {contested:,} were contested."


def _save_percent(fields: Fields[Shaking], name: str, percent: int) -> None:
    fields.change(**{name: percent / 100})
