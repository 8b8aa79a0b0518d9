import json

import numpy as np
import pytest

from branchfold.core.errors import InputError
from branchfold.core.intake import (
    ReadOptions,
    inspect_travel,
    read_matrix,
    with_travel_matrix,
    without_travel_matrix,
)
from tests.intake.samples import having, read, text_of

IDS = ["001", "002", "003", "004"]
METRES = np.array([[0, 1300, 2500, 400], [1350, 0, 3600, 1000], [2500, 3600, 0, 2800], [400, 1000, 2800, 0]])


def square(values=METRES, ids=IDS, corner=""):
    return text_of([[corner, *ids], *([id_, *row] for id_, row in zip(ids, values.tolist(), strict=True))])


def pairs(heading="metres", scale=1):
    listed = [[a, b, METRES[i, j] / scale] for i, a in enumerate(IDS) for j, b in enumerate(IDS) if i != j]
    return text_of([["origin", "destination", heading], *listed])


def travel(content, **options):
    network = read(having())
    return with_travel_matrix(
        network, inspect_travel(content.encode(), "", network, ReadOptions(**options)).accepted()
    )


@pytest.mark.parametrize(
    "content",
    [
        square(),
        square(METRES[::-1, ::-1], IDS[::-1]),
        square(ids=["1", "2", "3", "4"]),
        "Road distances\n\n" + square(METRES / 1000, corner="km"),
        pairs(),
        pairs("Distance (km)", 1000),
        pairs("miles", 1609.344),
        pairs().replace("origin,destination,metres", "a,b,c"),
    ],
)
def test_every_layout_gives_the_same_distances(content):
    network = travel(content)
    assert network.matrix.values == pytest.approx(METRES)
    assert (network.matrix.unit, network.warnings) == ("m", ())


def test_a_pair_listed_once_holds_both_ways_and_the_unlisted_are_told():
    network = travel("from,to,minutes\n001,002,5\n003,004,7\n")
    assert (network.matrix.unit, network.matrix.values[1].tolist()) == ("min", [5, 0, np.inf, np.inf])
    assert "leaves out 4 pairs" in network.warnings[0]
    plain = without_travel_matrix(network)
    assert (plain.matrix, plain.warnings, plain.notes) == (None, (), ())


def test_a_doubtful_unit_is_questioned():
    assert "Check its unit" in travel(square(METRES / 1000)).warnings[0]
    with pytest.raises(InputError, match="minutes or in seconds"):
        travel(pairs("duration"))
    assert travel(pairs("duration"), distance_unit="s").matrix.values == pytest.approx(METRES / 60)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (square(METRES[:3, :3], IDS[:3]), "lacks “004”"),
        (square().replace("1350", "far"), "Row 3, column “001”: “far” is not a number"),
        (square().replace("1350", "-5"), "“-5” is not a number of 0 or more"),
        (square().replace("1350", '"1,350"'), "could mean 1350 or 1.35"),
        (pairs() + "001,002,9\n", "Row 14.*already listed"),
    ],
)
def test_refusals(content, words):
    with pytest.raises(InputError, match=words):
        travel(content)


def test_origins_and_destinations_may_differ_and_be_turned_round():
    content = b"point,S1,S2\nP1,1,2\nP2,3,\nP3,5,6\n"
    assert read_matrix(content, "", ["P3", "P2"], ["S2", "S1"]).values.tolist() == [[6, 5], [np.inf, 3]]
    assert read_matrix(content, "", ["S1"], ["P1", "P3"]).values.tolist() == [[1, 5]]


def test_fractions():
    matrix = read_matrix(b"criterion,bus,metro\nbus,1,1/3\nmetro,3,1\n", "")
    assert (matrix.destinations, matrix.values.tolist()) == (("bus", "metro"), [[1, 1 / 3], [3, 1]])


def test_the_command_takes_a_matrix(command, tmp_path):
    (tmp_path / "branches.csv").write_text(having(), encoding="utf-8")
    (tmp_path / "roads.csv").write_text(square(METRES / 1000))
    options = ["--distances", tmp_path / "roads.csv", "--distance-unit", "km", "--json"]
    report = json.loads(command("check", tmp_path / "branches.csv", *options).stdout)
    assert report["warnings"] == []
    assert "read in kilometres" in report["notes"][0]
