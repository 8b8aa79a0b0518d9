"""For a projector: large type, no controls, and one slider along a front that is already solved."""

from dataclasses import replace

import streamlit as st

from branchfold.core.figures.front import front_chart
from branchfold.core.figures.plan import balance_chart, plan_view
from branchfold.core.merger.wording import front_remarks, plan_summary
from branchfold.pages.widgets.common.display import plain, show_chart, show_map
from branchfold.pages.widgets.frame import server
from branchfold.pages.widgets.frame.getting_started import need_network
from branchfold.pages.widgets.frame.navigation import page, start_page, stop_at
from branchfold.pages.widgets.frame.session import SCENARIO_LINK
from branchfold.pages.widgets.plan.sharing import chosen_proposal
from branchfold.pages.widgets.plan.views import show_answer

STYLE = """<style>
[data-testid='stSidebar'], [data-testid='stHeader'] { display: none; }
[data-testid='stMain'] [data-testid='stMainBlockContainer'] { padding: 0.6rem 2.5rem 1rem; }
.st-key-answer h3 { font-size: clamp(1.5rem, 2.3vw, 3.2rem); }
.st-key-answer p, .st-key-walk p { font-size: clamp(1.05rem, 1.4vw, 1.9rem); }
.st-key-walk { padding-top: 0.6rem; }
.st-key-walk [data-testid='stSliderThumbValue'] p { margin-top: -0.6em; }
.st-key-present-map span { font-size: 1.1rem; }
</style>"""

study = start_page()
if scenario := study.linked_scenario():
    proposal = server.proposal(scenario)
else:
    need_network(study, "Walk an audience along the plans of the Pareto front.")
    front = study.front() or stop_at(
        "There is no plan to present yet.", ("trade_off", "Find the plans"), ("scenarios", "Open a scenario")
    )
    proposal = chosen_proposal(study, front)

st.html(STYLE)
answer, plans = st.empty(), proposal.front.plans
if len(plans) > 1:
    with st.container(key="walk"):
        position = st.select_slider(
            "Plan",
            range(len(plans)),
            proposal.position,
            format_func=lambda place: (
                f"Plan {place + 1}: {plan_summary(plans[place], proposal.front, proposal.currency)}"
            ),
            key=f"walk-{proposal.front.fingerprint}",
            label_visibility="collapsed",
        )
    proposal = replace(proposal, position=position)
with answer:
    show_answer(proposal)

charts, place = st.columns([2, 3])
with charts:
    curve = front_chart(proposal.front, proposal.position, proposal.currency, 270)
    show_chart(curve.update_layout(font_size=16, margin_t=10), "present-front")
    balance = balance_chart(proposal.plan, 200)
    show_chart(balance.update_layout(font_size=16), "present-balance")
with place:
    show_map(plan_view(proposal.problem, proposal.plan, moves=False, size=8), "present", 440)

remarks = [*proposal.warnings, *([] if proposal.front.complete else front_remarks(proposal.front))]
with st.container(horizontal=True, vertical_alignment="center"):
    st.caption(plain(" ".join(remarks)))
    back, link = ("scenarios", {SCENARIO_LINK: scenario.id}) if scenario else ("trade_off", None)
    st.page_link(page(back), label="Stop presenting", icon=":material/close:", query_params=link)
