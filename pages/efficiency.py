"""Score the branches, see why each scores as it does, and choose the merger model's weights."""

import streamlit as st

from branchfold.pages.widgets.common.display import bullets, headline, show_assumed
from branchfold.pages.widgets.efficiency.form import settings_form
from branchfold.pages.widgets.efficiency.scoring import (
    choose_weighting,
    saved_scorecard,
    show_refusal,
    show_warnings,
)
from branchfold.pages.widgets.efficiency.views import show_views
from branchfold.pages.widgets.frame.getting_started import need_network
from branchfold.pages.widgets.frame.navigation import next_step, start_page

study = start_page()
network = need_network(study, "Score how much each branch makes of what it uses.")
card, refusal = saved_scorecard(study, network)

if card:
    headline(card.summary())
elif refusal:
    headline("These branches cannot be scored as the measures stand.")
    show_refusal(study, network, study.settings.dea, refusal)
elif len(network.measures) > 1:
    headline("Choose what branches use and what they produce, then score them.")
else:
    headline("Scores need two columns of numbers, such as staff and loans.")
    next_step("data", "Load a file that has them")

if len(network.measures) > 1:
    settings_form(study, network, folded=card is not None)
choose_weighting(study, network)

if card:
    with st.container():  # always present, so that a warning does not shift and redraw the views
        show_warnings(study, network, card)
    show_views(study, network, card)
    if network.left_out:
        st.caption(bullets(network.left_out))
    made_up = [title for name, title in card.titles.items() if name in network.synthetic]
    show_assumed(f"{title} is synthetic, not a bank's own figure." for title in made_up)
next_step("model", "Next: set the rules")
