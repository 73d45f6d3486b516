"""A plan's result tables, with units in their headers."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ..terms import FLOWS, PROFIT_LINES
from .measures import capacity_use, decision, ends_are_sites, headline, totals
from .solved import Solved, goal_values, inputs_for, result_of, targets_of

GOAL_LABELS = {"profit": "Robust profit", "satisfaction": "Satisfaction", "distance": "Return distance"}
_EVERY = "(all)"


def money_unit(plan: Solved) -> str:
    return plan.case.currency or "money"


def goal_unit(currency: str, goal: str) -> str:
    return {"profit": currency or "money", "satisfaction": "share", "distance": "tire-km"}[goal]


def summary_row(plan: Solved) -> dict[str, Any]:
    figures, unit = headline(plan), money_unit(plan)
    return {
        "Status": plan.status,
        "Gap": plan.gap,
        "Goal score": plan.goal_score,
        f"Robust profit ({unit})": plan.robust_profit,
        f"Expected profit ({unit})": plan.expected_profit,
        "Satisfaction (share)": plan.satisfaction,
        "Collected (share)": figures.share_collected,
        "Return distance (tire-km)": plan.return_distance,
        "Distance per returned tire (km)": figures.km_per_tire,
        "Recycled (tonnes)": figures.tonnes,
        "Open sites": "; ".join(plan.open_facilities),
        "Options on": "; ".join(plan.active_options),
    }


def _summary(plan: Solved) -> pd.DataFrame:
    return pd.DataFrame([{"Case": plan.case.name, **summary_row(plan)}])


def _facilities(plan: Solved) -> pd.DataFrame:
    new = totals(plan, "supply", "centre") | totals(plan, "production", "factory")
    used = totals(plan, "collection", "centre") | totals(plan, "haul", "recycler")
    output = totals(plan, "sales", "recycler")
    rows = [
        (name, site.role, site.place, site.status, decision(plan, name),
         site.fixed_cost * (name in plan.open_facilities),
         new.get((name,), 0.0), used.get((name,), 0.0), output.get((name,), 0.0))
        for name, site in inputs_for(plan).facilities.items()
    ]  # fmt: skip
    paid = f"Opening cost paid ({money_unit(plan)})"
    amounts = ["Expected new (tires)", "Expected used (tires)", "Expected output (tonnes)"]
    return pd.DataFrame(rows, columns=["Site", "Role", "Town", "Status", "Decision", paid, *amounts])


def _options(plan: Solved) -> pd.DataFrame:
    rows = [
        (name, o.description, o.status, "on" if is_on else "off", o.influence, o.cost * is_on)
        for name, o in inputs_for(plan).options.items()
        for is_on in [name in plan.active_options]
    ]
    paid = f"Cost paid ({money_unit(plan)})"
    return pd.DataFrame(rows, columns=["Option", "Description", "Status", "Decision", "Influence (share)", paid])


def _flows(plan: Solved) -> pd.DataFrame:
    d, rows = inputs_for(plan), []
    for kind in FLOWS:
        for scenario, *ends, product, period, amount in result_of(plan).quantities[kind]:
            towns = (
                d.facilities[e].place if is_site else e for e, is_site in zip(ends, ends_are_sites(kind), strict=True)
            )
            amounts = (None, amount) if kind == "sales" else (amount, None)
            rows.append((kind, scenario or _EVERY, period, product, *ends, *amounts, d.km(*towns)))
    numbers = ["Quantity (tires)", "Quantity (tonnes)", "Distance (km)"]
    frame = pd.DataFrame(rows, columns=["Kind", "Scenario", "Period", "Product", "From", "To", *numbers])
    return frame.astype(dict.fromkeys(numbers, float))


def _side_by_side(plan: Solved, keys: dict[str, str], quantities: dict[str, str]) -> pd.DataFrame:
    """Several quantities with the same index, by scenario, period and `keys`."""
    sums = [totals(plan, quantity, "scenario", "period", *keys) for quantity in quantities]
    d = inputs_for(plan)
    order = {name: n for n, name in enumerate(("", *d.probability))}
    cells = sorted({key for found in sums for key in found}, key=lambda k: (order[k[0]], d.periods.index(k[1]), k[2:]))
    rows = [(key[0] or _EVERY, *key[1:], *(found.get(key, 0.0) for found in sums)) for key in cells]
    return pd.DataFrame(rows, columns=["Scenario", "Period", *keys.values(), *quantities.values()])


def _production(plan: Solved) -> pd.DataFrame:
    amounts = {"production": "Production (tires)", "stock": "Stock (tires)"}
    return _side_by_side(plan, {"factory": "Factory", "tire": "Tire"}, amounts)


def _recycling(plan: Solved) -> pd.DataFrame:
    return _side_by_side(plan, {"recycler": "Recycler", "material": "Material"}, {"sales": "Output (tonnes)"})


def _backlog(plan: Solved) -> pd.DataFrame:
    amounts = {"backlog": "Backlog (tires)", "surplus": "Surplus (tires)"}
    return _side_by_side(plan, {"customer": "Town", "tire": "Tire"}, amounts)


def _material_surplus(plan: Solved) -> pd.DataFrame:
    return _side_by_side(plan, {"buyer": "Town", "material": "Material"}, {"material_surplus": "Surplus (tonnes)"})


def _capacity(plan: Solved) -> pd.DataFrame:
    rows = [
        (*use[:4], use.unit, *use[4:8], max(round(use.amount - use.capacity, 6), 0.0)) for use in capacity_use(plan)
    ]
    amounts = [f"{name} (unit per period)" for name in ("Used", "Minimum", "Capacity", "Ceiling", "Stretch")]
    return pd.DataFrame(rows, columns=["Site", "Duty", "Scenario", "Period", "Unit", *amounts])


def _profit_lines(plan: Solved) -> pd.DataFrame:
    """No totals, so that a column's sum is right: by scenario its profit, and over all rows the expected profit."""
    lines, unit = result_of(plan).profit_lines, money_unit(plan)
    rows = [
        (scenario, label, lines[line][scenario], p * lines[line][scenario])
        for scenario, p in inputs_for(plan).probability.items()
        for line, label in PROFIT_LINES.items()
    ]
    return pd.DataFrame(rows, columns=["Scenario", "Line", f"Amount ({unit})", f"Amount × probability ({unit})"])


