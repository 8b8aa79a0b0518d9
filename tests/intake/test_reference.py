"""The reference uploads, through the `check` command, and the FDIC's layout."""

import json

import pandas as pd
import pytest

from branchfold.core.intake import Assumptions, ReadOptions, deposit_unit, inspect_network, load_network
from branchfold.core.network import Network
from tests.intake.samples import having, problems, read

TRUIST = "SunTrust Bank,Branch Banking and Trust Company"


@pytest.fixture
def check(command, reference):
    def run(name, *options):
        result = command("check", reference / name, "--json", *options)
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    return run


def test_the_same_branches_however_they_are_written(check, reference):
    clean = pd.read_csv(reference / "uploads/clean.csv", dtype={"branch_id": str})
    paths = list(reference.glob("uploads/same_*"))
    assert len(paths) >= 11
    for path in [reference / "uploads/clean.csv", *paths]:
        report = check(path)
        branches = pd.DataFrame(report["branches"])
        assert branches.drop(columns=["name", "brand"]).equals(clean.drop(columns=["name", "brand"])), path
        assert branches["brand"].factorize()[0].tolist() == [0, 0, 0, 1, 1, 1], path
        assert report["warnings"] == [], path


@pytest.mark.parametrize(
    ("name", "place", "remedy"),
    [
        ("capacity_below_staff", "Row 4, column “capacity”", "raise it"),
        ("duplicate_id", "Row 6, column “branch_id”", "id of its own"),
        ("negative_cost", "Row 5, column “layoff_cost”", "0 or more"),
        ("projected_metres", "Row 2, column “lat”", "--crs"),
        ("question_mark", "Row 3, column “staff”", "Type a number"),
    ],
)
def test_refusals(command, reference, name, place, remedy):
    result = command("check", reference / f"uploads/refuse_{name}.csv", "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith(place)
    assert remedy in result.stderr


def test_the_projected_file_loads_once_its_system_is_given(check):
    loaded, clean = (
        check("uploads/refuse_projected_metres.csv", "--crs", "EPSG:32639"),
        check("uploads/clean.csv"),
    )
    for axis in ("lat", "lon"):
        assert [b[axis] for b in loaded["branches"]] == pytest.approx(
            [b[axis] for b in clean["branches"]], abs=1e-6
        )


def test_warnings_name_the_branch(check):
    assert check("uploads/warn_zero_coordinates.csv")["warnings"][0].startswith(
        "Ring Road (006, row 7) is at (0, 0)"
    )
    assert check("uploads/warn_one_row_swapped.csv")["warnings"][0].startswith("University (003, row 4)")
    assert (
        check("uploads/warn_one_row_swapped.csv", "--swap-rows", 4)["branches"]
        == check("uploads/clean.csv")["branches"]
    )


@pytest.mark.parametrize(("name", "size"), [("ar_*", (1099, 36)), ("az_*", (585, 20))])
def test_public_files_load_whole(reference, name, size):
    network = load_network(next(reference.glob(f"uploads/public/{name}")))
    assert (len(network.branches), len(network.brands)) == size


def test_cairo(command, check, reference):
    name = "uploads/public/eg_cairo_osm_banks.geojson"
    tags = [feature["properties"] for feature in json.loads((reference / name).read_bytes())["features"]]
    branded, named = (sum(key in tag for tag in tags) for key in ("brand", "name"))
    assert f"{349 - branded} rows have no brand" in command("check", reference / name).stderr
    assert len(check(name, "--leave-out-empty", "brand")["branches"]) == branded
    assert len(check(name, "--columns", "brand=amenity")["branches"]) == 349
    assert len(check(name, "--columns", "brand=name", "--leave-out-empty", "brand")["branches"]) == named


def test_richmond_gives_the_published_concentration(reference):
    path = reference / "merger/fdic_sod_2018_richmond.csv"
    network = Network.from_bytes(load_network(path, ReadOptions(brands=TRUIST.split(","))).to_bytes())
    assert network.branches["brand"].value_counts().tolist() == [39, 36]
    assert network.competitors.dtypes.equals(network.branches.dtypes)
    assert (network.measures, deposit_unit(network, Assumptions())) == (("deposits",), 1000)
    assert [warning.split(",")[0] for warning in network.warnings] == ["3 branches are placed only roughly"]
    market = pd.concat([network.branches, network.competitors, network.other_offices])
    assert market["region"].unique().tolist() == ["Richmond, VA"]
    shares = 100 * market.groupby("brand")["deposits"].sum() / market["deposits"].sum()
    merged = shares[list(network.brands)]
    before = (shares**2).sum()
    assert (round(before, 1), round(before + 2 * merged.prod(), 1), round(merged.sum(), 2)) == (
        4455.8,
        4480.3,
        7.11,
    )


def test_a_bank_with_a_comma_in_its_name_can_be_picked(check):
    report = check(
        "merger/fdic_sod_2018_richmond.csv", "--brands", "Wells Fargo Bank, National Association,867"
    )
    # Four of the 317 offices are not full-service, and one of those is Wells Fargo's.
    assert (len(report["branches"]), report["competitors"]) == (58 + 39, 313 - 97)


NATIONAL = """CERT,BRNUM,UNINUMBR,NAMEFULL,CITY,STALP,STALPBR,STNAMEBR,MSANAMB,CNTYNAMB,\
DEPSUMBR,SIMS_LATITUDE,SIMS_LONGITUDE
1,0,10,First State Bank,Ames,IA,IA,Iowa,"Ames, IA",Story,"16,836",42.0,-93.6
1,1,,First State Bank,Ames,IA,IA,Iowa,,Hardin,500,42.3,-93.2
2,0,20,First State Bank,Waco,TX,TX,Texas,"Waco, TX",McLennan,900,31.5,-97.1
3,0,30,Prairie Bank,Ames,IA,IA,Iowa,"Ames, IA",Story,700,42.1,-93.6
4,0,40,Online Bank,Ames,IA,IA,Iowa,"Ames, IA",Story,800,,
"""


def test_separate_banks_of_one_name_stay_separate():
    assert "more than one bank" in problems(NATIONAL, brands=["First State Bank"])[0].what
    network = read(NATIONAL, brands=["First State Bank", "Prairie Bank"], states=["Iowa"])
    assert network.branches[["branch_id", "brand", "region", "deposits"]].to_numpy().tolist() == [
        ["10", "First State Bank (Ames IA)", "Ames, IA", 16836],
        ["1-1", "First State Bank (Ames IA)", "Hardin, IA", 500],
        ["30", "Prairie Bank", "Ames, IA", 700],
    ]
    assert network.competitors["deposits"].tolist() == [800]  # with no position, but in its market


def test_the_choices_are_known_even_when_the_file_is_refused():
    reading = inspect_network(NATIONAL.replace("700", "-7").encode(), "", ReadOptions(metros=["Ames", "IA"]))
    assert reading.result is None
    assert reading.choices["states"] == {"IA": 4, "TX": 1}
    assert list(reading.choices["brands"]) == ["First State Bank (Ames IA)", "Prairie Bank", "Online Bank"]


def test_an_unknown_choice_is_refused_with_the_near_ones():
    assert problems(having(), brands=["Nort"])[0].remedy == "Did you mean “North”?"
    assert "no column of states" in problems(having(), states=["VA"])[0].what
