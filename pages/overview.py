"""What Branchfold does."""

from pages.widgets.display import headline
from pages.widgets.navigation import next_step, start_page

start_page()
headline("Plan the branch network of merging banks.")
next_step("data", "Load your own file")
