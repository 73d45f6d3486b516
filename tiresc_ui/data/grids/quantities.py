"""The editor of demand and used tires: a wide grid, above a chart of its totals."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import TABLES, Row, Tables
from tiresc_core.case.edits.grid import Grid, set_cells, to_grid, unused_axes
from tiresc_core.views.charts.plan import demand_chart

from ...session import session
from ...widgets import chart, md, new_view, say
from .columns import PAGE_PIXELS, badge, origin_note, pixels, tag
from .editors import heading, table_editor
from .live import Edits, Life, height, live, sales_notes, shown, typed

_NUMBER = "00,000,000"  # as wide as a quantity usually gets
_ROW_MARKERS = 40  # pixels, which a grid with fixed rows does not need


def _label(key: Row) -> str:
    """Of a column, from its period and its scenario. None stands for all of them."""
    named = [name for name in key if name is not None]
    if not named:
        return "In every period and scenario" if len(key) > 1 else "In every period"
    period = key[0]
    if named == [period] and len(period) < 4:
        return f"Period {period}"
    return " · ".join(named)


def _width(key: Row) -> int:
    return pixels(_label(key), [_NUMBER])


def _span(grid: Grid, run: Sequence[int]) -> str:
    """Such as "2027 to 2030". Where one column stands for all periods, the run is one of scenarios."""
    first, last = (next(filter(None, grid.columns[number])) for number in (run[0], run[-1]))
    return first if first == last else f"{first} to {last}"


def _pages(grid: Grid, room: int) -> dict[str, list[int]]:
    """The grid's columns in sets that fit: all at once, else a scenario at a time, else runs of periods."""
    if sum(map(_width, grid.columns)) <= room:
        return {"": list(range(len(grid.columns)))}
    by_scenario: dict[str | None, list[int]] = {}
    for number, (period, *scenario) in enumerate(grid.columns):
        by_scenario.setdefault(scenario[0] if period and scenario else None, []).append(number)
    pages = {}
    for name, numbers in by_scenario.items():
        widest = max(_width(grid.columns[number]) for number in numbers)
        size = max(room // widest, 1)
        for first in range(0, len(numbers), size):
            run = numbers[first : first + size]
            title = [f"Scenario {name}"] if name else []
            if len(numbers) > size:
                title.append(_span(grid, run))
            pages[", ".join(title)] = run
    return pages


def _key_columns(table: str, grid: Grid) -> dict[str, Any]:
    columns = {}
    for position, field in enumerate(TABLES[table].fields[:2]):
        width = pixels(field.label, [row[position] for row in grid.rows])
        columns[field.name] = st.column_config.TextColumn(field.label, disabled=True, width=width)
    return columns


def _quantity_column(table: str, key: Row) -> Any:
    where = [f"{field.name} {name}" for field, name in zip(TABLES[table].spread, key, strict=True) if name]
    help = md(f"For {', '.join(where) or 'all of them'}.{origin_note(table, 'quantity')}")
    return st.column_config.TextColumn(_label(key), alignment="right", help=help, width=_width(key))


def _wide(table: str, merged: list[str]) -> None:
    tables = session().tables
    now = to_grid(tables, table, merged)
    columns = _key_columns(table, now)
    pages = _pages(now, PAGE_PIXELS + _ROW_MARKERS - sum(config["width"] for config in columns.values()))
    page = next(iter(pages))
    if len(pages) > 1:
        help = "The table is too wide to show at once."
        page = st.selectbox("Show", list(pages), key=f"page_{table}", help=help, width=320)

    def apply(life: Life, edits: Edits, _: Tables) -> tuple[Row, ...]:
        changes = {}
        for line, texts in edits["edited_rows"].items():
            for number, text in texts.items():
                key = grid.rows[int(line)] + grid.columns[int(number)]
                changes[key] = typed(text, TABLES[table].field("quantity"))
        return set_cells(life.start, table, changes)[table]

    context = page, tuple(now.columns), frozenset(now.rows)
    start, options = live(f"grid_{table}", table, lambda tables: tables[table], context, apply)
    grid = now if start is tables else to_grid(start, table, merged)
    for number in pages[page]:
        columns[str(number)] = _quantity_column(table, grid.columns[number])
    cells = []
    for row, quantities in zip(grid.rows, grid.values, strict=True):
        cells.append([*row, *(shown(quantities[number]) for number in pages[page])])
    frame = pd.DataFrame(cells, columns=list(columns), dtype="string")
    st.data_editor(frame, column_config=columns, height=height(len(frame)), **options)


def _merged_axes(table: str) -> list[str]:
    """Offers a switch for each axis that the table does not tell apart, and returns those that are left off."""
    merged = []
    for axis in unused_axes(session().tables, table):
        if not st.toggle(f"By {axis}", key=f"by_{axis}_{table}", help=f"Give each {axis} a column of its own."):
            merged.append(axis)
    return merged


def grid_editor(table: str) -> None:
    spec = TABLES[table]
    unit = spec.field("quantity").unit
    with heading(spec.label + badge(tag(table, "quantity"))):
        help = "Show the table as it is stored. There, a blank period or scenario means all of them."
        as_rows = st.toggle("Show as rows", key=f"rows_{table}", help=help, on_change=new_view)
        merged = [] if as_rows else _merged_axes(table)
    say(f"{spec.help} Quantity: {unit}.", "quiet")
    if as_rows:
        table_editor(table, is_titled=False)
    else:
        _wide(table, merged)
    if table == "tire_demand":
        sales_notes()
    chart(demand_chart(session().tables, table, spec.label, unit), f"chart_{table}")
