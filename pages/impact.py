"""What the chosen plan changes for customers, queues, money and competition, against today."""

import streamlit as st

from branchfold.core.impact import POPULATION_PART, Population, assess
from branchfold.core.merger.wording import plan_warnings
from branchfold.pages.widgets.common.display import headline, show_assumed, show_lines
from branchfold.pages.widgets.frame.getting_started import need_network
from branchfold.pages.widgets.frame.navigation import next_step, start_page, stop_at
from branchfold.pages.widgets.impact.inputs import choose_unit, impact_fields
from branchfold.pages.widgets.impact.views import VIEWS, show_key_figures
from branchfold.pages.widgets.plan.views import choose_plan

study = start_page()
network = need_network(study, "See what a plan changes for customers, queues, money and competition.")
front = study.front() or stop_at(
    "There is no plan for the present data and rules yet, so there is no impact to show.",
    ("trade_off", "Find the plans"),
)

answer = st.empty()
choices = st.container(horizontal=True, vertical_alignment="center", gap="medium")
with choices:
    with st.container(width=440):
        plan = choose_plan(study, front)
    choose_unit(study, network)

problem, settings = study.problem(), study.settings
population = study.load(POPULATION_PART, Population)
impact = assess(problem, plan, impact_fields(study).read(), population, settings.assumptions)
with answer:
    headline(impact.headline(settings.currency))
if impact.assumed:
    choices.caption(":material/info: Rests on the assumptions listed at the foot of the page.")
show_key_figures(impact, settings.currency)

for tab, view in zip(
    st.tabs(list(VIEWS), key="impact-topic", on_change="rerun"), VIEWS.values(), strict=True
):
    if tab.open:
        with tab:
            view(study, impact)

show_lines(st.warning, plan_warnings(problem, plan))
show_assumed(impact.assumed)
next_step("trade_off", "Compare the plans")
