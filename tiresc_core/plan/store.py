"""Saved plans, in one SQLite file. Each change is one transaction, so a crash or a second tab cannot spoil it."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..database import Database
from ..errors import StoreError
from ..resources import user_folder
from .saved import SavedPlan, from_document, to_document

SCHEMA_VERSION = 1
_APPLICATION_ID = 0x54695343  # "TiSC"
_SCHEMA = """
CREATE TABLE plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    note TEXT NOT NULL,
    case_name TEXT NOT NULL,
    saved_at TEXT NOT NULL,
    document BLOB NOT NULL
)"""
_GONE = "That plan is no longer there: it was deleted in another tab."


class Entry(NamedTuple):
    id: int
    name: str
    note: str
    case_name: str
    saved_at: str


@lru_cache(maxsize=24)
def _unpacked(document: bytes, name: str) -> SavedPlan:
    try:
        return from_document(zlib.decompress(document), f"The plan '{name}'")
    except (zlib.error, TypeError):
        raise StoreError(f"The plan '{name}' is damaged; restore the store from a backup, or delete the plan") from None


def _tidy(name: str) -> str:
    if not name.strip():
        raise StoreError("A plan needs a name.")
    return " ".join(name.split())


def _free_name(wanted: str, taken: set[str]) -> str:
    """The name itself, or else the first of "name (2)", "name (3)" and so on that is free."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} ({number})"
    return name


class Store:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or user_folder() / "plans.sqlite"
        self._database = Database(self.path, "saved plans", _APPLICATION_ID, SCHEMA_VERSION, (_SCHEMA,))

    @contextmanager
    def _transaction(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        with self._database.transaction(writing=writing) as db:
            if writing and db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise sqlite3.DatabaseError("it fails SQLite's own check")
            yield db

    def entries(self) -> list[Entry]:
        """Newest first."""
        with self._transaction() as db:
            return [Entry(*row) for row in db.execute(f"SELECT {', '.join(Entry._fields)} FROM plans ORDER BY id DESC")]

    def add(self, saved: SavedPlan) -> Entry:
        """Never replaces a plan: a name that is taken gets a number."""
        wanted, document = _tidy(saved.name), zlib.compress(to_document(saved))
        with self._transaction(writing=True) as db:
            taken = {name for (name,) in db.execute("SELECT name FROM plans")}
            name = _free_name(wanted, taken)
            values = name, saved.note, saved.plan.case.name, saved.saved_at
            insert = "INSERT INTO plans (name, note, case_name, saved_at, document) VALUES (?, ?, ?, ?, ?)"
            return Entry(db.execute(insert, (*values, document)).lastrowid or 0, *values)

    def open(self, plan_id: int) -> SavedPlan:
        with self._transaction() as db:
            row = db.execute("SELECT name, note, document FROM plans WHERE id = ?", (plan_id,)).fetchone()
        if row is None:
            raise StoreError(_GONE)
        name, note, document = row
        return replace(_unpacked(document, name), name=name, note=note)

    def rename(self, plan_id: int, name: str, note: str) -> None:
        name = _tidy(name)
        with self._transaction(writing=True) as db:
            if db.execute("SELECT 1 FROM plans WHERE name = ? AND id != ?", (name, plan_id)).fetchone():
                raise StoreError(f"There is already a plan '{name}'; choose another name.")
            if not db.execute("UPDATE plans SET name = ?, note = ? WHERE id = ?", (name, note, plan_id)).rowcount:
                raise StoreError(_GONE)

    def delete(self, plan_id: int) -> None:
        with self._transaction(writing=True) as db:
            db.execute("DELETE FROM plans WHERE id = ?", (plan_id,))
