"""The store on builds of SQLite that are older, or have other defaults, than this machine's."""

import re
import sqlite3
from contextlib import closing

import pytest

from branchfold.core.store import Database, StoreError, Studies, export_study, import_study

# Syntax that came after 3.7.17, the oldest SQLite of enterprise Linux.
NEWER_SYNTAX = re.compile(r"ON CONFLICT[^;]*\bDO\b|\bRETURNING\b|\bSTRICT\b|\bOVER\s*\(|^WITH\b|DROP COLUMN")


@pytest.fixture
def on_connect(monkeypatch):
    def install(prepare):
        connect = sqlite3.connect

        def prepared(*arguments, **options):
            prepare(connection := connect(*arguments, **options))
            return connection

        monkeypatch.setattr(sqlite3, "connect", prepared)

    return install


def test_no_statement_needs_a_recent_sqlite(on_connect, proposal, request):
    statements = []
    on_connect(lambda connection: connection.set_trace_callback(statements.append))
    database, studies, scenarios, study = map(
        request.getfixturevalue, ("database", "studies", "scenarios", "study")
    )
    assert [studies.write(study, {"part": b"x"})["part"] for _ in range(2)] == [1, 2]
    assert studies.revisions(study)["part"] == 2
    scenarios.set_status(scenarios.find(scenarios.save(study, proposal)), "approved")
    import_study(database, export_study(database, study))
    studies.delete(study)
    studies.purge(study)
    assert len(statements) > 50 and not list(filter(NEWER_SYNTAX.search, statements))


def test_a_statement_that_is_not_understood_does_not_blame_the_disk(database):
    with pytest.raises(StoreError, match=sqlite3.sqlite_version) as caught, database.reading() as connection:
        connection.execute("SELECT FROM")
    assert "disk" not in str(caught.value)


def test_replaced_and_erased_data_leave_the_file_and_it_shrinks(on_connect):
    on_connect(lambda connection: connection.execute("PRAGMA secure_delete = OFF"))
    studies = Studies(database := Database())
    kept, study = studies.create("Kept", {"part": b"kept"}), studies.create("Erased")
    studies.write(study, {"part": b"first secret " * 50_000})
    studies.write(study, {"part": b"second secret " * 20_000})
    assert b"first secret" not in database.path.read_bytes()
    with closing(sqlite3.connect(database.path)) as released, released:  # as the first release wrote
        released.execute("UPDATE parts SET content = ? WHERE study_id = ?", (b"third secret", study))
    assert b"second secret" in database.path.read_bytes()

    studies.delete(study)
    studies.purge(study)
    assert b"secret" not in database.path.read_bytes() and database.path.stat().st_size < 100_000
    assert studies.read(kept, "part") == b"kept"
