"""What the rest of a case says, which helps to make sense of one sheet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ...catalogue import RECYCLING, SETTINGS, TABLES, Field, Row
from ...spelling import fold, match
from ..cells import Cells, Fault, text_of
from ..numbers import is_dash, rough_value

YES_NO = {"true": "yes", "y": "yes", "1": "yes", "false": "no", "n": "no", "0": "no"}


@dataclass
class Known:
    cells: Mapping[str, Iterable[Cells]]  # of every table, as they came
    names: dict[str, dict[str, str]] = field(default_factory=dict)  # of the tables found so far, by their folded form
    currency: str = ""
    _mentions: dict[str, set[str]] = field(default_factory=dict)

    def learn(self, table: str, rows: Iterable[Row]) -> None:
        if table == "settings":
            self.currency = next((text_of(value) for name, value in rows if fold(text_of(name)) == "currency"), "")
        elif TABLES[table].defines:
            self.names[table] = {fold(name): name for name in {text_of(row[0]) for row in rows} if name}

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
        """Whether another table uses this name. A label beside nothing but numbers may be one more total."""
        if table not in self._mentions:
            users = [other for other, spec in TABLES.items() if any(f.refers == table for f in spec.fields)]
            rows = (row for user in users for row in self.cells.get(user, ()))
            self._mentions[table] = {
                fold(text_of(cell))
                for row in rows
                if sum(isinstance(cell, str) and cell[:1].isalpha() for cell in row) > 1
                or (table in ("periods", "places") and sum(map(bool, map(text_of, row))) > 2)
                for cell in row
            }
        return fold(name) in self._mentions[table]
