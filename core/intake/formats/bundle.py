"""Several files kept as one, so that a study stores and reads its branch lists like any other file."""

import io
import json
from collections.abc import Iterable

from ..findings import refusal

_MARK = b"Branchfold branch lists\n"
MOST_FILES = 50


def bundled(files: Iterable[tuple[str, bytes]]) -> bytes:
    """The mark, a line of JSON with each file's name and size, then their bytes. Equal names are numbered."""
    named: dict[str, bytes] = {}
    for name, content in files:
        unused = (own for n in range(1, len(named) + 2) if (own := _numbered(name, n)) not in named)
        named[next(unused)] = content
    if len(named) > MOST_FILES:
        raise refusal(f"There are more than {MOST_FILES} files, which is the limit.", "Join some of them.")
    sizes = json.dumps({name: len(content) for name, content in named.items()}).encode()
    return b"".join([_MARK, sizes, b"\n", *named.values()])


def unbundled(content: bytes, name: str) -> dict[str, bytes]:
    """The files in a bundle, by name. Any other file stands alone, under `name`."""
    if not content.startswith(_MARK):
        return {name: content}
    stream = io.BytesIO(content)
    stream.readline()
    try:
        files = {own: stream.read(size) for own, size in json.loads(stream.readline()).items()}
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        files = {}
    if not 0 < len(files) <= MOST_FILES:
        raise refusal("The stored branch lists are damaged.", "Load them again.")
    return files


def _numbered(name: str, copy: int) -> str:
    stem, dot, suffixes = name.partition(".")
    return name if copy == 1 else f"{stem} {copy}{dot}{suffixes}"
