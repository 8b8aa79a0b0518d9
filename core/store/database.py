"""The SQLite file: where it lives, its version, and transactions on it."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

import platformdirs

from ..errors import BranchfoldError

# Script n takes the schema from version n − 1 to n. A released script is never edited.
MIGRATIONS = (Path(__file__).with_name("schema_1.sql").read_text(encoding="utf-8"),)


class StoreError(BranchfoldError):
    pass


class ConflictError(StoreError):
    """Someone else saved first."""


def home_folder() -> Path:
    return Path(os.environ.get("BRANCHFOLD_HOME") or platformdirs.user_data_dir("branchfold")).expanduser()


def new_id() -> str:
    return secrets.token_hex(6)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def _remedy(error: Exception) -> str:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_ERROR:  # a statement was not understood
        return f"If the file is Branchfold's own, report this, naming SQLite {sqlite3.sqlite_version}."
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return "Another program is using the file. Close it or let it finish, and try again."
    if code == sqlite3.SQLITE_TOOBIG:
        return "One part of a study can hold 1 GB. Use a smaller file."
    return (
        "Check the disk and the folder's permissions, restore a backup, "
        "or set BRANCHFOLD_HOME to another folder."
    )


class Database:
    """Safe to share between threads and processes: each transaction has its own connection."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = (folder or home_folder()) / "branchfold.sqlite"
        with self._explained():
            self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        with self.reading() as connection:
            version = self._version(connection)
        if version < len(MIGRATIONS):
            self._migrate()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and on disk before the block ends."""
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    def preference(self, name: str) -> str | None:
        with self.reading() as connection:
            row = connection.execute("SELECT value FROM preferences WHERE name = ?", (name,)).fetchone()
        return row and row["value"]

    def prefer(self, name: str, value: str) -> None:
        with self.writing() as connection:
            connection.execute("INSERT OR REPLACE INTO preferences VALUES (?, ?)", (name, value))

    def compact(self) -> None:
        """Rewrite the file without its free pages, which may hold data that an earlier release replaced."""
        with self._connection() as connection:
            connection.execute("VACUUM")

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        with self._connection() as connection:
            connection.execute(begin)
            yield connection  # closing without the commit rolls back
            connection.execute("COMMIT")

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with (
            self._explained(),
            closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as connection,
        ):
            connection.row_factory = sqlite3.Row
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA secure_delete = ON")  # many builds leave replaced data in the file
            yield connection

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, OSError) as error:
            raise StoreError(
                f"The studies in {self.path} could not be read or saved ({error}). {_remedy(error)}"
            ) from error

    def _version(self, connection: sqlite3.Connection) -> int:
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > len(MIGRATIONS):
            raise StoreError(
                f"The studies in {self.path} were saved by a newer Branchfold and have been left untouched. "
                "Upgrade Branchfold, or set BRANCHFOLD_HOME to another folder."
            )
        return version

    def _migrate(self) -> None:
        with self.writing() as connection:
            # Read again under the lock: another process may have migrated meanwhile.
            for script in MIGRATIONS[self._version(connection) :]:
                statement = ""
                for line in script.splitlines(keepends=True):  # executescript would commit half-way
                    statement += line
                    if sqlite3.complete_statement(statement):
                        connection.execute(statement)
                        statement = ""
            connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
