"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ..findings import refusal
from . import extents, limits
from .grid import Grid, OpenedFile, grid_of
from .xlsx_cells import shown_as


def open_workbook(content: bytes, most_rows: int, archive: zipfile.ZipFile | None = None) -> OpenedFile:
    names = archive.namelist() if archive else []
    is_xlsx = any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in names)
    with _readable():
        if archive and "content.xml" in names:
            extents.check_ods(archive)
        elif not is_xlsx:
            extents.check_by_trial(content)
        long_texts = extents.long_shared_texts(archive) if archive and is_xlsx else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if not sheets:
        raise refusal("The workbook has no sheet of cells.", "Add the table to it.")

    def load(name: str) -> Grid:
        shown = {}
        if archive is not None and is_xlsx:
            extents.check_xlsx_sheet(archive, name, long_texts)
            shown = shown_as(archive, name)
        with _readable():
            sheet = book.get_sheet_by_name(name)
            if sheet.start is None or sheet.end is None:
                return grid_of([], most_rows)
            limits.check_shape(0, sheet.width, most_rows)
            return grid_of(_rows(sheet, shown), most_rows, typed=True)

    hidden = tuple(sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible)
    return OpenedFile(tuple(sheet.name for sheet in sheets), load, hidden)


def _rows(sheet: Any, shown: dict[int, dict[int, str]]) -> Iterator[list[object]]:
    """Text merged down several rows holds for each. A merged number does not: it may be their sum."""
    first_column = sheet.start[1]
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        merged.setdefault(top, []).append((left - first_column, bottom))
    carried: dict[int, tuple[str, int]] = {}

    for number, row in enumerate(sheet.iter_rows()):
        for column, (text, bottom) in carried.items():
            if number <= bottom:
                row[column] = text
        for column, bottom in merged.get(number, ()):
            if 0 <= column < len(row) and isinstance(row[column], str):
                carried[column] = (row[column], bottom)
        for column, text in shown.get(number, {}).items():
            if 0 <= column - first_column < len(row):
                row[column - first_column] = text
        yield row


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise refusal("The workbook is protected by a password.", "Save a copy without one.") from None
    except BaseException as error:
        # The reader is written in Rust, and its panics are not Exceptions.
        if (
            not isinstance(error, CalamineError | OSError | zipfile.BadZipFile | zlib.error | EOFError)
            and type(error).__name__ != "PanicException"
        ):
            raise
        raise refusal(
            "The workbook is damaged or incomplete.", "Open it in Excel and save it again."
        ) from None
