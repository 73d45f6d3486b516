"""How a table's columns are shown: which of them, under what label, and split over grids that fit a projector."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from tiresc_core.case.case import tables_of
from tiresc_core.case.catalogue import (
    CLOSABLE_ROLES,
    COLLECTING_ROLES,
    EACH_REGION,
    FORWARD_ROLES,
    ROLES,
    TABLES,
    Field,
    Tables,
)
from tiresc_core.case.marks import assumed
from tiresc_core.case.provenance import is_edited, origins
from tiresc_core.case.rows import choices_of, column_by_name, columns_in_use, names
from tiresc_core.case.what_ifs import CHANGEABLE

from ...session import session
from ...widgets import md
from ..features import asked_for
from .live import currency, shown

PAGE_PIXELS = 940  # at 1280, less the sidebar, the margins, the row markers and a scroll bar
_WIDEST_TEXT = 230
_ROWS_MEASURED = 500
_COLOURS = {"paper": "blue", "published": "blue", "edited": "green"}
_NOT_FACTORIES = tuple(role for role in ROLES if role != "factory")
_MENDED_IN = {("distances", "km"): "lane", ("facilities", "closing_cost"): "existing"}  # another way to mend an error

ColumnConfig = dict[str, Any]


@dataclass(frozen=True)
class Part:
    """One grid of a table: its key columns and these, for the sites of these roles."""

    columns: tuple[str, ...]
    title: str = ""
    roles: tuple[str, ...] = ()


SCHEME_FEES = Part(("scheme_fee",), "Collective scheme")
# Where sites exist, what they cost to keep or to close stands beside what the others cost to open.
_SITES_OF_A_BUSINESS = Part(("role", "place", "existing", "running_cost", "closing_cost", "fixed_cost", "status"))
# A column that is not listed here gets a grid of its own, at the end.
_PARTS = {
    "facilities": (
        Part(("role", "place", "fixed_cost", "status")),
        Part(("needs", "existing", "closing_cost"), "Sites that can be open only while another is", CLOSABLE_ROLES),
        Part(("running_cost", "life", "earliest", "group"), "Over the years", _NOT_FACTORIES),
        Part(("forward_min", "forward_max", "return_min", "return_max"), "Centres", FORWARD_ROLES + COLLECTING_ROLES),
        Part(("route", "intake_min", "intake_max", "stretch"), "Factories and plants", ("factory", "recycling")),
        Part(("forward_handling", "return_handling")),
    ),
    "tires": (
        Part(("price", "production_cost", "holding_cost", "backorder_cost", "pickup_cost", "mass_kg")),
        Part(
            ("supply_freight", "delivery_freight", "return_freight", "pickup_freight", "used_nationwide", "stockpile")
        ),
        SCHEME_FEES,
    ),
}


def origin_note(table: str, column: str) -> str:
    origin = origins(session().draft.bundled).get((table, column))
    return f" As bundled, {origin.source}: {origin.note}" if origin else ""


def _assumed_columns() -> set[tuple[str, str]]:
    """Kept for as long as the tables are the same, since every column of the page asks."""
    tables, kept = session().tables, st.session_state.get("marked")
    if not kept or kept[0] is not tables:
        kept = st.session_state.marked = tables, {(value.table, value.field.name) for value in assumed(tables)}
    return kept[1]


def tag(table: str, column: str) -> str:
    """Where the values of a column, or a setting, come from. Blank for a planner's own."""
    if (table, column) in _assumed_columns():
        return "assumed"
    draft = session().draft
    origin = origins(draft.bundled).get((table, column))
    if origin is None:
        return ""
    return "edited" if is_edited(tables_of(draft.loaded), draft.tables, table, column) else origin.tag


def badge(tag: str) -> str:
    return f" :{_COLOURS.get(tag, 'orange')}-badge[{tag}]" if tag else ""


def tag_line(table: str, fields: Sequence[Field]) -> None:
    """Above the grid, since a grid whose headers changed would start afresh and lose what is being typed."""
    labels_by_tag: dict[str, list[str]] = {}
    for field in fields:
        if its_tag := tag(table, field.name):
            labels_by_tag.setdefault(its_tag, []).append(field.label)
    if labels_by_tag:
        groups = (f"{badge(name)} {', '.join(labels)}" for name, labels in labels_by_tag.items())
        st.markdown(f":small[{' &ensp; '.join(groups).strip()}]")


def _columns_to_mend(table: str) -> set[str | None]:
    columns: set[str | None] = set()
    for problem in session().draft.problems:
        if problem.table == table:
            columns |= {problem.column, _MENDED_IN.get((table, problem.column or ""))}
    return columns


