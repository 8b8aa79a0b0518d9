"""What a map draws of the roads: main streets, routes and catchments, all as latitude and longitude."""

from itertools import pairwise

import numpy as np
import pandas as pd
import scipy  # its parts load on first use
import shapely
from shapely.ops import substring

from ..geo import Floats, Rows
from .arrays import ranges
from .graph import TICKS_PER_MINUTE, Graph
from .roads import Roads, positions_of
from .router import Places, Router
from .speeds import OFF_ROAD
from .streets import METRES_PER_DEGREE, Streets, box_around
from .tags import BACKWARD, FORWARD, MAIN_ROADS

CATCHMENT_MINUTES = (5, 10, 15)

_MOST_POINTS = 30_000  # on a map, which keeps it to about half a megabyte
_MOST_LINKS = 150_000  # that are worth trying to fit into those
_MARGIN = 3000.0  # metres, besides a share of the area's own size
_CELLS_ACROSS = 80  # of the widest catchment
_LEAST_CELL = 25.0  # metres


def main_streets(roads: Roads) -> list[list[Floats]]:
    """The streets around the branches: paths for each rank from motorways down, while a map has room."""
    positions = roads.places.positions[roads.places.joined]
    span = float(np.ptp(positions, axis=0).max()) * METRES_PER_DEGREE
    streets = roads.streets.touching(*box_around(positions, _MARGIN + span / 4))
    kinds = np.array(list(roads.speeds.table))[streets.kind]
    is_street = ~np.isin(kinds, ("service", "path", "steps", "ferry"))
    tolerance = np.clip(span / 4000, 3, 100) / METRES_PER_DEGREE
    ranks: list[list[Floats]] = []
    room = _MOST_POINTS
    for rank in range(len(MAIN_ROADS) + 1):
        links = np.flatnonzero((streets.rank == rank) & is_street)
        if len(links) > _MOST_LINKS:
            break
        lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(_lines(streets, links)))))
        lines = shapely.simplify(lines, tolerance, preserve_topology=False)
        if (room := room - shapely.get_num_coordinates(lines).sum()) < 0 and any(ranks):
            break
        ranks.append([shapely.get_coordinates(line) for line in lines])
    return ranks


def routes(roads: Roads, branches: pd.DataFrame, origins: Rows, destinations: Rows) -> list[Floats | None]:
    """The quickest way from each origin to the destination beside it; None where no road leads there."""
    places, (graph, nodes) = roads.placed(branches), roads.street_graph(branches)
    minutes, junctions = roads.times(branches).between(origins, destinations), roads.streets.junctions
    found: list[Floats | None] = []
    for origin, destination, limit in zip(origins, destinations, minutes * TICKS_PER_MINUTE + 1, strict=True):
        if not (places.joined[origin] and places.joined[destination] and np.isfinite(limit)):
            found.append(None)
            continue
        passed = [node for node in _path(graph, nodes[origin], nodes[destination], limit) if node < junctions]
        found.append(_route(roads.router, places, origin, destination, passed))
    return found


def _path(graph: Graph, start: int, end: int, limit: float) -> list[int]:
    before = scipy.sparse.csgraph.dijkstra(
        graph.forward, indices=start, limit=limit, return_predecessors=True
    )[1]
    path = [end]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    return path[::-1]


def _route(router: Router, places: Places, origin: int, destination: int, passed: list[int]) -> Floats:
    streets = router.streets
    (first, last), (setting_out, arriving) = (a[[origin, destination]] for a in (places.link, places.share))

    def share_at(junction: int, link: int, share: float, is_leaving: bool) -> float:
        if streets.start[link] != streets.end[link]:
            return float(junction == streets.end[link])
        if streets.directions[link] == FORWARD + BACKWARD:  # a loop, so either end is this junction
            return round(share)
        return float(is_leaving == (streets.directions[link] == FORWARD))

    stretches = [(first, setting_out, arriving)]
    if passed:
        stretches = [(first, setting_out, share_at(passed[0], first, setting_out, True))]
        is_passed = np.zeros(streets.junctions, dtype=bool)
        is_passed[passed] = True
        among = np.flatnonzero(is_passed[streets.start] & is_passed[streets.end] & (router.ticks >= 0))
        quickest = {}
        for link in among[np.argsort(-router.ticks[among])]:
            if streets.directions[link] & FORWARD:
                quickest[streets.start[link], streets.end[link]] = link, 0.0, 1.0
            if streets.directions[link] & BACKWARD:
                quickest[streets.end[link], streets.start[link]] = link, 1.0, 0.0
        stretches += [quickest[ends] for ends in pairwise(passed)]
        stretches.append((last, share_at(passed[-1], last, arriving, False), arriving))
    # Shares are of true length, so longitudes are narrowed to the scale of latitudes.
    scale = np.array([1, np.cos(np.radians(places.positions[origin, 0]))])
    lines = _lines(streets, np.array([link for link, _, _ in stretches]), scale)
    parts = [
        substring(line, *shares, normalized=True) for line, (_, *shares) in zip(lines, stretches, strict=True)
    ]
    return np.vstack(
        [places.positions[origin], shapely.get_coordinates(parts) / scale, places.positions[destination]]
    )


