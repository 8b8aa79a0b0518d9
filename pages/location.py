"""Efficient location: facilities at sites, between cost and efficiency."""

from functools import partial

import streamlit as st

from core.siting.location import LocationFront, locate
from core.siting.location_problem import location_problem
from core.siting.samples import THREE_FACILITIES
from core.siting.tables import DEMAND, LOCATION_TABLES, PLACES, TRANSPORT, options_for
from core.values import fingerprint
from pages.widgets import location_views as views
from pages.widgets.display import show_lines
from pages.widgets.navigation import start_page
from pages.widgets.siting_desk import Desk, prepared
from pages.widgets.siting_layout import Headline, answer_area, settings_row

PURPOSE = "Place facilities at sites, weighing their cost against their efficiency."
QUICK_UP_TO = 40  # options

desk = Desk(study := start_page(), "location", LOCATION_TABLES, THREE_FACILITIES)
needed = (options_for(desk.frame(DEMAND)), DEMAND, TRANSPORT)
frames = {kind: frame for kind in needed if (frame := desk.frame(kind)) is not None}

with answer_area():
    if missing := [kind for kind in needed if kind not in frames]:
        desk.invite(PURPOSE, missing)
    else:
        top = Headline(PURPOSE)
        desk.label_sample(needed)
        with settings_row():
            rules, search = views.location_rules(desk, frames[needed[0]]), desk.search_settings()
        problem = prepared(fingerprint(desk.files(), rules), location_problem, *frames.values(), rules)
        inputs, work = fingerprint(problem.fingerprint, search), partial(locate, problem, search)
        quick, currency = len(problem.options) <= QUICK_UP_TO, study.settings.currency
        front = desk.solved(LocationFront, inputs, work, quick, partial(views.so_far, currency=currency))
        show_lines(st.warning, problem.warnings)
        if front:
            top.say(front.summary(currency))
            shown, show = desk.shown_plan(front, 0)
            views.pictures(front, shown, show, currency)
            views.on_a_map(problem, front, shown, desk.frame(PLACES))
            views.result_tables(front, shown)

desk.draw_tables([*needed, PLACES])
