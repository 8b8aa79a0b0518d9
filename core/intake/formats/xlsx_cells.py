"""What the workbook reader passes over in an xlsx sheet: error values and padded numbers."""

import html
import re
import zipfile
from collections.abc import Iterator

from . import limits

_CHUNK = 8 * limits.MEGABYTE


def shown_as(archive: zipfile.ZipFile, sheet: str) -> dict[int, dict[int, str]]:
    """Text by row and column, from 0, for #N/A (else read as empty) and for 7 formatted as 007."""
    padding = _padding_by_style(archive)
    shown: dict[int, dict[int, str]] = {}
    marks = [b' t="e"', *(b' s="%d"' % style for style in padding)]
    wanted = re.compile(
        rb'<c r="([A-Z]+)(\d+)"[^>]*?(%s)[^>/]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]+)' % b"|".join(marks)
    )
    for xml in sheet_chunks(archive, sheet):
        if not any(mark in xml for mark in marks):
            continue
        for cell in wanted.finditer(xml):
            letters, row, mark, value = cell.groups()
            text = value.decode(errors="replace")
            if b' t="e"' not in cell[0]:
                if b' t="' in cell[0].replace(b' t="n"', b"") or not text.isdigit():
                    continue
                text = text.zfill(padding[int(mark[4:-1])])
            shown.setdefault(int(row) - 1, {})[column_number(letters) - 1] = text
    return shown


def _padding_by_style(archive: zipfile.ZipFile) -> dict[int, int]:
    styles = _part(archive, "xl/styles.xml")
    codes = {tag.get("numFmtId"): tag.get("formatCode", "") for tag in _tags(styles, "numFmt")}
    in_use = _tags(styles.partition("<cellXfs")[2].partition("</cellXfs>")[0], "xf")
    formats = [codes.get(tag.get("numFmtId"), "") for tag in in_use]
    return {style: len(code) for style, code in enumerate(formats) if re.fullmatch("0{2,30}", code)}


def sheet_chunks(archive: zipfile.ZipFile, sheet: str) -> Iterator[bytes]:
    """The sheet's XML, in whole rows."""
    link = next(
        (t.get("id") for t in _tags(_part(archive, "xl/workbook.xml"), "sheet") if t.get("name") == sheet), ""
    )
    links = _tags(_part(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
    target = next((tag.get("Target", "") for tag in links if tag.get("Id") == link), "")
    wanted = ("xl/" + target.removeprefix("/").removeprefix("xl/")).lower()
    path = next((name for name in archive.namelist() if name.lower().replace("\\", "/") == wanted), None)
    if path is None:
        return
    with archive.open(path) as file:
        rest = b""
        while more := file.read(_CHUNK):
            whole, end, rest = (rest + more).rpartition(b"</row>" if b"</row>" in more else b"row>")
            yield whole + end
        yield rest


def _part(archive: zipfile.ZipFile, path: str) -> str:
    return archive.read(path).decode(errors="replace") if path in archive.namelist() else ""


def _tags(xml: str, name: str) -> list[dict[str, str]]:
    tags = re.findall(rf"<(?:\w+:)?{name}\s([^<>]*)>", xml)
    pairs = (re.findall(r"""\b(\w+)=(["'])(.*?)\2""", tag) for tag in tags)
    return [{key: html.unescape(value) for key, _, value in found} for found in pairs]


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
