"""The editor of a table that is shown as it is stored."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import TABLES, Field, Row, Tables
from tiresc_core.case.edits.by_mass import masses, per_tire, per_tonne
from tiresc_core.case.edits.changes import with_value_read
from tiresc_core.case.rows import Record, names, records, to_rows
from tiresc_core.words import listing

from ...session import session
from ...widgets import md, say
from .columns import ColumnConfig, Part, column, in_view, parts, tag_line
from .live import Edits, Life, currency, height, live, shown, typed


class _ByMass(NamedTuple):
    """How a table shows the columns that planners know by mass."""

    switch: str
    unit: str
    factor: float  # from a value by the tonne to the one shown


_BY_MASS = {
    "tires": _ByMass("Freight per tonne-km", "money per tonne-km", 1),
    "yields": _ByMass("As a percentage of mass", "% of the tire's mass", 100),
}
_NAMED_BY_FORMS = ("periods", "scenarios", "places", "facilities", "crm_options", "goals")  # no row is added in a grid


def _goes_by_mass(field: Field) -> bool:
    return field.unit in ("money per tire-km", "tonnes per tire")


@dataclass(frozen=True)
class _Grid:
    table: str
    part: Part
    fields: tuple[Field, ...]  # the key's, and the part's
    adds_rows: bool
    masses: Mapping[str, float]  # of the tires, while columns are shown by mass

    def _shows(self, row: Record) -> bool:
        """A site of another role is shown while it holds a value here, so that the value can be cleared."""
        if not self.part.roles or row["role"] in self.part.roles:
            return True
        return any(row[name] not in (None, 0, TABLES[self.table].field(name).default) for name in self.part.columns)

    def rows(self, tables: Tables) -> dict[int, Record]:
        """By their index in the table."""
        rows = {}
        for index, row in enumerate(records(tables, self.table)):
            if self._shows(row):
                rows[index] = {field.name: row[field.name] for field in self.fields}
        return rows

    def view(self, tables: Tables) -> Hashable:
        return tuple((index, *row.values()) for index, row in self.rows(tables).items())

    def cell(self, row: Record, field: Field) -> str | None:
        value = row[field.name]
        if value is not None and _goes_by_mass(field) and row["tire"] in self.masses:
            by_mass = per_tonne(value, self.masses[row["tire"]]) * _BY_MASS[self.table].factor
            value = float(f"{by_mass:.4g}")
        return shown(value)

    def _per_tire(self, value: float, text: str, tire: str | None) -> float:
        if tire is None:
            raise ValueError("choose the row's tire first, since the value depends on its mass")
        if "%" not in text:  # with the sign, it was read as a share already
            value /= _BY_MASS[self.table].factor
        return per_tire(value, self.masses[tire])

    def _with(self, row: Record, texts: Edits) -> Record:
        edited = [field for field in self.fields if field.name in texts]
        row = row | {field.name: typed(texts[field.name], field) for field in edited}
        for field in edited:
            if self.masses and _goes_by_mass(field) and row[field.name] is not None:
                row[field.name] = self._per_tire(row[field.name], texts[field.name], row.get("tire"))
        return row

    def _after(self, start: Tables, edits: Edits) -> dict[int, Record]:
        """The rows by their index at the start. Added ones count down from -1, and those left blank don't count."""
        changed = {int(line): texts for line, texts in edits["edited_rows"].items()}
        rows = {}
        for line, (index, row) in enumerate(self.rows(start).items()):
            if line not in edits["deleted_rows"]:
                rows[index] = self._with(row, changed.get(line, {}))
        blank = {field.name: typed(None, field) for field in self.fields}
        for number, texts in enumerate(edits["added_rows"], 1):
            if (row := self._with(blank, texts)) != blank:
                rows[-number] = row
        return rows

    def apply(self, life: Life, edits: Edits, tables: Tables) -> tuple[Row, ...]:
        """The columns that other grids show are taken from the table as it is now."""
        now, after = records(tables, self.table), self._after(life.start, edits)
        if self.adds_rows:
            whole_rows = dict(zip(self._after(life.start, life.edits), now, strict=False))
            new_row = {field.name: field.default for field in TABLES[self.table].fields if field.key}
            now = [whole_rows.get(index, new_row) | row for index, row in after.items()]
        else:
            keys = [field.name for field in self.fields if field.key]
            for index, row in after.items():
                if index < len(now) and all(now[index][key] == row[key] for key in keys):
                    now[index] |= row
        if self.table == "what_ifs":
            now = list(map(with_value_read, now))
        return to_rows(self.table, now)


def _units(fields: Iterable[Field]) -> str:
    """Such as "Price, production cost: EUR per tire."."""
    labels_by_unit: dict[str, list[str]] = {}
    for field in fields:
        if not field.unit:
            continue
        unit = "0.1 is 10%" if field.unit == "share" else field.unit_in(currency())
        labels = labels_by_unit.setdefault(unit, [])
        is_mid_sentence = bool(labels) and field.label[1:].islower()  # "CO₂" keeps its capitals
        labels.append(field.label.lower() if is_mid_sentence else field.label)
    return " ".join(f"{', '.join(labels)}: {unit}." for unit, labels in labels_by_unit.items())


