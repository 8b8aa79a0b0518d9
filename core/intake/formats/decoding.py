"""Bytes to text. A byte-order mark or valid UTF-8 is certain; an inferred code page is told to the user."""

import codecs
import re
from itertools import islice

from ..findings import Finding, Log, quoted, refusal

# Each with the letters beyond ASCII that its languages use, and whether they mix with Latin ones in a word.
_CODE_PAGES = {
    "cp1252": ("Western European", "áàâãäåæçéèêëíîïñóôõöøœúùûüßºª", True),
    "cp1256": ("Arabic and Persian", "".join(map(chr, range(0x621, 0x653))) + "پچژکگ،؛؟\u200c", False),
    "cp1251": ("Cyrillic", "абвгдежзийклмнопрстуфхцчшщъыьэюяёєії", False),
    "cp1250": ("Central European", "áäąăâčćçďđéěęíîłľńňóöőřśšşťţúůüűýźżž", True),
    "cp1254": ("Turkish", "çğıöşüâİ", True),
    "mac_roman": ("Mac Western", "áàâãäåçéèêëíîïñóôõöøúùûüß", True),
    "cp850": ("DOS Western", "áàâãäåçéèêëíîïñóôõöøúùûüß", True),
}
ENCODINGS = {
    "utf-8": "Unicode",
    "utf-16": "Unicode",
    **{name: page[0] for name, page in _CODE_PAGES.items()},
    "cp1253": "Greek",
    "gb18030": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNS = "€£¥°–—‘’“”…«»®©™·²½\u00a0"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CHOOSE = "Choose the encoding, or save the file as “CSV UTF-8”."


def decode(content: bytes, encoding: str | None, log: Log) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if stated := encoding or marked or _unmarked_utf16(content):
        return _decoded_as(content, stated)
    start = content[:4096].rstrip(b"\x00")
    if len(re.findall(rb"[\x01-\x08]|\x00+", start)) > max(3, len(start) / 50):
        raise refusal("The file is not a table that can be read.", "Save it as CSV or as an Excel workbook.")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        pass
    sample = b"\n".join(islice((line for line in content.splitlines() if not line.isascii()), 5000))
    found = [word for word in _WORD.findall(sample[:500_000]) if not word.isascii()]
    legacy = [word for word in found if _STRAY_BYTE.search(word.decode("utf-8", "surrogateescape"))]
    page, sure = _code_page(legacy, sample) if legacy else ("cp1252", False)
    example = f", as in {quoted(max(legacy[:20], key=len).decode(page, 'replace'))}" if legacy else ""
    said = f"read as {ENCODINGS.get(page, 'text')} ({page}){example}."
    if len(legacy) * 2 <= len(found):  # text from another file was pasted into a UTF-8 one
        log.warnings.append(Finding(f"Part of the text is not UTF-8 and was {said}", _CHOOSE, ask="encoding"))
        text = content.decode("utf-8-sig", "surrogateescape")
        return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode(page, "replace"), text)
    if sure:
        log.notes.append(f"The text was {said}")
    else:
        what = f"The encoding is uncertain. The text was {said}"
        log.warnings.append(Finding(what, _CHOOSE, ask="encoding"))
    return content.removeprefix(codecs.BOM_UTF8).decode(page, "replace")


def _decoded_as(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding).removeprefix("\ufeff")
        text.encode()  # escape codecs can give halves of characters
    except LookupError:
        raise refusal(
            f"There is no encoding called {quoted(encoding)}.", "Try utf-8 or cp1252.", "encoding"
        ) from None
    except ValueError:
        raise refusal(f"The file is not valid {encoding} text.", _CHOOSE, "encoding") from None
    return text


def _unmarked_utf16(content: bytes) -> str | None:
    """Digits and separators leave a zero in every other byte."""
    even, odd = content[:4096:2], content[1:4096:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 4 and low.count(0) < len(low) / 20:
            return name
    return None


def _code_page(found: list[bytes], sample: bytes) -> tuple[str, bool]:
    """The page under which most words look like words. A general detector needs more text than this."""
    shares = {
        name: sum(_is_word(word.decode(name, "replace"), letters, latin) for word in found) / len(found)
        for name, (_, letters, latin) in _CODE_PAGES.items()
    }
    best = max(shares, key=shares.__getitem__)
    if shares[best] < 0.7:
        from charset_normalizer import from_bytes  # slow to import

        if (guess := from_bytes(sample).best()) is not None:
            return guess.encoding, False
    return best, shares[best] >= 0.95 and best in ("cp1252", "cp1256")


def _is_word(text: str, letters: str, latin: bool) -> bool:
    if re.search("[A-Za-z][€£¥°‘“”…«»®©™·²½][a-z]", text):
        return False
    for word in re.split(f"[{_SIGNS}]", text):
        special = [c for c in word if not c.isascii()]
        if not special:
            continue
        if any(c not in letters and c.lower() not in letters for c in special):
            return False
        if word[1:] not in (word[1:].lower(), word[1:].upper()) and not word[1:].isascii():
            return False
        if (len(special) == len(word) > 1) if latin else len(special) < len(word):
            return False
    return True
