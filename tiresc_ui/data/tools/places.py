"""Adding towns and sites: by name, or by a click on the map."""

from typing import Any, NamedTuple

import streamlit as st

from tiresc_core.case.case import inputs_of
from tiresc_core.case.catalogue import CLOSABLE_ROLES, RECYCLING, TABLES, Tables
from tiresc_core.case.edits import editing
from tiresc_core.case.rows import choices_of, column_by_name, names, records, settings_in, with_column
from tiresc_core.case.spelling import match
from tiresc_core.case.towns.gazetteer import CREDIT
from tiresc_core.case.towns.labels import described
from tiresc_core.case.towns.placing import Mention, Place, place_towns
from tiresc_core.errors import CaseError
from tiresc_core.views.maps.layers import case_map
from tiresc_core.views.style import ROLES

from ...session import session
from ...widgets import map_view, md, say
from .forms import Values, number, refusal, submit

_ROLES_OFFERED = ("collection", "warehouse", "hybrid", "recycling", "distribution", "factory")
_TOWN, _SITE = "Town", "Candidate site"


class _WithTown(NamedTuple):
    tables: Tables
    name: str  # of the town, in the case
    news: str  # what was matched


def _place(tables: Tables, mention: Mention) -> Place:
    placing = place_towns([mention], settings_in(tables).country, tables["places"])
    if mention in placing.unplaced:
        cause = placing.unplaced[mention].cause
        raise CaseError(cause[0].upper() + cause[1:])
    return placing.placed[mention]


def _cells_of(tables: Tables, place: Place) -> Values:
    """A case that names no regions gets none, so that its tables stay as short as they are."""
    cells: Values = {"latitude": place.town.latitude, "longitude": place.town.longitude}
    if any(column_by_name(tables, "places", "region").values()):
        cells["region"] = place.region
    return cells


def _with_town(tables: Tables, typed: str | None) -> _WithTown:
    if not typed:
        raise CaseError("A site needs a town; choose or type one")
    if known := match(typed, names(tables, "places")):
        return _WithTown(tables, known, "")
    place = _place(tables, Mention(typed))
    if not place.is_new:
        return _WithTown(tables, place.name, f"That is {place.name}, which the case has.")
    tables = editing.add_blank(tables, "places", place.name, **_cells_of(tables, place))
    return _WithTown(tables, names(tables, "places")[-1], f"Found {described(place.town)}. It is added to the towns.")


def _capacity_unit(role: str, route: str) -> str:
    if role != "recycling":
        return "tires"
    return "tonnes of output" if route == RECYCLING else "tonnes of tires"


def _site_fields(form: str, left: Any, right: Any) -> None:
    spec = TABLES["facilities"]
    with left:
        role = st.selectbox(
            "Role",
            _ROLES_OFFERED,
            format_func=lambda role: ROLES[role][1],
            key=f"{form}_role",
            help=spec.field("role").help,
        )
        route, routes = RECYCLING, choices_of(session().tables, "routes")
        if role == "recycling" and len(routes) > 1:
            route = st.selectbox("Route", routes, key=f"{form}_route", help=spec.field("route").help)
        is_existing = False
        if role in CLOSABLE_ROLES:
            is_existing = st.checkbox("We have it today", key=f"{form}_existing", help=spec.field("existing").help)
    with right:
        if is_existing:
            help = "Rent and staff for each period, in the case's currency. Closing the site saves it."
            number("Running cost", f"{form}_running", help, step=10_000.0)
        elif role != "factory":
            help = "Paid once if the site opens, in the case's currency."
            number("Opening cost", f"{form}_cost", help, step=10_000.0)
        unit = _capacity_unit(role, route)
        usual = 1_000_000.0 if unit == "tires" else 10_000.0
        help = "Per period. Set minimums and the rest afterwards, in the table."
        number(f"Capacity ({unit})", f"{form}_capacity {unit}", help, usual, step=usual / 10)


def _with_site(tables: Tables, name: str, town: str, values: Values) -> Tables:
    role = values["role"]
    route = values.get("route", RECYCLING) if role == "recycling" else RECYCLING
    capacity = values[f"capacity {_capacity_unit(role, route)}"]
    if not (role in CLOSABLE_ROLES and values.get("existing")):
        return editing.add_site(tables, name, role, town, values.get("cost", 0), capacity, route)
    tables = editing.add_site(tables, name, role, town, 0, capacity, route)
    site = names(tables, "facilities")[-1]
    tables = with_column(tables, "facilities", "existing", {site: "yes"})
    return with_column(tables, "facilities", "running_cost", {site: float(values.get("running", 0))})


