"""How the answer moves with the levels of fairness, the spacing, and errors in the figures."""

import streamlit as st

from core.merger.wording import caveats
from pages.widgets.display import headline, show_assumed
from pages.widgets.navigation import next_step, start_page
from pages.widgets.sweep_robustness import show_robustness
from pages.widgets.sweep_spacing import show_spacing
from pages.widgets.sweep_surface import show_surface
from pages.widgets.ways_in import need_network

ABOUT = {
    "Cost surface": "The least cost at each pair of levels of branch fairness (α) and staff fairness (β).",
    "Spacing sweep": "The best fairness, the least cost and the closures, at a range of minimum spacings.",
    "Robustness": "Each run changes costs, weights and spacing at random, and finds the cheapest plan again.",
}
ANALYSES = {"Cost surface": show_surface, "Spacing sweep": show_spacing, "Robustness": show_robustness}

study = start_page()
need_network(study, "Test how firm the answer is when the rules or figures change.")
answer = st.empty()
chosen = st.segmented_control(
    "Analysis",
    ANALYSES,
    default="Cost surface",
    required=True,
    key="analysis",
    bind="query-params",
    persist_state="session",
    label_visibility="collapsed",
)
st.caption(ABOUT[chosen])
with st.container(key=f"analysis-{list(ANALYSES).index(chosen)}"):
    sentence = ANALYSES[chosen](study)
with answer:
    headline(sentence)
show_assumed(caveats(study.problem()))
next_step("trade_off", "Back to the plans")
