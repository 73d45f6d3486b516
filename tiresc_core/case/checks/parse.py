"""From cells as they were typed to typed rows: numbers read, keywords and references in their one spelling."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import TopologicalSorter
from typing import Any

from ...errors import Problem
from ..catalogue import (
    EACH_REGION,
    FORMAT_VERSION,
    LARGEST_NUMBER,
    RECYCLING,
    ROLE_COLUMNS,
    ROLES,
    SETTINGS,
    TABLES,
    Field,
    Row,
    Table,
    Tables,
)
from ..edits.by_mass import masses, per_tire, per_tonne, tidy
from ..files.cells import Fault, as_text, text_of
from ..files.currencies import family, money_unit
from ..files.numbers import (
    SIMPLE,
    is_dash,
    is_percent,
    without_currency,
)
from ..files.separators import Separators, Style, style_of
from ..files.units import Measured, Unit
from ..rows import Record, records, settings_in
from ..spelling import fold, match, suggestion
from .values import LONGEST_TEXT, cell_number, read_cell, within_range

__all__ = ["LONGEST_TEXT", "Parsed", "RawTable", "as_text", "newer_format", "parse", "read_cell"]

_MOST_ERRORS = 50  # in one column; the others are counted
_UNKNOWN = {  # the noun and the mend for a name that no table's first column introduces
    "settings": ("setting", f"use one of {', '.join(SETTINGS)}"),
    "groups": ("role or group", "name a role, or give some facilities this group"),
    "regions": ("region", f"give some towns this region in places, or enter '{EACH_REGION}'"),
}
_REFERS = {
    ("settings", "setting"): "settings",
    ("site_limits", "group"): "groups",
    ("facilities", "needs"): "facilities",
    ("obligations", "region"): "regions",
}
_LABELS = {("facilities", "group"): "groups", ("places", "region"): "regions"}  # columns that introduce such names
_HEAVIEST_TIRE = 0.05  # tonnes; a larger yield that is written as a percentage must be one of the mass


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


def _setting(name: object) -> Field:
    """The type of a setting's value depends on the setting."""
    return SETTINGS.get(match(text_of(name), SETTINGS) or "", TABLES["settings"].fields[1])


def _columns(table: Table, raw: RawTable) -> list[tuple[Sequence[Any], Sequence[Field]]]:
    """The cells of each column, with the field of each cell."""
    columns: list[Any] = list(zip(*raw.rows, strict=True)) or [()] * len(table.fields)
    fields = [[spec] * len(raw.rows) for spec in table.fields]
    if table.name == "settings":
        fields[1] = [_setting(name) for name in columns[0]]
    if table.name == "facilities":  # a dash in a column that the role does not use says just that
        used = [ROLE_COLUMNS.get(fold(text_of(role)), ()) for role in columns[1]]
        at = table.columns.index("intake_max")
        columns[at] = [
            None if isinstance(c, str) and is_dash(c) and "intake_max" not in own else c
            for c, own in zip(columns[at], used, strict=True)
        ]
    return list(zip(columns, fields, strict=True))


def _number_texts(cells: Sequence[Any], fields: Sequence[Field]) -> Iterator[tuple[str, Field]]:
    for cell, spec in zip(cells, fields, strict=True):
        if spec.kind == "number" and cell is not None and type(cell) is not float:
            text = cell.cell if isinstance(cell, Measured) else cell
            if type(text) is str and text:
                yield text, spec


