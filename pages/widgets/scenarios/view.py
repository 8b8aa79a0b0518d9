"""One saved scenario, as a manager who follows its link needs it: what closes, the cost, who bears it."""

import pandas as pd
import streamlit as st

from branchfold.core.figures.front import front_chart
from branchfold.core.figures.plan import MANY_MOVES, balance_chart, plan_view
from branchfold.core.merger.wording import front_remarks, proof_sentence
from branchfold.core.proposal import Proposal
from branchfold.core.proposal.settings_text import settings_in_force
from branchfold.core.store import ScenarioInfo

from ..common.display import bullets, plain, show_assumed, show_chart, show_lines, show_map, show_sentences
from ..frame import server
from ..frame.navigation import page
from ..frame.session import SCENARIO_LINK, OpenStudy
from ..plan.sharing import offer_exports
from ..plan.views import plan_tabs, show_answer, show_plan_figures
from ..plan.why import CLICK_HINT, focus_on, focused_row, show_reasons
from .review import manage, offer_status, show_comments, status_badge


def show_scenario(study: OpenStudy, scenario: ScenarioInfo) -> None:
    proposal = server.proposal(scenario)
    problem, plan, link = proposal.problem, proposal.plan, {SCENARIO_LINK: scenario.id}
    with st.container(gap="xsmall"):
        st.markdown(f"**{plain(scenario.name)}** {status_badge(scenario)}")
        show_answer(proposal)
    with st.container(horizontal=True, vertical_alignment="center"):
        offer_status(scenario)
        offer_exports(proposal)
        with st.popover("Link", icon=":material/link:"):
            st.code(f"{st.context.url}?{SCENARIO_LINK}={scenario.id}", language=None)
        manage(study, scenario)
        st.page_link(page("present"), label="Present", icon=":material/slideshow:", query_params=link)
        st.page_link(page("scenarios"), label="All scenarios", icon=":material/compare:")

    figures, place = st.columns([5, 6])
    with figures:
        show_plan_figures(proposal)
        show_chart(balance_chart(plan), "scenario-balance")
    with place:
        view = plan_view(problem, plan, len(plan.transfers) < MANY_MOVES, focused_row(problem))
        show_map(view, "scenario", 380, lambda row: focus_on(problem, row))
        if (row := focused_row(problem)) is None:
            st.caption(CLICK_HINT)
        else:
            show_reasons(problem, plan, row)
    if scenario.notes:
        st.info(plain(scenario.notes), icon=":material/notes:")
    show_lines(st.warning, proposal.warnings)
    show_assumed(proposal.assumed)
    _show_details(proposal)
    show_comments(scenario)


def _show_details(proposal: Proposal) -> None:
    problem, plan = proposal.problem, proposal.plan
    impact, curve, settings = plan_tabs(problem, plan, "Impact", "Other plans", "Rules and settings")
    if impact.open:
        impact.markdown(bullets(proposal.impact.sentences(proposal.currency)))
    if curve.open:
        with curve:
            show_chart(front_chart(proposal.front, proposal.position, proposal.currency), "scenario-front")
            remarks = ["The ring marks this scenario.", proof_sentence(plan), *front_remarks(proposal.front)]
            st.caption(plain(" ".join(remarks)))
    if settings.open:
        with settings:
            table = pd.DataFrame(settings_in_force(proposal).items(), columns=["Setting", "Value"])
            show_sentences(table)
