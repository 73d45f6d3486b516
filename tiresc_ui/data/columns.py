"""How a table's columns are shown: which of them, under what label, and split over grids that fit a projector."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from tiresc_core.case.case import tables_of
from tiresc_core.case.catalogue import ROLES, TABLES, Field, Tables
from tiresc_core.case.marks import assumed
from tiresc_core.case.provenance import is_edited, origins
from tiresc_core.case.rows import choices_of, column_by_name, columns_in_use

from ..session import session
from ..widgets import md
from .live import currency, shown

PAGE_PIXELS = 940  # at 1280, less the sidebar, the margins, the row markers and a scroll bar
_WIDEST_TEXT = 230
_COLOURS = {"paper": "blue", "published": "blue", "edited": "green"}


@dataclass(frozen=True)
class Part:
    """One grid of a table: its key columns and these, for the sites of these roles."""

    columns: tuple[str, ...]
    title: str = ""
    roles: tuple[str, ...] = ()


_PARTS = {
    "facilities": (
        Part(("role", "place", "fixed_cost", "status")),
        Part(("running_cost", "life", "earliest", "group"), "Over the years", ROLES[1:]),
        Part(("forward_min", "forward_max", "return_min", "return_max"), "Centres", ROLES[1:4]),
        Part(("route", "intake_min", "intake_max", "stretch"), "Factories and plants", ("factory", "recycling")),
    ),
    "tires": (
        Part(("price", "production_cost", "holding_cost", "backorder_cost", "pickup_cost", "mass_kg")),
        Part(
            ("supply_freight", "delivery_freight", "return_freight", "pickup_freight", "used_nationwide", "stockpile")
        ),
    ),
}


def origin_note(table: str, column: str) -> str:
    origin = origins(session().draft.bundled).get((table, column))
    return f" As bundled, {origin.source}: {origin.note}" if origin else ""


def tag(table: str, column: str) -> str:
    """Where the values of a column, or a setting, come from. Blank for a planner's own."""
    draft, marked = session().draft, st.session_state.get("marked")
    if not marked or marked[0] is not draft.tables:
        marked = st.session_state.marked = draft.tables, {(v.table, v.field.name) for v in assumed(draft.tables)}
    if (table, column) in marked[1]:
        return "assumed"
    origin = origins(draft.bundled).get((table, column))
    if origin is None:
        return ""
    return "edited" if is_edited(tables_of(draft.loaded), draft.tables, table, column) else origin.tag


def badge(tag: str) -> str:
    return f" :{_COLOURS.get(tag, 'orange')}-badge[{tag}]" if tag else ""


def tag_line(table: str, fields: Sequence[Field]) -> None:
    """Above the grid, since a grid whose headers changed would start afresh and lose what is being typed."""
    tagged: dict[str, list[str]] = {}
    for field in fields:
        tagged.setdefault(tag(table, field.name), []).append(field.label)
    if line := " &ensp; ".join(f"{badge(name)} {', '.join(labels)}" for name, labels in tagged.items() if name):
        st.markdown(f":small[{line.strip()}]")


def in_view(table: str, fields: Sequence[Field], everything: bool) -> list[Field]:
    """A column of format 2 is left out until the case uses it, or a problem asks for it."""
    draft = session().draft
    wanted = columns_in_use(draft.tables, table) | columns_in_use(tables_of(draft.loaded), table)
    said = " ".join(f"{problem.column} {problem.message}" for problem in draft.problems)
    return [field for field in fields if everything or field.since == 1 or field.name in wanted or field.name in said]


def pixels(label: str, cells: Sequence[str | None]) -> int:
    """About what a column needs for its header, with its icon, and for its longest cell."""
    longest = max(map(len, filter(None, cells)), default=0)
    return round(max(5.9 * len(label) + 42, min(6.5 * longest + 20, _WIDEST_TEXT)))


def _options(tables: Tables, table: str, field: Field) -> Sequence[str] | None:
    if (table, field.name) == ("site_limits", "group"):
        return tuple(dict.fromkeys(filter(None, (*column_by_name(tables, "facilities", "group").values(), *ROLES[1:]))))
    if field.refers or (field.key and TABLES[table].defines and field is TABLES[table].fields[0]):
        return choices_of(tables, field.refers or table)
    return field.choices or None


def column(table: str, field: Field) -> dict[str, Any]:
    """The configuration of a grid's column."""
    tables, origin, unit = session().tables, origin_note(table, field.name), field.unit_in(currency())
    at, options = TABLES[table].columns.index(field.name), _options(tables, table, field)
    blank = "" if field.required else f" Blank means: {field.blank_means}."
    common: dict[str, Any] = {
        "label": field.label,
        "help": md(f"{field.help}{f' Unit: {unit}.' * bool(unit)}{blank}{origin}"),
        "width": pixels(field.label, options or [shown(row[at]) for row in tables[table][:500]]),
    }
    if options is not None:
        return dict(st.column_config.SelectboxColumn(options=options, **common))
    return dict(st.column_config.TextColumn(alignment="right" if field.kind == "number" else None, **common))


def parts(table: str, configs: dict[str, dict[str, Any]]) -> Iterator[Part]:
    """The grids that show these columns, none wider than the page."""
    spec = TABLES[table]
    room = PAGE_PIXELS - sum(configs[key]["width"] for key in spec.keys if key in configs)
    for part in _PARTS.get(table) or (Part(spec.columns[len(spec.keys) :]),):
        names = [name for name in part.columns if name in configs]
        if not names and table in _PARTS:
            continue
        grids = 1
        while grids < len(names) and any(sum(configs[n]["width"] for n in cut) > room for cut in _cuts(names, grids)):
            grids += 1
        for number, cut in enumerate(_cuts(names, grids)):
            yield replace(part, columns=cut, title="" if number else part.title)


def _cuts(names: list[str], number: int) -> list[tuple[str, ...]]:
    size = max(-(-len(names) // number), 1)
    return [tuple(names[first : first + size]) for first in range(0, max(len(names), 1), size)]
