"""An .osm.pbf file as batches of its blocks, so that it is checked first and read with progress."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import osmium

from ..common.progress import Progress
from ..errors import InputError, InputFault
from .stages import step

MEGABYTE = 2**20
MOST_BYTES = 1024 * MEGABYTE
MOST_UNPACKED_BYTES = 4 * MOST_BYTES
SMALLER = "Take the extract of a smaller region, or cut this one with “osmium extract”."

_BATCH_BYTES = 2 * MEGABYTE  # unpacked
_LONGEST_BLOCK_HEADER, _LONGEST_BLOCK = 64 * 1024, 32 * MEGABYTE  # the format's own limits
_BLOCK_SIZE_FIELD, _UNPACKED_SIZE_FIELD = 3, 2
_FIRST_BLOCK = b"\x0a\x09OSMHeader"


@dataclass(frozen=True)
class PbfFile:
    path: Path
    name: str  # as the user knows it
    cuts: tuple[int, ...]  # the offsets at which the header block and each batch end

    @classmethod
    def checked(cls, path: Path, name: str = "") -> "PbfFile":
        """Walk the file's blocks without unpacking them.

        Raises:
            InputError: The file is missing, too large, cut short or not an extract.
        """
        name = name or path.name
        try:
            if (size := path.stat().st_size) > MOST_BYTES:
                what = (
                    f"“{name}” is {size / MEGABYTE:,.0f} MB, and the limit is {MOST_BYTES // MEGABYTE:,} MB."
                )
                raise InputError(InputFault(what, SMALLER))
            with path.open("rb") as file:
                if _FIRST_BLOCK not in file.read(64):
                    remedy = "Download the region as .osm.pbf, or convert it with “osmium cat”."
                    raise InputError(InputFault(f"“{name}” is not an .osm.pbf extract.", remedy))
                return cls(path, name, _cuts(file, size, name))
        except OSError as error:
            raise InputError(f"“{name}” cannot be read: {error.strerror}. Check the path.") from None
        except (ValueError, KeyError, IndexError):
            raise _damaged(name) from None

    @property
    def size(self) -> int:
        return self.cuts[-1]

    def objects(self, kinds: Any, *handlers: Any, progress: Progress, doing: str) -> Iterator[Any]:
        """The objects of these kinds that pass osmium's handlers and filters. Each is valid for one step."""
        with self.refusing_damage(), self.path.open("rb") as file:
            header, threads = file.read(self.cuts[0]), osmium.io.ThreadPool(2)
            for end in self.cuts[1:]:
                step(progress, file.tell() / self.size, doing)
                content = header + file.read(end - file.tell())
                batch = osmium.io.FileBuffer(content, "pbf")
                with osmium.io.Reader(batch, kinds, thread_pool=threads) as reader:
                    if reader.header().has_multiple_object_versions:
                        what = f"“{self.name}” is a history file, which also holds roads that are gone."
                        raise InputError(InputFault(what, "Download the region's current extract."))
                    yield from osmium.OsmFileIterator(reader, *handlers)

    @contextmanager
    def refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError):
            raise _damaged(self.name) from None


def _damaged(name: str) -> InputError:
    return InputError(InputFault(f"“{name}” is damaged or incomplete.", "Download it again."))


def _cuts(file: BinaryIO, size: int, name: str) -> tuple[int, ...]:
    cuts: list[int] = []
    end = unpacked = unpacked_at_cut = 0
    while end < size:
        file.seek(end)
        if (header_size := int.from_bytes(file.read(4))) > _LONGEST_BLOCK_HEADER:
            raise ValueError("not a block")
        block_size = _numbers(file.read(header_size))[_BLOCK_SIZE_FIELD]
        end = file.tell() + block_size
        if end > size or block_size > _LONGEST_BLOCK:
            raise ValueError("cut short")
        # A writer that puts the size after the data, or compresses nothing, is counted at its packed size.
        unpacked += _numbers(file.read(min(block_size, 12)), most=1).get(_UNPACKED_SIZE_FIELD, block_size)
        if unpacked > MOST_UNPACKED_BYTES:
            what = f"“{name}” unpacks to more than the limit of {MOST_UNPACKED_BYTES // MEGABYTE:,} MB."
            raise InputError(InputFault(what, SMALLER))
        if not cuts or end == size or unpacked - unpacked_at_cut >= _BATCH_BYTES:
            cuts.append(end)
            unpacked_at_cut = unpacked
    return tuple(cuts)


def _numbers(message: bytes, most: int = 8) -> dict[int, int]:
    """The whole numbers among the first fields of a Protocol Buffers message, by field number."""
    found, at = {}, 0
    for _ in range(most):
        if at >= len(message):
            break
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7 == 0:
            found[key >> 3] = value
        else:
            at += value
    return found


def _varint(message: bytes, at: int) -> tuple[int, int]:
    value = 0
    for length in range(10):
        value |= (message[at + length] & 0x7F) << 7 * length
        if message[at + length] < 0x80:
            return value, at + length + 1
    raise ValueError("not a number")
