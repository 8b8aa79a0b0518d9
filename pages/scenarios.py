"""Saved scenarios: one by its link, or several side by side."""

from pages.widgets.navigation import start_page
from pages.widgets.scenario_list import show_scenarios
from pages.widgets.scenario_view import show_scenario
from pages.widgets.ways_in import need_network

study = start_page()
if scenario := study.linked_scenario():
    show_scenario(study, scenario)
else:
    need_network(study, "Compare, approve and export the plans that you save.")
    show_scenarios(study)
