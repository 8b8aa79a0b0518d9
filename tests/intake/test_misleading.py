"""Files that load cleanly and invite a wrong plan, through the commands."""

import json
import shlex
import zipfile

import pytest

from branchfold.core.intake import ReadOptions, inspect_network, load_network
from branchfold.core.network import Network
from branchfold.core.reports.exports import EXPORTS
from tests.intake.samples import fixed, having, problems, read

BANKS = ("--brands", "Alder Bank,Birch Bank")


@pytest.fixture(autouse=True)
def folder(reference, monkeypatch):
    monkeypatch.chdir((reference / "misleading" / "four.csv").parent)


@pytest.fixture
def closed(answer):
    def of(*words):
        found = answer("plan", *words, "--min-spacing", 500)
        return found.get("plan", found)["closed"]

    return of


def warnings_of(content, **answers):
    return inspect_network(content.encode(), "branches", ReadOptions(**answers)).log.warnings


def test_a_geocoders_fallback_is_named_until_it_is_corrected_or_accepted():
    network = load_network("same_point.csv")
    assert network.branches["rough"].tolist() == ["shared point"] * 4 + [""] * 2
    assert "geocoder's fallback: 1 (row 2), 2 (row 3), 3 (row 4) and 4 (row 5)" in network.warnings[0]
    options = ReadOptions(accepted_positions=(2,)).corrected(3, "lat", "52.1")
    assert load_network("same_point.csv", options).branches["rough"].ne("").tolist() == [0, 0, 1, 1, 0, 0]
    assert load_network("same_point.csv", ReadOptions(accept_rough=True)).warnings == ()


def test_each_closure_that_rests_on_a_rough_position_says_so(command):
    plan = ("plan", "same_point.csv", "--min-spacing", 500)
    found, accepted = command(*plan), command(*plan, "--accept-rough")
    assert "3 closures rest on a rough position" in found.stderr
    assert found.stdout.count("(0 m), going by a rough position") == 3
    assert "rough position," not in accepted.stderr
    assert "going by" not in accepted.stdout


def offices(folder, *rows):
    """A Summary of Deposits: each row's bank, whether it is the main office, deposits, latitude and match."""
    headings = "UNINUMBR,NAMEBR,NAMEFULL,BKMO,DEPSUMBR,SIMS_LATITUDE,SIMS_PROJECTION,SIMS_LONGITUDE"
    lines = [f"{n},Office {n},{','.join(map(str, row))},-98" for n, row in enumerate(rows, 1)]
    (path := folder / "sod.csv").write_text("\n".join([headings, *lines]))
    return path


def test_an_fdic_files_stray_office_is_so_many_miles_away(command, tmp_path):
    rows = [
        (bank, 0, 100, lat, "US_Rooftop") for bank, lat in zip("ABAB", (30, 30.01, 30.02, 40), strict=True)
    ]
    assert "688 miles from the others" in command("check", offices(tmp_path, *rows)).output


@pytest.mark.parametrize("asked", [("--min-spacing", 500), ("--objective", "value")])
def test_a_rough_neighbour_counts_too_but_not_beside_an_exact_one(command, tmp_path, asked):
    file = offices(
        tmp_path,
        ("Alder", 1, 90000, 38.0, "US_Zipcode"),
        ("Birch", 0, 2000, 38.001, "US_Rooftop"),
        ("Birch", 1, 90000, 38.5, "US_Rooftop"),
        ("Alder", 0, 2000, 38.501, "US_Rooftop"),
    )
    found = command("plan", file, *asked)
    assert "Closing 2 of 4" in found.stdout
    assert (
        "1 closure rests on a rough position, the branch's own or its neighbour's: Office 2." in found.stderr
    )


