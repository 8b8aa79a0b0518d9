"""Damages the samples at random, and checks that each is read or refused: `python -m tests.intake.fuzz`.

It runs under a cap on memory and time, on Linux. A file that fails is kept, and so is the one being read.
"""

import argparse
import gzip
import hashlib
import io
import json
import lzma
import random
import re
import resource
import signal
import tempfile
import traceback
import warnings
import zipfile
from pathlib import Path

import geopandas
import psutil
import xlwt

from branchfold.core.competition.markets import Markets, inspect_markets
from branchfold.core.errors import InputError
from branchfold.core.impact import Population, inspect_population
from branchfold.core.intake import ReadOptions, Upload, inspect_network, inspect_travel, load_network
from branchfold.core.run_off import inspect_snapshot
from branchfold.core.siting.sources import inspect_judgements
from branchfold.core.store.study_file import unpack_study
from tests.intake.samples import BRANCHES, rows, zipped
from tests.intake.test_record_formats import RECORDS, kml, nested, of_bank, point
from tests.reference import OURS

MOST_MEGABYTES, MOST_SECONDS = 2_000, 30  # a table of the most columns allowed takes about half of that
NUMBERS = [b"0", b"-1", b"1e308", b"1e999", b"1e-320", b"99999999", b"4294967296", b"9" * 400, b"NaN", b"0.5"]
WORDS = [*NUMBERS, b"", b"null", b"[]", b"{}", b"true", b"inf", b"1/0", b"\\ud800", "²½۵".encode(), b"lat"]
MARKS = [bytes([mark]) for mark in b"\",;\t\n\r\x00\xff<>[]{}()%'/-. "]


def damaged(content, chance):
    """One to three changes. An archive is mostly changed inside, so that its checksums hold."""
    if content.startswith(b"PK") and chance.random() < 0.9:
        members = _members(content)
        name = chance.choices(list(members), [6 if re.search("sheet|content", n) else 1 for n in members])[0]
        return zipped(members | {name: damaged(members[name], chance)})
    if content.startswith(b"\xfd7zXZ") and chance.random() < 0.7:
        return lzma.compress(damaged(lzma.decompress(content), chance), preset=0)
    for _ in range(chance.randint(1, 3)):
        at, kind = chance.randrange(len(content) + 1), chance.randrange(8)
        tokens = list(re.finditer(rb"[\d.]+" if kind == 0 else rb'[\w.]+|"[^"]*"', content[:100_000]))
        if kind < 3 and tokens:
            token = chance.choice(tokens)
            other = chance.choice([chance.choice(tokens)[0], chance.choice(WORDS if kind else NUMBERS)])
            content = content[: token.start()] + other + content[token.end() :]
        elif kind < 6:
            other = chance.choice([*MARKS, b"\xff\xff\xff\x7f", chance.randbytes(2)])
            content = content[:at] + other + content[at + len(other) * chance.randint(0, 1) :]
        elif kind == 6:
            content = content[:at] + content[at + chance.choice([1, 20, len(content)]) :]
        else:
            content = (
                content[:at]
                + content[at : at + chance.randint(1, 60)] * chance.choice([2, 2, 300])
                + content[at:]
            )
    return content


def _members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def damaged_study(content, chance):
    """With its digests put right, so that the damage reaches the reader of each part."""
    members = _members(content)
    name = chance.choice(list(members))
    members[name] = changed = damaged(members[name], chance)
    if name != "study.json":
        digest = hashlib.sha256(changed).hexdigest()
        members[f"parts/{digest}"] = changed
        members["study.json"] = members["study.json"].replace(name[6:].encode(), digest.encode())
    return zipped(members)


def _other_formats(folder):
    BRANCHES.to_excel(folder / "a.xlsx", index=False, engine="xlsxwriter")
    BRANCHES.to_excel(folder / "a.ods", index=False, engine="odf")
    sheet = (book := xlwt.Workbook()).add_sheet("Branches")
    for row, cells in enumerate(rows()):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(folder / "a.xls")
    points = geopandas.points_from_xy(BRANCHES["lon"], BRANCHES["lat"], crs="EPSG:4326")
    for name in ("a.geojson", "a.gpkg", "b.shp"):
        geopandas.GeoDataFrame(BRANCHES.drop(columns=["lat", "lon"]), geometry=points).to_file(folder / name)
    (folder / "a.zip").write_bytes(zipped({path.name: path.read_bytes() for path in folder.glob("b.*")}))
    (folder / "a.gz").write_bytes(gzip.compress((OURS / "uploads" / "clean.csv").read_bytes(), mtime=0))
    return sorted(folder.glob("a.*"))


