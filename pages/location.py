"""Efficient location: facilities at sites, between cost and efficiency."""

from functools import partial

from core.siting.location import LocationFront, locate
from core.siting.location_problem import location_problem
from core.siting.samples import THREE_FACILITIES
from core.siting.tables import DEMAND, LOCATION_TABLES, PLACES, TRANSPORT, options_for
from core.values import fingerprint
from pages.widgets import location_views as views
from pages.widgets.navigation import start_page
from pages.widgets.siting_flow import Desk, Headline, answer_area, prepared, settings_row, show_remarks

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
        with settings_row():
            search, rules = desk.search_settings(), views.location_rules(desk, frames[needed[0]])
        problem = prepared(fingerprint(desk.files(), rules), location_problem, *frames.values(), rules)
        inputs, work = fingerprint(problem.fingerprint, search), partial(locate, problem, search)
        if front := desk.solved(LocationFront, inputs, work, quick=len(problem.options) <= QUICK_UP_TO):
            top.say(front.summary(study.settings.currency))
            shown, show = desk.shown_plan(front, 0)
            views.pictures(front, shown, show, study.settings.currency)
            if (places := desk.frame(PLACES)) is not None:
                views.on_a_map(problem, front, shown, places)
            views.result_tables(front, shown)
        show_remarks(desk.origins(needed), problem.warnings)

desk.draw_tables([*needed, PLACES])
