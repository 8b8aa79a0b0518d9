"""Saved scenarios: one by its link, or several side by side."""

from branchfold.pages.widgets.frame.getting_started import need_network
from branchfold.pages.widgets.frame.navigation import start_page
from branchfold.pages.widgets.scenarios.listing import show_scenarios
from branchfold.pages.widgets.scenarios.view import show_scenario

study = start_page()
if scenario := study.linked_scenario():
    show_scenario(study, scenario)
else:
    need_network(study, "Compare, approve and export the plans that you save.")
    show_scenarios(study)