def _introduction(table: str) -> str:
    spec, rows = TABLES[table], records(session().tables, table)
    blank = [field.name for field in spec.spread if any(row[field.name] is None for row in rows)]
    if blank:
        return f"{spec.help} A blank {' or '.join(blank)} means all."
    if table == "scenarios":
        return "The possible futures. When you change a probability, the others make up the sum of 1."
    return spec.help


def _read_only(config: ColumnConfig) -> ColumnConfig:
    kept = {name: config[name] for name in ("label", "help", "width")}
    return dict(st.column_config.TextColumn(disabled=True, **kept))


def _draw(grid: _Grid, configs: dict[str, ColumnConfig], name: str) -> None:
    columns = {}
    for field in grid.fields:
        is_fixed = field.key and not grid.adds_rows
        columns[field.name] = _read_only(configs[field.name]) if is_fixed else configs[field.name]
    offered = tuple(tuple(config["type_config"].get("options") or ()) for config in columns.values())
    lines = len(grid.rows(session().tables))
    if grid.adds_rows:
        lines = max(lines + 1, 3)
    start, options = live(
        name,
        grid.table,
        grid.view,
        (tuple(columns), offered, tuple(grid.masses.items())),
        grid.apply,
        column_config=columns,
        num_rows="dynamic" if grid.adds_rows else "fixed",
        height=height(lines),
    )
    cells = [[grid.cell(row, field) for field in grid.fields] for row in grid.rows(start).values()]
    st.data_editor(pd.DataFrame(cells, columns=list(columns), dtype="string"), **options)


def _by_mass_switch(table: str) -> bool:
    if table not in _BY_MASS:
        return False
    help = "Show and type these values by mass. The case keeps them by the tire."
    return st.toggle(_BY_MASS[table].switch, key=f"by_mass_{table}", help=help)


def _more_columns_switch(table: str) -> bool:
    fields = TABLES[table].fields
    visible = in_view(table, fields, False)
    hidden = [field.label.lower() for field in fields if field not in visible]
    if not hidden and not st.session_state.get(f"more_{table}"):
        return False
    help = "Also show what this case does not use"
    if hidden:
        help += f": {listing(hidden, 12)}"
    return st.toggle("More columns", key=f"more_{table}", help=md(f"{help}."))


def is_narrow(table: str) -> bool:
    """Whether only the columns of format 1 are in view."""
    everything = bool(st.session_state.get(f"more_{table}"))
    return all(field.since == 1 for field in in_view(table, TABLES[table].fields, everything))


def heading(label: str) -> Any:
    """A row for a table's title, with room for its switches."""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.subheader(label, anchor=False)
    return row


def _shown_by_mass(table: str, fields: list[Field]) -> tuple[list[Field], dict[str, float]]:
    """The fields with their units by mass, and the masses. While a mass is missing, it is asked for instead."""
    tables = session().tables
    known = masses(tables)
    if unknown := [tire for tire in names(tables, "tires") if tire not in known]:
        where = "below" if table == "tires" else "under Prices and costs, with More columns"
        message = f"First give {listing(unknown)} one mass for all periods, {where}. Until then values go by the tire."
        st.info(md(message))
        return [field for field in TABLES[table].fields if field in fields or field.name == "mass_kg"], {}
    return [replace(field, unit=_BY_MASS[table].unit) if _goes_by_mass(field) else field for field in fields], known


def table_editor(table: str, *, is_titled: bool = True, tools: Callable[[], None] = lambda: None) -> None:
    """`tools` are drawn between the title and the grids. Rows are added and deleted in the first grid."""
    spec = TABLES[table]
    everything = by_mass = False
    if is_titled:
        with heading(spec.label):
            by_mass = _by_mass_switch(table)
            everything = _more_columns_switch(table)
    tools()
    fields = in_view(table, spec.fields, everything)
    known_masses: dict[str, float] = {}
    if by_mass:
        fields, known_masses = _shown_by_mass(table, fields)
    configs = {field.name: column(table, field) for field in fields}
    for number, part in enumerate(parts(table, configs)):
        is_first = number == 0
        here = tuple(spec.field(name) for name in (*spec.keys, *part.columns) if name in configs)
        its_masses = known_masses if any(map(_goes_by_mass, here)) else {}
        grid = _Grid(table, part, here, is_first and table not in _NAMED_BY_FORMS, its_masses)
        if not is_first and not grid.rows(session().tables):
            continue
        if is_titled:
            lead = _introduction(table) if is_first else part.title and f"{part.title}."
            units = _units(field for field in fields if field.key or field.name in part.columns)
            if text := f"{lead} {units}".strip():
                say(text, "quiet")
            tag_line(table, here)
        _draw(grid, configs, f"{table} {number}")


def part_editor(table: str, part: Part) -> None:
    """A few columns of a table, away from the rest of it."""
    spec = TABLES[table]
    fields = tuple(map(spec.field, (*spec.keys, *part.columns)))
    say(_units(fields), "quiet")
    tag_line(table, fields)
    configs = {field.name: column(table, field) for field in fields}
    _draw(_Grid(table, part, fields, adds_rows=False, masses={}), configs, f"{table} {part.title}")
