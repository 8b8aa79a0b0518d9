"""Reads the ways and the banks of an extract."""

import tempfile
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import EntityFilter, IdFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from ..common.progress import Progress
from ..errors import InputError, InputFault
from .banks import SETTLEMENTS, Bank, Settlement, bank_names, named_banks
from .pbf import MEGABYTE, SMALLER, PbfFile
from .speeds import Mode
from .stages import Stage
from .streets import PER_DEGREE, Ways
from .tags import WayUse, blocks, way_use

MOST_ROAD_POINTS = 30_000_000
_LARGEST_INDEXED_IN_MEMORY = 100 * MEGABYTE
_WKB_HEADER = 18  # hex digits before a line's first point
_BANK = ("amenity", "bank")


def read_ways(file: PbfFile, mode: Mode, progress: Progress) -> tuple[Ways, tuple[Bank, ...]]:
    """The ways that can be travelled in this mode, and the banks.

    Nodes are read in a pass of their own, since some exports put them after the ways.
    """
    reader = _Reader(file, mode)
    with _node_index(file) as index, file.refusing_damage():
        locate = osmium.NodeLocationsForWays(index)
        locate.ignore_errors()
        reader.read_nodes(locate, Stage(progress, 0, 0.2))
        reader.read_ways(locate, Stage(progress, 0.2, 0.9))
        reader.read_bank_outlines(locate, Stage(progress, 0.9, 1))
        del locate
    return reader.ways(), named_banks(reader.banks, reader.settlements)


@contextmanager
def _node_index(file: PbfFile) -> Iterator[Any]:
    """The position of every node, which for a large extract is kept on disk."""
    with tempfile.TemporaryDirectory(prefix="branchfold-", ignore_cleanup_errors=True) as folder:
        is_large = file.size > _LARGEST_INDEXED_IN_MEMORY
        yield osmium.index.create_map(
            f"sparse_file_array,{Path(folder, 'nodes')}" if is_large else "flex_mem"
        )


class _Reader:
    def __init__(self, file: PbfFile, mode: Mode) -> None:
        self.file, self.mode = file, mode
        self.banks: list[dict[str, Any]] = []
        self.settlements: list[Settlement] = []
        self._uses, self._counts, self._points = array("B"), array("q"), bytearray()
        self._nodes, self._signals, self._barriers = array("q"), array("q"), array("q")
        self._outlines: dict[int, dict[str, str]] = {}  # banks mapped as relations, by one of their ways
        self._lines = osmium.geom.WKBFactory()

    def read_nodes(self, locate: Any, progress: Progress) -> None:
        only_banks = TagFilter(_BANK)
        only_banks.enable_for(RELATION)
        wanted = KeyFilter("highway", "barrier", "amenity", "place")
        for found in self.file.objects(
            NODE | RELATION, locate, wanted, only_banks, progress=progress, doing="Reading the extract"
        ):
            tags = found.tags
            if found.is_relation():
                if outline := [member.ref for member in found.members if member.type == "w"]:
                    self._outlines[outline[0]] = {"branch_id": f"r{found.id}", **bank_names(tags)}
            elif tags.get("amenity") == "bank":
                self._add_bank({"branch_id": f"n{found.id}", **bank_names(tags)}, [found])
            elif tags.get("highway") == "traffic_signals":
                self._signals.append(found.id)
            elif tags.get("place") in SETTLEMENTS and "name" in tags and found.location.valid():
                self.settlements.append(Settlement(tags["name"], found.lat, found.lon))
            elif blocks(tags, self.mode):
                self._barriers.append(found.id)

    def read_ways(self, locate: Any, progress: Progress) -> None:
        wanted = KeyFilter("highway", "route", "amenity")
        for way in self.file.objects(WAY, wanted, locate, progress=progress, doing="Reading the roads"):
            if use := way_use(way.tags, self.mode):
                self._add_way(way, use)
            elif way.tags.get("amenity") == "bank":
                self._add_bank({"branch_id": f"w{way.id}", **bank_names(way.tags)}, way.nodes)

    def read_bank_outlines(self, locate: Any, progress: Progress) -> None:
        if self._outlines:
            handlers = EntityFilter(WAY), IdFilter(self._outlines), locate
            for way in self.file.objects(WAY, *handlers, progress=progress, doing="Reading the banks"):
                self._add_bank(self._outlines[way.id], way.nodes)

    def ways(self) -> Ways:
        lon_lat = np.frombuffer(self._points).reshape(-1, 2)
        return Ways(
            np.asarray(self._uses).reshape(-1, len(WayUse._fields)),
            np.asarray(self._counts),
            np.asarray(self._nodes),
            np.column_stack([np.rint(lon_lat[:, axis] * PER_DEGREE).astype(np.int32) for axis in (1, 0)]),
            np.asarray(self._signals),
            np.asarray(self._barriers),
        )

    def _add_bank(self, names: dict[str, str], nodes: Any) -> None:
        if corners := sorted({(node.lat, node.lon) for node in nodes if node.location.valid()}):
            lat, lon = np.mean(corners, axis=0).round(7)
            self.banks.append({**names, "lat": lat, "lon": lon})

    def _add_way(self, way: Any, use: WayUse) -> None:
        nodes = way.nodes
        if (count := len(nodes)) < 2:
            return
        try:
            line = self._lines.create_linestring(nodes, osmium.geom.ALL)
        except osmium.InvalidLocationError:  # the way runs out of the extract
            for is_inside, stretch in groupby(nodes, lambda node: node.location.valid()):
                if is_inside and len(inside := list(stretch)) > 1:
                    points = np.array([(node.lon, node.lat) for node in inside]).tobytes()
                    self._add(use, [node.ref for node in inside], points)
        else:
            self._add(use, [nodes[at].ref for at in range(count)], bytes.fromhex(line[_WKB_HEADER:]))

    def _add(self, use: WayUse, nodes: list[int], points: bytes) -> None:
        self._uses.extend(use)
        self._counts.append(len(nodes))
        self._nodes.extend(nodes)
        self._points += points
        if len(self._nodes) > MOST_ROAD_POINTS:
            what = f"The roads of “{self.file.name}” have more than {MOST_ROAD_POINTS:,} points, the limit."
            raise InputError(InputFault(what, SMALLER))
