import re

from branchfold.core.intake import load_network
from branchfold.core.merger import PlanFront
from branchfold.core.network import Network
from branchfold.core.store import Database, Studies
from branchfold.core.store.encoding import NETWORK, RESULT


def type_in_first_row(tab, x, value):
    """In the page's last table, which is a canvas: `x` is the cell's distance from its left edge."""
    tab.main.get_by_test_id("stDataFrame").locator("visible=true").last.click(position={"x": x, "y": 52})
    tab.page.wait_for_timeout(300)
    tab.page.keyboard.press("Enter")
    editor = tab.page.locator("#portal :is(textarea, input)")
    editor.fill(value)
    editor.press("Enter")
    return tab


def test_an_fdic_file_reaches_a_saved_and_exported_plan_with_no_editing(tab, saved, reference):
    tab.open("data").upload(reference / "merger" / "fdic_sod_2018_richmond.csv")
    tab.see("317 branches of 29 banks")
    assert Studies(Database(tab.server.home)).all() == []
    banks = ("SunTrust Bank · 39 branches", "Branch Banking and Trust Company · 36 branches")
    tab.select("Merging banks", *banks).press("Use these banks").see("242 branches of 27 other banks")
    assert len(tab.markers()) == 75

    tab.click("Next: set the rules and find plans").see("Closure cost is assumed: 250,000 a branch")
    type_in_first_row(tab.click("Different figures for each brand"), 300, "12")
    tab.see("12 (SunTrust Bank) or 8 (other brands) people")
    tab.press("Find the plans").see(re.compile(r"Closing \d+ of 75 branches"))
    front = saved(RESULT + "front", PlanFront)
    plan = front.plans[front.knee]
    assert (answer := f"Closing {len(plan.closed)} of 75 branches costs ${plan.cost:,.0f}") in tab.text()
    assert {marker["row"] for marker in tab.markers()} >= set(range(75))
    tab.press("Save as scenario").press("Save scenario").see("Saved as")
    assert answer in tab.press("Export").download("Briefing").decode()


def test_names_are_shown_literally_and_a_cell_can_be_corrected(tab, saved, reference):
    marked_up = reference / "uploads" / "same_markup_in_names.csv"
    network = load_network(marked_up)
    tab.open("data").upload(marked_up).see("6 branches")
    assert [marker["lines"][0] for marker in tab.markers()] == network.labels
    assert all(brand in tab.text() for brand in network.brands)
    assert tab.main.locator("img").count() == 0

    type_in_first_row(tab, 210, "009").see("“branch_id” was corrected in row 2")
    assert list(saved(NETWORK, Network).row_of) == ["009", *list(network.row_of)[1:]]
    tab.open("data").see("“branch_id” was corrected in row 2")
