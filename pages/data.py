"""Load the branches, mend the file, and see the network."""

from pages.widgets.data_files import BranchSlot
from pages.widgets.data_views import show_draft, show_network, show_start
from pages.widgets.navigation import start_page

study = start_page()
slot = BranchSlot.of(study)
if draft := slot.draft:
    show_draft(slot, draft)
elif network := study.network:
    show_network(slot, network)
else:
    show_start(slot)
