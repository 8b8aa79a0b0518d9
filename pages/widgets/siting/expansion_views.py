"""The Expansion page's settings and results."""

from functools import partial

import pandas as pd
import streamlit as st

from branchfold.core.figures.expansion import capacity_chart, sites_map
from branchfold.core.siting.expansion import Expansion, ExpansionRules

from ..common.display import show_chart, show_map
from .page_state import PageState


def expansion_limits(state: PageState) -> ExpansionRules:
    rules = state.fields("rules", ExpansionRules)
    limit = partial(st.number_input, value=None, placeholder="No limit", width=190)
    net = "For building, less what the replaced branches sell for."
    rules.input(limit, "budget", "Budget", step=100.0, format="%.15g", help=net)
    rules.input(limit, "max_branches", "Maximum branches in all", min_value=0)
    return rules.read()


def choose_district(plan: Expansion) -> str | None:
    placed = [decision.district for decision in plan.decisions if decision.site]
    if len(placed) < 2:
        return None
    return st.selectbox("Zoom to", placed, index=None, placeholder="Every new branch", width=220)


def pictures(
    plan: Expansion, amenities: pd.DataFrame | None, weights: dict[str, float], district: str | None
) -> None:
    view = None if amenities is None else sites_map(plan, amenities, weights, district)
    if view:
        left, right = st.columns(2)
        with left:
            show_map(view, "expansion", height=420)
    with right if view else st.container():
        show_chart(capacity_chart(plan), "expansion-capacity")
