"""How far a workbook's cells reach, checked before it is read.

The reader allots memory for each sheet's whole rectangle, and aborts the process if it cannot. One stray cell
is enough for that.
"""

import re
import subprocess
import sys
import zipfile
from itertools import chain, pairwise
from pathlib import Path
from xml.parsers import expat

import pyarrow as pa
import pyarrow.compute as pc
import python_calamine

from ...errors import InputError
from ..findings import quoted, refusal
from . import limits
from .xlsx_cells import column_number, sheet_chunks

_COPY = "Delete the stray cells, or copy the table alone to a new workbook."
_FILLED_CELL = re.compile(rb"""r=["']([A-Za-z]{1,9})(\d{1,12})["'][^>/]*>(?!</)""")
_UNNAMED_CELL = re.compile(rb"[<:]c(?:/?>|\s(?!r=)(?![^>]*\sr=))")
# A cell beyond DZ199999, or perhaps without an address. RE2 rules these out far faster than the above.
_UNUSUAL_CELL = (
    r"""r=["'](?i:[a-z]{3,}\d|[e-z][a-z]\d|[a-z]+(?:[2-9]\d{5}|\d{7}))"""
    r"|[<:]c(?:/?>|[\s\v](?:[^r]|r[^=]))"
)
_USUAL_CELLS = 130 * 199_999
_SHARED_TEXT = re.compile(rb"""\st=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d{1,12})""")
_LONG_TEXT = 200  # bytes
_ROW_NUMBER = re.compile(rb"""\s(?:[^>]*?\s)?r=["'](\d{1,12})""")

_TRIAL_BYTES, _TRIAL_SECONDS = 1_200 * limits.MEGABYTE, 120
_TRIAL = """
import contextlib, io, sys
sys.path.append(sys.argv[1])
import python_calamine
with contextlib.suppress(ImportError, ValueError, OSError):
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (int(sys.argv[2]),) * 2)
with contextlib.suppress(BaseException):
    book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for name in book.sheet_names:
        with contextlib.suppress(BaseException):
            book.get_sheet_by_name(name)
"""


def _too_far(sheet: str, rows: int, columns: int) -> InputError:
    return refusal(
        f"The sheet {quoted(sheet)} has cells as far as row {rows:,} and column {columns:,}, "
        f"and the limit is {limits.MOST_CELLS:,} cells.",
        _COPY,
    )


def long_shared_texts(archive: zipfile.ZipFile) -> dict[int, int]:
    """Their lengths, by number. The reader copies such a text into each cell that shows it."""
    names = [name for name in archive.namelist() if name.lower() == "xl/sharedstrings.xml"]
    xml = archive.read(names[0]) if names else b""
    starts = chain((found.start() for found in re.finditer(rb"<(?:\w+:)?si\b", xml)), [len(xml)])
    return {n: end - start for n, (start, end) in enumerate(pairwise(starts)) if end - start > _LONG_TEXT}


def check_xlsx_sheet(archive: zipfile.ZipFile, sheet: str, long_texts: dict[int, int]) -> None:
    """Raises InputError if the sheet's filled cells span, or hold, more than the limit."""
    if not long_texts and _USUAL_CELLS <= limits.MOST_CELLS and _has_only_usual_cells(archive, sheet):
        return
    rows = columns = row = characters = 0
    for xml in sheet_chunks(archive, sheet):
        if long_texts:
            characters += sum(long_texts.get(int(number), 0) for number in _SHARED_TEXT.findall(xml))
            limits.check_text(characters)
        if cells := _FILLED_CELL.findall(xml):
            rows = max(rows, *map(int, {number for _, number in cells}))
            columns = max(columns, *map(column_number, {letters.upper() for letters, _ in cells}))
        if _UNNAMED_CELL.search(xml):  # a cell without an address follows the one before it
            for element in re.split(rb"<(?:\w+:)?row\b", xml)[1:]:
                row = int(numbered[1]) if (numbered := _ROW_NUMBER.match(element)) else row + 1
                if re.search(rb"[<:](?:v|is)>", element):
                    rows, columns = max(rows, row), max(columns, len(re.findall(rb"[<:]c[\s>]|c/>", element)))
        if rows * columns > limits.MOST_CELLS:
            raise _too_far(sheet, rows, columns)


def _has_only_usual_cells(archive: zipfile.ZipFile, sheet: str) -> bool:
    chunks = (pa.scalar(xml, pa.large_binary()) for xml in sheet_chunks(archive, sheet))
    return not any(pc.match_substring_regex(xml, _UNUSUAL_CELL).as_py() for xml in chunks)


class _OdsExtent:
    """Follows an OpenDocument's repeated rows and cells. Its sheets are read at once, so they add up."""

    def __init__(self) -> None:
        self.sheet = ""
        self.earlier_cells = self.characters = 0
        self.row = self.column = self.rows = self.columns = 0
        self.row_copies = self.cell_copies = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        def count(name: str) -> int:
            return max(int(attributes.get(name, 1)), 1)

        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell_copies = count("table:number-columns-repeated")
            self.column += self.cell_copies
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self.rows, self.columns = self.row, max(self.columns, self.column)
                if self.earlier_cells + self.rows * self.columns > limits.MOST_CELLS:
                    raise _too_far(self.sheet, self.rows, self.columns)
        elif tag == "table:table-row":
            self.row_copies = count("table:number-rows-repeated")
            self.row, self.column = self.row + self.row_copies, 0
        elif tag == "table:table":
            self.sheet = attributes.get("table:name", "")
            self.earlier_cells += self.rows * self.columns
            self.row = self.rows = self.columns = 0
        elif tag == "text:s":
            self.add_characters(count("text:c"))

    def add_characters(self, count: int) -> None:
        self.characters += count * self.row_copies * self.cell_copies
        limits.check_text(self.characters)


def check_ods(archive: zipfile.ZipFile) -> None:
    """Raises InputError if the workbook's filled cells span more than the limit, or its XML is broken."""
    extent, parser = _OdsExtent(), expat.ParserCreate()
    parser.StartElementHandler = extent.start
    parser.CharacterDataHandler = lambda text: extent.add_characters(len(text.strip()))
    try:
        with archive.open("content.xml") as file:
            parser.ParseFile(file)
    except (expat.ExpatError, ValueError, LookupError):
        raise refusal("The workbook is damaged or incomplete.", "Open it and save it again.") from None


def check_by_trial(content: bytes) -> None:
    """For the binary formats, xls and xlsb: raises InputError if reading one ends a process of its own."""
    library = str(Path(python_calamine.__file__).parents[1])
    command = [sys.executable, "-I", "-c", _TRIAL, library, str(_TRIAL_BYTES)]
    try:
        subprocess.run(command, input=content, capture_output=True, timeout=_TRIAL_SECONDS, check=True)
    except subprocess.SubprocessError:
        raise refusal("The workbook is damaged, or has cells too far apart to be read.", _COPY) from None
