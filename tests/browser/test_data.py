import re

from branchfold.core.intake import load_network
from branchfold.core.merger import PlanFront
from branchfold.core.network import Network
from branchfold.core.store import Database, Studies
from branchfold.core.store.encoding import NETWORK, RESULT
from tests.intake.test_several_lists import ALDER, BIRCH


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
    tab.select("Merging banks", *banks).press("Use these banks").see("branches of 27 other banks")
    size = len(saved(NETWORK, Network).branches)
    assert len(tab.markers()) == size

    type_in_first_row(tab.click("Assumptions").click("Different figures for each brand"), 300, "12")
    tab.see("12 (SunTrust Bank) or 8 (other brands) people")
    tab.press("Next: set the rules").press("Find the plans").see(re.compile(r"Closing \d+ of"))
    front = saved(RESULT + "front", PlanFront)
    answer = f"{front.plans[front.suggested].closures} of {size} branches"
    assert f"Closing {answer} saves" in tab.text()
    tab.press("Save as scenario").press("Save scenario").see("Saved as")
    assert f"Close {answer}" in tab.press("Export").download("Briefing").decode()


def test_two_banks_lists_in_different_layouts_reach_a_plan(tab, saved, tmp_path):
    for name, content in {"Alder.csv": ALDER, "Birch.csv": BIRCH}.items():
        (tmp_path / name).write_bytes(content)
    tab.open("data").upload(sorted(tmp_path.glob("*.csv"))).see("2 problems in")
    tab.select("Latitude", "Nord").see("1 problem in").select("Longitude", "Est").see("4 branches of")
    assert {marker["lines"][0] for marker in tab.markers()} == {"Quay", "Mill", "Église", "Pré"}

    tab.press("Next: set the rules").press("Find the plans").see(re.compile(r"Closing \d of 4 branches"))
    first_closure = next(plan.closed for plan in saved(RESULT + "front", PlanFront).plans if plan.closed)
    assert first_closure in (("Alder 1",), ("Birch 1",))  # the two that stand 111 m apart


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
