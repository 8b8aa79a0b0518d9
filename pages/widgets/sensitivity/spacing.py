"""The sweep over minimum spacing: its settings, its result, and its answer."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from branchfold.core.common import words
from branchfold.core.figures.sensitivity import sweep_charts
from branchfold.core.merger import SpacingSweep, spacing_sweep
from branchfold.core.merger.spacing import FAIRNESS_SECONDS

from ..common.display import show_chart, show_table
from ..common.inputs import Fields, bound
from ..common.results import Task, computed
from ..frame.session import OpenStudy
from .sweeps import Grids, offer_again, sweep_inputs, swept_problem


def show_spacing(study: OpenStudy) -> str:
    problem, currency = swept_problem(study), study.settings.currency
    grids, unit = Fields.of_part(study, "grids", Grids), problem.network.distances.unit
    objective = problem.objective
    widest = grids.read().widest_spacing or 2 * problem.rules.min_spacing or (1000.0 if unit == "m" else 10.0)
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
    task = Task("spacing", SpacingSweep, sweep_inputs(study, repr(spacings)), work, sweep=True)

    def draw(sweep: SpacingSweep) -> None:
        for position, (column, figure) in enumerate(
            zip(st.columns(3), sweep_charts(sweep, unit, currency, objective), strict=True)
        ):
            with column:
                show_chart(figure, f"sweep-{position}")

    sweep = computed(study, task, "Sweep the spacing", preview=draw)
    if sweep is None:
        return "What would a different minimum spacing do?"
    if not sweep.complete:
        offer_again(study, task)
    draw(sweep)
    st.caption(
        f"Fairness is sought for {FAIRNESS_SECONDS:g} s at each spacing, without the ceiling. "
        "A hollow point timed out."
    )
    headings = {
        "spacing": f"Spacing ({unit})",
        objective.figure: objective.optimum,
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
        f"At {words.distance(last.spacing, problem.network.length_unit)} the {objective.best} plan has "
        f"{words.count(last.closures or 0, 'closure')} and a {objective.label.lower()} of "
        f"{words.rounded_money(objective.of(last), currency)}."
    )
