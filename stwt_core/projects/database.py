"""Saved projects, in one SQLite file in the user's data folder.

A project is known only by its key, which is the secret in its link. Every save adds a version in one transaction,
and names the version that it builds on, so that two tabs cannot overwrite each other unnoticed.
"""

import os
import secrets
import sqlite3
import time
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import platformdirs

from stwt_core.model.errors import InputError
from stwt_core.runtime.files import replacing

# A database at version k has had the first k of these. Add to the end, and never change one.
MIGRATIONS = (
    (
        "CREATE TABLE projects (key TEXT PRIMARY KEY, name TEXT NOT NULL, head INTEGER NOT NULL)",
        """CREATE TABLE versions (
            project TEXT NOT NULL REFERENCES projects ON DELETE CASCADE, number INTEGER NOT NULL, undoes_to INTEGER,
            saved_at REAL NOT NULL, what TEXT NOT NULL, content BLOB NOT NULL, PRIMARY KEY (project, number))""",
        """CREATE TABLE visits (
            browser TEXT NOT NULL, project TEXT NOT NULL REFERENCES projects ON DELETE CASCADE,
            PRIMARY KEY (browser, project))""",
    ),
)
MOST_VERSIONS = 200  # besides those in which a plan was published
OPENED, SETTINGS, PUBLISHED = "Opened", "Changed the settings", "Published the plan"
_PATIENCE_SECONDS = 10
_DAMAGE = ("SQLITE_CORRUPT", "SQLITE_NOTADB")


class StorageError(InputError):
    """The database cannot be read or written."""


class DamagedError(StorageError):
    """What was stored cannot be read, now or later."""


class ConflictError(InputError):
    """The project was saved or deleted elsewhere since the version that a change builds on."""


class Version(NamedTuple):
    """A line in a project's list of versions. `undoes_to` is the number that an undo leads to."""

    number: int
    undoes_to: int | None
    saved_at: float
    what: str

    @property
    def when(self) -> str:
        """The time of the save, in words."""
        return time_text(self.saved_at)


class Listed(NamedTuple):
    """A project in a list, with the time of its last save."""

    key: str
    name: str
    saved_at: float


def time_text(seconds: float) -> str:
    """The time of a save, on the server's clock."""
    return f"{datetime.fromtimestamp(seconds):%d %b %Y, %H:%M:%S}"


def data_folder() -> Path:
    """Where projects are kept: STWT_DATA_DIR, or else the user's data folder."""
    return Path(os.environ.get("STWT_DATA_DIR") or platformdirs.user_data_path("stwt", appauthor=False))


def new_key() -> str:
    """A secret that cannot be guessed, and fits in a link."""
    return secrets.token_urlsafe(18)


