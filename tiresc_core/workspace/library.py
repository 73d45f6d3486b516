"""The planner's cases on disk. It stores each as text, and knows nothing of what the text holds."""

import sqlite3
import time
import uuid
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..database import Database
from ..errors import StoreError
from ..resources import BUNDLED_CASES, user_folder

LIBRARY_VERSION = 1
_APPLICATION_ID = 0x54695344  # "TiSD"
_SCHEMA = (
    """CREATE TABLE cases (
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL UNIQUE,
        changed_at REAL NOT NULL,
        revision INTEGER NOT NULL,
        document BLOB NOT NULL
    )""",
    # When a case, bundled ones too, was last worked on, and where its sliders stood.
    "CREATE TABLE visits (case_id TEXT PRIMARY KEY, visited_at REAL NOT NULL, sliders TEXT)",
    # Plans that took long to find. They can always be solved again.
    "CREATE TABLE results (case_id TEXT, kind TEXT, document BLOB NOT NULL, PRIMARY KEY (case_id, kind))",
    # The files of earlier releases that have joined the list, so that a deleted case does not come back.
    "CREATE TABLE adopted (file TEXT PRIMARY KEY)",
)
_ENTRY_COLUMNS = "id, name, changed_at, revision"


class Entry(NamedTuple):
    id: str
    name: str
    changed_at: float  # seconds since the epoch
    revision: int  # goes up with every edit, which is how a tab learns that another has written


class Adoptee(NamedTuple):
    """A case that an earlier release left in a file."""

    name: str
    document: str
    changed_at: float


class ChangedElsewhereError(StoreError):
    """The stored case is no longer the one that an edit began from."""


def _packed(text: str) -> bytes:
    return zlib.compress(text.encode(), level=1)  # quick, since every edit waits for it


def _unpacked(blob: bytes, name: str) -> str:
    try:
        return zlib.decompress(blob).decode()
    except (zlib.error, TypeError, UnicodeDecodeError):
        raise StoreError(f"The case '{name}' is damaged; restore it from a backup, or delete it.") from None


def _free_name(connection: sqlite3.Connection, wanted: str, own_id: str = "") -> str:
    if wanted in BUNDLED_CASES.values():
        wanted = f"{wanted} (yours)"
    taken = {name for (name,) in connection.execute("SELECT name FROM cases WHERE id != ?", (own_id,))}
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    return name


def _insert(connection: sqlite3.Connection, name: str, document: str, changed_at: float) -> Entry:
    entry = Entry(uuid.uuid4().hex, _free_name(connection, name), changed_at, revision=1)
    connection.execute("INSERT INTO cases VALUES (?, ?, ?, ?, ?)", (*entry, _packed(document)))
    connection.execute("INSERT INTO visits VALUES (?, ?, NULL)", (entry.id, changed_at))
    return entry


class Library:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or user_folder()
        self._database = Database(self.folder / "cases.sqlite", "cases", _APPLICATION_ID, LIBRARY_VERSION, _SCHEMA)

    def _rows(self, query: str, *values: object) -> list[tuple]:
        with self._database.transaction() as connection:
            return connection.execute(query, values).fetchall()

    def entries(self) -> list[Entry]:
        """The last changed first."""
        return [Entry(*row) for row in self._rows(f"SELECT {_ENTRY_COLUMNS} FROM cases ORDER BY changed_at DESC")]

    def entry(self, case_id: str) -> Entry | None:
        rows = self._rows(f"SELECT {_ENTRY_COLUMNS} FROM cases WHERE id = ?", case_id)
        return Entry(*rows[0]) if rows else None

    def read(self, case_id: str) -> tuple[Entry, str]:
        rows = self._rows(f"SELECT {_ENTRY_COLUMNS}, document FROM cases WHERE id = ?", case_id)
        if not rows:
            raise StoreError("That case is no longer there: it was deleted in another tab.")
        *columns, blob = rows[0]
        entry = Entry(*columns)
        return entry, _unpacked(blob, entry.name)

    def add(self, name: str, document: str) -> Entry:
        """Never replaces a case: a name that is taken gets a number."""
        with self._database.transaction(writing=True) as connection:
            return _insert(connection, name, document, time.time())

    def replace(self, entry: Entry, name: str, document: str) -> Entry:
        """Writes an edit of `entry`. Raises `ChangedElsewhereError` unless that is still the stored revision."""
        with self._database.transaction(writing=True) as connection:
            new = Entry(entry.id, _free_name(connection, name, entry.id), time.time(), entry.revision + 1)
            written = connection.execute(
                "UPDATE cases SET name = ?, changed_at = ?, revision = ?, document = ? WHERE id = ? AND revision = ?",
                (new.name, new.changed_at, new.revision, _packed(document), entry.id, entry.revision),
            )
            if not written.rowcount:
                raise ChangedElsewhereError(f"'{entry.name}' was changed or deleted in another tab.")
        return new

    def amend(self, entry: Entry, document: str) -> None:
        """Writes what is no edit, such as goal levels that were worked out. Another tab's edit goes before it."""
        with self._database.transaction(writing=True) as connection:
            values = _packed(document), entry.id, entry.revision
            connection.execute("UPDATE cases SET document = ? WHERE id = ? AND revision = ?", values)

    def delete(self, case_id: str) -> None:
        with self._database.transaction(writing=True) as connection:
            connection.execute("DELETE FROM cases WHERE id = ?", (case_id,))
            connection.execute("DELETE FROM visits WHERE case_id = ?", (case_id,))
            connection.execute("DELETE FROM results WHERE case_id = ?", (case_id,))

    def note_visit(self, case_id: str, sliders: str) -> None:
        with self._database.transaction(writing=True) as connection:
            connection.execute("INSERT OR REPLACE INTO visits VALUES (?, ?, ?)", (case_id, time.time(), sliders))

    def last_sliders(self, case_id: str) -> str | None:
        rows = self._rows("SELECT sliders FROM visits WHERE case_id = ?", case_id)
        return rows[0][0] if rows else None

    def last_visited(self) -> list[str]:
        """The ids of the cases, the last worked on first."""
        return [case_id for (case_id,) in self._rows("SELECT case_id FROM visits ORDER BY visited_at DESC")]

    def keep_result(self, case_id: str, kind: str, document: str) -> None:
        """Keeps nothing for a case that was deleted in the meantime."""
        blob = _packed(document)
        with self._database.transaction(writing=True) as connection:
            if connection.execute("SELECT 1 FROM visits WHERE case_id = ?", (case_id,)).fetchone():
                connection.execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", (case_id, kind, blob))

    def result(self, case_id: str, kind: str) -> str | None:
        rows = self._rows("SELECT document FROM results WHERE case_id = ? AND kind = ?", case_id, kind)
        return _unpacked(rows[0][0], kind) if rows else None

    def copy_results(self, from_id: str, to_id: str) -> None:
        with self._database.transaction(writing=True) as connection:
            query = "INSERT OR IGNORE INTO results SELECT ?, kind, document FROM results WHERE case_id = ?"
            connection.execute(query, (to_id, from_id))

    def adopted_files(self) -> set[str]:
        return {file for (file,) in self._rows("SELECT file FROM adopted")}

    def adopt(self, files: Iterable[str], cases: Iterable[Adoptee]) -> None:
        """Adds the cases that were found in these files, unless another tab has just done so."""
        with self._database.transaction(writing=True) as connection:
            noted = connection.executemany("INSERT OR IGNORE INTO adopted VALUES (?)", [(file,) for file in files])
            if noted.rowcount:
                for case in cases:
                    _insert(connection, *case)
