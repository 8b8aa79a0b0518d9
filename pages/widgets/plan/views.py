"""The pieces that show a front and one of its plans."""

from functools import partial
from typing import Any

import streamlit as st

from branchfold.core.common import words
from branchfold.core.figures.plan import balance_chart, cost_chart
from branchfold.core.merger import MergerProblem, Plan, PlanFront, plan_front, tables
from branchfold.core.merger.wording import FAIRNESS_MEANING, plan_summary
from branchfold.core.proposal import Proposal
from branchfold.core.proposal.comparison import key_figures

from ..common.display import headline, plain, show_chart, show_table
from ..common.inputs import bound
from ..common.results import Task, start
from ..frame.session import FRONT, OpenStudy


def front_task(study: OpenStudy) -> Task[PlanFront]:
    settings, problem = study.settings, study.problem()
    work = partial(plan_front, problem, settings.search)
    return Task(FRONT, PlanFront, settings.front_inputs(problem.whole.network), work)


def solve_unless_solved(study: OpenStudy) -> None:
    if not ((front := study.front()) and front.complete):
        start(study, front_task(study))


def choose_plan(study: OpenStudy, front: PlanFront) -> Plan:
    """A list of the front's plans; the choice holds on every page."""

    def name(position: int) -> str:
        mark = " (suggested)" if front.against == "deposits" else " (knee)"
        mark *= position == front.suggested and len(front.plans) > 2
        return (
            f"Plan {position + 1}: "
            f"{plan_summary(front.plans[position], front, study.settings.currency)}{mark}"
        )

    position = bound(
        st.selectbox,
        "Plan",
        study.chosen_position(front),
        partial(study.choose, front),
        f"plan-of-{front.fingerprint}",
        edits=False,
        options=range(len(front.plans)),
        format_func=name,
        label_visibility="collapsed",
    )
    return front.plans[position]


def show_answer(proposal: Proposal) -> None:
    """What closes, what it costs and who bears it, marked if it is unproven or not the user's own data."""
    problem, plan = proposal.problem, proposal.plan
    marks = {
        "Synthetic data": problem.network.synthetic,
        "Assumed figures": problem.assumed or problem.is_valued,
        f"Not proven {plan.judged_by.best}": not plan.finished and plan.gap > 0,
    }
    badges = " ".join(f":orange-badge[{label}]" for label, applies in marks.items() if applies)
    with st.container(key="answer", gap=None):
        headline(proposal.headline)
        st.markdown(f"{plain(proposal.burden)} {badges}")


def show_plan_figures(proposal: Proposal) -> None:
    figures = key_figures(proposal)
    for labels in (("Branches closed", "One-off cost"), ("People laid off", "Fairness")):
        for column, label in zip(st.columns(2), labels, strict=True):
            column.metric(label, plain(figures[label].text))


def plan_tabs(problem: MergerProblem, plan: Plan, *further: str) -> list[Any]:
    """Draw the closures and transfers, and return further tabs. Only a tab that is `open` needs drawing."""
    names = ["Closures", "Transfers", *further]
    closures, transfers, *others = st.tabs(names, key=f"tabs-{further[0]}", on_change="rerun")
    if closures.open:
        with closures:
            show_table(tables.closure_table(problem, plan), "closures.csv")
    if transfers.open:
        with transfers:
            show_table(tables.transfer_table(problem, plan), "transfers.csv")
    return others


def show_cost_and_balance(problem: MergerProblem, plan: Plan, currency: str, key: str = "plan") -> None:
    cost, balance = st.columns([2, 3])
    with cost:
        show_chart(cost_chart(plan, currency), f"{key}-cost")
    with balance:
        show_chart(balance_chart(plan), f"{key}-balance")
        note = FAIRNESS_MEANING
        if exempt := problem.rules.exempt_brands:
            note += f" Not counted: {words.listing(exempt)}."
        st.caption(plain(note))
