import io
import re

import pandas as pd
import pytest

from core.dea import DeaSettings, score
from core.intake import load_network
from core.store import Database, Studies
from core.store.encoding import NETWORK, SETTINGS, encode
from core.study import Settings
from tests.browser.driver import ROOT

DATA = ROOT / "data" / "siting"
MARKUP = ["<img src=x onerror=alert(1)>", "![a](b.png) **{{1/0}}** ${x}", "=1+1"]


@pytest.fixture
def upload(tab, tmp_path):
    """Give a table, or the bytes of a file, to the uploader of that name."""

    def uploaded(table, content, suffix="csv"):
        path = tmp_path / f"my {table}.{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.to_csv(index=False).encode())
        box = tab.main.get_by_test_id("stFileUploader").filter(has_text=f"File of {table}")
        box.locator("input[type=file]").set_input_files(path)
        return tab.see(re.compile(re.escape(path.name)))

    return uploaded


def template(tab, position):
    with tab.page.expect_download() as started:
        tab.main.get_by_role("button", name="Template").nth(position).click()
    return started.value.path().read_bytes()


def downloaded(tab, name):
    tab.page.get_by_role("tab", name=name, exact=True).click()
    return pd.read_csv(io.BytesIO(tab.settle().download("Download CSV")), dtype={"Id": str})


def tooltips(tab, shape):
    return [marker["lines"] for marker in tab.markers() if marker["shape"] == shape]


def type_in_second_column(tab, row, text):
    grid, editor = tab.main.get_by_test_id("stDataFrame").first, tab.page.locator("#portal textarea")
    for _ in range(10):  # a grid loses the first click after the focus has been elsewhere
        grid.dblclick(position={"x": 220, "y": 52 + 35 * row})
        tab.page.wait_for_timeout(400)
        if editor.count():
            break
    editor.fill(text)
    editor.press("Enter")
    return tab.settle()


@pytest.mark.slow
def test_offices_from_the_sample_and_then_from_files(tab, upload):
    tab.open("offices").press("Open the sample").see("The compromise covers 47 of 58 branches")
    assert "positions and penalties, are synthetic" in tab.text()
    assert "A radius of 128.9 km would reach them all" in tab.text()
    assert (len(tooltips(tab, "square")), len(tooltips(tab, "cross"))) == (3, 11)
    assert downloaded(tab, "Plans")["Efficiency"].tolist() == [1.956, 2.491, 2.571, 2.92]
    tab.click_point(3).see("Plan 4 of 4 is shown")
    assert (downloaded(tab, "Assignments")["Covered"] == "No").sum() == 25
    tab.select("Shortfalls", "Worst (p = ∞)").fill("Most offices", 6).see("covers 54 of 58 branches")
    tab.fill("Radius (km)", 128.9).see("covers all 58 branches")
    tab.open("offices").see("covers all 58 branches")

    tab.press("Close the sample").see("Open the sample")
    candidates, branches = (pd.read_csv(io.BytesIO(template(tab, k)), dtype=str) for k in (0, 1))
    upload("candidates", candidates.assign(name=MARKUP[:2])).see("Add the branches below")
    upload("branches", branches.assign(name=MARKUP)).see("covers all 3 branches")
    assert MARKUP[0] in tab.text() and MARKUP[1] in tab.text() and "synthetic" not in tab.text()
    assert [lines[0] for lines in tooltips(tab, "dot")] == MARKUP
    assert tab.main.locator("img").count() == 0
    upload("distances", b"from,to,duration\n001,A,1200\n002,B,2400\n003,B,4000\n").see(
        "minutes or in seconds"
    )
    tab.press("It is in seconds").see("A radius of 67 min would reach it").see("covers 2 of 3 branches")
    assert downloaded(tab, "Out of reach")["Branch"].tolist() == ["'=1+1"]


def test_offices_among_the_network_and_the_survivors_of_a_plan(tab):
    network = load_network(ROOT / "data" / "qom_77.csv")
    dea = DeaSettings(inputs=("staff",), outputs=("loans",), undesirable=("floor_area",))
    settings = Settings(dea=dea, weighting="dea")
    settings = settings.changed(search=settings.search.changed(points=2, ceiling=0.5))
    study = Studies(Database(tab.server.home)).create(
        "Test", {NETWORK: encode(network), SETTINGS: encode(settings)}
    )
    tab.open(f"offices?study={study}").press("Use the current network").see("of 77 branches with 3 offices")
    scores = downloaded(tab, "Offices").set_index("Id")["Efficiency"][network.branches["branch_id"]]
    assert scores.tolist() == pytest.approx(score(network.branches, dea).efficiency.clip(max=1), abs=5e-4)

    tab.click("Survivors of the chosen plan").see("there is no up-to-date plan")
    tab.go("Trade-off").press("Find the plans").see("Click a point")
    closed = set(downloaded(tab, "Closures")["Id"])
    tab.go("Regional offices").see(f"of {77 - len(closed)} branches with 3 offices")
    assert "The candidates include" in tab.text()
    assert closed and set(downloaded(tab, "Assignments")["Id"]) == set(network.row_of) - closed


