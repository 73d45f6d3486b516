"""Adding towns and sites: by name, or by a click on the map."""

from typing import Any

import streamlit as st

from tiresc_core.case.case import inputs_of
from tiresc_core.case.catalogue import RECYCLING, TABLES, Tables
from tiresc_core.case.catalogue import ROLES as ROLE_NAMES
from tiresc_core.case.edits import editing
from tiresc_core.case.rows import choices_of, names
from tiresc_core.case.spelling import match
from tiresc_core.case.towns.gazetteer import CREDIT, Town
from tiresc_core.case.towns.locate import look_up_for
from tiresc_core.case.towns.search import described
from tiresc_core.errors import CaseError
from tiresc_core.views.maps.layers import case_map
from tiresc_core.views.style import ROLES

from ..session import session
from ..widgets import map_view, md, say
from .forms import Values, number, refusal, submit

_SAME_TOWN = 0.06  # degrees: about 6 km


def _find(tables: Tables, name: str) -> Town:
    found, refused = look_up_for(tables, [name])
    if name in refused:
        raise CaseError(refused[name][0].upper() + refused[name][1:])
    return found[name]


def _already_there(tables: Tables, town: Town) -> str | None:
    """The case's own name for a town that was typed in another spelling."""
    near = (
        name
        for name, latitude, longitude, *_ in tables["places"]
        if None not in (latitude, longitude)
        and max(abs(latitude - town.latitude), abs(longitude - town.longitude)) < _SAME_TOWN
    )
    return next(near, None)


def _with_town(tables: Tables, typed: str | None) -> tuple[Tables, str, str]:
    """The tables with this town in them, its name there, and what was matched."""
    if not typed:
        raise CaseError("A site needs a town; choose or type one")
    if known := match(typed, names(tables, "places")):
        return tables, known, ""
    town = _find(tables, typed)
    if known := _already_there(tables, town):
        return tables, known, f"That is {known}, which the case has."
    tables = editing.add_blank(tables, "places", typed, latitude=town.latitude, longitude=town.longitude)
    return tables, names(tables, "places")[-1], f"Found {described(town)}. It is added to the towns."


def _unit(role: str, route: str) -> str:
    return "tires" if role != "recycling" else "tonnes of output" if route == RECYCLING else "tonnes of tires"


def _site_fields(form: str, left: Any, right: Any) -> None:
    tables, spec, roles = session().tables, TABLES["facilities"], ROLE_NAMES[1:] + ROLE_NAMES[:1]
    role = left.selectbox("Role", roles, 1, lambda role: ROLES[role][1], f"{form}_role", help=spec.field("role").help)
    route, routes = RECYCLING, choices_of(tables, "routes")
    if role == "recycling" and len(routes) > 1:
        route = left.selectbox("Route", routes, key=f"{form}_route", help=spec.field("route").help)
    unit = _unit(role, route)
    usual = 1_000_000.0 if unit == "tires" else 10_000.0
    with right:
        if role != "factory":
            help = "Paid once if the site opens, in the case's currency."
            number("Opening cost", f"{form}_cost", help, step=10_000.0)
        help = "Per period. Set minimums and the rest afterwards, in the table."
        number(f"Capacity ({unit})", f"{form}_capacity {unit}", help, usual, step=usual / 10)


def _add(tables: Tables, name: str, town: str, v: Values) -> Tables:
    route = v.get("route", RECYCLING) if v["role"] == "recycling" else RECYCLING
    unit = _unit(v["role"], route)
    return editing.add_site(tables, name, v["role"], town, v.get("cost", 0), v[f"capacity {unit}"], route)


def site_form(form: str) -> None:
    tables, help = session().tables, "Choose one of the case's towns, or type another and it is looked up."
    typed = st.selectbox("Town", names(tables, "places"), key=f"{form}_place", help=help, accept_new_options=True)
    try:
        if matched := _with_town(tables, typed)[2]:
            st.caption(md(matched))
    except CaseError as error:
        st.error(md(f"{error}."))
    _site_fields(form, *st.columns(2))


