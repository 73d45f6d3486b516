"""Forms that add, rename and remove the things that a table names."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from tiresc_core.case.catalogue import EACH_REGION, RECOVERY, TABLES, Tables
from tiresc_core.case.edits import editing
from tiresc_core.case.edits.editing import noun_of, with_article
from tiresc_core.case.history import steps
from tiresc_core.case.rows import names
from tiresc_core.errors import CaseError

from ...session import session
from ...widgets import bullets, md
from ..features import is_wanted
from ..grids.columns import regions_of
from . import places
from .forms import Values, number, popover, refusal, submit

_BASES = {"arising": "The used tires that arise", "collected": "The tires collected", "sold": "The tires sold"}


def _like(table: str, form: str, otherwise: str | None = None) -> None:
    """With `otherwise`, the choice may stay blank, and that text says what happens then."""
    existing = names(session().tables, table)
    help = "Its rows in every table are copied."
    index = None if otherwise else len(existing) - 1
    st.selectbox("As a copy of", existing, index, key=f"{form}_like", help=help, placeholder=otherwise)


def _copy_fields(table: str, form: str) -> None:
    if names(session().tables, table):
        _like(table, form)
        if table in editing.SCALED_IN_A_COPY:
            help = "10 is a tenth more; −10 a tenth less."
            number("With demand changed by (%)", f"{form}_percent", help, least=-100.0, step=5.0)
    if table == "scenarios":
        help = "The other scenarios share the rest, in their present proportion."
        st.number_input("Probability", 0.01, 0.99, 0.2, 0.05, key=f"{form}_probability", help=help)


def _add_copy(table: str, tables: Tables, values: Values) -> Tables:
    if table == "scenarios":
        return editing.add_scenario(tables, values["name"], values["like"], values["percent"], values["probability"])
    if not names(tables, table):
        return editing.add_blank(tables, table, values["name"], price=0.0, influence=0.0)
    return editing.add_copy(tables, table, values["name"], values["like"], values.get("percent", 0), free_tire="no")


def _route_fields(form: str) -> None:
    spec, tires = TABLES["routes"], names(session().tables, "tires")
    if names(session().tables, "routes"):
        _like("routes", form, "None: use the fields below")
    st.selectbox("Counts as", RECOVERY, 1, key=f"{form}_counts", help=spec.field("counts_as").help)
    st.multiselect("Takes the tires", tires, tires, key=f"{form}_tires", help="Its plants take no others.")
    number("Treatment cost per tire", f"{form}_cost", spec.field("cost").help, least=None)


def _add_route(tables: Tables, values: Values) -> Tables:
    if values.get("like"):
        return editing.add_copy(tables, "routes", values["name"], values["like"])
    return editing.add_route(tables, values["name"], values["counts"], values["tires"], values["cost"])


def _region_label(region: str) -> str:
    return "In each region apart" if region == EACH_REGION else region


def _obligation_fields(form: str) -> None:
    help = "The kinds of recovery that count together. Leave it empty to count all that is collected."
    st.multiselect("Counts", RECOVERY, key=f"{form}_counts", placeholder="All that is collected", help=help)
    help = TABLES["obligations"].field("of").help
    st.selectbox("As a share of", list(_BASES), format_func=_BASES.__getitem__, key=f"{form}_of", help=help)
    for column, side in zip(st.columns(2), ("least", "most"), strict=True):
        with column:
            help = "By mass, in every period. Afterwards the table can give each period its own."
            number(f"At {side} (%)", f"{form}_{side}", help, None, step=5.0)
    if is_wanted("places", "region") or is_wanted("obligations", "region"):
        regions = (EACH_REGION, *regions_of(session().tables))
        help = "A region counts only what is collected from its towns."
        st.selectbox("Where", regions, None, _region_label, f"{form}_region", placeholder="The whole case", help=help)
    number("Fine per tonne", f"{form}_fine", "For each tonne short or over.", None, placeholder="None: it must be met")


def _add_obligation(tables: Tables, values: Values) -> Tables:
    cells = {column: values.get(column) for column in ("of", "fine", "region")}
    cells["counts"] = "+".join(values["counts"]) or "collected"
    if values["least"] is None and values["most"] is None:
        raise CaseError("An obligation needs a share; fill in At least or At most")
    if cells["region"] and (values["counts"] or cells["of"] == "collected"):
        raise CaseError("A region counts all that is collected, as a share of the tires that arise or are sold there")
    for side in ("least", "most"):
        if values[side] is not None:
            cells[f"at_{side}"] = round(values[side] / 100, 12)
    return editing.add_blank(tables, "obligations", values["name"], **cells)


_FORMS: dict[str, tuple[Callable[[str], None], Callable[[Tables, Values], Tables]]] = {
    "routes": (_route_fields, _add_route),
    "obligations": (_obligation_fields, _add_obligation),
    "facilities": (places.site_form, places.add_site),
}


def _add_tool(table: str) -> None:
    noun, form = noun_of(table), f"add_{table}"
    fields, add = _FORMS.get(table) or (partial(_copy_fields, table), partial(_add_copy, table))
    with popover(f"Add {with_article(noun)}", form, f"The other tables get rows for the new {noun}.", "add"):
        box: Any
        button: Any
        if table == "facilities":  # a site's fields follow its role, which a form would not show until it is sent
            box, button = st.container(width=480), st.button
        else:
            box, button = st.form(form, border=False), st.form_submit_button
        with box:
            st.text_input(f"Name of the new {noun}", key=f"{form}_name", help="Any text that is not yet in use.")
            fields(form)
            submit(f"Add the {noun}", form, add, button)
        refusal(form)


def _rename(table: str, _: Tables, values: Values) -> steps.Step:
    return steps.renaming(table, values["old"], values["new"])


def _remove(table: str, tables: Tables, values: Values) -> steps.Step | None:
    """Asks first, unless nothing else goes."""
    if editing.also_goes(tables, table, values["old"]):
        st.session_state.removing = table, values["old"], tables
        return None
    return steps.removal(table, values["old"])


def _ask(table: str, name: str, form: str) -> None:
    st.warning(md(f"Remove the {noun_of(table)} {name}? This goes or changes with it:"))
    bullets(editing.also_goes(session().tables, table, name))
    with st.container(horizontal=True):
        submit("Remove all of it", form, lambda *_: steps.removal(table, name), st.button)
        st.button("Keep it", on_click=st.session_state.pop, args=("removing",), help="Remove nothing.")


def change_tool(table: str) -> None:
    noun, form, state = noun_of(table), f"change_{table}", st.session_state
    asked, name, tables = state.get("removing", (None, "", None))
    box = popover(f"Rename or remove {with_article(noun)}", form, "The other tables follow.")
    with box:
        if asked == table and box.open and tables is session().tables:
            _ask(table, name, form)
            return
        if asked == table:
            del state["removing"]
        with st.form(form, border=False):
            st.selectbox(f"Which {noun}", names(session().tables, table), key=f"{form}_old", help="The one to change.")
            st.text_input("New name", key=f"{form}_new", help="Only for renaming.")
            with st.container(horizontal=True):
                submit("Rename", form, partial(_rename, table))
                submit("Remove", form, partial(_remove, table))
        refusal(form)


def name_tools(table: str, *more: Callable[[], None]) -> None:
    with st.container(horizontal=True):
        if table != "places":
            _add_tool(table)
        for tool in more:
            tool()
        if names(session().tables, table):
            change_tool(table)
