"""Saved projects: nothing is lost, and nothing is overwritten unnoticed."""

import resource
import sqlite3
import subprocess
import sys
import time

import pytest

from stwt_core.projects import database
from stwt_core.projects.database import MIGRATIONS, PUBLISHED, SETTINGS, ConflictError, Database, StorageError


@pytest.fixture
def db(tmp_path):
    return Database(tmp_path / "new" / "projects.sqlite")


def test_a_save_that_builds_on_an_old_version_is_refused(db):
    key = db.create("Site", b"one", "Opened")
    assert db.save(key, 1, "Site", b"two", "Edited") == 2
    with pytest.raises(ConflictError):
        db.save(key, 1, "Site", b"other", "Edited")
    assert (db.head(key), db.content(key, 2), len(key)) == (2, b"two", 24)


def test_undo_walks_back_and_slider_moves_count_once(db):
    key = db.create("Site", b"1", "Opened")
    for head, what in enumerate(["Edited", SETTINGS, SETTINGS, SETTINGS], 1):
        db.save(key, head, "Site", b"x", what)
    assert [each[:2] for each in db.versions(key)] == [(5, 2), (2, 1), (1, None)]
    db.save(key, 5, "Site", b"x", "Undone", restores=2)
    assert db.versions(key)[0][:2] == (6, 1)


def test_old_versions_go_but_published_ones_stay(db, monkeypatch):
    monkeypatch.setattr(database, "MOST_VERSIONS", 2)
    key = db.create("Site", b"1", "Opened")
    for head, what in enumerate([PUBLISHED, "a", "b", "c"], 1):
        db.save(key, head, "Site", b"x", what)
    assert [each.what for each in db.versions(key)] == ["c", "b", PUBLISHED]


def test_a_browser_lists_only_what_it_has_opened(db, tmp_path):
    mine, theirs = db.create("Mine", b"1", "Opened"), db.create("Theirs", b"2", "Opened")
    db.note_visit("me", mine)
    db.note_visit("them", theirs)
    assert ([each.name for each in db.listed("me")], db.listed("nobody"), db.head("guess")) == (["Mine"], [], None)
    db.back_up(tmp_path / "copy.sqlite")
    db.delete(mine)
    assert (db.listed("me"), db.versions(mine), Database(tmp_path / "copy.sqlite").content(mine, 1)) == ([], [], b"1")


def test_a_migration_keeps_the_projects_or_fails_whole_and_a_newer_file_is_refused(db):
    key = db.create("Site", b"1", "Opened")
    step = "ALTER TABLE projects ADD COLUMN note TEXT"
    with pytest.raises(StorageError):
        Database(db.path, (*MIGRATIONS, (step, "nonsense"))).head(key)
    assert db.content(key, 1) == Database(db.path, (*MIGRATIONS, (step,))).content(key, 1) == b"1"
    with pytest.raises(StorageError, match="newer STWT"):
        db.head(key)


def test_a_kill_during_writes_leaves_a_whole_version(db):
    key = db.create("Site", b"1;" * 10**5, "Opened")
    writer = f"""
from stwt_core.projects.database import Database
db = Database({str(db.path)!r})
for head in range(db.head({key!r}), 10**6):
    print(db.save({key!r}, head, "Site", b"%d;" % (head + 1) * 10**5, "Edited"), flush=True)
"""
    for pause in (0.001, 0.007, 0.02):
        with subprocess.Popen([sys.executable, "-c", writer], stdout=subprocess.PIPE) as process:
            confirmed = int(process.stdout.readline())
            time.sleep(pause)
            process.kill()
        assert (head := db.head(key)) >= confirmed
        assert db.content(key, head) == b"%d;" % head * 10**5
    assert sqlite3.connect(db.path).execute("PRAGMA integrity_check").fetchone() == ("ok",)


def test_a_full_disk_is_reported_and_the_last_version_stays(db):
    key = db.create("Site", b"1", "Opened")
    writer = (
        f"import os; from stwt_core.projects.database import *; Database({str(db.path)!r}).save({key!r}, "
        "1, 'Site', os.urandom(10**6), '')"
    )
    done = subprocess.run(
        [sys.executable, "-c", writer],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**5, 10**5)),
    )
    assert (b"StorageError: The saved projects cannot be used" in done.stderr, db.content(key, db.head(key))) == (
        True,
        b"1",
    )
