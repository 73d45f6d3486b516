"""From cells as they were typed to typed rows: numbers read, keywords and references in their one spelling."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from numbers import Real
from typing import Any

from ...errors import Problem
from ...words import exact, listing
from ..catalogue import FORMAT_VERSION, RECOVERY, RECYCLING, ROLES, SETTINGS, TABLES, Field, Row, Table, Tables
from ..files.numbers import marks_shown, read_number
from ..rows import Record, records
from ..spelling import INVISIBLE, fold, match, suggestion
from .version import in_own_version

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_YES_NO = {"true": "yes", "y": "yes", "1": "yes", "false": "no", "n": "no", "0": "no"}
LONGEST_TEXT = 1000
_UNKNOWN = {  # the noun and the mend for a name that no table's first column introduces
    "settings": ("setting", f"use one of {', '.join(SETTINGS)}"),
    "groups": ("role or group", "name a role, or give some facilities this group"),
}
_REFERS = {("settings", "setting"): "settings", ("site_limits", "group"): "groups"}


@dataclass(frozen=True)
class RawTable:
    """Untyped cells, in the catalogue's column order."""

    rows: tuple[Row, ...]
    numbers: tuple[int, ...] | None = None  # each row's number in its file
    point_by_default: bool = True  # whether 1.200 is 1.2 when nothing else in the file decides
    absent: frozenset[str] = frozenset()  # required columns already reported as missing


@dataclass
class Parsed:
    """Typed tables and what is wrong with them. A cell that could not be read is blank, and listed in `unread`."""

    tables: Tables = field(default_factory=dict)
    numbers: dict[str, tuple[int, ...]] = field(default_factory=dict)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    unread: set[tuple[str, int, str]] = field(default_factory=set)
    unusable: set[str] = field(default_factory=set)  # tables that are missing, or lack a key column

    def problem(self, table: str, index: int, column: str | None, value: object, message: str) -> Problem:
        return Problem(message, table, self.numbers[table][index], column, value)

    def error(self, table: str, index: int, column: str | None, value: object, message: str) -> None:
        self.errors.append(self.problem(table, index, column, value, message))

    def setting_error(self, setting: str, message: str) -> None:
        index = [row[0] for row in self.tables["settings"]].index(setting)
        self.error("settings", index, "value", self.tables["settings"][index][1], f"{setting}: {message}")

    def is_blank(self, table: str, index: int, column: str) -> bool:
        """Whether a cell was left blank, and is not merely unread."""
        value = self.tables[table][index][TABLES[table].columns.index(column)]
        return value is None and (table, index, column) not in self.unread

    def whole_indices(self, table: str) -> Sequence[int]:
        """Of the rows whose key was read."""
        broken = {index for name, index, column in self.unread if name == table and column in TABLES[table].keys}
        indices = range(len(self.tables[table]))
        return [index for index in indices if index not in broken] if broken else indices

    def whole_rows(self, table: str) -> Iterator[tuple[int, Record]]:
        rows = records(self.tables, table)
        return ((index, rows[index]) for index in self.whole_indices(table))

    def is_sound(self, table: str) -> bool:
        """Whether all of a table was read, so that what it lacks is really missing."""
        return table not in self.unusable and all(name != table for name, _, _ in self.unread)


def as_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(INVISIBLE))
    return _CONTROL.sub("", text).replace("\r\n", "\n").replace("\r", "\n").strip()


def _number(cell: Any, spec: Field, marks: set[str], point_by_default: bool) -> float:
    if isinstance(cell, Real) and not isinstance(cell, bool):
        value = float(cell)
    else:
        value = read_number(as_text(cell), marks, point_by_default=point_by_default)
    if not math.isfinite(value):
        raise ValueError(f"{cell} is not a finite number; enter an amount")
    if value < spec.low:
        raise ValueError(f"{exact(value)} is too low; enter {exact(float(spec.low))} or more")
    if value > spec.high:
        raise ValueError(f"{exact(value)} is too high; enter {exact(float(f'{spec.high:.2g}'))} or less")
    return value + 0.0  # turns -0.0 into 0.0


def _counted(text: str) -> str:
    """What an obligation counts, in its one spelling."""
    known, kinds = ("collected", *RECOVERY), []
    allowed = f"use collected, or any of {listing(RECOVERY)} joined by +"
    for part in map(str.strip, text.split("+")):
        kind = match(part, known)
        if kind is None:
            raise ValueError(f"'{part or text}' is not allowed; {suggestion(part, known, allowed)}")
        kinds.append(kind)
    if "collected" in kinds and len(set(kinds)) > 1:
        raise ValueError(f"'{text}' counts some tires twice; {allowed}")
    return "+".join(dict.fromkeys(kinds))