def add_site(tables: Tables, v: Values) -> Tables:
    tables, town, _ = _with_town(tables, v["place"])
    return _add(tables, v["name"], town, v)


def _place(tables: Tables, v: Values) -> Tables:
    at, town = {"latitude": v["latitude"], "longitude": v["longitude"]}, None
    if v["kind"] != "Town":
        town = match(v["town"], names(tables, "places")) or st.session_state.get("same_town")
    if town is None:
        if None in at.values():
            raise CaseError("The town has no position; click the map, or type its coordinates")
        if v["like"] is None:
            tables = editing.add_blank(tables, "places", v["town"], **at)
        else:
            tables = editing.add_copy(tables, "places", v["town"], v["like"], **at)
        town = names(tables, "places")[-1]
    if v["kind"] != "Town":
        tables = _add(tables, f"{town} {v['role']}", town, v)
    st.session_state.update(new_town="", new_latitude=None, new_longitude=None, spot_news=None, is_spot_chosen=False)
    return tables


def _look_up() -> None:
    """A name finds its town, unless the planner has already chosen the spot."""
    state, tables = st.session_state, session().tables
    state.spot_news = state.same_town = None
    if state.get("is_spot_chosen") or not state.new_town.strip():
        return
    at: tuple[Any, ...] = None, None
    try:
        if known := match(state.new_town, names(tables, "places")):
            state.same_town = known
        else:
            town = _find(tables, state.new_town)
            state.same_town, at = _already_there(tables, town), (town.latitude, town.longitude)
            state.spot_news = st.caption, f"Found {described(town)}. {CREDIT}"
    except CaseError as error:
        state.spot_news = st.warning, f"{error}."
    if known := state.same_town:
        at = next(row[1:3] for row in tables["places"] if row[0] == known)
        state.spot_news = st.caption, f"That is {known}, which the case has."
    state.new_latitude, state.new_longitude = at


def map_tool() -> None:
    """A name or a click on the map places a new town, with or without a candidate site."""
    state, draft = st.session_state, session().draft

    def chosen() -> None:
        state.update(is_spot_chosen=True, spot_news=None, same_town=None)

    def clicked(latitude: float, longitude: float) -> None:
        state.update(new_latitude=round(latitude, 4), new_longitude=round(longitude, 4))
        chosen()

    spot: Any = state.get("new_latitude"), state.get("new_longitude")
    left, right = st.columns([5, 2])
    with left:
        say("Type a town's name or click the map, to place a new town or candidate site.")
        page = case_map(inputs_of(draft.case or draft.loaded), None if None in spot else spot)
        map_view(page, "place_map", "430px", clicked)
    with right:
        help = "A site brings its town with it, if that is new."
        kinds = ["Town", "Candidate site"]
        kind = st.segmented_control("Add a", kinds, default="Town", required=True, key="new_kind", help=help)
        help = "It is looked up in any spelling or script. After a click on the map, any name will do."
        st.text_input("Name of the town", key="new_town", help=help, on_change=_look_up)
        with st.container():
            if news := state.get("spot_news"):
                news[0](md(news[1]))
        for column, (name, limit) in zip(st.columns(2), (("latitude", 90.0), ("longitude", 180.0)), strict=True):
            options: Values = {"format": "%.4f", "help": "Click the map, or type it.", "on_change": chosen}
            column.number_input(name.capitalize(), -limit, limit, None, key=f"new_{name}", **options)
        help = "Copies that town's demand and used tires. You can change them afterwards."
        st.selectbox(
            "Demand like", names(session().tables, "places"), None, key="new_like", placeholder="None", help=help
        )
        if kind != "Town":
            _site_fields("new", st.container(), st.container())
        submit("Add it here", "new", _place, st.button)
        refusal("new")
