"""The editor of a table that is shown as it is stored."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import TABLES, Field, Row, Tables
from tiresc_core.case.edits.by_mass import masses, per_tire, per_tonne
from tiresc_core.case.rows import Record, names, records, to_rows
from tiresc_core.words import listing

from ..session import session
from ..widgets import md, say
from .columns import Part, column, in_view, parts, tag_line
from .live import Edits, Life, currency, height, live, shown, typed

# By table: the switch that shows some columns by mass, their unit then, and what a value by the tonne is multiplied by.
_BY_MASS = {
    "tires": ("Freight per tonne-km", "money per tonne-km", 1),
    "yields": ("As a percentage of mass", "% of the tire's mass", 100),
}


def _goes_by_mass(field: Field) -> bool:
    return field.unit in ("money per tire-km", "tonnes per tire")


@dataclass(frozen=True)
class _Grid:
    table: str
    part: Part
    fields: tuple[Field, ...]  # the key's, and the part's
    adds_rows: bool
    masses: Mapping[str, float]  # of the tires, while columns are shown by mass

    def rows(self, tables: Tables) -> dict[int, Record]:
        """By their place in the table. A site of another role is shown while it holds a value here."""
        return {
            number: {field.name: row[field.name] for field in self.fields}
            for number, row in enumerate(records(tables, self.table))
            if not self.part.roles or row["role"] in self.part.roles or any(row[c] for c in self.part.columns)
        }

    def view(self, tables: Tables) -> Hashable:
        return tuple((number, *row.values()) for number, row in self.rows(tables).items())

    def cell(self, row: Record, field: Field) -> str | None:
        value = row[field.name]
        if value is not None and self.masses and _goes_by_mass(field) and row["tire"] in self.masses:
            value = float(f"{per_tonne(value, self.masses[row['tire']]) * _BY_MASS[self.table][2]:.4g}")
        return shown(value)

    def _with(self, row: Record, cells: Edits) -> Record:
        row = row | {field.name: typed(cells[field.name], field) for field in self.fields if field.name in cells}
        for field in self.fields if self.masses else ():
            if field.name in cells and _goes_by_mass(field) and row[field.name] is not None:
                if row.get("tire") is None:
                    raise ValueError("choose the row's tire first, since the value depends on its mass")
                factor = 1 if "%" in cells[field.name] else _BY_MASS[self.table][2]
                row[field.name] = per_tire(row[field.name] / factor, self.masses[row["tire"]])
        return row

    def _after(self, start: Tables, edits: Edits) -> dict[int, Record]:
        """The rows by their place at the start. Added ones count down from -1."""
        changed = {int(number): cells for number, cells in edits["edited_rows"].items()}
        rows = {
            place: self._with(row, changed.get(number, {}))
            for number, (place, row) in enumerate(self.rows(start).items())
            if number not in edits["deleted_rows"]
        }
        blank = {field.name: typed(None, field) for field in self.fields}
        added = {-1 - number: self._with(blank, cells) for number, cells in enumerate(edits["added_rows"])}
        return rows | {place: row for place, row in added.items() if row != blank}

    def apply(self, life: Life, edits: Edits, tables: Tables) -> tuple[Row, ...]:
        """The columns that other grids show are taken from the table as it is now."""
        now, after = records(tables, self.table), self._after(life.start, edits)
        if self.adds_rows:
            before = dict(zip(self._after(life.start, life.edits), now, strict=False))
            keys = {field.name: field.default for field in TABLES[self.table].fields if field.key}
            return to_rows(self.table, (before.get(place, keys) | row for place, row in after.items()))
        for place, row in after.items():
            if place < len(now) and all(now[place][f.name] == row[f.name] for f in self.fields if f.key):
                now[place] |= row
        return to_rows(self.table, now)


def _units(fields: Iterable[Field]) -> str:
    by_unit: dict[str, list[str]] = {}
    for field in fields:
        if field.unit:
            unit = "0.1 is 10%" if field.unit == "share" else field.unit_in(currency())
            labels = by_unit.setdefault(unit, [])
            labels.append(field.label.lower() if labels and field.label[1:].islower() else field.label)
    return " ".join(f"{', '.join(labels)}: {unit}." for unit, labels in by_unit.items())


def _blanks(table: str) -> str:
    spec, rows = TABLES[table], session().tables[table]
    blank = [field.name for field in spec.spread if any(row[spec.columns.index(field.name)] is None for row in rows)]
    return f"A blank {' or '.join(blank)} means all." if blank else ""


def _draw(grid: _Grid, configs: dict[str, dict[str, Any]], number: int) -> None:
    columns = {field.name: configs[field.name] for field in grid.fields}
    if not grid.adds_rows:
        for key in (field.name for field in grid.fields if field.key):
            kept = {name: columns[key][name] for name in ("label", "help", "width")}
            columns[key] = dict(st.column_config.TextColumn(disabled=True, **kept))
    offered = tuple(tuple(config["type_config"].get("options") or ()) for config in columns.values())
    context = tuple(columns), offered, tuple(grid.masses.items())
    rows = len(grid.rows(session().tables))
    start, options = live(
        f"{grid.table} {number}",
        grid.table,
        grid.view,
        context,
        grid.apply,
        column_config=columns,
        num_rows="dynamic" if grid.adds_rows else "fixed",
        height=height(max(rows + 1, 3) if grid.adds_rows else rows),
    )
    cells = [[grid.cell(row, field) for field in grid.fields] for row in grid.rows(start).values()]
    st.data_editor(pd.DataFrame(cells, columns=list(columns), dtype="string"), **options)


def _switches(table: str) -> tuple[bool, bool]:
    """Whether all columns are asked for, and whether values are asked for by mass."""
    spec, everything, by_mass = TABLES[table], False, False
    if table in _BY_MASS:
        help = "Show and type these values by mass. The case keeps them by the tire."
        by_mass = st.toggle(_BY_MASS[table][0], key=f"by_mass_{table}", help=help)
    hidden = [field.label.lower() for field in spec.fields if field not in in_view(table, spec.fields, False)]
    if hidden or st.session_state.get(f"more_{table}"):
        help = md(f"Also show what this case does not use{f': {listing(hidden, 10)}' * bool(hidden)}.")
        everything = st.toggle("More columns", key=f"more_{table}", help=help)
    return everything, by_mass


def is_narrow(table: str) -> bool:
    """Whether only the columns of format 1 are in view."""
    everything = bool(st.session_state.get(f"more_{table}"))
    return all(field.since == 1 for field in in_view(table, TABLES[table].fields, everything))


def heading(label: str) -> Any:
    """A row for a table's title, with room for its switches."""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.subheader(label, anchor=False)
    return row