@pytest.mark.slow
def test_expansion_with_edited_judgements_and_then_from_files(tab, upload):
    tab.open("expansion").press("Open the sample").see("costs 43,200").see("consistency ratio is 0.026")
    assert len(tooltips(tab, "square")) == 9 and "synthetic" in tab.text()
    tab.page.get_by_role("combobox", name="Zoom to").click()
    tab.page.get_by_role("option", name="District 3", exact=True).click()
    tab.main.frame_locator("iframe").get_by_text(re.compile(r"^\d+ m$")).wait_for()  # the scale bar
    assert [lines[0] for lines in tooltips(tab.settle(), "square")] == ["New branch in District 3"]
    weights = pd.read_csv(io.BytesIO(tab.download("Weights")))["Weight"]
    assert weights.tolist() == pytest.approx([0.1327, 0.3694, 0.1412, 0.064, 0.1246, 0.0878, 0.08], abs=2e-4)
    type_in_second_column(tab, 3, "9").see("most at odds is that clinics matters 9 times as much as banks")
    matrix = pd.read_csv(io.BytesIO(tab.download("Matrix")), index_col=0)
    assert matrix.loc["banks", "clinics"] == pytest.approx(1 / 9)
    tab.open("expansion").press("Change it to").see("within the usual limit")
    tab.click("Survey votes").see("How many people prefer")
    type_in_second_column(tab, 0, "0").see("unanimous on “parking” against “banks”")
    tab.fill("Budget", 40_000).see("3,200 more than the budget")

    tab.press("Close the sample").see("Open the sample")
    assert "consistency ratio" not in tab.text()
    names = {"North": MARKUP[0], "East": MARKUP[1], "parking": MARKUP[0]}
    districts, amenities = pd.read_csv(DATA / "districts_4.csv"), pd.read_csv(io.BytesIO(template(tab, 1)))
    upload("districts", districts.replace(names).assign(demand=[999, 1, 1, 1])).see("a shortfall of")
    assert f"Demand cannot be met in {MARKUP[0]}" in tab.text()
    upload("districts", districts.replace(names)).see("costs 500")
    upload("amenities", amenities.replace({"North": "East"}).replace(names)).see("assumed to matter equally")
    upload("judgements", template(tab, 2).replace(b"parking", MARKUP[0].encode())).see("57.1%")
    assert tooltips(tab, "square")[0][0] == f"New branch in {MARKUP[1]}"
    assert tab.main.locator("img").count() == 0
    decisions = downloaded(tab, "Decisions")
    assert decisions["Decision"].tolist() == ["Keep", "Keep and build", "Replace", "Replace"]
    assert decisions["Latitude"][1] == 51.4668  # the metro's, which outweighs the rest


@pytest.mark.slow
def test_location_from_the_sample_and_then_from_a_workbook(tab, upload):
    tab.open("location").press("Open the sample").see("for 9,660; making every facility efficient adds 4")
    tab.see("F1 at S3, score 0.65").click_point(1).see("F1 at S2, score 1.00")
    assert downloaded(tab, "Facilities")["Site"].tolist() == ["S2", "S3", "S1"]
    assert downloaded(tab, "Shipments")["Amount"].sum() == 385
    tab.open("location").see("for 9,660")

    tab.press("Close the sample").see("Open the sample")
    names, book = {"F1": MARKUP[0], "C1": MARKUP[1]}, io.BytesIO()
    with pd.ExcelWriter(book) as sheets:
        for position, name in reversed(list(enumerate(["Options", "Demand", "Transport", "Places"]))):
            table = pd.read_csv(io.BytesIO(template(tab, position))).replace(names)
            table.to_excel(sheets, sheet_name=name, index=False)
    # C1's 35 units from S2 at 3, C2's 22 from S1 at 4, with the larger facility at S2.
    upload("options", book.getvalue(), "xlsx").see(f"for {35 * 3 + 22 * 4 + 260 + 165}.")
    tab.see(f"{MARKUP[0]} at S2").see("Only cost counts")
    assert [f"{MARKUP[1]}", f"35 from {MARKUP[0]}"] in tooltips(tab, "dot")
    assert tab.main.locator("img").count() == 0
    options = pd.read_csv(io.BytesIO(template(tab, 0)))
    upload("options", options.assign(capacity_P2=15)).see("a shortfall of 9")
    upload("options", options.drop(columns="capacity"))
    tab.click("Facilities are optional").see(f"builds 1 facility for {35 * 3 + 22 * 6 + 180}.")
