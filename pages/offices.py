"""Regional offices: which candidates should supervise the branches."""

from functools import partial

import streamlit as st

from core.siting.listings import offices_summary
from core.siting.offices import OfficeFront, grid_points, site_offices
from core.siting.samples import MELLAT
from core.siting.tables import OFFICE_TABLES
from core.values import fingerprint
from pages.widgets import offices_views as views
from pages.widgets.display import show_lines
from pages.widgets.navigation import start_page
from pages.widgets.offices_settings import office_settings
from pages.widgets.offices_tables import OfficeTables
from pages.widgets.siting_desk import Desk
from pages.widgets.siting_layout import Headline, answer_area, settings_row

PURPOSE = "Choose regional offices that cover the branches and are efficient themselves."
QUICK_UP_TO = 100  # candidates

desk = Desk(start_page(), "offices", OFFICE_TABLES, MELLAT)
tables = OfficeTables(desk)

with answer_area():
    if tables.missing:
        tables.invite(PURPOSE)
    else:
        top = Headline(PURPOSE)
        tables.label_sample()
        with settings_row():
            metric, search = office_settings(tables), desk.search_settings()
        problem = tables.problem()
        # A whole front holds every compromise, so moving the weights needs no new search.
        inputs = fingerprint(problem.fingerprint, search, metric if grid_points(problem, search) else "")
        work = partial(site_offices, problem, metric, search, curve=True)
        if front := desk.solved(OfficeFront, inputs, work, quick=len(problem.candidates) <= QUICK_UP_TO):
            front = front.changed(metric=metric)
            top.say(offices_summary(problem, front))
            shown, show = desk.shown_plan(front, front.compromise)
            views.side_by_side(problem, front, shown, show)
            views.pictures(problem, front, shown, show)
            views.explain(problem, front, shown, tables.scored_in_the_study)
        show_lines(
            st.warning, filter(None, [problem.reach_warning(), tables.closure_warning, *problem.warnings])
        )
        views.doubts(problem)
        if front:
            views.result_tables(problem, front, shown)

tables.draw()