def in_view(table: str, fields: Sequence[Field], everything: bool) -> list[Field]:
    """A column of a later format is left out until the case uses it, or the planner or a problem asks for it."""
    if everything:
        return list(fields)
    draft = session().draft
    wanted = columns_in_use(draft.tables, table) | columns_in_use(tables_of(draft.loaded), table)
    wanted_too = asked_for(table) | _columns_to_mend(table)
    first_format = TABLES[table].since
    return [field for field in fields if field.since <= first_format or field.name in wanted | wanted_too]


def pixels(label: str, cells: Sequence[str | None]) -> int:
    """About what a column needs for its header, with its icon, and for its longest cell."""
    longest = max(map(len, filter(None, cells)), default=0)
    for_header, for_cells = 5.9 * len(label) + 42, 6.5 * longest + 20
    return round(max(for_header, min(for_cells, _WIDEST_TEXT)))


def _distinct(tables: Tables, table: str, column: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, column_by_name(tables, table, column).values())))


def regions_of(tables: Tables) -> tuple[str, ...]:
    return _distinct(tables, "places", "region")


def _options(tables: Tables, table: str, field: Field) -> Sequence[str] | None:
    """What a cell can be chosen from, or None if it is typed."""
    match table, field.name:
        case "site_limits", "group":
            return tuple(dict.fromkeys((*_distinct(tables, "facilities", "group"), *_NOT_FACTORIES)))
        case "obligations", "region":
            return (EACH_REGION, *regions_of(tables))
        case "shipments", "product":
            return tuple(dict.fromkeys((*names(tables, "tires"), *names(tables, "materials"))))
        case "what_ifs", "what_if":
            return None
        case "what_ifs", "input":
            return tuple(CHANGEABLE)
    if field.refers:
        return choices_of(tables, field.refers)
    if TABLES[table].defines and field.name == TABLES[table].columns[0]:
        return choices_of(tables, table)
    return field.choices or None


def _help(table: str, field: Field) -> str:
    text = field.help
    if field.unit:
        text += f" Unit: {field.unit_in(currency())}."
    if not field.required:
        text += f" Blank means: {field.blank_means}."
    return md(text + origin_note(table, field.name))


def column(table: str, field: Field) -> ColumnConfig:
    tables = session().tables
    options = _options(tables, table, field)
    position = TABLES[table].columns.index(field.name)
    cells = [shown(row[position]) for row in tables[table][:_ROWS_MEASURED]]
    common: dict[str, Any] = {
        "label": field.label,
        "help": _help(table, field),
        "width": pixels(field.label, options or cells),
    }
    if options is not None:
        return dict(st.column_config.SelectboxColumn(options=options, **common))
    return dict(st.column_config.TextColumn(alignment="right" if field.kind == "number" else None, **common))


def _without(part: Part, columns: Collection[str]) -> Part:
    return replace(part, columns=tuple(name for name in part.columns if name not in columns))


def _parts_of(table: str, in_view: Collection[str]) -> list[Part]:
    spec, listed = TABLES[table], _PARTS.get(table, ())
    if table == "facilities" and "existing" in in_view:
        others = (_without(part, _SITES_OF_A_BUSINESS.columns) for part in listed[1:])
        listed = (_SITES_OF_A_BUSINESS, *others)
    placed = {*spec.keys, *(name for part in listed for name in part.columns)}
    return [*listed, Part(tuple(name for name in spec.columns if name not in placed))]


def _cut_to_fit(widths: dict[str, int], room: int) -> list[tuple[str, ...]]:
    """The fewest runs of columns, equally long, of which none is too wide. A single column may be."""
    columns = tuple(widths)
    for grids in range(1, len(columns)):
        size = math.ceil(len(columns) / grids)
        runs = [columns[first : first + size] for first in range(0, len(columns), size)]
        if all(sum(widths[name] for name in run) <= room for run in runs):
            return runs
    return [(name,) for name in columns]


def parts(table: str, configs: dict[str, ColumnConfig]) -> Iterator[Part]:
    """The grids that show these columns, none wider than the page."""
    room = PAGE_PIXELS - sum(configs[key]["width"] for key in TABLES[table].keys if key in configs)
    for number, part in enumerate(_parts_of(table, configs)):
        widths = {name: configs[name]["width"] for name in part.columns if name in configs}
        if not widths and number == 0:
            yield replace(part, columns=())  # the key columns alone
        title = part.title
        for run in _cut_to_fit(widths, room):
            yield replace(part, columns=run, title=title)
            title = ""