def site_form(form: str) -> None:
    tables = session().tables
    help = "Choose one of the case's towns, or type another and it is looked up."
    typed = st.selectbox("Town", names(tables, "places"), key=f"{form}_place", help=help, accept_new_options=True)
    try:
        if news := _with_town(tables, typed).news:
            st.caption(md(news))
    except CaseError as error:
        st.error(md(f"{error}."))
    _site_fields(form, *st.columns(2))


def add_site(tables: Tables, values: Values) -> Tables:
    tables, town, _ = _with_town(tables, values["place"])
    return _with_site(tables, values["name"], town, values)


def _with_town_at_spot(tables: Tables, values: Values) -> Tables:
    point = values["latitude"], values["longitude"]
    if None in point:
        raise CaseError("The town has no position; click the map, or type its coordinates")
    cells = {"latitude": point[0], "longitude": point[1]}
    if any(column_by_name(tables, "places", "region").values()):
        cells["region"] = _place(tables, Mention(values["town"], point=point)).region
    if values["like"] is None:
        return editing.add_blank(tables, "places", values["town"], **cells)
    return editing.add_copy(tables, "places", values["town"], values["like"], **cells)


def _add_at_spot(tables: Tables, values: Values) -> Tables:
    town = None
    if values["kind"] == _SITE:
        town = match(values["town"], names(tables, "places")) or st.session_state.get("same_town")
    if town is None:
        tables = _with_town_at_spot(tables, values)
        town = names(tables, "places")[-1]
    if values["kind"] == _SITE:
        tables = _with_site(tables, f"{town} {values['role']}", town, values)
    st.session_state.update(new_town="", new_latitude=None, new_longitude=None, spot_news=None, is_spot_chosen=False)
    return tables


def _look_up_name() -> None:
    """A name finds its town, unless the planner has already chosen the spot."""
    state, tables = st.session_state, session().tables
    state.spot_news = state.same_town = None
    if state.get("is_spot_chosen") or not state.new_town.strip():
        return
    known = match(state.new_town, names(tables, "places"))
    if known is None:
        try:
            place = _place(tables, Mention(state.new_town))
        except CaseError as error:
            state.spot_news = st.warning, f"{error}."
            state.new_latitude = state.new_longitude = None
            return
        if place.is_new:
            state.spot_news = st.caption, f"Found {described(place.town)}. {CREDIT}"
            state.new_latitude, state.new_longitude = place.town.point
            return
        known = place.name
    row = next(row for row in records(tables, "places") if row["place"] == known)
    state.same_town = known
    state.spot_news = st.caption, f"That is {known}, which the case has."
    state.new_latitude, state.new_longitude = row["latitude"], row["longitude"]


def _spot_chosen() -> None:
    st.session_state.update(is_spot_chosen=True, spot_news=None, same_town=None)


def _map_clicked(latitude: float, longitude: float) -> None:
    st.session_state.update(new_latitude=round(latitude, 4), new_longitude=round(longitude, 4))
    _spot_chosen()


def _coordinate_field(name: str, limit: float) -> None:
    help = "Click the map, or type it."
    label = name.capitalize()
    st.number_input(label, -limit, limit, None, format="%.4f", key=f"new_{name}", help=help, on_change=_spot_chosen)


def _spot_form() -> None:
    help = "A site brings its town with it, if that is new."
    kind = st.segmented_control("Add a", [_TOWN, _SITE], default=_TOWN, required=True, key="new_kind", help=help)
    help = "It is looked up in any spelling or script. After a click on the map, any name will do."
    st.text_input("Name of the town", key="new_town", help=help, on_change=_look_up_name)
    with st.container():  # always there, so that the fields below keep their place and their state
        if news := st.session_state.get("spot_news"):
            show, text = news
            show(md(text))
    left, right = st.columns(2)
    with left:
        _coordinate_field("latitude", 90.0)
    with right:
        _coordinate_field("longitude", 180.0)
    help = "Copies that town's demand and used tires. You can change them afterwards."
    st.selectbox("Demand like", names(session().tables, "places"), None, key="new_like", placeholder="None", help=help)
    if kind == _SITE:
        _site_fields("new", st.container(), st.container())
    submit("Add it here", "new", _add_at_spot, st.button)
    refusal("new")


def map_tool() -> None:
    """A name or a click on the map places a new town, with or without a candidate site."""
    draft = session().draft
    spot: Any = st.session_state.get("new_latitude"), st.session_state.get("new_longitude")
    left, right = st.columns([5, 2])
    with left:
        say("Type a town's name or click the map, to place a new town or candidate site.")
        page = case_map(inputs_of(draft.case or draft.loaded), None if None in spot else spot)
        map_view(page, "place_map", "430px", _map_clicked)
    with right:
        _spot_form()
