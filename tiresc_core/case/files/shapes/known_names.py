"""What the rest of a case says, which helps to make sense of one sheet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ...catalogue import RECYCLING, SETTINGS, TABLES, Field, Row
from ...spelling import YES_NO, fold, match
from ..cells import Cells, Fault, text_of
from ..numbers import is_dash, rough_value


def _is_surely_data(row: Cells, table: str) -> bool:
    """A label beside nothing but numbers may be one more total. Periods and towns head columns, in rows of any kind."""
    words = sum(isinstance(cell, str) and cell[:1].isalpha() for cell in row)
    if words > 1:
        return True
    return table in ("periods", "places") and sum(bool(text_of(cell)) for cell in row) > 2


@dataclass
class KnownNames:
    cells: Mapping[str, Iterable[Cells]]  # of every table, as they came
    names: dict[str, dict[str, str]] = field(default_factory=dict)  # of the tables found so far, by their folded form
    currency: str = ""
    _mentions: dict[str, set[str]] = field(default_factory=dict)

    def learn(self, table: str, rows: Iterable[Row]) -> None:
        if table == "settings":
            currencies = (text_of(value) for name, value in rows if fold(text_of(name)) == "currency")
            self.currency = next(currencies, "")
        elif TABLES[table].defines:
            names = {text_of(row[0]) for row in rows}
            self.names[table] = {fold(name): name for name in names if name}

    def allowed(self, spec: Field) -> Mapping[str, str] | None:
        """The names that a field may hold, by their folded form. None where it may hold any."""
        if spec.name == "setting":
            return {fold(name): name for name in SETTINGS}
        if spec.refers == "routes":
            return self.names.get("routes", {}) | {RECYCLING: RECYCLING}
        return self.names.get(spec.refers) if spec.refers else None

    def fits(self, cell: object, spec: Field) -> bool:
        """Whether a cell that is not blank could be a value of this field."""
        text = text_of(cell)
        if spec.kind == "number":
            return isinstance(cell, Fault) or rough_value(cell) is not None or is_dash(text) or "°" in text
        if spec.kind == "choice":
            return bool(match(YES_NO.get(fold(text), text), spec.choices))
        allowed = self.allowed(spec)
        return allowed is None or fold(text) in allowed

    def is_mentioned(self, table: str, name: str) -> bool:
        """Whether another table uses this name of `table`, which shows that its row is no note and no total."""
        if table not in self._mentions:
            self._mentions[table] = set()
            for user, spec in TABLES.items():
                if user != table and any(column.refers == table for column in spec.fields):
                    rows = (row for row in self.cells.get(user, ()) if _is_surely_data(row, table))
                    self._mentions[table].update(fold(text_of(cell)) for row in rows for cell in row)
        return fold(name) in self._mentions[table]