def test_main_offices_across_the_street_do_not_bar_every_plan(command, closed, tmp_path):
    file = offices(
        tmp_path,
        ("Alder", 1, 90000, 38.0, ""),
        ("Birch", 1, 50000, 38.001, ""),
        ("Birch", 0, 900, 38.002, ""),
    )
    assert closed(file) == ["3"]
    assert "spacing: Office 1 with Office 2 (" in command("plan", file, "--min-spacing", 500).stderr
    assert closed(file, "--unlock", "2") == ["2", "3"]
    assert command("plan", file, "--min-spacing", 500, "--lock-open", "1,2").exit_code == 3


@pytest.mark.parametrize(
    ("shared", "details", "rough"),
    [
        (2, {}, 0),
        (3, {}, 3),
        (3, {"address": ["12 Main St", "12 Main Street, Suite 4", "30 MAIN ST", "1 Quay"]}, 0),
        (2, {"address": ["12 Main St", "912 Main St", "", ""]}, 2),
        (2, {"town": ["Ames", "Boone", "", ""]}, 2),
    ],
)
def test_neighbours_in_one_building_are_not_rough(shared, details, rough):
    lat = [34.6] * shared + [34.61, 34.62][shared - 2 :]
    branches = read(having(lat=lat, lon=50.8, **details)).branches
    assert ("rough" in branches and (branches["rough"] != "").sum()) == rough


def test_atms_and_closed_branches_are_flagged_and_the_advice_works(command, closed, answer):
    advice = [
        line.rpartition("(Add ")[2][:-2]
        for line in command("check", "atm_and_closed.csv").stderr.splitlines()[1:]
    ]
    assert advice == ["--keep type=Branch", "--keep status=Open"]
    said = answer("check", "atm_and_closed.csv")["warnings"]
    assert "Station (2, row 3)" in said[0] and "Harbour (3, row 4)" in said[1]
    assert len(closed("atm_and_closed.csv")) == 2
    assert closed("atm_and_closed.csv", *shlex.split(" ".join(advice))) == []


@pytest.mark.parametrize(
    ("column", "values", "rows"),
    [
        ("Location Type", ["Branch with ATM", "ATM only", "Branch/ATM", "Kiosk"], (3, 5)),
        ("Estado", ["Abierta", "Cerrada", "Abierta", "Abierta"], (3,)),
        ("status", ["Open", "Temporarily closed", "CLOSED_PERMANENTLY", "Closed Saturdays"], (4,)),
        ("is_active", ["Y", "N", "Y", "Y"], (3,)),
        ("Closing date", ["", "", "2019-03-01", ""], (4,)),
        ("has_atm", ["Y", "N", "Y", "Y"], ()),
    ],
)
def test_rows_that_are_not_live_are_told_by_any_such_column(column, values, rows):
    content = having(**{column: values})
    found = warnings_of(content)
    assert [warning.rows for warning in found] == ([rows] if rows else [])
    for warning in found:
        left = fixed(content, warning, "Leave")
        assert (len(left.branches), left.warnings, len(left.left_out)) == (4 - len(rows), (), 1)
        assert fixed(content, warning, "Keep").warnings == ()


def test_a_filter_takes_values_with_commas_and_refuses_a_slip():
    content = having(market=["Richmond, VA", "Elm", "Oak", "Elm"])
    assert read(content, keep={"region": ["richmond, va,Oak"]}).branches["branch_id"].tolist() == [
        "001",
        "003",
    ]
    assert "It holds “Richmond, VA”, “Elm” and “Oak”" in problems(content, keep={"market": ["Ash"]})[0].remedy
    assert "no column “kind”" in problems(content, keep={"kind": ["Branch"]})[0].what


def test_limited_service_offices_neither_close_nor_keep_customers(closed):
    network = Network.from_bytes(load_network("sod_limited_service.csv").to_bytes())
    assert network.other_offices["deposits"].tolist() == [500000, 0]
    assert "Online Unit (90201, row 5) and Back Office (90202, row 6)" in network.left_out[0]
    assert network.branches["lock"].tolist() == ["open", "", "open"]
    assert closed("sod_limited_service.csv") == []
    assert len(closed("sod_limited_service.csv", "--plan-limited-service")) == 2
    assert (
        "lock" not in load_network("sod_limited_service.csv", ReadOptions(lock_main_offices=False)).branches
    )