class _Parser:
    """Types the tables of one case, a column at a time."""

    def __init__(self, raw: Mapping[str, RawTable]) -> None:
        self.raw = {name: raw.get(name, RawTable(())) for name in TABLES}
        self.out = Parsed()
        self.known = {"settings": {fold(name): name for name in SETTINGS}, "groups": {}}
        self.known["regions"] = {EACH_REGION: EACH_REGION}
        self.known["routes"] = {RECYCLING: RECYCLING}
        self.columns = {name: _columns(TABLES[name], table) for name, table in self.raw.items()}
        self.styles = {name: [style_of(_number_texts(*column)) for column in self.columns[name]] for name in TABLES}
        self.case_style, self.alike = Style(), {table.delimiter: Style() for table in self.raw.values()}
        for name, styles in self.styles.items():
            for style in styles if name != "places" else ():  # coordinates are pasted from maps, in their own style
                self.case_style.add(style)
                self.alike[self.raw[name].delimiter].add(style)
        if "," in self.alike and not self.alike[","].marks:
            self.alike[","].marks = {mark for style in self.styles["places"] for mark in style.marks} & {"."}
        self.by_mass: list[tuple[str, int, int, Any]] = []  # table, row, column and cell
        self.signs: dict[str, Problem] = {}  # the first amount in each currency

    def _refer(self, name: str, target: str, spec: Field, explain: bool) -> str | None:
        known = self.known[target]
        found = known.get(fold(name))
        if found is None and is_dash(name) and not spec.required:
            return str(spec.default) if spec.key and spec.default else None
        if found is None:
            noun, otherwise = _UNKNOWN.get(target) or (str(TABLES[target].defines), f"add it to {target}")
            raise ValueError(f"no {noun} '{name}'; {suggestion(name, known.values(), otherwise) if explain else ''}")
        return found

    def _name(self, table: Table, position: int, cell: Any, spec: Field, explain: bool) -> Any:
        value, column = read_cell(cell, spec, set()), table.columns[position]
        target = _REFERS.get((table.name, column), spec.refers)
        if value is None or target in self.out.unusable:
            return value
        if target:
            return self._refer(value, target, spec, explain)
        if labels := _LABELS.get((table.name, column)):
            return None if is_dash(value) else self.known[labels].setdefault(fold(value), value)
        return self.known[table.name].setdefault(fold(value), value) if table.defines and not position else value

    def _amount(self, at: tuple[str, int, int], cell: Any, spec: Field, separators: Separators) -> float | None:
        table, index, position = at
        value, unit = (cell.cell, cell.unit) if isinstance(cell, Measured) else (cell, Unit())
        if isinstance(value, Fault):
            raise ValueError(value)
        if not text_of(value):
            return read_cell(None, spec, set())

        def choose(text: str, found: dict[str, float]) -> float:
            number, is_doubtful = separators.choose(text, found, spec)
            if is_doubtful and not any((w.table, w.column) == (table, spec.name) for w in self.out.warnings):
                message = f"'{text}' and its like were read as decimals; if they are thousands, remove the separator"
                self.out.warnings.append(self.out.problem(table, index, spec.name, text, message))
            return number

        number = cell_number(value, replace(spec, high=LARGEST_NUMBER) if unit.changes_numbers else spec, choose)
        if isinstance(value, str) and (sign := without_currency(as_text(value))[1]) and "money" in spec.unit:
            self.signs.setdefault(family(sign) or sign, self.out.problem(table, index, spec.name, value, sign))
        if number is None:
            return None
        if table == "goals" and spec.default is None and isinstance(value, str) and is_dash(value):
            message = f"'{value}' was read as 0; leave it blank for: {spec.blank_means}"
            self.out.warnings.append(self.out.problem(table, index, spec.name, value, message))
        if unit.changes_numbers:
            number = tidy(number * unit.factor / (100 if unit.is_percent and not is_percent(value) else 1))
        if unit.by_mass or (table == "yields" and is_percent(value)):
            self.by_mass.append((table, index, position, cell))
        return within_range(number, spec)

    def _column(self, table: Table, position: int, separators: Separators) -> list[Any]:
        raw, column, out = self.raw[table.name], table.columns[position], self.out
        seen: dict[Any, Any] = {}  # names and keywords repeat down a column
        values, faults = [], 0
        for index, (cell, spec) in enumerate(zip(*self.columns[table.name][position], strict=True)):
            kind = type(cell)
            try:
                if spec.kind == "number":
                    value = float(cell) if kind is float or (kind is str and SIMPLE.fullmatch(cell)) else None
                    if value is not None:
                        value = value + 0.0 if spec.low <= value <= spec.high else within_range(value, spec)
                    elif cell is not None or spec.required:
                        value = self._amount((table.name, index, position), cell, spec, separators)
                elif kind is Fault:
                    raise ValueError(cell)
                elif (kind is str or cell is None) and (spec.name, cell) in seen:
                    value = seen[spec.name, cell]
                else:
                    value = self._name(table, position, cell, spec, faults < _MOST_ERRORS)
                    if kind is str or cell is None:
                        seen[spec.name, cell] = value
            except ValueError as error:
                faults += column not in raw.absent
                if column not in raw.absent and faults <= _MOST_ERRORS:
                    self._report(table.name, index, column, cell, spec, error)
                out.unread.add((table.name, index, column))
                value = None
            values.append(value)
        if faults > _MOST_ERRORS:
            message = f"{faults - _MOST_ERRORS:,} more of its cells cannot be read; mend those listed first"
            out.errors.append(Problem(message, table.name, out.numbers[table.name][-1], column))
        return values

    def _report(self, table: str, index: int, column: str, cell: Any, spec: Field, error: ValueError) -> None:
        cell, under = cell.cell if isinstance(cell, Measured) else cell, self.raw[table].under
        if isinstance(cell, Fault):  # it names its own cell
            self.out.error(table, index, None, None, str(cell))
            return
        prefix = f"{spec.name}: " if column != spec.name else ""
        prefix = f"under '{under[index]}', " if under and under[index] and spec.kind == "number" else prefix
        problem = self.out.problem(table, index, column, cell, f"{prefix}{error}")
        if problem not in self.out.errors[-1:]:  # a wide row gives the same name many times
            self.out.errors.append(problem)

    def table(self, table: Table) -> None:
        raw, whole = self.raw[table.name], Style()
        self.out.numbers[table.name] = raw.numbers or tuple(range(2, len(raw.rows) + 2))
        self.known.setdefault(table.name, {})
        for style in self.styles[table.name]:
            whole.add(style)
        if len(whole.marks) > 1:
            self.out.warnings.append(
                Problem("it mixes decimal points and decimal commas; check its numbers", table.name)
            )
        columns = [
            self._column(
                table,
                position,
                Separators(style, whole, self.alike[raw.delimiter], self.case_style, raw.delimiter),
            )
            for position, style in enumerate(self.styles[table.name])
        ]
        self.out.tables[table.name] = tuple(zip(*columns, strict=True))
        if table.name == "facilities":  # a group keeps its own spelling, also if a later format made it a role
            self.known["groups"] = {role: role for role in ROLES} | self.known["groups"]

    def convert_by_mass(self) -> None:
        """Freight per tonne-km, yields as a share of the mass and tonnes of tires become values by the tire."""
        tables, known, reported = self.out.tables, masses(self.out.tables), set()
        rows = {table: [list(row) for row in tables[table]] for table in {entry[0] for entry in self.by_mass}}
        for table, index, position, cell in self.by_mass:
            columns, row = TABLES[table].columns, rows[table][index]
            tire, value, column = row[columns.index("tire")], row[position], columns[position]
            mass = row[columns.index("mass_kg")] if table == "tires" else known.get(tire)
            power = cell.unit.by_mass if isinstance(cell, Measured) else 0
            if not value or tire is None or (not power and not mass and value < _HEAVIEST_TIRE):
                continue
            if mass:
                row[position] = (per_tonne if power < 0 else per_tire)(value, mass)
            elif (table, tire) not in reported:
                reported.add((table, tire))
                message = f"it is given by mass, so it needs the mass of '{tire}'; enter one mass_kg for it in tires"
                self.out.error(table, index, column, value, message)
        tables |= {table: tuple(map(tuple, changed)) for table, changed in rows.items()}

    def check_currencies(self) -> None:
        """Nothing is converted, so two currencies cannot both be right."""
        currency = settings_in(self.out.tables).currency or ""
        own = money_unit(currency)[1]
        signs = sorted(self.signs.items(), key=lambda item: item[0] != own)
        for _, other in signs[1:]:
            message = (
                f"'{other.value}' is in another currency than '{signs[0][1].value}' in {signs[0][1].table}; convert one"
            )
            self.out.errors.append(replace(other, message=message))
        if len(signs) == 1 and own and signs[0][0] != own and family(signs[0][1].message):
            message = f"'{signs[0][1].value}' and its like were read as amounts in the case's currency, {currency}"
            self.out.warnings.append(replace(signs[0][1], message=f"{message}; nothing was converted"))


def parse(raw: Mapping[str, RawTable]) -> Parsed:
    """Types every table. A required table that is not in `raw` is the caller's to report."""
    parser = _Parser(raw)
    out = parser.out
    refers = {name: [field.refers for field in table.fields if field.refers] for name, table in TABLES.items()}
    refers["site_limits"].append("facilities")
    refers["obligations"].append("places")
    for name in TopologicalSorter(refers).static_order():
        table = TABLES[name]
        if (name not in raw and not table.optional) or (name in raw and raw[name].absent & set(table.keys)):
            out.unusable |= {name, "groups"} if name == "facilities" else {name}
        parser.table(table)
    out.tables = {name: out.tables[name] for name in TABLES}
    parser.convert_by_mass()
    parser.check_currencies()
    return out


def newer_format(parsed: Parsed) -> Problem | None:
    for index, (setting, value) in enumerate(parsed.tables["settings"]):
        if setting == "format_version" and value is not None and value > FORMAT_VERSION:
            message = f"the case is in format {value:g} and this TireSC reads up to {FORMAT_VERSION}; upgrade TireSC"
            return parsed.problem("settings", index, "value", value, message)
    return None
