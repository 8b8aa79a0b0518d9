"""The Pareto front, and the plan behind each point."""

from functools import partial

import streamlit as st

from branchfold.core.common import words
from branchfold.core.figures.front import front_chart
from branchfold.core.figures.plan import MANY_MOVES, plan_view
from branchfold.core.merger import ClashError, Strategic, tables
from branchfold.core.merger.objectives import AT_RISK, VALUE
from branchfold.core.merger.wording import caveats, front_remarks, proof_sentence
from branchfold.pages.widgets.common.display import (
    headline,
    plain,
    show_assumed,
    show_chart,
    show_lines,
    show_map,
    show_table,
)
from branchfold.pages.widgets.common.results import computed, start, start_button
from branchfold.pages.widgets.frame import server
from branchfold.pages.widgets.frame.getting_started import need_network
from branchfold.pages.widgets.frame.navigation import next_step, start_page
from branchfold.pages.widgets.plan.clash import show_clash
from branchfold.pages.widgets.plan.sharing import chosen_proposal, confirm_saving, offer_exports, offer_saving
from branchfold.pages.widgets.plan.value import ask_for_closures, show_value
from branchfold.pages.widgets.plan.views import (
    choose_plan,
    front_task,
    plan_tabs,
    show_answer,
    show_cost_and_balance,
)
from branchfold.pages.widgets.plan.why import (
    choose_branch,
    explain_branch,
    flipped_rows,
    focus_on,
    focused_row,
)

study = start_page()
need_network(study, "See the plans on the Pareto front, and which branches each one closes.")
problem, task, currency = study.problem(), front_task(study), study.settings.currency

answer = st.empty()
with st.container():
    front = computed(
        study,
        task,
        "Find the plans",
        preview=lambda so_far: show_chart(front_chart(so_far, currency=currency), "front-so-far"),
        show_failure=partial(show_clash, study, lambda: start(study, front_task(study))),
    )
if front is None:
    with answer:
        job = server.jobs().get((study.id, task.name))
        clashed = job and isinstance(job.error, ClashError)
        question = (
            "Which closures pay?" if problem.objective == VALUE else "What does fairness to each brand cost?"
        )
        headline("These rules allow no plan." if clashed else question)
    next_step("model", "Review the rules")
    st.stop()

proposal = chosen_proposal(study, front)
position, plan, (main, other) = proposal.position, proposal.plan, front.objectives
with answer:
    show_answer(proposal)

with st.container(horizontal=True, vertical_alignment="center"):
    with st.container(width=370):
        choose_plan(study, front)
    choose_branch(study, problem)
    offer_saving(study, proposal)
    offer_exports(proposal)
    confirm_saving()

curve, place = st.columns([2, 3])
with curve:
    show_chart(front_chart(front, position, currency, 400), "front", partial(study.choose, front))
    if other == AT_RISK:
        ask_for_closures(study, problem, front)
    about = f"The Pareto front of {main.label.lower()} against {other.label.lower()}."
    st.caption(plain(f"{about} Click a point to see its plan. {proof_sentence(plan)}"))
    few_moves = len(front.plans[front.suggested].transfers) < MANY_MOVES
    moves = st.toggle("Draw staff transfers", few_moves, key=study.key("moves"), persist_state="session")
with place:
    view = plan_view(problem, plan, moves, focused_row(problem), flipped_rows(study, problem, plan))
    show_map(view, "plan", 400, partial(focus_on, problem))
    explain_branch(study, problem, plan)

with st.container():
    show_lines(st.info if front.complete else st.warning, front_remarks(front))
    if not front.complete:
        start_button(study, task, "Solve again")
    show_lines(st.warning, proposal.warnings)
    show_assumed(caveats(problem))
if main == VALUE:
    show_value(problem, plan, currency)
show_cost_and_balance(problem, plan, currency)

brands, strategic, payoff = plan_tabs(problem, plan, "Brands", "Strategic branches", "Payoff table")
if brands.open:
    with brands:
        show_table(tables.brand_table(plan), "brands.csv")
if strategic.open:
    with strategic:
        kept = Strategic.of(problem, front.plans)
        st.markdown(
            f"Open in every plan of this front: {words.count(len(kept.winners), 'branch')} that won a "
            f"conflict each time, and {len(kept.unopposed):,} that never had one."
            if problem.conflicts.first.size
            else f"Open in every plan of this front: {words.count(len(kept.unopposed), 'branch')}."
        )
        show_table(tables.strategic_table(problem, kept), "strategic.csv")
if payoff.open:
    with payoff:
        ceiling = "" if other == AT_RISK else f" up to the ceiling of {front.ceiling:g}"
        st.markdown(f"The two ends: the {main.best} plan, and the {other.best}{ceiling}.")
        show_table(tables.payoff_table(front))
        st.markdown(
            "Every plan."
            if other == AT_RISK
            else "Every plan. The knee is where more fairness starts to cost much more."
        )
        show_table(tables.front_table(front), "plans.csv")

with st.container(horizontal=True):
    next_step("impact", "See this plan's impact")
    next_step("sensitivity", "Test its sensitivity")
    next_step("present", "Present this front")
