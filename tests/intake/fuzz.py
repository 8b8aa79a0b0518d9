"""Damages the samples at random, and checks that each is read or refused: `python -m tests.intake.fuzz`.

It runs under a cap on memory and time, on Linux. A file that fails is kept, and so is the one being read.
"""

import argparse
import gzip
import hashlib
import io
import json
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

from branchfold.core.errors import InputError
from branchfold.core.intake import ReadOptions, inspect_network, inspect_travel, load_network
from branchfold.core.siting.sources import inspect_judgements
from branchfold.core.store.study_file import unpack_study
from tests.intake.samples import BRANCHES, rows, zipped
from tests.reference import OURS

MOST_MEGABYTES, MOST_SECONDS = 2_000, 10
NUMBERS = [b"0", b"-1", b"1e308", b"1e999", b"1e-320", b"99999999", b"4294967296", b"9" * 400, b"NaN", b"0.5"]
WORDS = [*NUMBERS, b"", b"null", b"[]", b"{}", b"true", b"inf", b"1/0", b"\\ud800", "²½۵".encode(), b"lat"]
MARKS = [bytes([mark]) for mark in b"\",;\t\n\r\x00\xff<>[]{}()%'/-. "]


def damaged(content, chance):
    """One to three changes. An archive is mostly changed inside, so that its checksums hold."""
    if content.startswith(b"PK") and chance.random() < 0.9:
        members = _members(content)
        name = chance.choices(list(members), [6 if re.search("sheet|content", n) else 1 for n in members])[0]
        return zipped(members | {name: damaged(members[name], chance)})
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
                + content[at : at + chance.randint(1, 60)] * chance.choice([2, 2000])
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


def targets(folder):
    """Each reader, with its samples and the way to damage them."""
    four, options = load_network(OURS / "misleading" / "four.csv"), ReadOptions()
    matrices = sorted(OURS.glob("misleading/matrix*"))
    tables = sorted({*OURS.glob("uploads/*.*"), *OURS.glob("misleading/*")} - set(matrices))

    def branches(content):
        if network := inspect_network(content, "branches").result:
            network.to_bytes()

    return [
        (branches, tables, damaged),
        (branches, _other_formats(folder), damaged),
        (lambda content: inspect_travel(content, "matrix", four), matrices, damaged),
        (
            lambda content: inspect_judgements(content, "ahp", options),
            sorted(OURS.glob("siting/ahp*")),
            damaged,
        ),
        (unpack_study, [OURS.parent / "store" / "version_1" / "study.branchfold"], damaged_study),
    ]


def _too_slow(*_):
    raise SystemError(f"It took more than {MOST_SECONDS} s")


def failures(cases, folder):
    """The place and text of each distinct failure, with its case's number."""
    readers, found = targets(folder), {}
    cap = psutil.Process().memory_info().vms + MOST_MEGABYTES * 2**20
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    signal.signal(signal.SIGPROF, _too_slow)
    for case in cases:
        chance = random.Random(case)
        read, samples, damage = chance.choices(readers, [4, 4, 2, 1, 2])[0]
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
            found.setdefault(place, f"case {case}, from {sample.name}: {error!s:.200}")
            (folder / f"{case}{sample.suffix}").write_bytes(content)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case, which seeds it")
    parser.add_argument("--cases", type=int, default=2_000)
    parser.add_argument("--keep", type=Path, help="an empty folder for the files")
    given = parser.parse_args()
    warnings.simplefilter("ignore")
    kept = given.keep or Path(tempfile.mkdtemp(prefix="branchfold-fuzz-"))
    faults = failures(range(given.first, given.first + given.cases), kept)
    print(f"{given.cases:,} files, kept in {kept}\n{json.dumps(faults, indent=1)}")
    raise SystemExit(bool(faults))
