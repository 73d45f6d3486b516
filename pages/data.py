"""Every input of the case, grouped as a manager thinks."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from tiresc_core.case.case import tables_of
from tiresc_core.case.catalogue import SETTINGS, TABLES
from tiresc_core.views.summary import recommendation
from tiresc_core.words import uncapitalised
from tiresc_ui import levels, shell, status
from tiresc_ui.data import exchange
from tiresc_ui.data.changes import changes_tool
from tiresc_ui.data.confirm import confirm_section, leave_ranking
from tiresc_ui.data.features import directions, features_tool, is_wanted
from tiresc_ui.data.grids.columns import SCHEME_FEES
from tiresc_ui.data.grids.editors import heading, is_narrow, part_editor, table_editor
from tiresc_ui.data.grids.quantities import grid_editor
from tiresc_ui.data.grids.settings import setting_inputs, settings_editor
from tiresc_ui.data.grids.what_ifs import what_ifs_editor
from tiresc_ui.data.table_import import bring_section
from tiresc_ui.data.tools.name_forms import name_tools
from tiresc_ui.data.tools.percent import scale_tool
from tiresc_ui.data.tools.places import map_tool
from tiresc_ui.data.tools.regions import regions_tool
from tiresc_ui.session import session
from tiresc_ui.start.tools import roads_tool, suggest_tool
from tiresc_ui.widgets import lazy_tabs, new_view, say

Tabs = dict[str, Callable[[], object]]


def named(table: str, *more_tools: Callable[[], None]) -> None:
    with st.container():  # so that the tools keep their place, however many grids there are
        if session().tables[table]:
            table_editor(table)
        else:
            heading(TABLES[table].label)
            say(f"{TABLES[table].help} This case has none.", "quiet")
    name_tools(table, *more_tools)


def seldom_used(table: str) -> None:
    spec = TABLES[table]
    if session().tables[table] or st.toggle(f"Show {uncapitalised(spec.label)}", key=f"show_{table}", help=spec.help):
        table_editor(table)


def prices() -> None:
    named("tires")
    named("materials")


def sites() -> None:
    table_editor("facilities", tools=lambda: name_tools("facilities", suggest_tool))
    table_editor("capacities")
    seldom_used("site_limits")


def demand() -> None:
    boxes = st.columns(2, gap="medium") if is_narrow("scenarios") else [st.container(), st.container()]
    for box, table in zip(boxes, ("scenarios", "periods"), strict=True):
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


def scheme() -> None:
    heading(SCHEME_FEES.title)
    part_editor("tires", SCHEME_FEES)
    setting_inputs([SETTINGS["compliance_today"], SETTINGS["compliance"]])


def routes_and_law() -> None:
    with st.container():
        if is_wanted("tires", "scheme_fee"):
            scheme()
    named("routes")
    if session().tables["routes"]:
        table_editor("yields")
    named("obligations")


def freight() -> None:
    say(f"The flows. {TABLES['tariffs'].field('flow').help}", "quiet")
    say("To paste rows, click the first free cell, press Esc to close its list, and paste.", "quiet")
    for table in ("tariffs", "shipments"):
        with st.container():
            if is_wanted(table):
                table_editor(table)


def goals() -> None:
    table_editor("goals")
    levels.payoff_section()


def places() -> None:
    map_tool()
    named("places", regions_tool)
    with st.container():
        table_editor("distances")
    roads_tool()


def tabs_of_case() -> Tabs:
    tabs: Tabs = {
        "Prices and costs": prices,
        "Sites": sites,
        "Demand and scenarios": demand,
        "Used tires and CRM": returns,
        "Routes and law": routes_and_law,
    }
    if is_wanted("tariffs") or is_wanted("shipments"):
        tabs["Freight"] = freight
    tabs |= {"Goals": goals, "Places": places, "Settings": settings_editor}
    if is_wanted("what_ifs"):
        tabs["What-ifs"] = what_ifs_editor
    tabs |= {"Bring my table": bring_section, "Import, export": exchange.files_section}
    if tables_of(session().draft.loaded)["assumed"]:
        return {"Values to confirm": confirm_section, **tabs}
    if session().tables["assumed"]:  # at the end, so that no tab moves while the planner works
        tabs["Values to confirm"] = confirm_section
    return tabs


def keep_open_tab(labels: list[str]) -> None:
    """With a tab more or less, Streamlit starts them afresh at the first, unless the choice is set again."""
    state = st.session_state
    if state.get("data_tabs", labels) != labels:
        new_view()
        if (chosen := state.get("data_tab")) in labels:
            state.data_tab = chosen
    state.data_tabs = labels


def draw_tab(label: str, draw: Callable[[], object]) -> None:
    if draw is not confirm_section:
        leave_ranking()
    directions(label)
    draw()


shell.enter()
outcome = status.banners()
say(recommendation(outcome.plan, outcome.today) if outcome else "There is no plan to show.")
exchange.case_warnings()
with st.container(horizontal=True):
    scale_tool()
    features_tool()
    changes_tool()
    exchange.origin_tool()
tabs = tabs_of_case()
keep_open_tab(list(tabs))
lazy_tabs("data_tab", {label: partial(draw_tab, label, draw) for label, draw in tabs.items()})