@pytest.mark.parametrize(
    ("words", "before", "after"),
    [
        (("hhi_unplaced_own.csv", *BANKS, "--leave-out", 3), 1400, 2200),
        (("hhi_unplaced_own.csv", *BANKS, "--leave-out-empty", "lat"), 1400, 2200),
        (("sod_holding_company.csv", "--brands", "901,902"), 2212, 2500),
        (("sod_holding_company.csv", "--brands", "901,902", "--keep", "RSSDHCR=0"), 2212, 2500),
    ],
)
def test_every_deposit_counts_for_its_owner(answer, words, before, after):
    [market] = answer("screen", *words)["markets"]
    assert (market["hhi_before"], market["hhi_after"]) == pytest.approx((before, after))


def test_rows_left_out_are_stated_once_in_every_result_and_in_every_export(command, tmp_path):
    said, kept = "Left out as asked: row 5.", ("--leave-out", 5)
    file = offices(tmp_path, *((bank, 0, 900, 38 + n / 1000, "") for n, bank in enumerate("ABCCA")))
    for words in (
        ("check", *kept),
        ("plan", *kept, "--min-spacing", 500),
        ("screen", *kept, "--brands", "A,B"),
        ("score", *kept, "--inputs", "DEPSUMBR", "--outputs", "SIMS_LATITUDE"),
    ):
        found = command(words[0], file, *words[1:], "--json")
        assert said in json.loads(found.stdout)["left_out"]
        assert found.stderr.count(said) == 1
    for suffix in EXPORTS:
        out = tmp_path / f"plan{suffix}"
        command("report", file, *kept, "--min-spacing", 500, "--out", out)
        content = out.read_bytes()
        if zipfile.is_zipfile(out):
            with zipfile.ZipFile(out) as zipped:
                content = b"".join(map(zipped.read, zipped.namelist()))
        assert said.encode() in content, suffix


def test_a_duplicate_that_is_left_out_does_not_count_in_market_shares():
    assert read(having(deposits=[1, 2, 3, 4]), left_out=[3]).other_offices is None


def test_one_of_several_years_is_used(answer, command):
    latest, earlier = (
        answer("check", "sod_two_years.csv"),
        answer("check", "sod_two_years.csv", "--year", 2022),
    )
    assert "holds 2022 and 2023. Only 2023 was read" in latest["warnings"][0]
    assert [(b["branch_id"], b["deposits"]) for b in latest["branches"]] == [
        ("90100", 92023),
        ("90200", 82023),
    ]
    assert ([b["deposits"] for b in earlier["branches"]], earlier["warnings"]) == ([92022, 82022], [])
    assert "No row is of 2020" in command("check", "sod_two_years.csv", "--year", 2020).stderr
    assert command("check", "four.csv", "--year", 2020).exit_code == 2


def test_efficiency_is_scored_within_one_year(answer, tmp_path):
    (file := tmp_path / "dea.csv").write_text(
        "Year,id,FTE,loans\n2022,A,1,9\n2022,B,1,3\n2023,A,2,1\n2023,B,2,4\n"
    )
    measures = ("--inputs", "staff", "--outputs", "loans")
    assert answer("score", file, *measures)["scores"] == pytest.approx({"A": 0.25, "B": 1})
    assert answer("score", file, *measures, "--year", 2022)["scores"] == pytest.approx({"A": 1, "B": 1 / 3})


def test_the_year_that_each_branch_opened_drops_none():
    assert len(read(having(Year=[1990, 2004, 2004, 2011])).branches) == 4


