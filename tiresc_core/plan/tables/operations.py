"""The tables of what is made, moved and held in each period."""

import pandas as pd

from ...terms import ALL, FLOWS
from ..measures import capacity_use, movements, totals
from ..solved import Solved, plan_inputs
from .headers import EVERY_SCENARIO, money_unit, table_of


def flows(plan: Solved) -> pd.DataFrame:
    """Freight is not discounted. Where one flow serves all scenarios, it is expected over their freight factors."""
    rows = []
    for kind in FLOWS:
        for move in movements(plan, kind):
            tires, tonnes = (None, move.amount) if kind == "sales" else (move.amount, None)
            what = kind, move.run or EVERY_SCENARIO, move.period, move.product, move.start, move.end
            rows.append((*what, tires, tonnes, move.km, move.freight))
    numbers = ["Quantity (tires)", "Quantity (tonnes)", "Distance (km)", f"Freight cost ({money_unit(plan)})"]
    frame = pd.DataFrame(rows, columns=["Kind", "Scenario", "Period", "Product", "From", "To", *numbers])
    return frame.astype(dict.fromkeys(numbers, float))


def _side_by_side(plan: Solved, keys: dict[str, str], quantities: dict[str, str]) -> pd.DataFrame:
    """Several quantities with the same index, by scenario, period and `keys`. Both arguments give each its header."""
    inputs = plan_inputs(plan)
    runs = (ALL, *inputs.probability)
    sums = [totals(plan, quantity, "scenario", "period", *keys) for quantity in quantities]

    def in_case_order(key: tuple[str, ...]) -> tuple[int, int, list[str]]:
        run, period, *rest = key
        return runs.index(run), inputs.periods.index(period), rest

    rows = []
    for key in sorted(set().union(*sums), key=in_case_order):
        run, *rest = key
        amounts = [by_key.get(key, 0.0) for by_key in sums]
        rows.append((run or EVERY_SCENARIO, *rest, *amounts))
    return pd.DataFrame(rows, columns=["Scenario", "Period", *keys.values(), *quantities.values()])


def production(plan: Solved) -> pd.DataFrame:
    amounts = {"production": "Production (tires)", "stock": "Stock (tires)"}
    return _side_by_side(plan, {"factory": "Factory", "tire": "Tire"}, amounts)


def recycling(plan: Solved) -> pd.DataFrame:
    return _side_by_side(plan, {"recycler": "Recycler", "material": "Material"}, {"sales": "Output (tonnes)"})


def backlog(plan: Solved) -> pd.DataFrame:
    amounts = {"backlog": "Backlog (tires)", "surplus": "Surplus (tires)"}
    return _side_by_side(plan, {"customer": "Town", "tire": "Tire"}, amounts)


def material_surplus(plan: Solved) -> pd.DataFrame:
    return _side_by_side(plan, {"buyer": "Town", "material": "Material"}, {"material_surplus": "Surplus (tonnes)"})


def capacity(plan: Solved) -> pd.DataFrame:
    return table_of(
        capacity_use(plan),
        {
            "Site": lambda use: use.site,
            "Duty": lambda use: use.duty,
            "Scenario": lambda use: use.scenario,
            "Period": lambda use: use.period,
            "Unit": lambda use: use.unit,
            "Used (unit per period)": lambda use: use.amount,
            "Minimum (unit per period)": lambda use: use.least,
            "Capacity (unit per period)": lambda use: use.capacity,
            "Ceiling (unit per period)": lambda use: use.ceiling,
            "Stretch (unit per period)": lambda use: max(round(use.amount - use.capacity, 6), 0.0),
        },
    )