def catchments(
    roads: Roads, branches: pd.DataFrame, row: int, minutes: tuple[float, ...] = CATCHMENT_MINUTES
) -> list[shapely.Geometry]:
    """For each time, the area from which the branch is reached within it. Empty if no road serves the branch.

    An area hugs the streets that are reached, so it does not cover the water between them.
    """
    places, (graph, nodes) = roads.placed(branches), roads.street_graph(branches)
    if not places.joined[row]:
        return []
    streets, along, limit = roads.streets, roads.router.ticks, max(minutes) * TICKS_PER_MINUTE
    ticks = scipy.sparse.csgraph.dijkstra(graph.backward, indices=nodes[row], limit=limit)
    by_end = np.where(streets.directions & FORWARD, ticks[streets.end], np.inf)
    by_start = np.where(streets.directions & BACKWARD, ticks[streets.start], np.inf)
    is_reached = np.isfinite(np.minimum(by_end, by_start)) & (along >= 0)
    is_reached[places.link[row]] = True
    links = np.flatnonzero(is_reached)

    centre = positions_of(branches)[row]
    scale = METRES_PER_DEGREE * np.array([1, np.cos(np.radians(centre[0]))])
    lines = _lines(streets, links, scale)
    fastest = (streets.metres[links] / np.maximum(along[links], 100)).max() * limit
    extent = min(np.ptp(shapely.get_coordinates(lines), axis=0).max(), 2 * fastest)
    cell = max(extent / _CELLS_ACROSS, _LEAST_CELL)
    counts = 2 + (streets.metres[links] // cell).astype(np.intp)
    line = np.repeat(np.arange(len(links)), counts)
    share, link = ranges(np.zeros_like(counts), counts) / (counts[line] - 1), links[line]
    points = shapely.get_coordinates(shapely.line_interpolate_point(lines[line], share, normalized=True))

    taken = np.minimum(by_end[link] + (1 - share) * along[link], by_start[link] + share * along[link])
    ahead = places.share[row] - share
    is_direct = (link == places.link[row]) & (
        streets.directions[link] & np.where(ahead > 0, FORWARD, BACKWARD) > 0
    )
    to_door = places.gap[row] * 0.06 / roads.speeds.table[OFF_ROAD] * TICKS_PER_MINUTE
    taken = np.where(is_direct, np.minimum(taken, np.abs(ahead) * along[link] + to_door), taken)
    reached = (np.vstack([centre * scale, points[taken <= most * TICKS_PER_MINUTE]]) for most in minutes)
    return [shapely.transform(_area_of(own, cell), lambda xy: xy / scale) for own in reached]


def _area_of(points: Floats, cell: float) -> shapely.Geometry:
    """The points, widened until the gaps between streets close, and narrowed again."""
    spread = points[np.unique(np.rint(points / cell), axis=0, return_index=True)[1]]
    wide = shapely.union_all(shapely.buffer(shapely.points(spread), 2.5 * cell, quad_segs=4))
    return wide.buffer(-1.5 * cell, quad_segs=4).simplify(cell / 8)


def _lines(streets: Streets, links: Rows, scale: Floats | float = 1.0) -> np.ndarray:
    points, owner = streets.shapes(links)
    return shapely.linestrings(points * scale, indices=owner) if len(links) else np.empty(0, dtype=object)
