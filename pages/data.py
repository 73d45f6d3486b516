"""Every input of the case, grouped as a manager thinks."""

import streamlit as st

from tiresc_core.views.summary import recommendation
from tiresc_ui import levels, shell, status
from tiresc_ui.data import exchange, forms
from tiresc_ui.data.editors import grid_editor, settings_editor, table_editor
from tiresc_ui.widgets import lazy_tabs, say


def named(table: str) -> None:
    table_editor(table)
    forms.name_tools(table)


def prices() -> None:
    named("tires")
    named("materials")


def sites() -> None:
    named("facilities")
    table_editor("capacities")


def demand() -> None:
    for column, table in zip(st.columns(2, gap="medium"), ("scenarios", "periods"), strict=True):
        with column:
            named(table)
    grid_editor("tire_demand")
    grid_editor("material_demand")


def returns() -> None:
    named("crm_options")
    grid_editor("used_tires")
    table_editor("yields")


def goals() -> None:
    table_editor("goals")
    levels.payoff_section()


def places() -> None:
    forms.map_tool()
    named("places")
    table_editor("distances")


shell.enter()
outcome = status.banners()
say(recommendation(outcome.plan, outcome.today) if outcome else "There is no plan to show.")
exchange.case_warnings()
with st.container(horizontal=True):
    forms.scale_tool()
    exchange.changes_tool()
    exchange.origin_tool()
lazy_tabs(
    "data_tab",
    {
        "Prices and costs": prices,
        "Sites and capacities": sites,
        "Demand and scenarios": demand,
        "Used tires and CRM": returns,
        "Goals": goals,
        "Places": places,
        "Settings": settings_editor,
        "Import, export": exchange.files_section,
    },
)
