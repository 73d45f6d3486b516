"""What goes into the parser, and what comes out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ....errors import Problem, ProblemCode
from ...catalogue import TABLES, Row, Tables
from ...rows import Record, records


@dataclass(frozen=True)
class RawTable:
    """Untyped cells, in the catalogue's column order."""

    rows: tuple[Row, ...]
    numbers: tuple[int, ...] | None = None  # each row's number in its file
    delimiter: str = ","  # with commas, 1.200 is 1.2 when nothing else decides
    absent: frozenset[str] = frozenset()  # required columns already reported as missing
    under: tuple[str, ...] = ()  # in a wide table, the header of the column that each row came from


@dataclass
class Parsed:
    """Typed tables and what is wrong with them. A cell that could not be read is blank, and listed in `unread`."""

    tables: Tables = field(default_factory=dict)
    numbers: dict[str, tuple[int, ...]] = field(default_factory=dict)  # by table, each row's number in its file
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    unread: set[tuple[str, int, str]] = field(default_factory=set)  # table, index of the row, and column
    unusable: set[str] = field(default_factory=set)  # tables that are missing, or lack a key column

    def problem(
        self,
        table: str,
        index: int,
        column: str | None,
        value: object,
        message: str,
        code: ProblemCode = ProblemCode.OTHER,
    ) -> Problem:
        return Problem(message, table, self.numbers[table][index], column, value, code)

    def error(self, table: str, index: int, column: str | None, value: object, message: str) -> None:
        self.errors.append(self.problem(table, index, column, value, message))

    def setting_error(self, setting: str, message: str) -> None:
        index = [name for name, _ in self.tables["settings"]].index(setting)
        _, value = self.tables["settings"][index]
        self.error("settings", index, "value", value, f"{setting}: {message}")

    def is_unread(self, table: str, index: int, *columns: str) -> bool:
        """Whether any of these cells could not be read. It has its error, so other checks pass it over."""
        return any((table, index, column) in self.unread for column in columns)

    def is_blank(self, table: str, index: int, column: str) -> bool:
        """Whether a cell was left blank, and is not merely unread."""
        value = self.tables[table][index][TABLES[table].columns.index(column)]
        return value is None and not self.is_unread(table, index, column)

    def whole_indices(self, table: str) -> Sequence[int]:
        """Of the rows whose key was read."""
        broken = {index for name, index, column in self.unread if name == table and column in TABLES[table].keys}
        indices = range(len(self.tables[table]))
        if not broken:
            return indices
        return [index for index in indices if index not in broken]

    def whole_rows(self, table: str) -> Iterator[tuple[int, Record]]:
        rows = records(self.tables, table)
        return ((index, rows[index]) for index in self.whole_indices(table))

    def is_sound(self, table: str) -> bool:
        """Whether all of a table was read, so that what it lacks is really missing."""
        return table not in self.unusable and all(name != table for name, _, _ in self.unread)
