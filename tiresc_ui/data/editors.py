"""Editors for a case's tables.

An editor's input must stay fixed while it lives, or every second edit is lost. So each keeps the rows that it started
from, applies all its edits to those in a callback, and starts afresh only when something else changes its table.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import LARGEST_NUMBER, SETTINGS, TABLES, Field, Row, Tables
from tiresc_core.case.checks.parse import read_cell
from tiresc_core.case.grid import set_cells, to_grid
from tiresc_core.case.provenance import origins
from tiresc_core.case.rows import names, records, settings_in, to_rows
from tiresc_core.views.charts.plan import demand_chart
from tiresc_core.words import exact

from ..desk import desk
from ..sidebar import set_setting
from ..widgets import bound, chart, md, new_view, say

Edits = dict[str, Any]
_SOURCES = {"published": "paper", "assumed": "assumed", "fitted": "fitted", "mixed": "mixed"}
_ROW_PIXELS, _MOST_ROWS_SHOWN, _MOST_COLUMNS_SHOWN = 33, 12, 7


@dataclass
class _Life:
    start: Tables
    left: tuple[Row, ...]  # the table as this editor last left it
    context: Hashable
    number: int


def _currency() -> str:
    return settings_in(desk().tables)["currency"] or ""


def _origin(table: str, column: str) -> tuple[str, str]:
    """A tag for a label, and a sentence for its help."""
    origin = origins(desk().draft.bundled).get((table, column))
    return (f" · {_SOURCES[origin.source]}", f" As bundled, {origin.source}: {origin.note}") if origin else ("", "")


def _live(name: str, table: str, apply: Callable[[Tables, Edits], tuple[Row, ...]]) -> tuple[Tables, dict[str, Any]]:
    """The tables that an editor shows, and its key and callback."""
    tables, lives = desk().tables, st.session_state.setdefault("editors", {})
    offered = tuple(names(tables, field.refers) for field in TABLES[table].fields if field.refers)
    context, life = (offered, _currency(), desk().draft.bundled, st.session_state.view), lives.get(name)
    if not life or (life.left, life.context) != (tables[table], context):
        life = lives[name] = _Life(tables, tables[table], context, life.number + 1 if life else 0)
    key = f"{name}_{life.number}"

    def commit() -> None:
        try:
            life.left = apply(life.start, st.session_state[key])
        except ValueError as error:
            st.toast(
                md(f"{TABLES[table].label}: {error}. The cell keeps its value."),
                icon=":material/error:",
                duration="long",
            )
            life.context = None
        else:
            desk().workspace.edit({**desk().tables, table: life.left})

    return life.start, {
        "key": key,
        "on_change": commit,
        "hide_index": True,
        "placeholder": "",
        "row_height": _ROW_PIXELS,
    }


def _shown(value: float | None) -> str | None:
    """Numbers are edited as text, because a number column drops 1,200 or Persian digits without a word."""
    return None if value is None else exact(value)


def _typed(text: str | None, field: Field) -> Any:
    if text is None or not str(text).strip():
        return None
    if field.kind != "number":
        return text
    return read_cell(
        text, replace(field, low=-LARGEST_NUMBER, high=LARGEST_NUMBER), {"."}
    )  # the checks judge its range


def _edited_rows(table: str, start: Tables, edits: Edits) -> tuple[Row, ...]:
    def typed(cells: Edits) -> Edits:
        return {f.name: _typed(cells[f.name], f) for f in TABLES[table].fields if f.name in cells}

    rows = records(start, table)
    for number, cells in edits["edited_rows"].items():
        rows[int(number)].update(typed(cells))
    rows = [row for number, row in enumerate(rows) if number not in edits["deleted_rows"]]
    rows += map(typed, edits["added_rows"])
    return tuple(row for row in to_rows(table, rows) if any(cell is not None for cell in row))


def _column(table: str, field: Field) -> Any:
    (tag, origin), unit = _origin(table, field.name), field.unit_in(_currency())
    blank = "" if field.required else f" Blank means: {field.blank_means}."
    common: dict[str, Any] = {
        "label": field.label + tag,
        "help": md(f"{field.help}{f' Unit: {unit}.' * bool(unit)}{blank}{origin}"),
    }
    if field.kind == "number":
        return st.column_config.TextColumn(alignment="right", **common)
    if field.choices or field.refers:
        return st.column_config.SelectboxColumn(
            options=field.choices or names(desk().tables, str(field.refers)), **common
        )
    return st.column_config.TextColumn(pinned=field.key, **common)


def _units(table: str) -> str:
    by_unit: dict[str, list[str]] = {}
    for field in TABLES[table].fields:
        if field.unit:
            by_unit.setdefault(field.unit_in(_currency()), []).append(field.label.lower())
    return " ".join(f"{', '.join(labels).capitalize()}: {unit}." for unit, labels in by_unit.items())


def _height(rows: int) -> int:
    return _ROW_PIXELS * (min(rows, _MOST_ROWS_SHOWN) + 1) + 14


def _heading(table: str, tag: str = "") -> None:
    spec = TABLES[table]
    st.subheader(spec.label + tag, anchor=False)
    more = " The table scrolls sideways." * (len(spec.fields) > _MOST_COLUMNS_SHOWN)
    say(f"{spec.help} {_units(table)}{more}", "quiet")


def table_editor(table: str, *, heading: bool = True) -> None:
    spec = TABLES[table]
    if heading:
        _heading(table)
    start, options = _live(table, table, partial(_edited_rows, table))
    columns = {field.name: _column(table, field) for field in spec.fields}
    is_fixed = table == "goals" or (spec.defines is not None and not spec.spread)  # names change through their forms
    if spec.defines and spec.spread:
        columns[spec.columns[0]] = _column(table, TABLES["yields"].field(spec.columns[0])) | {"pinned": True}
    cells = [
        [_shown(c) if f.kind == "number" else c for c, f in zip(row, spec.fields, strict=True)] for row in start[table]
    ]
    st.data_editor(
        pd.DataFrame(cells, columns=spec.columns, dtype="string"),
        column_config=columns,
        num_rows="fixed" if is_fixed else "dynamic",
        disabled=[spec.columns[0]] if is_fixed else False,
        height=_height(len(start[table]) + (not is_fixed)),
        **options,
    )


def _edited_grid(table: str, start: Tables, edits: Edits) -> tuple[Row, ...]:
    grid = to_grid(start, table)
    changes = {
        grid.rows[int(number)] + grid.columns[int(column)]: _typed(value, TABLES[table].field("quantity"))
        for number, cells in edits["edited_rows"].items()
        for column, value in cells.items()
    }
    return set_cells(start, table, changes)[table]


def grid_editor(table: str) -> None:
    """Quantities as a wide grid, above a chart of their totals."""
    spec = TABLES[table]
    _heading(table, _origin(table, "quantity")[0])
    help = "Show the table as it is stored. There, a blank period or scenario means all of them."
    if st.toggle("Show as rows", key=f"rows_{table}", help=help, on_change=new_view):
        table_editor(table, heading=False)
    else:
        start, options = _live(f"grid_{table}", table, partial(_edited_grid, table))
        grid = to_grid(start, table)
        cells = [list(map(_shown, row)) for row in grid.values]
        frame = pd.DataFrame(cells, columns=[str(number) for number in range(len(grid.columns))], dtype="string")
        columns = {
            str(number): st.column_config.TextColumn(
                " · ".join(key) if key[1:] else f"Period {key[0]}",
                alignment="right",
                help=md(f"Period {', scenario '.join(key)}."),
            )
            for number, key in enumerate(grid.columns)
        }
        for position, field in enumerate(spec.fields[:2]):
            frame.insert(position, field.name, [row[position] for row in grid.rows])
            columns[field.name] = st.column_config.TextColumn(field.label, pinned=True, disabled=True)
        st.data_editor(frame, column_config=columns, height=_height(len(frame)), **options)
    chart(demand_chart(desk().tables, table, spec.label, spec.field("quantity").unit), f"chart_{table}")


def settings_editor() -> None:
    values = settings_in(desk().tables)
    fields = [field for name, field in SETTINGS.items() if name != "format_version"]
    for first in range(0, len(fields), 2):
        for column, field in zip(st.columns(2, gap="large"), fields[first:], strict=False):
            (tag, origin), unit = _origin("settings", field.name), field.unit_in(_currency())
            label = md(field.label + (f" ({unit})" if unit and field.name != "beta" else "") + tag)
            value, options = values[field.name], dict[str, Any](help=md(field.help + origin))
            if field.kind == "number":
                widget: Any = column.number_input
                options |= {"min_value": float(field.low), "format": "%g", "step": 0.05 if field.high <= 1 else 1.0}
                options |= {"max_value": float(field.high)} if field.high <= 1 else {}
            elif field.kind == "choice":
                widget, options["options"] = column.selectbox, field.choices
            else:
                widget, value = column.text_input, value or ""
            bound(widget, label, f"setting_{field.name}", value, partial(set_setting, field.name), **options)
