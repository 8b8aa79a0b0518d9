"""Several files held as one upload, to which a file can be added and from which one can be removed."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...common import words
from ..formats.bundle import bundled, unbundled
from ..formats.limits import file_content
from ..options import ReadOptions

_ABOUT_ALL = ("brands", "states", "metros", "same_brands", "distinct_brands")


class Upload(NamedTuple):
    """The arguments of `inspect_network`."""

    content: bytes
    name: str
    options: ReadOptions

    @classmethod
    def of(cls, files: Sequence[tuple[str, bytes]], options: ReadOptions | None = None) -> "Upload":
        """From each file's name and content. A file that is alone stays as it is."""
        if len(files) == 1:
            return cls(files[0][1], files[0][0], options or ReadOptions())
        content = bundled(files)
        return cls(content, words.listing(unbundled(content, ""), 3), options or ReadOptions())

    @classmethod
    def at(cls, paths: Sequence[str | Path], options: ReadOptions | None = None) -> "Upload":
        return cls.of([(Path(path).name, file_content(path)) for path in paths], options)

    @property
    def files(self) -> dict[str, bytes]:
        return unbundled(self.content, self.name)

    def adding(self, more: Sequence[tuple[str, bytes]]) -> "Upload":
        """With further files. The answers given about a lone file go on concerning only that file."""
        files, options = self.files, self.options
        if len(files) == 1:
            shared = ReadOptions(**{field: getattr(options, field) for field in _ABOUT_ALL})
            own = options.changed(
                **{field: getattr(ReadOptions(), field) for field in (*_ABOUT_ALL, "parts")},
                role="merging" if options.brands else None,
            )
            sheets = {f"{self.name}, {sheet}": answers for sheet, answers in options.parts.items()}
            options = shared.changed(parts={self.name: own, **sheets})
        return Upload.of([*files.items(), *more], options)

    def without(self, name: str) -> "Upload":
        """Without this file and the answers about it. Another file must remain."""
        files = [(own, content) for own, content in self.files.items() if own != name]
        parts = self.options.parts
        kept = {part: own for part, own in parts.items() if part != name and not part.startswith(f"{name}, ")}
        options = self.options.changed(parts=kept)
        if len(files) == 1:
            last = files[0][0]
            sheets = {part.removeprefix(f"{last}, "): own for part, own in kept.items() if part != last}
            options = options.for_part(last).changed(parts=sheets, role=None)
        return Upload.of(files, options)
