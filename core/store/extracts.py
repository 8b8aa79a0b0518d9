"""Where a server keeps OpenStreetMap extracts, and the streets that were read from them."""

import hashlib
import os
import re
import secrets
from pathlib import Path

from ..errors import InputError
from ..roads.pbf import PbfFile
from .database import StoreError, home_folder

_MOST_UPLOADS = 5


def extract_folder() -> Path:
    """Where an administrator puts extracts that are too large to upload."""
    return Path(os.environ.get("BRANCHFOLD_ROADS") or home_folder() / "roads").expanduser()


def street_cache() -> Path:
    return home_folder() / "cache" / "streets"


def server_extracts() -> dict[str, Path]:
    """The extracts in that folder, by name. A page offers only these, and never takes a path."""
    return {path.name: path for path in sorted(extract_folder().glob("*.pbf")) if path.is_file()}


def keep_upload(content: bytes, name: str) -> Path:
    """Keep an uploaded extract, so that a worker can read it, and read it again for the other mode.

    Raises:
        InputError: It is not a whole extract.
        StoreError: It cannot be written.
    """
    path = _upload(hashlib.sha256(content).hexdigest()[:24])
    draft = path.with_suffix(f".{secrets.token_hex(4)}")
    try:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
            PbfFile.checked(draft, name)
            draft.replace(path)
            for old in sorted(path.parent.glob("*.pbf"), key=lambda p: p.stat().st_mtime)[:-_MOST_UPLOADS]:
                old.unlink(missing_ok=True)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise StoreError(f"The extract could not be kept on the server: {error.strerror}.") from None
    return path


def find_extract(name: str, digest: str) -> Path:
    """An extract that was used before. Raises an InputError if the server no longer has it."""
    if re.fullmatch("[0-9a-f]{24}", digest) and _upload(digest).is_file():
        return _upload(digest)
    if path := server_extracts().get(name):
        return path
    raise InputError(f"This needs the extract “{name}”, which the server does not have. Load it again.")


def _upload(digest: str) -> Path:
    return home_folder() / "cache" / "extracts" / f"{digest}.pbf"
