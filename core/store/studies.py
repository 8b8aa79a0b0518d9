"""Studies: named sets of parts, each part with a revision so that no writer overwrites another unawares."""

import secrets
import sqlite3
from collections.abc import Mapping
from dataclasses import dataclass

from .database import Database, StoreError, now


class ConflictError(StoreError):
    """Someone else saved first."""


@dataclass(frozen=True)
class StudyInfo:
    id: str
    name: str
    is_sample: bool
    updated: str


@dataclass(frozen=True)
class Studies:
    database: Database

    def create(self, name: str, parts: Mapping[str, bytes] | None = None, is_sample: bool = False) -> str:
        study_id = secrets.token_hex(6)
        with self.database.writing() as connection:
            connection.execute(
                "INSERT INTO studies (id, name, is_sample, created, updated) VALUES (?, ?, ?, ?, ?)",
                (study_id, name, is_sample, now(), now()),
            )
            _write_parts(connection, study_id, parts or {})
        return study_id

    def all(self) -> list[StudyInfo]:
        """The most recently changed first."""
        with self.database.reading() as connection:
            rows = connection.execute("SELECT * FROM studies WHERE deleted IS NULL ORDER BY updated DESC")
            return [StudyInfo(row["id"], row["name"], bool(row["is_sample"]), row["updated"]) for row in rows]

    def rename(self, study_id: str, name: str) -> None:
        with self.database.writing() as connection:
            connection.execute("UPDATE studies SET name = ? WHERE id = ?", (name, study_id))

    def revisions(self, study_id: str) -> dict[str, int]:
        with self.database.reading() as connection:
            return _revisions(connection, study_id)

    def read(self, study_id: str, part: str) -> bytes | None:
        with self.database.reading() as connection:
            query = "SELECT content FROM parts WHERE study_id = ? AND name = ?"
            row = connection.execute(query, (study_id, part)).fetchone()
        return row and row["content"]

    def write(
        self, study_id: str, parts: Mapping[str, bytes], seen: Mapping[str, int] | None = None
    ) -> dict[str, int]:
        """Save the parts together, and return their new revisions.

        With `seen`, the revisions that the writer last read, nothing is saved if any has moved on.
        """
        with self.database.writing() as connection:
            current = _revisions(connection, study_id)
            if seen is not None and any(current.get(part) != seen.get(part) for part in parts):
                raise ConflictError(
                    "This study was changed in another tab, so your last change was not saved."
                )
            if not connection.execute(
                "UPDATE studies SET updated = ? WHERE id = ?", (now(), study_id)
            ).rowcount:
                raise StoreError("This study has been deleted, so the change was not saved.")
            _write_parts(connection, study_id, parts)
        return {part: current.get(part, 0) + 1 for part in parts}


def _revisions(connection: sqlite3.Connection, study_id: str) -> dict[str, int]:
    rows = connection.execute("SELECT name, revision FROM parts WHERE study_id = ?", (study_id,))
    return {row["name"]: row["revision"] for row in rows}


def _write_parts(connection: sqlite3.Connection, study_id: str, parts: Mapping[str, bytes]) -> None:
    connection.executemany(
        "INSERT INTO parts (study_id, name, revision, content) VALUES (?, ?, 1, ?) "
        "ON CONFLICT DO UPDATE SET revision = revision + 1, content = excluded.content",
        [(study_id, name, content) for name, content in parts.items()],
    )
