import io
import re

import pandas as pd
import pytest

from core import samples
from core.intake import load_network
from core.merger import PlanFront
from core.network import Network
from core.store import Database, Studies
from core.store.encoding import NETWORK, RESULT, SETTINGS, decode, decode_result, encode
from core.study import Settings
from tests.intake.samples import BRANCHES, having


@pytest.fixture
def studies(tab):
    return Studies(Database(tab.server.home))


def saved(studies, part=NETWORK, kind=Network):
    """A part of the study that was changed last."""
    return decode(studies.read(studies.all()[0].id, part), kind)


def everything(studies):
    return {info: studies.revisions(info.id) for info in studies.all()}


def upload(tab, name, content, position=0):
    content = content.encode() if isinstance(content, str) else content
    return tab.upload({"name": name, "mimeType": "text/csv", "buffer": content}, position)


def view(tab, name):
    tab.page.get_by_role("tab", name=name).click()
    return tab.settle()


def type_in_first_row(tab, x, value):
    """In the page's last table, which is a canvas: `x` is the cell's distance from its left edge."""
    tab.main.get_by_test_id("stDataFrame").locator("visible=true").last.click(position={"x": x, "y": 52})
    tab.page.wait_for_timeout(300)
    tab.page.keyboard.press("Enter")
    editor = tab.page.locator("#portal :is(textarea, input)")
    editor.fill(value)
    editor.press("Enter")
    return tab


def test_an_fdic_file_reaches_a_plan_with_no_editing(tab, studies, reference):
    tab.open("data").upload(reference / "merger" / "fdic_sod_2018_richmond.csv")
    tab.see("317 branches of 29 banks")
    assert studies.all() == []
    banks = ("SunTrust Bank · 39 branches", "Branch Banking and Trust Company · 36 branches")
    tab.select("Merging banks", *banks).press("Use these banks").see("242 branches of 27 other banks")
    assert len(tab.markers()) == 75

    tab.click("Next: set the rules and find plans").see("Closure cost is assumed: 250,000 a branch")
    tab.press("Find the plans").see(re.compile(r"Closing \d+ of 75 branches"))
    study = studies.all()[0].id
    front, _ = decode_result(studies.read(study, RESULT + "front"), PlanFront)
    plan = front.plans[front.knee]
    assert f"Closing {len(plan.closed)} of 75 branches costs ${plan.cost:,.0f}" in tab.text()
    assert {marker["row"] for marker in tab.markers()} >= set(range(75))
    tab.click("These results rest on assumed or synthetic figures").see("Staff is assumed")

    tab.go("Model").fill("Cost to close a branch", 90000).see("Closure cost is assumed: 90,000 a branch")
    tab.click("Add the margin lost on deposits that leave to the cost of closing").see("includes lost margin")
    type_in_first_row(tab.click("Different figures for each brand"), 300, "12")
    tab.see("12 (SunTrust Bank) or 8 (other brands) people")
    assumptions = saved(studies, SETTINGS, Settings).assumptions
    assert (assumptions.closure_cost, assumptions.deposits_lost) == (90000, 0.1)
    tab.go("Trade-off").see("stale")


def test_a_refused_file_changes_nothing_until_it_is_mended(tab, studies):
    template = tab.open("data").download("Template")
    upload(tab, "template.csv", template).see("4 branches of North Bank and South Bank")
    before, first = everything(studies), studies.all()[0].id

    upload(tab, "letter.csv", b"%PDF-1.7").see("The file is a PDF document")
    tab.press("Cancel").see("4 branches of North Bank and South Bank")
    faulty = having(staff=[8, "?", 10, 7], closure_cost=[1500.5, 1200, -1, 950])
    upload(tab, "faulty.csv", faulty).see("has 2 problems")
    assert "Row 3, column “staff”" in tab.text() and "Row 4, column “closure_cost”" in tab.text()
    tab.fill("The right value for row 3", 6).see("has 1 problem")
    assert everything(studies) == before

    tab.fill("The right value for row 4", "2100").see("4 branches of North and South")
    pd.testing.assert_frame_equal(saved(studies).branches, BRANCHES)
    assert studies.revisions(first) == next(iter(before.values()))


@pytest.mark.slow
def test_columns_positions_cells_and_distances_can_be_changed_after_loading(tab, studies):
    lat, lon = BRANCHES["lat"].copy(), BRANCHES["lon"].copy()
    lat[2], lon[2] = lon[2], lat[2]
    content = having(lat=lat, lon=lon, Owner=["East", "West", "East", "West"], Tellers=[3, 2, 4, 1])
    upload(tab.open("data"), "branches.csv", content).see("with latitude and longitude exchanged")
    tab.press("Exchange latitude and longitude").see("exchanged in row 4, as asked")
    pd.testing.assert_frame_equal(saved(studies).branches[list(BRANCHES)], BRANCHES)

    view(tab, "How it was read").select("Brand", "Owner").see("4 branches of East and West, with 31 people")
    tab.select("Staff", "Tellers").see("with 10 people")
    tab.press("Undo: columns chosen").see("4 branches of North and South, with 31 people")

    type_in_first_row(view(tab, "Branches"), 210, "009").see("“branch_id” was corrected in row 2")
    assert saved(studies).branches["branch_id"].tolist() == ["009", "002", "003", "004"]

    pairs = "from,to,minutes\n009,002,3\n009,003,4\n009,004,5\n002,003,6\n002,004,7\n003,004,8\n"
    upload(view(tab, "Distances"), "times.csv", pairs, 1).see("Distances come from your matrix")
    matrix = saved(studies).matrix
    assert (matrix.unit, matrix.values[:, 0].tolist()) == ("min", [0, 3, 4, 5])
    tab.open("data").see("“branch_id” was corrected in row 2")
    assert len(studies.all()) == 1


@pytest.mark.slow
def test_projected_coordinates_load_once_their_system_is_chosen(tab, studies, reference):
    tab.open("data").upload(reference / "uploads" / "refuse_projected_metres.csv").see("looks projected")
    tab.select("Coordinate system", "EPSG:32639 WGS 84 / UTM zone 39N").see("6 branches")
    clean = load_network(reference / "uploads" / "clean.csv")
    pd.testing.assert_frame_equal(saved(studies).branches, clean.branches, atol=1e-6, rtol=0)

    marked_up = reference / "uploads" / "same_markup_in_names.csv"
    network = load_network(marked_up)
    tab.upload(marked_up).page.wait_for_url(re.compile(f"study=(?!{studies.all()[-1].id})"))
    tab.open("data")
    assert [marker["lines"][0] for marker in tab.markers()] == network.labels
    assert all(brand in tab.text() for brand in network.brands)
    assert tab.main.locator("img").count() == 0


def test_the_sample_says_which_columns_are_published(tab, studies):
    sample = samples.qom()
    studies.create(sample.source, {NETWORK: encode(sample)}, is_sample=True)
    tab.open("data").see("77 branches of 5 brands")
    assert "Published: brand and efficiency." in tab.text()
    assert "Synthetic: latitude, longitude, staff, capacity, closure cost" in tab.text()
    assert len(tab.markers()) == 77

    view(tab, "How it was read").see("not their file")
    copy = view(tab, "Branches").download("Download CSV")
    assert pd.read_csv(io.BytesIO(copy))["Latitude"].tolist() == sample.branches["lat"].tolist()
    upload(tab, "copy.csv", copy).see("Double-click a cell")
    assert saved(studies).branches.to_numpy().tolist() == sample.branches.to_numpy().tolist()
