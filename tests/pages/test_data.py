import pandas as pd

from branchfold.core import samples
from branchfold.core.intake import load_network
from branchfold.core.network import Network
from branchfold.core.store.encoding import NETWORK, SETTINGS, encode
from branchfold.core.study import Settings
from tests.examples import saved
from tests.intake.samples import BRANCHES, having


def everything(studies):
    return {info: studies.revisions(info.id) for info in studies.all()}


def test_a_refused_file_changes_nothing_until_it_is_mended(screen, studies, home):
    template = screen.open("data").download("branches_template.csv")
    screen.upload("Branch file", "template.csv", template).see("4 branches of North Bank and South Bank")
    before, first = everything(studies), studies.all()[0].id

    screen.upload("Load another", "letter.csv", b"%PDF-1.7").see("The file is a PDF document")
    screen.press("Cancel").see("4 branches of North Bank and South Bank")
    faulty = having(staff=[8, "?", 10, 7], closure_cost=[1500.5, 1200, -1, 950])
    screen.upload("Load another", "faulty.csv", faulty).see("has 2 problems")
    screen.see("Row 3, column “staff”").see("Row 4, column “closure_cost”")
    screen.fill("The right value for row 3", "6").see("has 1 problem")
    assert everything(studies) == before

    screen.fill("The right value for row 4", "2100").see("4 branches of North and South")
    pd.testing.assert_frame_equal(saved(home, NETWORK, Network).branches, BRANCHES)
    assert studies.revisions(first) == next(iter(before.values()))


def test_columns_positions_and_distances_can_be_changed_after_loading(screen, studies, home):
    lat, lon = BRANCHES["lat"].copy(), BRANCHES["lon"].copy()
    lat[2], lon[2] = lon[2], lat[2]
    content = having(lat=lat, lon=lon, Owner=["East", "West", "East", "West"], Tellers=[3, 2, 4, 1])
    screen.open("data").upload("Branch file", "a.csv", content).see("with latitude and longitude exchanged")
    screen.press("Exchange latitude and longitude").see("exchanged in row 4, as asked")
    pd.testing.assert_frame_equal(saved(home, NETWORK, Network).branches[list(BRANCHES)], BRANCHES)

    screen.select("Brand", "Owner").see("4 branches of East and West, with 31 people")
    screen.select("Staff", "Tellers").see("with 10 people")
    screen.press("Undo: columns chosen").see("4 branches of North and South, with 31 people")

    pairs = "from,to,minutes\n001,002,3\n001,003,4\n001,004,5\n002,003,6\n002,004,7\n003,004,8\n"
    screen.upload("Distance matrix", "times.csv", pairs).see("Distances come from your matrix")
    matrix = saved(home, NETWORK, Network).matrix
    assert (matrix.unit, matrix.values[:, 0].tolist()) == ("min", [0, 3, 4, 5])
    screen.open("data").see("exchanged in row 4, as asked")
    assert len(studies.all()) == 1


def test_projected_coordinates_load_once_their_system_is_chosen(screen, home, reference):
    content = (reference / "uploads" / "refuse_projected_metres.csv").read_bytes()
    screen.open("data").upload("Branch file", "utm.csv", content).see("looks projected")
    assert "EPSG:32639 WGS 84 / UTM zone 39N" in screen.find("selectbox", "Coordinate system").options
    screen.select("Coordinate system", "EPSG:32639").see("6 branches")
    clean = load_network(reference / "uploads" / "clean.csv")
    pd.testing.assert_frame_equal(saved(home, NETWORK, Network).branches, clean.branches, atol=1e-6, rtol=0)


def test_the_sample_says_which_columns_are_published(screen, studies, home):
    sample = samples.qom()
    studies.create(sample.source, {NETWORK: encode(sample)}, is_sample=True)
    screen.open("data").see("77 branches of 5 brands").see("Published: brand and efficiency.")
    screen.see("Synthetic: latitude, longitude, staff, capacity, closure cost").see("not their file")
    assert len(screen.markers()) == 77

    assert screen.table("branches.csv")["Latitude"].tolist() == sample.branches["lat"].tolist()
    screen.upload("Load another", "copy.csv", screen.download("branches.csv")).see("Double-click a cell")
    assert saved(home, NETWORK, Network).branches.to_numpy().tolist() == sample.branches.to_numpy().tolist()


def test_new_data_under_a_plan_keeps_the_rules_and_hides_the_plan(screen, studies, home):
    screen.open("data").upload("Branch file", "first.csv", having())
    screen.go("model").fill("Minimum spacing", 5000).press("Find the plans").see("Closing")
    screen.go("data").fill("Put it in this study", True)
    screen.upload("Load another", "second.csv", having(closure_cost=[1, 2, 3, 4]))
    assert len(studies.all()) == 1 and saved(home, SETTINGS, Settings).rules.min_spacing == 5000
    assert "Closing" not in screen.go("trade_off").see("stale").text()
    screen.go("impact").see("the plans must be found again").go("present").see("no plan to present")
