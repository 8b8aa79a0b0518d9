"""Set the rules, and see at once which branches they put in conflict."""

from functools import partial

import streamlit as st

from branchfold.core.errors import InputError
from branchfold.core.figures.conflicts import conflict_view
from branchfold.core.merger.neighbours import conflicts_of, locks_of
from branchfold.core.merger.wording import conflict_sentence
from branchfold.pages.widgets.common.display import headline, show_error, show_map
from branchfold.pages.widgets.common.inputs import Fields
from branchfold.pages.widgets.data.assumptions import edit_assumptions
from branchfold.pages.widgets.frame.access import read_only
from branchfold.pages.widgets.frame.getting_started import need_network
from branchfold.pages.widgets.frame.navigation import page, start_page
from branchfold.pages.widgets.model import locks, rule_inputs
from branchfold.pages.widgets.plan.views import solve_unless_solved

WEIGHTS = {"dea": "its DEA score", "column": "the file's efficiency column", "equal": "the same for all"}

study = start_page()
network = need_network(study, "Set the rules, and see which branches stand too close.")
settings = study.settings
rules = Fields.of_settings(study, "rules")

# The controls must be drawn even when the rules are refused, or the rules could not be fixed.
conflicts = problem = refusal = None
try:
    conflicts = conflicts_of(network, settings.rules)
    problem = study.problem()
except InputError as error:
    refusal = error

headline(
    conflict_sentence(network, settings.rules, conflicts) if conflicts else "These rules cannot be planned."
)
with st.container():
    if refusal:
        show_error(refusal)
    if conflicts:
        locks.report_locked_pairs(rules, network, conflicts)

controls, place = st.columns([2, 3])
with controls:
    rule_inputs.edit_spacing(rules, network)
    rule_inputs.edit_fairness(rules, network)
    if st.button("Find the plans", type="primary", width="stretch", disabled=problem is None or read_only()):
        solve_unless_solved(study)
        st.switch_page(page("trade_off"))
    with st.expander("Closures, budget and saving"):
        rule_inputs.edit_limits(rules, network)
    with st.expander("Staff moves and customer access"):
        rule_inputs.edit_reach(rules, network)
    with st.expander("Locked branches"):
        locks.edit_locks(study, rules, network)
    if "region" in network.branches:
        with st.expander("Spacing by region"):
            rule_inputs.edit_regional_spacing(study, rules, network)
    with st.expander("Points and time limit"):
        default_gap = settings.search.changed(gap=None).gap_for(len(network.branches), settings.rules)
        rule_inputs.edit_search(Fields.of_settings(study, "search"), default_gap)

with place:
    action = st.session_state.get("click-action") or "open"
    if conflicts:
        view = conflict_view(network, conflicts, locks_of(network, settings.rules))
        show_map(view, "conflicts", 440, partial(locks.toggle_lock, rules, network, action))
    st.segmented_control(
        "A click on a branch (a second click frees it)",
        locks.CLICK_ACTIONS,
        default="open",
        required=True,
        format_func=locks.CLICK_ACTIONS.__getitem__,
        key="click-action",
    )
    with st.container(border=True):
        st.markdown("**Staff and costs**")
        edit_assumptions(study)
        Fields.of_settings(study).input(
            st.text_input, "currency", "Currency", max_chars=12, placeholder="$, EUR, rials…", width=160
        )
    weighting = (
        "equal"
        if settings.weighting == "column" and "efficiency" not in network.branches
        else settings.weighting
    )
    st.caption(
        f"In branch fairness, a branch's weight is {WEIGHTS[weighting]}. Change that on the Efficiency page."
    )
