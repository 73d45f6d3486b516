"""The editor of demand and used tires: a wide grid, above a chart of its totals."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import TABLES, Row, Tables
from tiresc_core.case.edits.grid import Grid, set_cells, to_grid, unused_axes
from tiresc_core.views.charts.plan import demand_chart

from ..session import session
from ..widgets import chart, md, new_view, say
from .columns import PAGE_PIXELS, badge, origin_note, pixels, tag
from .editors import heading, table_editor
from .live import Edits, Life, height, live, shown, typed

_NUMBER = "00,000,000"  # as wide as a quantity usually gets


def _label(key: Row) -> str:
    named = [name for name in key if name is not None]
    if not named:
        return "In every period" + " and scenario" * (len(key) > 1)
    return f"Period {key[0]}" if named == [key[0]] and len(key[0]) < 4 else " · ".join(named)


def _pages(grid: Grid, room: int) -> dict[str, list[int]]:
    """The grid's columns in sets that fit: all at once, else a scenario at a time, else runs of periods."""

    def runs(numbers: Sequence[int]) -> list[list[int]]:
        size = max(room // max(pixels(_label(grid.columns[n]), [_NUMBER]) for n in numbers), 1)
        return [list(numbers[first : first + size]) for first in range(0, len(numbers), size)]

    widths = [pixels(_label(key), [_NUMBER]) for key in grid.columns]
    if sum(widths) <= room:
        return {"": list(range(len(widths)))}
    by_scenario: dict[Row, list[int]] = {}
    for number, key in enumerate(grid.columns):
        by_scenario.setdefault(key[1:] if key[0] else (), []).append(number)
    pages = {}
    for scenario, numbers in by_scenario.items():
        for run in (cut := runs(numbers)):
            ends = (next(filter(None, grid.columns[number])) for number in (run[0], run[-1]))
            span = [" to ".join(dict.fromkeys(ends))] * (len(cut) > 1)
            pages[", ".join([*(f"Scenario {name}" for name in scenario if name), *span])] = run
    return pages


def _wide(table: str, merged: list[str]) -> None:
    spec, tables = TABLES[table], session().tables
    now = to_grid(tables, table, merged)
    columns = {
        field.name: st.column_config.TextColumn(
            field.label, disabled=True, width=pixels(field.label, [row[position] for row in now.rows])
        )
        for position, field in enumerate(spec.fields[:2])
    }
    pages = _pages(now, PAGE_PIXELS + 40 - sum(int(config["width"] or 0) for config in columns.values()))
    page = next(iter(pages))
    if len(pages) > 1:
        help = "The table is too wide to show at once."
        page = st.selectbox("Show", list(pages), key=f"page_{table}", help=help, width=320)

    def apply(life: Life, edits: Edits, _: Tables) -> tuple[Row, ...]:
        changes = {
            grid.rows[int(number)] + grid.columns[int(column)]: typed(value, spec.field("quantity"))
            for number, cells in edits["edited_rows"].items()
            for column, value in cells.items()
        }
        return set_cells(life.start, table, changes)[table]

    context = page, tuple(now.columns), frozenset(now.rows)
    start, options = live(f"grid_{table}", table, lambda tables: tables[table], context, apply)
    grid = now if start is tables else to_grid(start, table, merged)
    for number in pages[page]:
        label = _label(grid.columns[number])
        where = (f"{field.name} {name}" for field, name in zip(spec.spread, grid.columns[number], strict=True) if name)
        help = md(f"For {', '.join(where) or 'all of them'}.{origin_note(table, 'quantity')}")
        columns[str(number)] = st.column_config.TextColumn(
            label, alignment="right", help=help, width=pixels(label, [_NUMBER])
        )
    cells = [
        [*row, *(shown(values[n]) for n in pages[page])] for row, values in zip(grid.rows, grid.values, strict=True)
    ]
    frame = pd.DataFrame(cells, columns=list(columns), dtype="string")
    st.data_editor(frame, column_config=columns, height=height(len(frame)), **options)


def grid_editor(table: str) -> None:
    spec, merged = TABLES[table], []
    unit = spec.field("quantity").unit
    with heading(spec.label + badge(tag(table, "quantity"))):
        help = "Show the table as it is stored. There, a blank period or scenario means all of them."
        as_rows = st.toggle("Show as rows", key=f"rows_{table}", help=help, on_change=new_view)
        for field in () if as_rows else spec.spread:
            key, help = f"by_{field.name}_{table}", f"Give each {field.name} a column of its own."
            if field.name in unused_axes(session().tables, table) and not st.toggle(
                f"By {field.name}", key=key, help=help
            ):
                merged.append(field.name)
    say(f"{spec.help} Quantity: {unit}.", "quiet")
    if as_rows:
        table_editor(table, is_titled=False)
    else:
        _wide(table, merged)
    chart(demand_chart(session().tables, table, spec.label, unit), f"chart_{table}")
