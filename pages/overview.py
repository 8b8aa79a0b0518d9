"""What Branchfold does, and the way in."""

import streamlit as st

from branchfold.core import samples
from branchfold.core.figures.front import front_chart
from branchfold.pages.widgets.common.display import headline, show_chart
from branchfold.pages.widgets.frame.access import read_only
from branchfold.pages.widgets.frame.getting_started import offer_getting_started
from branchfold.pages.widgets.frame.navigation import next_step, start_page

STEPS = (
    ("data", "Load the branches", "A spreadsheet, a GIS file or the FDIC's, as the bank keeps it."),
    ("efficiency", "Score them", "How much each branch makes of what it uses, against its peers."),
    ("model", "Set the rules", "Spacing, fairness, budgets, promises made and how far people move."),
    ("trade_off", "Choose a plan", "What fairness costs, who closes and why, and where people go."),
)

study = start_page()

pitch, picture = st.columns([3, 2], gap="medium", vertical_alignment="center")
with pitch:
    st.title("Branchfold", anchor=False)
    headline("When banks merge, which branches should close, and what does it cost to be fair?")
    st.markdown(
        "Branches that stand too close cannot all stay. Branchfold finds the cheapest way to thin them out "
        "at each level of fairness to the merging brands, moves their people, and explains every decision."
    )
    if read_only():
        next_step("scenarios", "**Review the saved scenarios**")
    else:
        offer_getting_started(study, "trade_off")
with picture:  # drawing it also loads the browser's chart library ahead of the first click
    show_chart(front_chart(samples.qom_front(), height=280), "sample-front")
st.caption(
    "The curve is the sample's: 77 branches in Qom, Iran. Its brands, their sizes and the efficiency scores "
    "are published (Zarghami, Amiri, Makui and Taghavifard, 2025). Positions, staff, costs, deposits and all "
    "other measures are synthetic."
)

for number, (column, (name, title, text)) in enumerate(
    zip(st.columns(len(STEPS), border=True), STEPS, strict=True), 1
):
    with column:
        next_step(name, f"**{number}\\. {title}**")
        st.markdown(text)

review, site = st.columns(2, border=True)
with review:
    st.markdown("**Then review it**")
    next_step("impact", "Impact on customers, queues, money and competition")
    next_step("sensitivity", "Sensitivity to the rules and figures")
    next_step("scenarios", "Scenarios to compare, approve and export")
with site:
    st.markdown("**And site what comes next**")
    next_step("offices", "Regional offices")
    next_step("expansion", "New branches, district by district")
    next_step("location", "Facilities that are both cheap and efficient")
