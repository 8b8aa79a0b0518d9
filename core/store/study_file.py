"""A whole study as one file: a zip of a JSON manifest and of each part under its SHA-256."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from typing import Literal

from ..common.values import Value
from ..errors import BranchfoldError, InputError
from ..intake.formats.limits import MOST_UNPACKED_BYTES
from ..network import Network
from ..study import Settings
from .database import Database
from .encoding import NETWORK, SETTINGS, decode, proposal_from
from .scenarios import Comment, ScenarioInfo, comments_of, insert_scenario, parts_of, scenarios_of
from .studies import insert_study, study_row

SUFFIX = ".branchfold"
VERSION = 1
_MANIFEST = "study.json"
_UNREADABLE = (zipfile.BadZipFile, zlib.error, KeyError, ValueError, EOFError, OSError, RuntimeError)


class _Scenario(Value):
    info: ScenarioInfo
    comments: tuple[Comment, ...]
    parts: dict[str, str]  # each part's digest, by its name


class _Manifest(Value):
    format: Literal["branchfold study"]
    version: int
    name: str
    parts: dict[str, str]
    scenarios: tuple[_Scenario, ...]


def export_study(database: Database, study_id: str) -> bytes:
    contents: dict[str, bytes] = {}

    def digests(parts: Mapping[str, bytes]) -> dict[str, str]:
        named = {name: hashlib.sha256(content).hexdigest() for name, content in parts.items()}
        contents.update((named[name], content) for name, content in parts.items())
        return named

    with database.reading() as connection:
        rows = connection.execute("SELECT name, content FROM parts WHERE study_id = ?", (study_id,))
        manifest = _Manifest(
            format="branchfold study",
            version=VERSION,
            name=study_row(connection, study_id)["name"],
            parts=digests({row["name"]: row["content"] for row in rows}),
            scenarios=tuple(
                _Scenario(
                    info=info,
                    comments=tuple(comments_of(connection, info.id)),
                    parts=digests(parts_of(connection, info.id)),
                )
                for info in scenarios_of(connection, study_id)
            ),
        )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_MANIFEST, manifest.model_dump_json(indent=1))
        for digest, content in contents.items():
            archive.writestr(f"parts/{digest}", content)
    return packed.getvalue()


def import_study(database: Database, content: bytes) -> str:
    """Add the file's study beside the others, and return its id. A refused file changes nothing."""
    try:
        with _opened(content) as archive:
            manifest = _manifest(archive)
            parts = _parts(archive, manifest.parts)
            scenarios = [(scenario, _parts(archive, scenario.parts)) for scenario in manifest.scenarios]
        for name, kind in ((NETWORK, Network), (SETTINGS, Settings)):
            if parts.get(name):
                decode(parts[name], kind)
        for scenario, own in scenarios:
            proposal_from(own, scenario.info.name)
    except InputError:
        raise
    except (*_UNREADABLE, BranchfoldError):
        raise InputError(
            "This file is damaged, or is not a Branchfold study, so nothing was imported. "
            "Export it again from the Studies page."
        ) from None
    with database.writing() as connection:
        study_id = insert_study(connection, manifest.name, parts)
        for scenario, own in scenarios:
            insert_scenario(connection, scenario.info.changed(study_id=study_id), own, scenario.comments)
    return study_id


def _opened(content: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"This study unpacks to more than the limit of {MOST_UNPACKED_BYTES // 2**20} MB, so nothing "
            "was imported. Delete the scenarios that are not needed, and export it again."
        )
    return archive


def _manifest(archive: zipfile.ZipFile) -> _Manifest:
    fields = json.loads(archive.read(_MANIFEST))
    if isinstance(fields, dict) and isinstance(fields.get("version"), int) and fields["version"] > VERSION:
        raise InputError(
            "This study is from a newer Branchfold, so nothing was imported. Upgrade Branchfold."
        )
    return _Manifest.model_validate(fields)


def _parts(archive: zipfile.ZipFile, digests: Mapping[str, str]) -> dict[str, bytes]:
    parts = {name: archive.read(f"parts/{digest}") for name, digest in digests.items()}
    if any(hashlib.sha256(content).hexdigest() != digests[name] for name, content in parts.items()):
        raise ValueError("a part differs from its digest")
    if parts.get(NETWORK):
        _opened(parts[NETWORK]).close()  # a network is itself a zip
    return parts
