import pytest
from hypothesis import given
from hypothesis import strategies as st

from branchfold.core.intake import inspect_network
from tests.intake.samples import BRANCHES, assert_is_sample, fixed, having, problems, read, text_of


def positions(*lines):
    return read(text_of(lines)).branches[["lat", "lon"]].to_numpy().tolist()


def test_ways_to_write_an_angle():
    forms = ["34°30'S", "S 34 30 00", "34:30:00 S", "-34°30′0″", "34.5°S"]
    forms += ["34,5 s", "−34,5", "۳۴°۳۰'S", "-34/5"]
    assert (
        positions(["brand", "lat", "lon"], *(["A", form, "0°15'W"] for form in forms)) == [[-34.5, -0.25]] * 9
    )


def test_impossible_angles_are_refused():
    forms = ["34°75'N", "-34°30'N", "N34S", "34.5°30'", "north", "95"]
    found = problems(text_of([["brand", "lat", "lon"], *(["A", form, "120"] for form in forms)]))
    assert [(problem.row, problem.column) for problem in found] == [(row, "lat") for row in range(2, 8)]


@given(st.integers(-89 * 360000, 89 * 360000))
def test_any_angle_in_degrees_minutes_and_seconds(hundredths):
    degrees, rest = divmod(abs(hundredths), 360000)
    text = f"{degrees}°{rest // 6000}'{rest % 6000 / 100}\"{'S' if hundredths < 0 else 'N'}"
    [[lat, _]] = positions(["brand", "lat", "lon"], ["A", text, "5"])
    assert lat == pytest.approx(hundredths / 360000, abs=1e-9)


def test_both_coordinates_in_one_cell():
    forms = ["34.5, -50.25", "34.5,-50.25", "(34.5 -50.25)", "34,5; -50,25", "34,5, -50,25", "34,5 -50,25"]
    forms += ["34,5,-50,25", "POINT (-50.25 34.5)", "34°30'N 50°15'W", "50°15'W, 34°30'N"]
    assert positions(["brand", "GPS"], *(["A", form] for form in forms)) == [[34.5, -50.25]] * len(forms)
    assert positions(["brand", "lon/lat"], ["A", "-50.25, 34.5"]) == [[34.5, -50.25]]
    assert [problem.row for problem in problems('brand,GPS\nA,"34,5"\nA,34.5\n')] == [2, 3]


def test_three_decimals_are_not_thousands():
    assert read("brand;lat;lon\nA;34,641;50,874\n").branches["lat"][0] == 34.641


def test_projected_coordinates_need_their_system():
    content = "brand,northing,easting\nA,0,500000\nB,110530.1588,500000\n"  # zone 39's meridian, at 0° and 1°
    assert [problem.ask for problem in problems(content)] == ["crs"]
    branches = read(content, crs="32639").branches
    assert branches[["lat", "lon"]].to_numpy().ravel() == pytest.approx([0, 51, 1, 51], abs=1e-7)
    assert "not a known coordinate system" in problems(content, crs="+proj=utm +zone=39")[0].what
    assert "are in degrees" in problems(having(), crs="EPSG:32639")[0].what


def test_a_whole_file_exchanged():
    content = "brand,lat,lon\nA,-122.4,37.7\nB,-122.5,37.8\n"
    [problem] = problems(content)
    assert fixed(content, problem, "every row").branches["lat"].tolist() == [37.7, 37.8]


def test_one_row_exchanged():
    lat, lon = BRANCHES["lat"].copy(), BRANCHES["lon"].copy()
    lat[3], lon[3] = lon[3], lat[3]
    content = having(lat=lat, lon=lon)
    [warning] = inspect_network(content.encode(), "").log.warnings
    assert warning.what.startswith("Riverside (004, row 5) is far from the others, but")
    assert_is_sample(fixed(content, warning, "Exchange"))
    assert fixed(content, warning, "Leave").branches["branch_id"].tolist() == ["001", "002", "003"]


def test_a_lost_minus_sign_is_far_from_all_but_a_second_city_is_not():
    assert "Riverside (004, row 5) is 8," in read(having(lon=[50.87, 50.88, 50.86, -50.87])).warnings[0]
    two_cities = [["A", lat + n / 100, 51] for lat, size in ((35, 12), (30, 3)) for n in range(size)]
    assert read(text_of([["brand", "lat", "lon"], *two_cities])).warnings == ()


def test_rows_with_no_coordinates_are_listed_for_the_user_to_decide():
    content = having(lat=["34.6", "", "34.6", "34.6"], lon=["50.8", "", "50.8", ""])
    [problem] = problems(content)
    assert problem.what == "2 rows have no coordinates: Peñón, Norte (002, row 3) and Riverside (004, row 5)."
    network = fixed(content, problem, "Leave")
    assert network.branches["branch_id"].tolist() == ["001", "003"]
    assert "rows 3 and 5" in network.notes[0]


def test_a_faulty_pair_is_quoted_as_it_was_typed():
    content = "brand;position\nA;34.1, 50.2\nA;High street\nA;34.2\nA;34.3, x\n"
    assert [(problem.row, problem.what) for problem in problems(content)] == [
        (row, f"“{text}” is not a latitude and a longitude.")
        for row, text in enumerate(["High street", "34.2", "34.3, x"], 3)
    ]


def test_a_column_of_addresses_is_one_problem():
    [problem] = problems("brand,location\nA,12 High Street\nB,Market Square\nA,3 Main St\n")
    assert (problem.column, problem.ask) == ("location", "columns")
    assert "“12 High Street”" in problem.what
