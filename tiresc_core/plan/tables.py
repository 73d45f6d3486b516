"""A plan's result tables, with units in their headers."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ..terms import FLOWS, PROFIT_LINES
from .measures import (
    alerts,
    capacity_use,
    cash_by_line,
    cash_flow,
    co2_by_source,
    decision,
    expected_lines,
    has_masses,
    headline,
    influences,
    openings,
    route_flows,
    standings,
    totals,
    unsold_output,
)
from .measures.flows import lengths
from .solved import Solved, case_warnings, goal_values, plan_inputs, result_of, solver_notes, targets_of

GOAL_LABELS = {"profit": "Robust profit", "satisfaction": "Satisfaction", "distance": "Return distance"}
ALWAYS_RUNS = "always runs"  # the status of a factory, which is no decision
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


def summary_end(plan: Solved) -> dict[str, Any]:
    """The columns that end a summary. Programs may count on the positions of those before them."""
    return {
        "Openings": "; ".join(f"{opening.site} ({opening.period})" for opening in openings(plan)),
        "Tires returned for one free tire": plan.beta,
        "CO₂ emitted (tonnes)": plan.co2_emitted,
        "CO₂ avoided (tonnes)": plan.co2_avoided,
        "Notes": " | ".join(plan.notes),
    }


def _summary(plan: Solved) -> pd.DataFrame:
    return pd.DataFrame([{"Case": plan.case.name, **summary_row(plan), **summary_end(plan)}])


def _facilities(plan: Solved) -> pd.DataFrame:
    new = totals(plan, "supply", "centre") | totals(plan, "production", "factory")
    used = totals(plan, "collection", "centre") | totals(plan, "haul", "recycler")
    output = totals(plan, "sales", "recycler")
    rows = [
        (name, site.role, site.place, ALWAYS_RUNS if site.role == "factory" else site.status, decision(plan, name),
         site.fixed_cost * (name in plan.open_facilities),
         new.get((name,), 0.0), used.get((name,), 0.0), output.get((name,), 0.0),
         plan.opens_in.get(name), site.route if site.role == "recycling" else None)
        for name, site in plan_inputs(plan).facilities.items()
    ]  # fmt: skip
    paid = f"Opening cost paid ({money_unit(plan)})"
    amounts = ["Expected new (tires)", "Expected used (tires)", "Expected output (tonnes)"]
    return pd.DataFrame(
        rows, columns=["Site", "Role", "Town", "Status", "Decision", paid, *amounts, "Opens in", "Route"]
    )


def _options(plan: Solved) -> pd.DataFrame:
    influence, unit = influences(plan), money_unit(plan)
    rows = [
        (
            name,
            o.description,
            o.status,
            "on" if is_on else "off",
            influence[name],
            o.cost * is_on,
            o.running_cost * is_on,
        )
        for name, o in plan_inputs(plan).options.items()
        for is_on in [name in plan.active_options]
    ]
    paid = f"Cost paid ({unit})", f"Running cost paid ({unit} per period)"
    return pd.DataFrame(rows, columns=["Option", "Description", "Status", "Decision", "Influence (share)", *paid])


def _flows(plan: Solved) -> pd.DataFrame:
    rows = []
    for kind in FLOWS:
        km = lengths(plan, kind)
        for scenario, start, end, product, period, amount in result_of(plan).quantities[kind]:
            amounts = (None, amount) if kind == "sales" else (amount, None)
            rows.append((kind, scenario or _EVERY, period, product, start, end, *amounts, km[start, end]))
    numbers = ["Quantity (tires)", "Quantity (tonnes)", "Distance (km)"]
    frame = pd.DataFrame(rows, columns=["Kind", "Scenario", "Period", "Product", "From", "To", *numbers])
    return frame.astype(dict.fromkeys(numbers, float))


def _side_by_side(plan: Solved, keys: dict[str, str], quantities: dict[str, str]) -> pd.DataFrame:
    """Several quantities with the same index, by scenario, period and `keys`."""
    sums = [totals(plan, quantity, "scenario", "period", *keys) for quantity in quantities]
    d = plan_inputs(plan)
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
        (scenario, PROFIT_LINES[line], lines[line][scenario], p * lines[line][scenario])
        for scenario, p in plan_inputs(plan).probability.items()
        for line in expected_lines(plan)
    ]
    return pd.DataFrame(rows, columns=["Scenario", "Line", f"Amount ({unit})", f"Amount × probability ({unit})"])


def _scenarios(plan: Solved) -> pd.DataFrame:
    profit, penalties, unit = plan.profit_by_scenario, result_of(plan).penalties, money_unit(plan)
    rows = [(s, p, profit[s], penalties[s]) for s, p in plan_inputs(plan).probability.items()]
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


def _openings(plan: Solved) -> pd.DataFrame:
    unit = money_unit(plan)
    costs = [f"Opening cost ({unit})", f"Running cost ({unit} per period)"]
    rows = [opening[:7] for opening in openings(plan)]
    return pd.DataFrame(rows, columns=["Period", "Site", "Role", "Town", "Route", *costs])


def _routes(plan: Solved) -> pd.DataFrame:
    rows = [(*flow[:3], flow.tonnes if has_masses(plan) else None) for flow in route_flows(plan)]
    frame = pd.DataFrame(rows, columns=["Route", "Period", "Expected (tires)", "Expected (tonnes)"])
    return frame.astype({"Expected (tonnes)": float})


def _obligations(plan: Solved) -> pd.DataFrame:
    unsold = totals(plan, "material_surplus", "scenario", "period")
    rows = [
        (s.obligation, s.period, s.scenario, "+".join(s.counts), s.outcome,
         s.base, s.at_least, s.at_most, s.share, s.least, s.most, s.reached, s.short, s.over, s.fine,
         unsold[s.scenario, s.period])
        for s in standings(plan)
    ]  # fmt: skip
    numbers = ["Base (tonnes)", *(f"{name} (share)" for name in ("Required at least", "Required at most", "Reached"))]
    numbers += [f"{name} (tonnes)" for name in ("Required at least", "Required at most", "Reached", "Short", "Over")]
    numbers += [f"Fine ({money_unit(plan)})", "Unsold output of all plants (tonnes)"]
    frame = pd.DataFrame(rows, columns=["Obligation", "Period", "Scenario", "Counts", "Outcome", *numbers])
    return frame.astype(dict.fromkeys(numbers, float))


def _cash_flow(plan: Solved) -> pd.DataFrame:
    """Expected. The discounted column sums to the expected profit."""
    lines, unit = cash_by_line(plan), money_unit(plan)
    rows = [(*cash, *(amounts[at] for amounts in lines.values())) for at, cash in enumerate(cash_flow(plan))]
    names = ["Cash flow", "Discounted", "Cumulative", "Cumulative discounted", *(PROFIT_LINES[line] for line in lines)]
    return pd.DataFrame(rows, columns=["Period", *(f"{name} ({unit})" for name in names)])


def _co2(plan: Solved) -> pd.DataFrame:
    """Expected. The unsold output stands beside a route's avoided CO₂, since that counts as if all were sold."""
    rows = [
        (source, emitted, avoided, emitted - avoided, sum(unsold_output(plan, route).values()) if route else None)
        for source, emitted, avoided, route in co2_by_source(plan)
    ]
    numbers = [f"{name} (tonnes)" for name in ("Emitted", "Avoided", "Net", "Unsold output")]
    return pd.DataFrame(rows, columns=["Source", *numbers]).astype(dict.fromkeys(numbers, float))


def _notes(plan: Solved) -> pd.DataFrame:
    rows = [("solver", note) for note in solver_notes(plan)] + [(alert.kind, alert.text) for alert in alerts(plan)]
    rows += [("case warning", warning) for warning in case_warnings(plan)]
    return pd.DataFrame(rows, columns=["Kind", "Note"])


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
        _openings,
        _routes,
        _obligations,
        _cash_flow,
        _co2,
        _notes,
    )
}
