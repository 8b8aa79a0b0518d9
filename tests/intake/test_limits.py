"""Small files that would take gigabytes are refused first. Each is opened under a cap on memory and time."""

import gzip
import io
import json
import lzma
import subprocess
import sys
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
import xlwt

from branchfold.core.errors import InputError
from branchfold.core.intake import Upload, read_network
from branchfold.core.intake.formats import limits
from tests.conftest import ROOT
from tests.intake.samples import BRANCHES, assert_is_sample, having, read, rows, text_of, zipped

READER = """
import json, re, resource, sys
from pathlib import Path
from branchfold.core.errors import InputError
from branchfold.core.intake import load_network
from branchfold.core.store.study_file import unpack_study

def megabytes(field):
    return int(re.search(field + r":\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) // 1024

resource.setrlimit(resource.RLIMIT_AS, ((megabytes("VmSize") + 2_000) * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
before = megabytes("VmHWM")
for path in map(Path, sys.argv[1:]):
    try:
        unpack_study(path.read_bytes()) if path.suffix == ".branchfold" else load_network(path)
    except InputError as error:
        print(json.dumps([path.name, str(error), megabytes("VmHWM") - before]), flush=True)
"""
FAR = "as far as row 51,001 and column 1,001"


def with_text(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    return zipped(members | {member: change(members[member].decode())})


def xls_with_far_cells():
    book = xlwt.Workbook()
    for sheet in map(book.add_sheet, "ABCDEFGH"):
        sheet.write(0, 0, "brand")
        sheet.write(65_535, 255, "note")
    book.save(packed := io.BytesIO())
    return packed.getvalue()


def repeating_one_text():
    """In each format that stores a text once: 30,000 characters in 100,000 cells."""
    text, cells = "x" * 30_000, 100_000
    book = xlsxwriter.Workbook(xlsx := io.BytesIO())
    book.add_worksheet().write("A1", text)
    book.close()
    lines = "".join(f'<row r="{n}"><c r="A{n}" t="s"><v>0</v></c></row>' for n in range(2, cells))
    column = pa.DictionaryArray.from_arrays([0] * cells, [text])
    pq.write_table(pa.table({"name": column}), parquet := io.BytesIO(), store_schema=False)
    bank = {"about": text, "branches": [{"lat": 1}] * 30_000}
    return {
        "text.xlsx": with_text(
            xlsx, "xl/worksheets/sheet1.xml", lambda xml: xml.replace("</row>", "</row>" + lines)
        ),
        "text.parquet": parquet.getvalue(),
        "text.json": json.dumps([bank | {"about": text * 1000}]).encode(),
    }


def parquet_of_long_lists():
    lists = pa.ListArray.from_arrays([0, 27_000_000], pa.repeat(False, 27_000_000))
    pq.write_table(pa.table({"name": lists}), packed := io.BytesIO())
    return packed.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="reads its memory from /proc")
def test_each_is_refused_in_little_memory(reference, tmp_path):
    folder = reference / "limits"

    def xlsx(change):
        return with_text(folder / "stray_51m.xlsx", "xl/worksheets/sheet1.xml", change)

    def ods(old, new):
        return with_text(folder / "stray.ods", "content.xml", lambda xml: xml.replace(old, new, 1))

    made = {
        "attributes.xlsx": (xlsx(lambda xml: xml.replace('r="ALM51001" t="s"', "t='s' r='ALM51001'")), FAR),
        "out_of_order.xlsx": (
            xlsx(lambda xml: xml.replace("ALM51001", "A4").replace('"D2"', '"ALM51001"')),
            FAR,
        ),
        "unnamed.xlsx": (xlsx(lambda xml: xml.replace('<c r="ALM51001"', "<c/>" * 1000 + "<c")), FAR),
        "spaces.ods": (ods(">brand<", '><text:s text:c="2000000000"/><'), "unpacks to over"),
        "far.xls": (xls_with_far_cells(), "too far apart"),
        "blank.csv": (b"brand,lat,lon\n" + b"\n" * 20_000_000 + b"A,1,2", "200,000 rows"),
        "wide_rows.csv": (b"brand,lat,lon\n" + (b"ab," * 90_000 + b"\n") * 50, "5,100 columns"),
        "records.json.gz": (
            gzip.compress(b"[" + b"{}," * 6_000_000 + b"{}]", 1),
            "records, lists and points",
        ),
        "sheets.json": (json.dumps({n: [{"lat": 1}] for n in range(501)}).encode(), "500 sheets"),
        "inherited.json": (
            json.dumps([dict.fromkeys(range(5_000), 0) | {"branches": [{"lat": 1}] * 100_000}]).encode(),
            "26,000,000 cells",
        ),
        "elements.kmz": (zipped({"doc.kml": "<kml>" + "<a/>" * 6_000_000}), "records, lists and points"),
        "lists.parquet": (parquet_of_long_lists(), "26,000,000 cells"),
        **{name: (content, "unpacks to over") for name, content in repeating_one_text().items()},
    }
    expected = {
        folder / "stray.ods": "as far as row 90,004 and column 1,001",
        folder / "stray_51m.xlsx": FAR,
        folder / "wide.csv.gz": "5,100 columns",
        folder / "repeated_part.branchfold": "limit of 600 MB",
    }
    for name, (content, words) in made.items():
        (tmp_path / name).write_bytes(content)
        expected[tmp_path / name] = words
    done = subprocess.run(
        [sys.executable, "-c", READER, *expected], cwd=ROOT, capture_output=True, text=True, timeout=240
    )
    assert done.returncode == 0, done.stdout + done.stderr
    for (path, words), line in zip(expected.items(), done.stdout.splitlines(), strict=True):
        name, message, megabytes = json.loads(line)
        assert name == path.name and words in message and megabytes < 200, line


def test_the_limits_hold_for_what_is_unpacked_and_for_several_lists_together(monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 100)  # the sample has 40
    lists = [(f"{n}.csv", having(brand=f"Bank {n}", lat=BRANCHES["lat"] + n / 10).encode()) for n in range(3)]
    assert len(read_network(*Upload.of(lists[:2])).branches) == 8
    for upload in (Upload.of(lists), Upload.of([("all.zip", zipped(dict(lists)))])):
        with pytest.raises(InputError, match="100 cells in all of its lists"):
            read_network(*upload)
    with pytest.raises(InputError, match="unpacks to over"):
        read(lzma.compress(bytes(2**20), preset=0) * 201)


@pytest.mark.skipif(sys.platform != "linux", reason="caps its memory")
def test_files_damaged_at_random_are_read_or_refused(tmp_path):
    command = [sys.executable, "-m", "tests.intake.fuzz", "--cases", "30", "--keep", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_formatting_and_separators_far_beyond_the_table_are_harmless():
    book = openpyxl.Workbook()
    for row in rows():
        book.active.append(row)
    book.active["XFD1048576"].number_format = "0.00"
    book.save(packed := io.BytesIO())
    assert_is_sample(read(packed.getvalue()))
    assert_is_sample(read(text_of([row + [""] * 16_376 for row in rows()])))