def read_cell(cell: Any, spec: Field, marks: set[str], point_by_default: bool = True) -> Any:
    """One typed cell, or None for a blank. Raises ValueError with the cause and the mend."""
    if cell is None or (isinstance(cell, str) and not as_text(cell)):
        if spec.required:
            raise ValueError(f"it is blank; enter {'a number' if spec.kind == 'number' else 'a ' + spec.name}")
        return spec.default if spec.key else None
    if spec.kind == "number":
        return _number(cell, spec, marks, point_by_default)
    text = as_text(cell)
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"'{text[:30]}…' is too long; keep it under {LONGEST_TEXT:,} characters")
    if spec.name == "counts":
        return _counted(text)
    if spec.kind != "choice":
        return " ".join(text.split()) if spec.kind == "name" else text
    choice = match(_YES_NO.get(fold(text), text) if "yes" in spec.choices else text, spec.choices)
    if choice is None:
        allowed = f"use {listing(spec.choices, last='or')}"
        raise ValueError(f"'{text}' is not allowed; {suggestion(text, spec.choices, allowed)}")
    return choice


def _fields(table: Table, row: Row) -> tuple[Field, ...]:
    """The fields of a row. The type of a setting's value depends on the setting."""
    if table.name != "settings":
        return table.fields
    return table.fields[0], SETTINGS.get(match(as_text(row[0]), SETTINGS) or "", table.fields[1])


def _refer(name: str, target: str, known: Mapping[str, str]) -> str:
    found = known.get(fold(name))
    if found is None:
        noun, otherwise = _UNKNOWN.get(target) or (str(TABLES[target].defines), f"add it to {target}")
        raise ValueError(f"no {noun} '{name}'; {suggestion(name, known.values(), otherwise)}")
    return found


def _parse_table(table: Table, raw: RawTable, known: dict[str, dict[str, str]], out: Parsed) -> None:
    out.numbers[table.name] = raw.numbers or tuple(range(2, len(raw.rows) + 2))
    typed = [tuple(zip(row, _fields(table, row), strict=True)) for row in raw.rows]
    marks = marks_shown({(c, f) for row in typed for c, f in row if f.kind == "number" and isinstance(c, str)})
    if len(marks) > 1:
        out.warnings.append(Problem("it mixes decimal points and decimal commas; check its numbers", table.name))
    own = known.setdefault(table.name, {})
    seen: dict[tuple[str, str], Any] = {}  # names and keywords repeat down a column
    rows = []
    for index, cells in enumerate(typed):
        row = []
        for column, (cell, spec) in zip(table.columns, cells, strict=True):
            if isinstance(cell, str) and (spec.name, cell) in seen:
                row.append(seen[spec.name, cell])
                continue
            try:
                value = read_cell(cell, spec, marks, raw.point_by_default)
                target = _REFERS.get((table.name, column), spec.refers)
                if value is not None and target and target not in out.unusable:
                    value = _refer(value, target, known[target])
                elif value is not None and table.defines and not row:
                    value = own.setdefault(fold(value), value)
                elif value is not None and (table.name, column) == ("facilities", "group"):
                    value = known["groups"].setdefault(fold(value), value)
                if isinstance(cell, str):
                    seen[spec.name, cell] = value
            except ValueError as error:
                if column not in raw.absent:
                    prefix = f"{spec.name}: " if column != spec.name else ""
                    out.error(table.name, index, column, cell, f"{prefix}{error}")
                out.unread.add((table.name, index, column))
                value = None
            row.append(value)
        rows.append(tuple(row))
    out.tables[table.name] = tuple(rows)


def _state_version(out: Parsed) -> None:
    """Whatever its file says, a case has the version that it needs, so that it equals itself once written."""
    if not any(row[0] == "format_version" for row in out.tables["settings"]):
        out.tables["settings"] += (("format_version", None),)
        out.numbers["settings"] += (0,)
    out.tables = in_own_version(out.tables)


def parse(raw: Mapping[str, RawTable]) -> Parsed:
    """Types every table. A required table that is not in `raw` is the caller's to report."""
    out = Parsed()
    known: dict[str, dict[str, str]] = {"settings": {fold(name): name for name in SETTINGS}}
    known["routes"] = {RECYCLING: RECYCLING}
    known["groups"] = {role: role for role in ROLES}
    refers = {name: [field.refers for field in table.fields if field.refers] for name, table in TABLES.items()}
    refers["site_limits"].append("facilities")
    for name in TopologicalSorter(refers).static_order():
        table = TABLES[name]
        if (name not in raw and not table.optional) or (name in raw and raw[name].absent & set(table.keys)):
            out.unusable |= {name, "groups"} if name == "facilities" else {name}
        _parse_table(table, raw.get(name, RawTable(())), known, out)
    out.tables = {name: out.tables[name] for name in TABLES}
    if not out.errors and not newer_format(out):
        _state_version(out)
    return out


def newer_format(parsed: Parsed) -> Problem | None:
    for index, (setting, value) in enumerate(parsed.tables["settings"]):
        if setting == "format_version" and value is not None and value > FORMAT_VERSION:
            message = f"the case is in format {value:g} and this TireSC reads up to {FORMAT_VERSION}; upgrade TireSC"
            return parsed.problem("settings", index, "value", value, message)
    return None
