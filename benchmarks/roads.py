"""Road times: a generated network of a million junctions, and Andorra against OSRM."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import osmium
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from branchfold.core.geo import Floats
from branchfold.core.network import Network
from branchfold.core.roads import MODE_NAMES, Mode, Roads, read_extract
from branchfold.core.roads.graph import TICKS_PER_MINUTE

from .harness import Row, reference, timed

SIDE, BRANCHES = 1000, 2000
_BLOCK = 0.0015  # degrees; about 165 m by 130 m
_CORNER = (38.5, -77.5)
_BLOCKS_IN_A_WAY = 5


def write_grid(path: Path, side: int = SIDE) -> None:
    """A grid in which every node is a junction, which is harder than a real map's many dead ends and bends.

    Every 10th line is a secondary road and every 50th a trunk road. Of the other streets, a tenth are missing
    and a fifth are one-way.
    """
    random, nodes = np.random.default_rng(0), 1 + np.arange(side**2).reshape(side, side)
    positions = _CORNER + _BLOCK * (
        np.indices((side, side)).reshape(2, -1).T + random.random((side**2, 2)) / 2
    )
    with osmium.SimpleWriter(path) as writer:
        for node, (lat, lon) in enumerate(positions.tolist(), 1):
            writer.add_node(osmium.osm.mutable.Node(id=node, location=(lon, lat)))
        way = 0
        for number, line in [*enumerate(nodes.tolist()), *enumerate(nodes.T.tolist())]:
            kind = "trunk" if number % 50 == 0 else "secondary" if number % 10 == 0 else "residential"
            for start in range(0, side - 1, _BLOCKS_IN_A_WAY):
                chance = random.random() if kind == "residential" else 1
                if chance > 0.1:
                    tags = {
                        "highway": kind,
                        "oneway": "yes" if chance < 0.2 else "-1" if chance < 0.3 else "no",
                    }
                    stretch = line[start : start + _BLOCKS_IN_A_WAY + 1]
                    writer.add_way(osmium.osm.mutable.Way(id=(way := way + 1), nodes=stretch, tags=tags))


def scattered_branches(count: int = BRANCHES, side: int = SIDE) -> pd.DataFrame:
    """Half of them in ten towns, and half anywhere."""
    random = np.random.default_rng(1)
    towns = random.uniform(0.1, 0.9, (10, 2))[random.integers(10, size=count // 2)]
    shares = np.vstack([towns + random.normal(0, 0.02, towns.shape), random.random((count - len(towns), 2))])
    lat, lon = (_CORNER + shares.clip(0, 0.999) * side * _BLOCK).T
    ids = [f"B{row}" for row in range(count)]
    return pd.DataFrame({"branch_id": ids, "brand": random.choice(["A", "B"], count), "lat": lat, "lon": lon})


def _from_extract(path: Path, cache: Path) -> bytes:
    branches = scattered_branches()
    return Network(branches, roads=Roads.of(read_extract(path, cache=cache), branches)).to_bytes()


def _far_times(stored: bytes, origins: int) -> Floats:
    network = Network.from_bytes(stored)
    return network.distances.between(*np.indices((origins, BRANCHES)))


def _far_times_on_every_street(stored: bytes, origins: int) -> Floats:
    network = Network.from_bytes(stored)
    assert network.roads is not None
    graph, nodes = network.roads.street_graph(network.branches)
    return (
        np.array([dijkstra(graph.forward, indices=node)[nodes] for node in nodes[:origins]])
        / TICKS_PER_MINUTE
    )


def million() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        write_grid(path := Path(folder, "grid.osm.pbf"))
        for state in ("from the extract", "from the cache"):
            built = timed(_from_extract, path, Path(folder))
            case = f"{SIDE**2:,} junctions and {BRANCHES:,} branches, {state}"
            yield Row(case, built, check=f"stored in {len(built.result) / 2**20:.0f} MB")
    ours, plain = (timed(way, built.result, 100) for way in (_far_times, _far_times_on_every_street))
    check = f"largest difference {np.abs(ours.result - plain.result).max():g} min"
    yield Row("100 of them to all the others, on demand", ours, plain, "Dijkstra on every street", check)


def _ratios_to_osrm(mode: Mode) -> pd.Series:
    banks = pd.read_csv(reference("roads", "andorra_banks.csv"), index_col="osm_id")
    osrm = pd.read_csv(reference("roads", "andorra_osrm.csv")).query("straight_km > 1")
    times = Roads.of(read_extract(reference("roads", "andorra.osm.pbf"), mode), banks).times(banks)
    ends = (banks.index.get_indexer(osrm[end]) for end in ("from_id", "to_id"))
    return times.between(*ends) / osrm[f"osrm_{mode}_min"]


def andorra() -> Iterator[Row]:
    for mode, name in MODE_NAMES.items():
        ratio = (measured := timed(_ratios_to_osrm, mode)).result
        check = (
            f"{ratio.between(0.8, 1.2).sum()} of {len(ratio)} pairs within 20% of OSRM; "
            f"{ratio.min():.2f} to {ratio.max():.2f} times, median {ratio.median():.2f}"
        )
        yield Row(f"Andorra, {name.lower()}", measured, check=check)


CASES = {"million": million, "andorra": andorra}
