import io
import re

import pandas as pd
import pytest

from branchfold.core.siting.tables import AMENITIES, BRANCHES, CANDIDATES, JUDGEMENTS, LOCATION_TABLES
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


def template(kind):
    return pd.read_csv(io.BytesIO(kind.template()))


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


def test_a_click_on_the_front_shows_other_offices_and_names_stay_text(tab, upload):
    tab.open("offices").press("Open the sample").see("The compromise covers 47 of 58 branches")
    assert (len(tooltips(tab, "square")), len(tooltips(tab, "cross"))) == (3, 11)
    tab.click_point(3).see("Plan 4 of 4 is shown")
    assert (downloaded(tab, "Assignments")["Covered"] == "No").sum() == 25

    tab.press("Close the sample").see("Open the sample")
    upload("candidates", template(CANDIDATES).assign(name=MARKUP[:2]))
    upload("branches", template(BRANCHES).assign(name=MARKUP)).see("covers all 3 branches")
    assert MARKUP[0] in tab.text() and MARKUP[1] in tab.text()
    assert [lines[0] for lines in tooltips(tab, "dot")] == MARKUP
    assert tab.main.locator("img").count() == 0


def test_judgements_and_votes_are_edited_in_their_grid(tab):
    tab.open("expansion").press("Open the sample").see("consistency ratio is 0.026")
    tab.page.get_by_role("combobox", name="Zoom to").click()
    tab.page.get_by_role("option", name="District 3", exact=True).click()
    # The old map stays beside the new one until the run ends.
    zoomed = tab.main.locator("iframe").first.content_frame
    zoomed.get_by_text(re.compile(r"^\d+ m$")).wait_for()  # the scale bar
    assert [lines[0] for lines in tooltips(tab.settle(), "square")] == ["New branch in District 3"]
    type_in_second_column(tab, 3, "9").see(
        "most inconsistent judgement is that clinics matters 9 times as much as banks"
    )
    matrix = pd.read_csv(io.BytesIO(tab.download("Matrix")), index_col=0)
    assert matrix.loc["banks", "clinics"] == pytest.approx(1 / 9)
    tab.open("expansion").press("Change it to").see("within the usual limit")
    tab.click("Survey votes").see("How many people prefer")
    type_in_second_column(tab, 0, "0").see("unanimous on “parking” against “banks”")


def test_districts_and_criteria_stay_text(tab, upload):
    names = {"North": MARKUP[0], "East": MARKUP[1], "parking": MARKUP[0]}
    districts = pd.read_csv(DATA / "districts_4.csv").replace(names)
    tab.open("expansion")
    upload("districts", districts.assign(demand=[999, 1, 1, 1])).see("a shortfall of")
    assert f"Demand cannot be met in {MARKUP[0]}" in tab.text()
    upload("districts", districts).see("costs 500")
    upload("amenities", template(AMENITIES).replace({"North": "East"}).replace(names))
    upload("judgements", JUDGEMENTS.template().replace(b"parking", MARKUP[0].encode())).see("57.1%")
    assert tooltips(tab, "square")[0][0] == f"New branch in {MARKUP[1]}"
    assert tab.main.locator("img").count() == 0


def test_a_click_on_the_front_shows_other_facilities_and_names_stay_text(tab, upload):
    tab.open("location").press("Open the sample").see("F1 at S3, score 0.65")
    tab.click_point(1).see("F1 at S2, score 1.00").press("Close the sample").see("Open the sample")
    with pd.ExcelWriter(book := io.BytesIO()) as sheets:
        for kind in LOCATION_TABLES:
            table = template(kind).replace({"F1": MARKUP[0], "C1": MARKUP[1]})
            table.to_excel(sheets, sheet_name=kind.name, index=False)
    upload("options", book.getvalue(), "xlsx").see(f"{MARKUP[0]} at S2")
    assert [MARKUP[1], f"35 from {MARKUP[0]}"] in tooltips(tab, "dot")
    assert tab.main.locator("img").count() == 0
