"""The tables of what is decided once: sites, their timing, CRM options and zones."""

import pandas as pd

from .. import measures
from ..measures import totals
from ..solved import Solved, plan_inputs
from .headers import money_unit, table_of

ALWAYS_RUNS = "always runs"  # the status of a factory, which is no decision


def facilities(plan: Solved) -> pd.DataFrame:
    sites, unit = plan_inputs(plan).facilities, money_unit(plan)
    new_tires = totals(plan, "supply", "centre") | totals(plan, "production", "factory")
    used_tires = totals(plan, "collection", "centre") | totals(plan, "haul", "recycler")
    output = totals(plan, "sales", "recycler")
    opening_costs = {opening.site: opening.cost for opening in measures.openings(plan)}
    closing_costs = {closing.site: closing.cost for closing in measures.closings(plan)}
    return table_of(
        sites,
        {
            "Site": lambda name: name,
            "Role": lambda name: sites[name].role,
            "Town": lambda name: sites[name].place,
            "Status": lambda name: ALWAYS_RUNS if sites[name].role == "factory" else str(sites[name].status),
            "Decision": lambda name: measures.decision(plan, name),
            f"Opening cost paid ({unit})": lambda name: opening_costs.get(name, 0.0),
            "Expected new (tires)": lambda name: new_tires.get((name,), 0.0),
            "Expected used (tires)": lambda name: used_tires.get((name,), 0.0),
            "Expected output (tonnes)": lambda name: output.get((name,), 0.0),
            "Opens in": plan.opens_in.get,
            "Route": lambda name: sites[name].route if sites[name].role == "recycling" else None,
            "Closes in": plan.closes_in.get,
            f"Closing cost paid ({unit})": closing_costs.get,
        },
    )


def options(plan: Solved) -> pd.DataFrame:
    terms, active, unit = plan_inputs(plan).options, plan.active_options, money_unit(plan)
    return table_of(
        terms,
        {
            "Option": lambda name: name,
            "Description": lambda name: terms[name].description,
            "Status": lambda name: str(terms[name].status),
            "Decision": lambda name: "on" if name in active else "off",
            "Influence (share)": measures.influences(plan).get,
            f"Cost paid ({unit})": lambda name: terms[name].cost if name in active else 0.0,
            f"Running cost paid ({unit} per period)": lambda name: terms[name].running_cost if name in active else 0.0,
        },
    )


def openings(plan: Solved) -> pd.DataFrame:
    unit = money_unit(plan)
    return table_of(
        measures.openings(plan),
        {
            "Period": lambda opening: opening.period,
            "Site": lambda opening: opening.site,
            "Role": lambda opening: opening.role,
            "Town": lambda opening: opening.town,
            "Route": lambda opening: opening.route,
            f"Opening cost ({unit})": lambda opening: opening.cost,
            f"Running cost ({unit} per period)": lambda opening: opening.running_cost,
        },
    )


def closings(plan: Solved) -> pd.DataFrame:
    unit = money_unit(plan)
    return table_of(
        measures.closings(plan),
        {
            "Period": lambda closing: closing.period,
            "Site": lambda closing: closing.site,
            "Role": lambda closing: closing.role,
            "Town": lambda closing: closing.town,
            f"Closing cost ({unit})": lambda closing: closing.cost,
            f"Running cost saved ({unit} per period)": lambda closing: closing.running_cost,
        },
    )


def zones(plan: Solved) -> pd.DataFrame:
    return table_of(
        measures.zones(plan),
        {
            "Town": lambda zone: zone.town,
            "Period": lambda zone: zone.period,
            "New tires from": lambda zone: zone.delivered_by,
            "Used tires to": lambda zone: zone.collected_by,
        },
    )