def _scenarios(plan: Solved) -> pd.DataFrame:
    profit, penalties, unit = plan.profit_by_scenario, result_of(plan).penalties, money_unit(plan)
    rows = [(s, p, profit[s], penalties[s]) for s, p in inputs_for(plan).probability.items()]
    return pd.DataFrame(rows, columns=["Scenario", "Probability", f"Profit ({unit})", f"Penalties, not cash ({unit})"])


def _goals(plan: Solved) -> pd.DataFrame:
    rows = []
    for goal, value in goal_values(plan).items():
        row: dict[str, Any] = {"Goal": GOAL_LABELS[goal], "Unit": goal_unit(plan.case.currency, goal), "Value": value}
        if plan.goal_score is not None:
            target = targets_of(plan)[goal]
            within, short, ahead = target.deviations(value)
            row |= {"Best level": target.best, "Worst level": target.worst, "Weight (share)": target.weight}
            row |= {"Gap (share)": target.gap(value), "Aspiration given up (share)": within}
            row |= {"Short of aspiration (share)": short, "Ahead of best (share)": ahead, "Score": target.score(value)}
        rows.append(row)
    return pd.DataFrame(rows)


RESULT_TABLES: dict[str, Callable[[Solved], pd.DataFrame]] = {
    build.__name__[1:]: build
    for build in (
        _summary,
        _facilities,
        _options,
        _flows,
        _production,
        _recycling,
        _backlog,
        _material_surplus,
        _capacity,
        _profit_lines,
        _scenarios,
        _goals,
    )
}
