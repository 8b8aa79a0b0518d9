"""Every question of `Distances`, against NetworkX on random towns and against OSRM on Andorra."""

import pickle
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose, assert_array_equal

from branchfold.core.geo import TravelMatrix, geodesic
from branchfold.core.roads import USUAL_SPEEDS, Roads, read_extract, search, shapes, times
from tests.roads.town import HARBOUR_BRANCHES, Town, harbour, lat_lon, minutes_at, places, table_of

SIDE, BLOCK = 12, 400


def random_town(seed):
    """A grid with gaps, one-way streets and an island; its graph, with nodes along each block; and doors."""
    random, town, graph = np.random.default_rng(seed), Town(), nx.DiGraph()
    for x, y, (east, north) in product(range(SIDE), range(SIDE), ((1, 0), (0, 1))):
        if random.random() < 0.12 or (east and x == SIDE - 4):
            continue
        stops = [((x + east * part) * BLOCK, (y + north * part) * BLOCK) for part in (0, 0.25, 0.5, 1)]
        kind, is_one_way = random.choice(["primary", "tertiary", "residential"]), random.random() < 0.25
        stops = stops[:: random.choice([1, -1])]
        town.road(stops[0], stops[-1], highway=kind, oneway="yes" if is_one_way else "no")
        for start, end in pairwise(stops):
            minutes = minutes_at(USUAL_SPEEDS["drive"][kind], np.hypot(*np.subtract(start, end)))
            graph.add_weighted_edges_from(
                [(start, end, minutes), *([] if is_one_way else [(end, start, minutes)])]
            )
    inside = sorted(
        node for part in nx.strongly_connected_components(graph) if len(part) > 400 for node in part
    )
    island = sorted(max((p for p in nx.strongly_connected_components(graph) if min(p)[0] > 3300), key=len))
    doors = [
        stop for stop in inside + island if (stop[0] % BLOCK or stop[1] % BLOCK) and not 2900 < stop[0] < 3900
    ]
    points = [doors[row] for row in random.choice(len(doors), 70)] + [(-3000, 0), (-3000, 500)]
    points[1] = points[0]
    return town, graph, [points[row] for row in random.permutation(len(points))]


def by_networkx(graph, origins, destinations):
    def minutes(start, end, reached):
        if start in graph and end in graph:
            return reached.get(end, np.inf)
        return minutes_at(30, np.hypot(*np.subtract(start, end)))

    searches = [
        nx.single_source_dijkstra_path_length(graph, start) if start in graph else {} for start in origins
    ]
    return np.array(
        [[minutes(s, end, found) for end in destinations] for s, found in zip(origins, searches, strict=True)]
    )


def assert_answers_as_its_table(road_times, random, is_square):
    table = TravelMatrix(table_of(road_times), "min")
    road_times.search._rows.clear()  # so that searches start short, and are extended
    rows, columns = table.values.shape
    for limit in (0, 1.5, float(np.median(table.values[np.isfinite(table.values)])), 500):
        assert_array_equal(road_times.within(limit), table.within(limit))
        for inclusive in (False, True) if is_square else ():
            assert_array_equal(
                road_times.pairs_within(limit, inclusive), table.pairs_within(limit, inclusive)
            )
    for k, share in product((1, 3, 100), (0.1, 1)):
        origins, among = (
            random.integers(rows, size=20),
            random.permutation(columns)[: int(2 + share * columns)],
        )
        found, minutes = road_times.nearest(origins, among, k)
        assert_array_equal(minutes, table.nearest(origins, among, k)[1])
        assert_array_equal(table.values[origins[:, None], found], minutes)
        assert all(len(set(row)) == len(row) and set(row) <= set(among) for row in found.tolist())


@pytest.mark.parametrize("seed", range(3))
def test_times_are_those_of_networkx_whether_stored_or_searched_for(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(times, "NEIGHBOURS", 6)
    monkeypatch.setattr(search, "_FEW_SEARCHES", 15 if seed else 1000)
    monkeypatch.setattr(search, "_LIMITS", (0.5, 1, 2, 4, np.inf))
    monkeypatch.setattr(search, "_CELLS_AT_A_TIME", 2000)
    (town, graph, points), random = random_town(seed), np.random.default_rng(seed)
    branches, others = points[:50], points[50:]
    roads = town.roads(tmp_path, places(*branches))
    assert len(roads.core) < roads.streets.junctions
    roads = pickle.loads(pickle.dumps(Roads.from_files(roads.to_files())))
    for origins, destinations in (
        (branches, branches),
        (branches[:9:-1], branches[::3]),
        (others, branches),
        (branches, others),
        (points, points),
    ):
        road_times = roads.times(places(*origins), places(*destinations))
        expected = by_networkx(graph, origins, destinations)
        assert np.isinf(expected).any()
        assert_allclose(table_of(road_times), expected, atol=0.01)
        assert_answers_as_its_table(road_times, random, origins is destinations)


def test_routes_follow_the_streets_and_take_the_time_that_was_measured(tmp_path):
    town, graph, points = random_town(5)
    table, (origins, destinations) = (
        places(*points),
        np.random.default_rng(0).integers(len(points), size=(2, 40)),
    )
    roads = town.roads(tmp_path, table, by_kind={"primary": 25, "tertiary": 25})
    streets = shapely.multilinestrings([[lat_lon(start), lat_lon(end)] for start, end in graph.edges])
    minutes = roads.times(table).between(origins, destinations)
    for origin, destination, taken, route in zip(
        origins, destinations, minutes, shapes.routes(roads, table, origins, destinations), strict=True
    ):
        assert (route is None) == (np.isinf(taken) or min(points[origin][0], points[destination][0]) < 0)
        if route is not None:
            assert shapely.dwithin(streets, shapely.points((route[:-1] + route[1:]) / 2), 1e-5).all()
            assert minutes_at(25, geodesic(*route[:-1].T, *route[1:].T).sum()) == pytest.approx(
                taken, abs=0.01
            )


def test_catchments_go_round_the_harbour_and_leave_its_water_out(tmp_path):
    areas = shapes.catchments(harbour().roads(tmp_path, HARBOUR_BRANCHES), HARBOUR_BRANCHES, 0)
    # At 25 km/h, they reach 2,083, 4,167 and 6,250 m along the road.
    points = [
        (0, -400),
        (0, 2000),
        (0, 2200),
        (1050, 3000),
        (1300, 3000),
        (1500, 1350),
        (1500, 1100),
        (750, 1500),
    ]
    inside = [sum(area.contains(shapely.Point(lat_lon(point))) for area in areas) for point in points]
    assert inside == [3, 3, 2, 2, 1, 1, 0, 0]


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_andorra_agrees_with_osrm(reference, mode):
    banks = pd.read_csv(reference / "roads" / "andorra_banks.csv", index_col="osm_id")
    osrm = pd.read_csv(reference / "roads" / "andorra_osrm.csv").query("straight_km > 1")
    extract = read_extract(reference / "roads" / "andorra.osm.pbf", mode)
    assert set(banks.index) <= {bank.branch_id for bank in extract.banks}
    ends = (banks.index.get_indexer(osrm[end]) for end in ("from_id", "to_id"))
    ratio = Roads.of(extract, banks).times(banks).between(*ends) / osrm[f"osrm_{mode}_min"]
    assert len(ratio) == 372 and ratio.between(0.8, 1.2).mean() >= 0.9
    assert ratio.median() == pytest.approx(1, abs=0.05)
