import os
import random
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from branchfold.core.errors import InputError
from branchfold.core.store import ConflictError, Database, StoreError, Studies
from branchfold.core.store import database as database_module
from tests.conftest import ROOT

WRITER = """
import sys
from core.store import Database, Studies
studies, study = Studies(Database()), sys.argv[1]
for number in range(int(sys.argv[2]), 10**6):
    content = number.to_bytes(4) * 1_000_000
    studies.write(study, {"first": content, "second": content})
    print(number, flush=True)
"""


def test_a_writer_killed_in_mid_save_loses_nothing_that_it_saved(database, studies):
    study, journal = studies.create("Test"), database.path.with_name(database.path.name + "-journal")
    caught, last, pauses = 0, 0, random.Random(1)
    while caught < 2:
        command = [sys.executable, "-c", WRITER, study, str(last + 1)]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as writer:
            first = writer.stdout.readline()
            while not journal.exists():
                time.sleep(0.0005)
            time.sleep(pauses.uniform(0, 0.01))
            writer.kill()
            acknowledged = int([first, *writer.stdout][-1])
        caught += journal.exists()  # it is there only while a save is half done
        reopened = Studies(Database())
        content = reopened.read(study, "first")
        last = int.from_bytes(content[:4])
        assert content == reopened.read(study, "second") == last.to_bytes(4) * 1_000_000
        assert last in (acknowledged, acknowledged + 1)
        with reopened.database.reading() as connection:
            assert connection.execute("PRAGMA integrity_check").fetchone()[0] == "ok"


def test_of_two_writers_who_saw_the_same_revision_only_one_saves(studies):
    study = studies.create("Test", {"settings": b"start"})
    seen = studies.revisions(study)

    def write(content):
        try:
            studies.write(study, {"settings": content, "other": content}, seen)
        except ConflictError:
            return None
        return content

    with ThreadPoolExecutor(6) as pool:
        winners = [content for content in pool.map(write, [b"%d" % n for n in range(6)]) if content]
    assert winners == [studies.read(study, "settings")] == [studies.read(study, "other")]


def test_a_newer_store_is_refused_untouched(database):
    with closing(sqlite3.connect(database.path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = database.path.read_bytes()
    with pytest.raises(StoreError, match="newer Branchfold"):
        Database()
    assert database.path.read_bytes() == before


def test_a_file_that_is_no_database_is_refused_untouched(database):
    database.path.write_bytes(content := os.urandom(5000))
    with pytest.raises(StoreError, match="restore a backup"):
        Database()
    assert database.path.read_bytes() == content


def test_a_migration_runs_whole_or_not_at_all(studies, monkeypatch):
    study, released = studies.create("Test", {"part": b"kept"}), database_module.MIGRATIONS
    step = "ALTER TABLE studies ADD COLUMN owner TEXT;\n"
    monkeypatch.setattr(database_module, "MIGRATIONS", (*released, step + "NONSENSE;\n"))
    with pytest.raises(StoreError):
        Database()
    monkeypatch.setattr(database_module, "MIGRATIONS", (*released, step))
    with Database().reading() as connection:  # the column would be a duplicate had the failed step stayed
        assert connection.execute("SELECT owner FROM studies").fetchall()[0][0] is None
        assert connection.execute("PRAGMA user_version").fetchone()[0] == len(released) + 1
    assert studies.read(study, "part") == b"kept"


def test_a_deleted_study_takes_no_changes_and_can_be_restored_until_it_is_erased(studies):
    study = studies.create("Test", {"part": b"confidential figures"})
    studies.purge(study)  # only a deleted study can be erased
    studies.delete(study)
    assert studies.all() == []
    with pytest.raises(StoreError, match="deleted"):
        studies.write(study, {"part": b"late"})
    studies.create("Test")
    studies.restore(study)
    assert sorted(info.name for info in studies.all()) == ["Test", "Test (2)"]
    assert studies.read(study, "part") == b"confidential figures"
    studies.delete(study)
    studies.purge(study)
    assert studies.all(deleted=True) == []
    assert b"confidential figures" not in studies.database.path.read_bytes()


def test_names_are_text_and_never_empty(studies):
    study = studies.create("Test")
    studies.rename(study, name := "'); DROP TABLE studies; --")
    with pytest.raises(InputError, match="Give it a name"):
        studies.rename(study, "  ")
    assert [info.name for info in studies.all()] == [name]
