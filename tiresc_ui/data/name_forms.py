"""Forms that add, rename and remove the things that a table names."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from tiresc_core.case.catalogue import RECOVERY, TABLES, Tables
from tiresc_core.case.edits import editing
from tiresc_core.case.edits.editing import noun_of, with_article
from tiresc_core.case.history import steps
from tiresc_core.case.rows import names
from tiresc_core.errors import CaseError

from ..session import session
from ..widgets import bullets, md
from . import places
from .forms import Values, number, popover, refusal, submit

_BASES = {"arising": "The used tires that arise", "collected": "The tires collected", "sold": "The tires sold"}


def _like(table: str, form: str, otherwise: str | None = None) -> None:
    existing, help = names(session().tables, table), "Its rows in every table are copied."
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


def _add_copy(table: str, tables: Tables, v: Values) -> Tables:
    if table == "scenarios":
        return editing.add_scenario(tables, v["name"], v["like"], v["percent"], v["probability"])
    if not names(tables, table):
        return editing.add_blank(tables, table, v["name"], price=0.0, influence=0.0)
    return editing.add_copy(tables, table, v["name"], v["like"], v.get("percent", 0), free_tire="no")


def _route_fields(form: str) -> None:
    spec, tires = TABLES["routes"], names(session().tables, "tires")
    if names(session().tables, "routes"):
        _like("routes", form, "None: use the fields below")
    st.selectbox("Counts as", RECOVERY, 1, key=f"{form}_counts", help=spec.field("counts_as").help)
    st.multiselect("Takes the tires", tires, tires, key=f"{form}_tires", help="Its plants take no others.")
    number("Treatment cost per tire", f"{form}_cost", spec.field("cost").help, least=None)


def _add_route(tables: Tables, v: Values) -> Tables:
    if v.get("like"):
        return editing.add_copy(tables, "routes", v["name"], v["like"])
    return editing.add_route(tables, v["name"], v["counts"], v["tires"], v["cost"])


def _obligation_fields(form: str) -> None:
    help = "The kinds of recovery that count together. Leave it empty to count all that is collected."
    st.multiselect("Counts", RECOVERY, key=f"{form}_counts", placeholder="All that is collected", help=help)
    help = TABLES["obligations"].field("of").help
    st.selectbox("As a share of", list(_BASES), format_func=_BASES.__getitem__, key=f"{form}_of", help=help)
    for column, side in zip(st.columns(2), ("least", "most"), strict=True):
        with column:
            help = "By mass, in every period. Afterwards the table can give each period its own."
            number(f"At {side} (%)", f"{form}_{side}", help, None, step=5.0)
    number("Fine per tonne", f"{form}_fine", "For each tonne short or over.", None, placeholder="None: it must be met")


def _add_obligation(tables: Tables, v: Values) -> Tables:
    shares = {f"at_{side}": round(v[side] / 100, 12) for side in ("least", "most") if v[side] is not None}
    if not shares:
        raise CaseError("An obligation needs a share; fill in At least or At most")
    counts = "+".join(v["counts"]) or "collected"
    return editing.add_blank(tables, "obligations", v["name"], counts=counts, of=v["of"], fine=v["fine"], **shares)


_FORMS: dict[str, tuple[Callable[[str], None], Callable[[Tables, Values], Tables]]] = {
    "routes": (_route_fields, _add_route),
    "obligations": (_obligation_fields, _add_obligation),
    "facilities": (places.site_form, places.add_site),
}


def _add_tool(table: str) -> None:
    noun, form = noun_of(table), f"add_{table}"
    fields, add = _FORMS.get(table) or (partial(_copy_fields, table), partial(_add_copy, table))
    with popover(f"Add {with_article(noun)}", form, f"The other tables get rows for the new {noun}.", "add"):
        is_plain = table != "facilities"  # a site's fields follow its role, which a form would not show
        with st.form(form, border=False) if is_plain else st.container(width=480):
            st.text_input(f"Name of the new {noun}", key=f"{form}_name", help="Any text that is not yet in use.")
            fields(form)
            submit(f"Add the {noun}", form, add, st.form_submit_button if is_plain else st.button)
        refusal(form)


def _remove(table: str, tables: Tables, v: Values) -> steps.Step | None:
    """Asks first, unless nothing else goes."""
    if editing.also_goes(tables, table, v["old"]):
        st.session_state.removing = table, v["old"], tables
        return None
    return steps.removal(table, v["old"])


def _ask(table: str, name: str, form: str) -> None:
    st.warning(md(f"Remove the {noun_of(table)} {name}? This goes or changes with it:"))
    bullets(editing.also_goes(session().tables, table, name))
    with st.container(horizontal=True):
        submit("Remove all of it", form, lambda *_: steps.removal(table, name), st.button)
        st.button("Keep it", on_click=st.session_state.pop, args=("removing",), help="Remove nothing.")


def _change_tool(table: str) -> None:
    noun, form, state = noun_of(table), f"change_{table}", st.session_state
    asked, name, tables = state.get("removing", (None, "", None))
    with (box := popover(f"Rename or remove {with_article(noun)}", form, "The other tables follow.")):
        if asked == table and box.open and tables is session().tables:
            _ask(table, name, form)
            return
        if asked == table:
            del state["removing"]
        with st.form(form, border=False):
            st.selectbox(f"Which {noun}", names(session().tables, table), key=f"{form}_old", help="The one to change.")
            st.text_input("New name", key=f"{form}_new", help="Only for renaming.")
            with st.container(horizontal=True):
                submit("Rename", form, lambda _, v: steps.renaming(table, v["old"], v["new"]))
                submit("Remove", form, partial(_remove, table))
        refusal(form)


def name_tools(table: str, *more: Callable[[], None]) -> None:
    with st.container(horizontal=True):
        if table != "places":
            _add_tool(table)
        for tool in more:
            tool()
        if names(session().tables, table):
            _change_tool(table)
