"""Finds a reference file: our own in tests/data, or a public one in the folder BRANCHFOLD_REFERENCE_DATA."""

import os
from pathlib import Path

OURS = Path(__file__).resolve().with_name("data")
VARIABLE = "BRANCHFOLD_REFERENCE_DATA"
PUBLIC = Path(os.environ[VARIABLE]).resolve() if os.environ.get(VARIABLE) else None


class PublicDataMissingError(Exception):
    """A public file is wanted, and no folder of them has been named."""


def reference(*parts: str | Path) -> Path:
    """For example `reference("merger", "national_4400.csv")`. Our own copy comes first."""
    relative = Path(*parts)
    if (OURS / relative).exists():
        return OURS / relative
    if PUBLIC is None:
        raise PublicDataMissingError(f"{relative} is public data: set {VARIABLE} (see tests/data/README.md)")
    return PUBLIC / relative


class Folder(os.PathLike):
    """A folder of reference files, ours and public together: `Folder() / "merger" / "qom_77.csv"`."""

    def __init__(self, relative: Path = Path()):
        self._relative = relative

    def __truediv__(self, name: str | Path) -> "Folder | Path":
        relative = self._relative / name
        return Folder(relative) if (OURS / relative).is_dir() else reference(relative)

    def __fspath__(self) -> str:
        return str(OURS / self._relative)

    __str__ = __fspath__

    def glob(self, pattern: str):
        roots = [root / self._relative for root in (OURS, PUBLIC) if root]
        names = sorted({path.relative_to(root) for root in roots for path in root.glob(pattern)})
        if not names:
            reference(self._relative, pattern)  # raises if only the public folder could hold them
        return (reference(self._relative, name) for name in names)