class Database:
    """The file at `path`, made and migrated on first use. Any method may raise `StorageError`."""

    def __init__(self, path: str | Path | None = None, migrations: Sequence[Sequence[str]] = MIGRATIONS) -> None:
        self.path, self._migrations = Path(path or data_folder() / "projects.sqlite"), migrations

    def create(self, name: str, content: bytes, what: str) -> str:
        """Returns the key of a project whose version 1 is `content`."""
        key = new_key()
        with self._transaction(writes=True) as db:
            db.execute("INSERT INTO projects VALUES (?, ?, 1)", (key, name))
            db.execute(
                "INSERT INTO versions VALUES (?, 1, NULL, ?, ?, ?)", (key, time.time(), what, zlib.compress(content, 1))
            )
        return key

    def save(
        self, key: str, based_on: int, name: str, content: bytes, what: str, *, restores: int | None = None
    ) -> int:
        """Returns the new version's number. After one that `restores` another, an undo goes on from that one.

        A run of changes to the settings alone is kept as one version.
        """
        packed, number = zlib.compress(content, 1), based_on + 1
        with self._transaction(writes=True) as db:
            if not db.execute(
                "UPDATE projects SET head = ?, name = ? WHERE key = ? AND head = ?", (number, name, key, based_on)
            ).rowcount:
                raise ConflictError("This project was changed or deleted in another tab.")
            earlier = "SELECT undoes_to, what FROM versions WHERE project = ? AND number = ?"
            its_parent, was = db.execute(earlier, (key, restores or based_on)).fetchone() or (None, "")
            continues = what == was == SETTINGS and not restores
            parent = its_parent if restores or continues else based_on
            db.execute(
                "INSERT INTO versions VALUES (?, ?, ?, ?, ?, ?)", (key, number, parent, time.time(), what, packed)
            )
            if continues:
                db.execute("DELETE FROM versions WHERE project = ? AND number = ?", (key, based_on))
            db.execute(
                "DELETE FROM versions WHERE project = ?1 AND number IN (SELECT number FROM versions WHERE project = ?1 "
                "AND what != ?2 ORDER BY number DESC LIMIT -1 OFFSET ?3)",
                (key, PUBLISHED, MOST_VERSIONS),
            )
        return number

    def head(self, key: str) -> int | None:
        """The latest version's number; None if there is no such project."""
        with self._transaction() as db:
            return next((row[0] for row in db.execute("SELECT head FROM projects WHERE key = ?", (key,))), None)

    def content(self, key: str, number: int) -> bytes:
        """One version's project file."""
        query = "SELECT CAST(content AS BLOB) FROM versions WHERE project = ? AND number = ?"
        with self._transaction() as db:
            row = db.execute(query, (key, number)).fetchone()
        if row is None:
            raise InputError("That version of the project is no longer kept.")
        try:
            return zlib.decompress(row[0])
        except zlib.error:
            raise DamagedError(f"Version {number} of the project is damaged.") from None

    def versions(self, key: str) -> list[Version]:
        """The latest first."""
        query = "SELECT number, undoes_to, saved_at, what FROM versions WHERE project = ? ORDER BY number DESC"
        with self._transaction() as db:
            return [Version(*row) for row in db.execute(query, (key,))]

    def delete(self, key: str) -> None:
        """Delete a project with all its versions."""
        with self._transaction(writes=True) as db:
            db.execute("DELETE FROM projects WHERE key = ?", (key,))

    def note_visit(self, browser: str, key: str) -> None:
        """Add a project to those `listed` for this browser."""
        with self._transaction(writes=True) as db:
            db.execute("INSERT OR REPLACE INTO visits SELECT ?, key FROM projects WHERE key = ?", (browser, key))

    def last_visited(self, browser: str) -> str | None:
        """The key of the project that this browser opened last. Asking makes no database."""
        if not os.path.exists(self.path):
            return None
        query = "SELECT project FROM visits WHERE browser = ? ORDER BY rowid DESC"  # each visit writes its row anew
        with self._transaction() as db:
            return next((row[0] for row in db.execute(query, (browser,))), None)

    def listed(self, browser: str | None) -> list[Listed]:
        """The projects that this browser has opened, the latest first. None lists all, for the machine's owner."""
        query = """SELECT key, name, max(saved_at) AS latest FROM projects JOIN versions ON project = key
            WHERE ?1 IS NULL OR key IN (SELECT project FROM visits WHERE browser = ?1)
            GROUP BY key ORDER BY latest DESC"""
        with self._transaction() as db:
            return [Listed(*row) for row in db.execute(query, (browser,))]

    def back_up(self, target: str | Path) -> None:
        """A whole copy, even while a server writes."""
        with self._connection() as db:
            try:
                with replacing(target) as draft:
                    db.execute("VACUUM INTO ?", (str(draft),))
            except (OSError, sqlite3.OperationalError) as error:
                raise StorageError(f"'{target}' cannot be written: {_cause(error)}.") from None

    def overwrite_with(self, other: sqlite3.Connection) -> None:
        """Take the content of another database, in one transaction."""
        with self._connection() as db:
            other.backup(db)

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, _PATIENCE_SECONDS, isolation_level=None)) as db:
                for setting in ("foreign_keys = ON", "synchronous = FULL", "secure_delete = ON"):
                    db.execute(f"PRAGMA {setting}")
                self._migrate(db)
                yield db
        except (sqlite3.Error, OSError) as error:
            kind = DamagedError if getattr(error, "sqlite_errorname", "").startswith(_DAMAGE) else StorageError
            raise kind(f"The saved projects cannot be used: {_cause(error)}.") from None

    @contextmanager
    def _transaction(self, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
        """Closing the connection rolls back what was not committed."""
        with self._connection() as db:
            db.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
            yield db
            db.execute("COMMIT")

    def _migrate(self, db: sqlite3.Connection) -> None:
        latest = len(self._migrations)
        if db.execute("PRAGMA user_version").fetchone()[0] == latest:
            return
        db.execute("BEGIN IMMEDIATE")
        if (version := db.execute("PRAGMA user_version").fetchone()[0]) > latest:
            raise StorageError("The saved projects were written by a newer STWT. Upgrade to open them.")
        for statements in self._migrations[version:]:
            for statement in statements:
                db.execute(statement)
        db.execute(f"PRAGMA user_version = {latest}")
        db.execute("COMMIT")


def _cause(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
