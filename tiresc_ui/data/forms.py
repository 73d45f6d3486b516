"""Forms that change a case's shape: add, rename, remove and scale."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from tiresc_core.case import editing
from tiresc_core.case.case import inputs_of
from tiresc_core.case.catalogue import ROLES as ROLE_NAMES
from tiresc_core.case.catalogue import TABLES, Tables
from tiresc_core.case.rows import names
from tiresc_core.case.scaling import INPUTS, choices_for, scale, selectable_keys
from tiresc_core.errors import CaseError
from tiresc_core.views.maps.layers import case_map
from tiresc_core.views.style import ROLES
from tiresc_core.workspace import Draft

from ..desk import desk
from ..widgets import map_view, md, say

_NOUNS = {"places": "town", "facilities": "site", "crm_options": "CRM option"}


def _noun(table: str) -> str:
    return _NOUNS.get(table) or str(TABLES[table].defines)


def _submit(
    label: str, form: str, edit: Callable[[Tables, dict[str, Any]], Tables | Draft], button: Any = st.form_submit_button
) -> None:
    """The edit runs before the page does, on the values of the widgets whose keys start with `form`."""

    def apply() -> None:
        values = {
            str(key)[len(form) + 1 :]: value
            for key, value in st.session_state.items()
            if str(key).startswith(f"{form}_")
        }
        try:
            edited = edit(desk().tables, values)
        except CaseError as error:
            st.session_state[f"refused {form}"] = f"{error}."
        else:
            desk().workspace.change(edited if isinstance(edited, Draft) else replace(desk().draft, tables=edited))
            st.toast("Done. Undo takes it back.")

    button(
        label,
        key=f"submit {form} {label}",
        on_click=apply,
        type="primary",
        help="Make this change. Undo takes it back.",
    )
    if refusal := st.session_state.pop(f"refused {form}", None):
        st.error(md(refusal))


def _site_fields(form: str) -> None:
    roles = ROLE_NAMES[1:] + ROLE_NAMES[:1]
    st.selectbox(
        "Role", roles, 1, lambda role: ROLES[role][1], f"{form}_role", help=TABLES["facilities"].field("role").help
    )
    st.number_input(
        "Opening cost",
        0.0,
        format="%g",
        key=f"{form}_cost",
        help="Paid once if the site opens, in the case's currency.",
    )
    help = "Tires for a centre or a factory, tonnes for a recycler. Set minimums afterwards, in the table."
    st.number_input(
        "Capacity per period", 0.0, value=1_000_000.0, step=100_000.0, format="%.0f", key=f"{form}_capacity", help=help
    )


def _add(table: str, tables: Tables, v: dict[str, Any]) -> Tables:
    if table == "scenarios":
        return editing.add_scenario(tables, v["name"], v["like"], v["percent"], v["probability"])
    if table == "facilities":
        return editing.add_site(tables, v["name"], v["role"], v["place"], v["cost"], v["capacity"])
    if not names(tables, table):
        return editing.add_blank(tables, table, v["name"], price=0.0, influence=0.0)
    return editing.add_copy(tables, table, v["name"], v["like"], v.get("percent", 0), free_tire="no")


def _add_form(table: str) -> None:
    form, existing = f"add_{table}", names(desk().tables, table)
    with st.form(form, border=False):
        st.text_input(f"Name of the new {_noun(table)}", key=f"{form}_name", help="Any text that is not yet in use.")
        if table == "facilities":
            help = "Where it stands. For a new town, click the map under Places."
            st.selectbox("Town", names(desk().tables, "places"), key=f"{form}_place", help=help)
            _site_fields(form)
        elif existing:
            st.selectbox(
                "As a copy of",
                existing,
                len(existing) - 1,
                key=f"{form}_like",
                help="Its rows in every table are copied.",
            )
            if table != "crm_options":
                st.number_input(
                    "With demand changed by (%)",
                    -100.0,
                    value=0.0,
                    step=5.0,
                    format="%g",
                    key=f"{form}_percent",
                    help="10 is a tenth more; −10 a tenth less.",
                )
        if table == "scenarios":
            help = "The other scenarios share the rest, in their present proportion."
            st.number_input("Probability", 0.01, 0.99, 0.2, 0.05, key=f"{form}_probability", help=help)
        _submit(f"Add the {_noun(table)}", form, lambda tables, values: _add(table, tables, values))


def name_tools(table: str) -> None:
    """Add, rename and remove, for the things that a table names."""
    noun, existing = _noun(table), names(desk().tables, table)
    with st.container(horizontal=True):
        if table != "places":
            with st.popover(
                f"Add a {noun}", icon=":material/add:", help=f"The other tables get rows for the new {noun}."
            ):
                _add_form(table)
        if not existing:
            return
        form = f"change_{table}"
        with st.popover(f"Rename or remove a {noun}", help="The other tables follow."), st.form(form, border=False):
            st.selectbox(
                f"Which {noun}",
                existing,
                key=f"{form}_old",
                help="A town is removed with its sites." if table == "places" else "The one to change.",
            )
            st.text_input("New name", key=f"{form}_new", help="Only for renaming.")
            with st.container(horizontal=True):
                _submit("Rename", form, lambda _, v: desk().draft.with_rename(table, v["old"], v["new"]))
                _submit("Remove", form, lambda tables, v: editing.remove(tables, table, v["old"]))


def scale_tool() -> None:
    with st.popover(
        "Change by a percentage", icon=":material/percent:", help="Such as freight +20%, for all of an input or a part."
    ):
        name = st.selectbox(
            "Input",
            list(INPUTS),
            4,
            lambda name: INPUTS[name].label,
            "scale_input",
            help="A group of columns, or a single one.",
        )
        target, form = INPUTS[name], f"scale_{name}"
        with st.form("scale", border=False):
            st.number_input(
                "Change (%)",
                -100.0,
                value=20.0,
                step=5.0,
                format="%g",
                key=f"{form}_percent",
                help="20 is a fifth more; −20 a fifth less.",
            )
            keys = selectable_keys(target)
            for key in keys:
                label = TABLES[target.columns[0][0]].field(key).label
                st.multiselect(
                    label,
                    choices_for(desk().tables, target, key),
                    key=f"{form}_{key}",
                    placeholder="All",
                    help="Change only these.",
                )
            _submit("Apply", form, lambda tables, v: scale(tables, target, v["percent"], {key: v[key] for key in keys}))


def _place(tables: Tables, v: dict[str, Any]) -> Tables:
    at = {"latitude": v["latitude"], "longitude": v["longitude"]}
    if v["like"] is None:
        tables = editing.add_blank(tables, "places", v["town"], **at)
    else:
        tables = editing.add_copy(tables, "places", v["town"], v["like"], **at)
    if v["kind"] == "Town":
        return tables
    town = names(tables, "places")[-1]
    return editing.add_site(tables, f"{town} {v['role']}", v["role"], town, v["cost"], v["capacity"])


def map_tool() -> None:
    """A click on the map places a new town, with or without a candidate site."""
    state, draft = st.session_state, desk().draft

    def clicked(latitude: float, longitude: float) -> None:
        state.update(new_latitude=round(latitude, 4), new_longitude=round(longitude, 4))

    spot: Any = state.get("new_latitude"), state.get("new_longitude")
    left, right = st.columns([5, 2])
    with left:
        say("Click the map to place a new town or candidate site.")
        map_view(
            case_map(inputs_of(draft.case or draft.loaded), None if None in spot else spot),
            "place_map",
            "430px",
            clicked,
        )
    with right:
        kind = st.segmented_control(
            "Add a",
            ["Town", "Candidate site"],
            default="Town",
            required=True,
            key="new_kind",
            help="A site comes with its own new town.",
        )
        for column, (name, limit) in zip(st.columns(2), (("latitude", 90.0), ("longitude", 180.0)), strict=True):
            column.number_input(
                name.capitalize(),
                -limit,
                limit,
                None,
                format="%.4f",
                key=f"new_{name}",
                help="Click the map, or type it.",
            )
        st.text_input("Name of the town", key="new_town", help="Any text that is not yet in use.")
        help = "Copies that town's demand and used tires. You can change them afterwards."
        st.selectbox("Demand like", names(desk().tables, "places"), None, key="new_like", placeholder="None", help=help)
        if kind != "Town":
            _site_fields("new")
        if None not in spot:
            _submit("Add it here", "new", _place, st.button)
