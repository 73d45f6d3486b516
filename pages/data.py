"""Every input of the case, grouped as a manager thinks."""

from collections.abc import Callable

import streamlit as st

from tiresc_core.case.case import tables_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.views.summary import recommendation
from tiresc_ui import levels, shell, status
from tiresc_ui.data import exchange
from tiresc_ui.data.changes import changes_tool
from tiresc_ui.data.confirm import confirm_section
from tiresc_ui.data.editors import heading, is_narrow, table_editor
from tiresc_ui.data.name_forms import name_tools
from tiresc_ui.data.percent import scale_tool
from tiresc_ui.data.places import map_tool
from tiresc_ui.data.quantities import grid_editor
from tiresc_ui.data.settings import settings_editor
from tiresc_ui.data.table_import import bring_section
from tiresc_ui.session import session
from tiresc_ui.start.tools import roads_tool, suggest_tool
from tiresc_ui.widgets import lazy_tabs, new_view, say


def named(table: str) -> None:
    with st.container():  # so that the tools keep their place, however many grids there are
        if session().tables[table]:
            table_editor(table)
        else:
            heading(TABLES[table].label)
            say(f"{TABLES[table].help} This case has none.", "quiet")
    name_tools(table)


def seldom_used(table: str) -> None:
    spec, key = TABLES[table], f"show_{table}"
    if session().tables[table] or st.toggle(f"Show {spec.label[0].lower()}{spec.label[1:]}", key=key, help=spec.help):
        table_editor(table)


def prices() -> None:
    named("tires")
    named("materials")


def sites() -> None:
    table_editor("facilities", tools=lambda: name_tools("facilities", suggest_tool))
    table_editor("capacities")
    seldom_used("site_limits")


def demand() -> None:
    tables = "scenarios", "periods"
    boxes = st.columns(2, gap="medium") if is_narrow("scenarios") else [st.container() for _ in tables]
    for box, table in zip(boxes, tables, strict=True):
        with box:
            named(table)
    grid_editor("tire_demand")
    grid_editor("material_demand")


def returns() -> None:
    named("crm_options")
    seldom_used("beta_response")
    grid_editor("used_tires")
    if not session().tables["routes"]:
        table_editor("yields")


def routes() -> None:
    named("routes")
    if session().tables["routes"]:
        table_editor("yields")
    named("obligations")


def goals() -> None:
    table_editor("goals")
    levels.payoff_section()


def places() -> None:
    map_tool()
    named("places")
    with st.container():
        table_editor("distances")
    roads_tool()


shell.enter()
outcome = status.banners()
say(recommendation(outcome.plan, outcome.today) if outcome else "There is no plan to show.")
exchange.case_warnings()
with st.container(horizontal=True):
    scale_tool()
    changes_tool()
    exchange.origin_tool()
tabs: dict[str, Callable[[], object]] = {
    "Prices and costs": prices,
    "Sites": sites,
    "Demand and scenarios": demand,
    "Used tires and CRM": returns,
    "Routes and law": routes,
    "Goals": goals,
    "Places": places,
    "Settings": settings_editor,
    "Bring my table": bring_section,
    "Import, export": exchange.files_section,
}
if tables_of(session().draft.loaded)["assumed"]:
    tabs = {"Values to confirm": confirm_section, **tabs}
elif session().tables["assumed"]:
    tabs["Values to confirm"] = confirm_section
state = st.session_state
if state.get("data_tabs", list(tabs)) != list(tabs):  # with a tab more or less they start afresh, at the first
    new_view()
    if (chosen := state.get("data_tab")) in tabs:
        state.data_tab = chosen
state.data_tabs = list(tabs)
lazy_tabs("data_tab", tabs)
