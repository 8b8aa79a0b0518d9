"""Load the branches, fix the file, and see the network."""

from branchfold.pages.widgets.data.files import BranchSlot
from branchfold.pages.widgets.data.views import show_draft, show_network, show_start
from branchfold.pages.widgets.frame.navigation import start_page

study = start_page()
slot = BranchSlot.of(study)
if draft := slot.draft:
    show_draft(slot, draft)
elif network := study.network:
    show_network(slot, network)
else:
    show_start(slot)
