from dataclasses import replace

import pytest

from branchfold.core.competition import CompetitionSettings, Markets, screen, tables, wording
from branchfold.core.errors import InputError
from branchfold.core.network import Network
from tests.competition.markets import hhi, market, offices


def figures(network, **settings):
    markets = screen(network, CompetitionSettings(**settings)).markets
    return {row.name: pytest.approx((row.before, row.after)) for row in markets.itertuples()}


def change(before, after):
    return float(hhi(before)), float(hhi(after))


def test_sister_banks_are_one_firm_on_either_side():
    own = offices("ab", "xy", [10, 20], holding_company=["X Corp", ""])
    rivals = offices("cdef", "spqr", [15, 20, 25, 10], holding_company=["X CORP", "P Corp", "P Corp", ""])
    network = Network(own, competitors=rivals)
    assert figures(network) == {"All branches": change([25, 20, 45, 10], [45, 45, 10])}
    screening = screen(network)
    held = tables.holding_table(screening, ["All branches"])
    assert held[["Holder", "Its banks", "Merging", "Share (%)"]].to_numpy().tolist()[:2] == [
        ["P Corp", "p; q", "", 45],
        ["X Corp", "x; s", "Yes", 25],
    ]
    assert "sister banks as merging too: s." in " ".join(screening.assumed)


def test_merging_two_sister_banks_changes_nothing():
    network = market([30], [30], [40], holding_company="One Corp")
    assert figures(network) == {"All branches": (5200, 5200)}


def test_offices_that_are_not_planned_complete_a_market_and_add_none():
    own, rivals = offices("ab", "xy", [10, 20], region="Here"), offices("c", "p", [30], region="Here")
    others = offices("defg", "xpxy", [5, 35, 9, 9], region=["Here", "Here", "Afar", "Afar"])
    network = Network(own, competitors=rivals, other_offices=others)
    assert figures(network) == {"Here": change([15, 20, 65], [35, 65])}


def test_thrifts_are_weighed():
    network = market([10], [20], [40, 60])
    network = replace(network, competitors=network.competitors.assign(charter=["", "thrift"]))
    assert figures(network, thrift_weight=0.5) == {"All branches": change([10, 20, 40, 30], [30, 40, 30])}


COUNTIES = Network(
    offices("abc", "xyy", [10, 20, 5], region=["N", "S", "E"], county=["01001", "01003", "01005"]),
    competitors=offices(
        "def", "pqp", [30, 40, 15], region=["N", "S", "E"], county=["01001", "01003", "01005"]
    ),
)


def test_a_table_of_markets_joins_counties_and_a_branch_overrides_its_county():
    markets = Markets.read(b"FIPS,Branch,Market\n1001,,Valley\n01003,,Valley\n,e,E\n", "markets.csv")
    assert figures(COUNTIES, markets=markets) == {
        "Valley": change([10, 20, 30], [30, 30]),
        "E": change([5, 40, 15], [5, 40, 15]),
    }


def test_a_branch_id_survives_a_spreadsheets_decimal():
    assert Markets.read(b"county,branch_id,market\n1001,,A\n,6642.0,B\n", "m.csv").by_branch == {"6642": "B"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"county,market\n1001,A\n01001,B\n", "Row 3.*already in the market “A”"),
        (b"county,market\n1001,St Paul\n1003,St. Paul\n", "Row 3.*only in punctuation"),
        (b"town,market\nAmes,A\n", "“county” or “branch_id”"),
        (b"county,market\n99999,A\n", "names no county, region or branch"),
    ],
)
def test_a_bad_table_of_markets_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        figures(COUNTIES, markets=Markets.read(content, "markets.csv"))


def test_a_verdict_that_rests_on_booked_deposits_is_flagged():
    (warning,) = wording.booking_warnings(screen(market([900, 10], [10, 10, 10], [10] * 20)))
    assert "79% of deposits are booked at head offices" in warning and "would clear both screens" in warning
    assert not wording.booking_warnings(screen(market([90, 10], [10, 10, 10], [10] * 20)))
