"""The parts of the Network page: the filtered map, and the decisions with their controls."""

from functools import partial

import streamlit as st

from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.rows import records, with_column
from tiresc_core.plan.measures import decision
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import inputs_for
from tiresc_core.views.maps.layers import plan_map
from tiresc_core.views.style import ROLES
from tiresc_core.words import percent, short

from ..desk import desk
from ..widgets import bound, map_view, md

_CHOICES = {"optional": "Solver", "open": "Open", "closed": "Closed", "on": "On", "off": "Off"}
_KIND_NAMES = {"supply": "Supply", "delivery": "Delivery", "collection": "Returns", "haul": "Haul", "sales": "Material"}
_MOST_LISTED = 60


def filtered_map(plan: Plan) -> None:
    map_view(plan_map(plan), "network_map", "max(360px, 100vh - 225px)")


def _force(table: str, name: str, status: str) -> None:
    desk().workspace.edit(with_column(desk().tables, table, "status", {name: status}))


def _row(table: str, name: str, about: str, outcome: str, status: str | None) -> None:
    text, control = st.columns([1.15, 1], gap=None, vertical_alignment="center")
    colour = "blue" if outcome in ("open", "converted", "on") else "gray"
    text.markdown(f"**{md(name)}** :{colour}-badge[{outcome}]  \n:small[:gray[{md(about)}]]")
    options = {"options": TABLES[table].field("status").choices, "format_func": _CHOICES.get, "required": True}
    help = "Leave it to the solver, or force it."
    label, apply = md(f"Decision on {name}"), partial(_force, table, name)
    bound(
        control.segmented_control,
        label,
        f"force {table} {name}",
        status or "optional",
        apply,
        label_visibility="collapsed",
        help=help,
        **options,
    )


def decisions(plan: Plan | None) -> None:
    """Drawn from the edited data, so that a forced decision can be released even when there is no plan."""
    tables = desk().tables
    left, right = st.columns(2, gap="medium")
    with left:
        st.subheader(
            "Sites",
            anchor=False,
            help="Solver leaves the decision to the optimisation. Open and Closed force it. "
            "To open a distribution centre is to convert it, so that it takes returns too.",
        )
        sites = [site for site in records(tables, "facilities") if site["role"] in ROLES and site["role"] != "factory"]
        if len(sites) > _MOST_LISTED:
            picked = st.multiselect(
                "Sites to list", [s["facility"] for s in sites], help="With none picked, the open ones are listed."
            )
            sites = [site for site in sites if site["facility"] in (picked or (plan.open_facilities if plan else ()))]
        for site in sites:
            name, known = site["facility"], inputs_for(plan).facilities if plan else {}
            step = "Converting" if site["role"] == "distribution" else "Opening"
            about = f"{step} costs {short(site['fixed_cost'] or 0)}"
            _row(
                "facilities", name, about, decision(plan, name) if plan and name in known else "no plan", site["status"]
            )
    with right:
        options = records(tables, "crm_options")
        if options:
            st.subheader(
                "CRM options",
                anchor=False,
                help="Programmes that bring used tires back. Leave each to the solver, or force it on or off.",
            )
        for option in options:
            name = option["option"]
            about = option["description"] or f"Influence {percent(option['influence'] or 0)}"
            _row(
                "crm_options",
                name,
                about,
                ("on" if name in plan.active_options else "off") if plan else "no plan",
                option["status"],
            )
    st.page_link(
        "pages/sensitivity.py",
        label="Why is a site open or closed? See what reversing each decision does.",
        icon=":material/help:",
    )
