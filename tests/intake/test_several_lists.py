"""Each bank's own list, read with the others as one network."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from branchfold.core.intake import ReadOptions, Upload, inspect_network, load_network, read_network
from tests.intake.samples import BRANCHES, assert_is_sample, having, read, rows, text_of, zipped
from tests.intake.test_formats import workbook

ALDER = b"""Branch No,Branch Name,Latitude,Longitude,FTE,Deposits ($000)
1,Quay,52.1,1.1,7.5,40000
2,Mill,52.2,1.1,5,30000
"""
BIRCH = """Code;Agence;Nord;Est;Effectif;Dépôts
1;Église;52,101;1,1;6;35000000
2;Pré;52,3;1,1;4;20000000
""".encode("cp1252")
RIVALS = b"id,bank,lat,lon,deposits\n1,Cedar,52.1,1.2,125000000\n2,ALDER,52.1,1.1,40000000\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in {"Alder.csv": ALDER, "Birch.csv": BIRCH, "others.csv": RIVALS}.items():
        (tmp_path / name).write_bytes(content)
    return "Alder.csv", "Birch.csv", "--for", "Birch.csv --columns lat=Nord,lon=Est"


def test_each_file_has_its_own_columns_encoding_ids_and_brand(answer, files):
    report = answer("check", *files)
    assert [
        [b[c] for c in ("branch_id", "name", "brand", "lat", "staff", "deposits")] for b in report["branches"]
    ] == [
        ["Alder 1", "Quay", "Alder", 52.1, 8, 40e6],
        ["Alder 2", "Mill", "Alder", 52.2, 5, 30e6],
        ["Birch 1", "Église", "Birch", 52.101, 6, 35e6],
        ["Birch 2", "Pré", "Birch", 52.3, 4, 20e6],
    ]
    assert report["warnings"] == []
    named = answer("check", *files[:2], "--columns", "lat=Nord,lon=Est", "--brand-names", '"A, Inc.",B')
    assert [b["brand"] for b in named["branches"]] == ["A, Inc.", "A, Inc.", "B", "B"]


def test_competitors_come_in_their_own_file_and_no_branch_counts_twice(answer, files):
    [market] = answer("screen", *files, "--competitors", "others.csv")["markets"]
    assert (market["hhi_before"], market["hhi_after"]) == pytest.approx((28**2 + 22**2 + 50**2, 2 * 50**2))


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ((), "In “Birch.csv”: No column was recognised as “lat”"),
        ((), '--for "Birch.csv --columns …"'),
        (("--for", "Brich.csv --swap"), "which is not read"),
        (("--for", "Birch.csv --brands A"), "does not take “--brands”"),
        (("--for", "Birch.csv"), "cannot read"),
        (("--leave-out", 2), "Say which list"),
        (("--columns", "lat=Nord,lon=Est,staff=Heads"), "No list has the heading “Heads”"),
        (("--columns", "lat=Nord,lon=Est", "--brand-names", "A"), "1 brand name given, for 2 lists"),
        (("Alder.csv", "--columns", "lat=Nord,lon=Est", "--brand-names", "A,B,A"), "repeats the positions"),
    ],
)
def test_refusals_name_the_file(command, files, words, said):
    result = command("check", *files[:2], *words)
    assert result.exit_code == 2 and said in result.stderr


def test_lists_on_different_scales_are_pointed_out():
    unmarked = Upload.of(
        [("a.csv", ALDER.replace(b" ($000)", b"")), ("b.csv", RIVALS[: RIVALS.rindex(b"2,AL")])]
    )
    assert (
        "In “a.csv”: Column “Deposits”: Its usual amount is 3,571 times smaller"
        in read_network(*unmarked).warnings[0]
    )


def test_an_fdic_file_beside_the_banks_own_gives_the_competitors_in_the_same_unit(reference, files):
    network = load_network(
        ["Alder.csv", reference / "misleading" / "sod_holding_company.csv"],
        ReadOptions(same_brands={"Alder Bank": "Alder"}),
    )
    assert (network.brands, "fdic_cert" in network.branches) == (("Alder",), False)
    assert network.competitors["deposits"].sum() == 88e6
    assert (network.competitors["holding_company"] == "Oak Holdings").sum() == 4


def test_a_lone_list_is_one_brand_and_sheets_are_banks(reference):
    lone = load_network(reference / "misleading" / "one_bank_no_brand.csv")
    assert lone.brands == ("one_bank_no_brand",) and "No column names the bank" in lone.warnings[0]
    assert load_network(reference / "misleading" / "sheet_per_bank.xlsx").brands == (
        "Alder Bank",
        "Birch Bank",
    )
    unbranded = BRANCHES.drop(columns="brand")
    halves = {"North": unbranded[:2], "South": unbranded[2:]}
    assert_is_sample(read(workbook(halves | {"Notes": pd.DataFrame({"a": ["x", "y"], "b": ["z", "w"]})})))
    assert_is_sample(read(zipped({f"{name}.csv": text_of(rows(half)) for name, half in halves.items()})))


def test_sheets_that_repeat_the_branches_or_list_other_things_are_not_joined():
    years = workbook({"2022": BRANCHES.assign(staff=1.0), "2023": BRANCHES})
    assert_is_sample(latest := read(years))
    assert "listed again on “2022”" in latest.warnings[0]
    assert read(years, year=2022).branches["staff"].tolist() == [1] * 4
    machines = workbook({"Branches": BRANCHES, "ATMs": BRANCHES.assign(lat=35.0 + BRANCHES.index / 100)})
    assert_is_sample(network := read(machines))
    assert "positions on “ATMs” too" in network.warnings[0]
    assert len(read(machines, join_sheets=True).branches) == 8


def test_answers_stay_with_their_file_as_others_come_and_go():
    first = Upload.of([("a.csv", having().encode())], ReadOptions(left_out=(2,)))
    both = first.adding([("Alder.csv", ALDER)])
    assert read_network(*both).branches["branch_id"].tolist() == ["002", "003", "004", "1", "2"]
    assert read_network(*both).left_out == ("In “a.csv”: Left out as asked: row 2.",)
    assert both.without("Alder.csv") == first
    assert len(inspect_network(*both.without("a.csv")).accepted().branches) == 2


@settings(max_examples=12)
@given(st.lists(st.integers(0, 2), min_size=4, max_size=4))
def test_however_the_rows_are_shared_among_files_the_branches_are_the_same(owners):
    shares = [(f"{n}.csv", text_of(rows(share)).encode()) for n, share in BRANCHES.groupby(pd.Series(owners))]
    branches = read_network(*Upload.of(shares)).branches
    pd.testing.assert_frame_equal(branches.sort_values("branch_id", ignore_index=True), BRANCHES)