def test_of_columns_for_several_years_one_is_used():
    content = having(**{"2015 Deposits": [1, 2, 3, 4], "2016 Deposits": [5, 6, 7, 8]})
    network = read(content)
    assert network.branches["deposits"].tolist() == [5, 6, 7, 8]
    assert "2015 and 2016, “2016 Deposits” was read" in network.warnings[0]
    assert {"2015 Deposits", "2016 Deposits"} <= set(network.measures)
    assert fixed(content, warnings_of(content)[0], "2015").branches["deposits"].tolist() == [1, 2, 3, 4]


def test_a_spelling_of_a_picked_brand_is_flagged_and_can_be_joined(answer):
    assert (
        "“Alder” (1 row) counts as a competitor"
        in answer("check", "brand_variant.csv", *BANKS)["warnings"][0]
    )
    joined = answer("check", "brand_variant.csv", *BANKS, "--same-brand", "Alder=Alder Bank")
    assert (len(joined["branches"]), joined["competitors"], joined["warnings"]) == (4, 1, [])


@pytest.mark.parametrize(
    ("picked", "other", "is_like"),
    [
        ("Alder Bank", "The Alder Bank, N.A.", True),
        ("Alder Bank", "Alder Bank - Northport", True),
        ("Alder Bank", "Adler Bank", True),
        ("Bank of America", "BOA", True),
        ("بانک ملت", "ملت", True),
        ("Alder Bank", "Alder Valley Bank", False),
        ("Pine Bank A", "Pine Bank B", False),
        ("Alder Bank", "Cedar Bank", False),
    ],
)
def test_which_names_are_alike(picked, other, is_like):
    content, banks = having(brand=[picked, picked, other, "South"]), [picked, "South"]
    assert len(warnings_of(content, brands=banks)) == is_like
    assert warnings_of(content, brands=banks, distinct_brands=[other]) == []


def test_a_headings_scale_is_honoured(answer, closed):
    branches = answer("check", "cost_in_thousands.csv")["branches"]
    assert [(b["closure_cost"], b["deposits"]) for b in branches] == [(100e3, 40e6), (900e3, 35e6)]
    assert closed("cost_in_thousands.csv") == ["1"]
    assert closed("cost_in_thousands.csv", "--scale", "closure_cost=units") == ["2"]
    given = answer("check", "cost_in_thousands.csv", "--assume", "deposit_unit=1e6")["branches"]
    assert given[0]["deposits"] == 40


@pytest.mark.parametrize(
    ("heading", "scale"),
    [
        *[(f"Deposits {end}", 1e3) for end in ("($000s)", "('000)", "(£k)", "in thousands", "$000", "(k€)")],
        *[(f"Deposits {end}", 1e6) for end in ("(USD m)", "$MM", "(M€)", "(میلیون ریال)", "(000,000)")],
        ("deposits_usd_bn", 1e9),
        ("Dépôts (en milliers d'euros)", 1e3),
        ("Depósitos (miles de millones)", 1e9),
        *[(f"Deposits {end}", 1) for end in ("($)", "(2000)", "2000", "(Q4 2023)", "(USD)", "(M&A case)")],
    ],
)
def test_scales_in_headings(heading, scale):
    assert read(having(**{heading: [2, 1, 1, 1]})).branches["deposits"][0] == 2 * scale


def test_zero_for_no_route_closes_nothing(answer, closed):
    words = ("four.csv", "--distances", "matrix_zero_for_no_route.csv")
    assert (
        "shorter than the straight line: C to D (0 m, but 11.1 km" in answer("check", *words)["warnings"][0]
    )
    assert len(closed(*words)) == 1
    assert len(closed(*words, "--short-pairs", "keep")) == 2