def _written(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return [folder / name for name in files]


def _record_formats(folder):
    points = geopandas.points_from_xy(BRANCHES["lon"], BRANCHES["lat"], crs=4326)
    layer = geopandas.GeoDataFrame(BRANCHES.drop(columns=["lat", "lon"]), geometry=points)
    layer.to_crs(32639).to_parquet(geo := io.BytesIO(), compression=None)
    files = {
        "nested.json": json.dumps({"data": list(map(nested, RECORDS))}),
        "banks.json": json.dumps(
            {"banks": [{"name": n, "branches": of_bank(n)} for n in ("North", "South")]}
        ),
        "lists.json": json.dumps({name: of_bank(name) for name in ("North", "South")}),
        "points.jsonl": "\n".join(json.dumps(point(record)) for record in RECORDS),
        "c.kml": kml(),
        "c.kmz": zipped({"doc.kml": kml()}),
        "c.parquet": BRANCHES.to_parquet(compression=None),
        "geo.parquet": geo.getvalue(),
        "c.xz": lzma.compress(BRANCHES.to_csv(index=False).encode()),
    }
    return _written(folder, files)


def _beside_another_list(tables):
    """Damages a list, or the bundle that holds it."""

    def damage(content, chance):
        whole = chance.random() < 0.2
        files = [("North.csv", content if whole else damaged(content, chance))]
        bundle = Upload.of(
            [*files, (chance.choice(["South.csv", "competitors.csv"]), chance.choice(tables).read_bytes())]
        )
        return damaged(bundle.content, chance) if whole else bundle.content

    return damage


def _side_table(inspect, use):
    return lambda content: (table := inspect(content, "table").result) is not None and use(table)


def targets(folder):
    """Each reader, with its samples, the way to damage them, and its share of the cases."""
    four, options = load_network(OURS / "misleading" / "four.csv"), ReadOptions()
    matrices = sorted(OURS.glob("misleading/matrix*"))
    tables = sorted({*OURS.glob("uploads/*.*"), *OURS.glob("misleading/*")} - set(matrices))

    def branches(content):
        if network := inspect_network(content, "branches").result:
            network.to_bytes()

    side = {
        "people.csv": "name,lat,lon,people,income\nA,34.6,50.8,1200,41000\nB,34.7,50.9,800,90500",
        "census.txt": "STATEFP,COUNTYFP,TRACTCE,POPULATION,LATITUDE,LONGITUDE\n"
        "51,001,090100,2941,+37.9,-075.3\n51,001,090200,6156,+37.8,-075.5",
        "markets.csv": "market,county,branch_id\nEast,51089,\nEast,51690,\nWest,,6642",
    }
    *people, markets = _written(folder, side)
    study = OURS.parent / "store" / "version_1" / "study.branchfold"
    return [
        (branches, tables, damaged, 4),
        (branches, _other_formats(folder), damaged, 3),
        (branches, _record_formats(folder), damaged, 6),
        (branches, tables, _beside_another_list(tables), 3),
        (_side_table(inspect_population, Population.of), people, damaged, 2),
        (_side_table(inspect_markets, Markets.of), [markets], damaged, 1),
        (lambda content: inspect_snapshot(content, "year"), sorted(OURS.glob("misleading/sod*")), damaged, 1),
        (lambda content: inspect_travel(content, "matrix", four), matrices, damaged, 1),
        (
            lambda content: inspect_judgements(content, "ahp", options),
            sorted(OURS.glob("siting/ahp*")),
            damaged,
            1,
        ),
        (unpack_study, [study], damaged_study, 1),
    ]


def _too_slow(*_):
    raise SystemError(f"It took more than {MOST_SECONDS} s")


def failures(cases, folder):
    """Yields the place and text of each distinct failure, with its case's number."""
    readers, found = targets(folder), set()
    cap = psutil.Process().memory_info().vms + MOST_MEGABYTES * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    signal.signal(signal.SIGPROF, _too_slow)
    for case in cases:
        chance = random.Random(case)
        read, samples, damage, _ = chance.choices(readers, [reader[-1] for reader in readers])[0]
        sample = chance.choice(samples)
        (folder / "current").write_bytes(content := damage(sample.read_bytes(), chance))
        signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
        try:
            read(content)
        except InputError:
            pass
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "/core/" in frame.filename and "site-" not in frame.filename]
            place = f"{Path(ours[-1].filename).name}:{ours[-1].lineno} {type(error).__name__}"
            (folder / f"{case}{sample.suffix}").write_bytes(content)
            if place not in found:
                found.add(place)
                yield f"{place}: case {case}, from {sample.name}: {error!s:.200}"
    signal.setitimer(signal.ITIMER_PROF, 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case, which seeds it")
    parser.add_argument("--cases", type=int, default=2_000)
    parser.add_argument("--keep", type=Path, help="an empty folder for the files")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    kept = given.keep or Path(tempfile.mkdtemp(prefix="branchfold-fuzz-"))
    faults = 0
    for fault in failures(range(given.first, given.first + given.cases), kept):
        print(ascii(fault), flush=True)
        faults += 1
    print(f"{given.cases:,} files, and {faults} distinct failures, kept in {kept}")
    raise SystemExit(bool(faults))
