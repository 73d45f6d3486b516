"""A versioned SQLite file in the data folder.

Each change is one transaction, so a crash, a full disk or a second process leaves the file as it was before the change
or as it is after it. A file that is damaged, or comes from a newer release, is never written to.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from .errors import StoreError

_SMALLEST_PAGE = 512  # bytes
_LOCK_WAIT = 30  # seconds


@dataclass(frozen=True)
class Database:
    path: Path
    contents: str  # for messages, such as "cases"
    application_id: int  # tells this kind of file from any other SQLite file
    version: int
    schema: tuple[str, ...]  # a CREATE TABLE statement for each table

    @contextmanager
    def transaction(self, *, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """Commits if the block ends well. Every fault of the file or the disk becomes a `StoreError`."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if self.path.exists() and 0 < self.path.stat().st_size < _SMALLEST_PAGE:
                raise sqlite3.DatabaseError("it is cut short")  # SQLite would take one byte for an empty file
            with closing(sqlite3.connect(self.path, timeout=_LOCK_WAIT, isolation_level=None)) as connection:
                connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
                if self._is_new(connection):
                    self._create(connection, temporarily=not writing)
                else:
                    self._check(connection)
                yield connection
                connection.execute("COMMIT")
        except (sqlite3.OperationalError, OSError) as error:
            raise StoreError(f"The {self.contents} in {self.path} cannot be used ({error}).") from None
        except sqlite3.DatabaseError as error:
            raise StoreError(
                f"{self.path} is damaged ({error}), and was left as it is. "
                "Restore it from a backup, or move it away to start an empty store."
            ) from None

    def _is_new(self, connection: sqlite3.Connection) -> bool:
        has_tables = connection.execute("SELECT 1 FROM sqlite_master").fetchone()
        return not has_tables and _pragma(connection, "application_id") == 0

    def _create(self, connection: sqlite3.Connection, *, temporarily: bool) -> None:
        """A reader gets temporary tables, so that its queries find nothing and the file stays untouched."""
        for statement in self.schema:
            connection.execute(statement.replace("TABLE", "TEMP TABLE", 1) if temporarily else statement)
        if not temporarily:
            connection.execute(f"PRAGMA application_id = {self.application_id}")
            connection.execute(f"PRAGMA user_version = {self.version}")

    def _check(self, connection: sqlite3.Connection) -> None:
        if _pragma(connection, "application_id") != self.application_id:
            raise sqlite3.DatabaseError(f"it is not TireSC's store of {self.contents}")
        version = _pragma(connection, "user_version")
        if version > self.version:
            raise StoreError(f"{self.path} is from a newer TireSC (version {version}), and was left as it is; upgrade")


def _pragma(connection: sqlite3.Connection, name: str) -> int:
    return connection.execute(f"PRAGMA {name}").fetchone()[0]