@pytest.mark.parametrize(("heading", "short", "fair"), [("metres", 40, 11500), ("minutes", 0.5, 9)])
def test_other_impossible_pairs_are_flagged(answer, tmp_path, heading, short, fair):
    def flagged(value):
        times = {"metres": (300, 14000, 28000), "minutes": (0, 12, 25)}[heading]
        rows = zip(("A,B", "A,C", "A,D", "B,C", "B,D", "C,D"), (*times, *times[1:], value), strict=True)
        (file := tmp_path / "m.csv").write_text(
            f"from,to,{heading}\n" + "".join(f"{p},{v}\n" for p, v in rows)
        )
        return answer("check", "four.csv", "--distances", file)["warnings"]

    assert "C to D" in flagged(short)[0] and flagged(fair) == []


def test_matrices_from_other_programs_are_read(answer, closed):
    [warning] = answer("check", "four.csv", "--distances", "matrix_null.csv")["warnings"]
    assert "Yet A and B are 223 m apart in a straight line." in warning
    assert closed("four.csv", "--distances", "matrix_null.csv") == []
    assert len(closed("four.csv", "--distances", "matrix_named_pairs.csv")) == 1


def test_a_matrix_takes_its_own_mapping_as_the_message_advises(command, closed, tmp_path):
    (file := tmp_path / "m.csv").write_text("from,to,by car,on foot\nA,B,900,300\nC,D,14000,14000\n")
    words = ("four.csv", "--distances", file, "--columns", "brand=bank")
    assert '--for "m.csv --columns …"' in command("check", *words).stderr
    assert closed(*words, "--for", "m.csv --columns 'distance=by car'") == []
    assert len(closed(*words[:3], "--columns", "distance=on foot")) == 1


def test_unusual_headings_are_read(answer):
    for name in ("plain_array.json", "bank_lat.csv"):
        assert [(b["brand"], b["lon"]) for b in answer("check", name)["branches"]] == [
            ("Alder Bank", 1.1),
            ("Birch Bank", 1.1),
        ]
    report = answer("check", "fte.csv")
    assert [b["staff"] for b in report["branches"]] == [8, 4] and "rounded" in report["notes"][-1]


def test_full_width_brackets_hold_a_scale_too():
    assert read(having(**{"Deposits （m）": [1, 2, 3, 4]})).branches["deposits"].max() == 4e6


def test_a_date_is_no_measure():
    days = [36526, 40179, 43831, 45000]
    network = read(
        having(**{"Opened": days, "Open date": days, "Accounts opened": days, "Sales to date": days})
    )
    assert network.measures[3:] == ("Accounts opened", "Sales to date")


ZIPS = "bank,state,zip\nAlder,VA,23060\nBirch,MA,2111\nBirch,VA,23113-1234\n"


def test_zip_centres_are_offered_and_marked_rough():
    network = fixed(ZIPS, problems(ZIPS)[0], "ZIP")
    # Glen Allen, Boston's Chinatown and Midlothian.
    assert network.branches["lat"].tolist() == pytest.approx([37.66, 42.35, 37.53], abs=0.05)
    assert network.branches["lon"].tolist() == pytest.approx([-77.53, -71.06, -77.67], abs=0.05)
    assert set(network.branches["rough"]) == {"postcode centre"}
    options = ReadOptions(zip_centres=True).corrected(2, "latitude (added)", "37.6")
    assert read(ZIPS, options).branches.loc[0, ["lat", "rough"]].tolist() == [37.6, "postcode centre"]
    assert read(ZIPS, options.corrected(2, "longitude (added)", "-77.5")).branches["rough"][0] == ""


def test_zip_centres_fill_only_the_gaps_and_only_in_the_us():
    content = "bank;ZIP;lat;lon;deposits\nAlder;23060;;;1,250\nBirch;23113;37,5;-77,6;2,5\n"
    branches = read(content, zip_centres=True).branches
    assert branches[["deposits", "rough"]].to_numpy().tolist() == [[1.25, "postcode centre"], [2.5, ""]]
    for abroad in ("bank,postcode\nA,75001\nB,10115\n", "bank,state,zip\nA,BE,10115\nB,BY,80331\n"):
        assert not any(problem.fixes for problem in problems(abroad))