def table_editor(table: str, *, is_titled: bool = True, tools: Callable[[], None] = lambda: None) -> None:
    """`tools` are drawn between the title and the grids."""
    spec, tables, everything, by_mass = TABLES[table], session().tables, False, False
    if is_titled:
        with heading(spec.label):
            everything, by_mass = _switches(table)
    tools()
    fields, known = in_view(table, spec.fields, everything), masses(tables) if by_mass else {}
    if by_mass and (unknown := [tire for tire in names(tables, "tires") if tire not in known]):
        where = "below" if table == "tires" else "under Prices and costs, with More columns"
        st.info(
            md(f"First give {listing(unknown)} one mass for all periods, {where}. Until then values go by the tire.")
        )
        fields, known = [field for field in spec.fields if field in fields or field.name == "mass_kg"], {}
    if known:
        fields = [replace(field, unit=_BY_MASS[table][1]) if _goes_by_mass(field) else field for field in fields]
    configs = {field.name: column(table, field) for field in fields}
    has_fixed_names = table == "goals" or (spec.defines is not None and not spec.spread)  # they change through forms
    for number, part in enumerate(parts(table, configs)):
        here = [name for name in (*spec.keys, *part.columns) if name in configs]
        is_by_mass = any(_goes_by_mass(spec.field(name)) for name in here)
        adds_rows = not (number or has_fixed_names)
        grid = _Grid(table, part, tuple(map(spec.field, here)), adds_rows, known if is_by_mass else {})
        if number and not grid.rows(tables):
            continue
        lead = f"{part.title}." if part.title else f"{spec.help} {_blanks(table)}".strip() * (not number)
        if is_titled and (text := f"{lead} {_units(field for field in fields if field.name in here)}".strip()):
            say(text, "quiet")
        if is_titled:
            tag_line(table, grid.fields)
        _draw(grid, configs, number)
