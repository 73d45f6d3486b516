"""The tables of profit: by line, scenario, period, leg of freight and town."""

import pandas as pd

from ...terms import PROFIT_LINES
from .. import measures
from ..solved import Solved, plan_inputs, result_of
from .headers import money_unit, table_of

NO_TOWN = "(no town)"


def profit_lines(plan: Solved) -> pd.DataFrame:
    """No totals, so that a column's sum is right: by scenario its profit, and over all rows the expected profit."""
    amounts, unit = result_of(plan).profit_lines, money_unit(plan)
    rows = []
    for scenario, probability in plan_inputs(plan).probability.items():
        for line in measures.expected_lines(plan):
            amount = amounts[line][scenario]
            rows.append((scenario, PROFIT_LINES[line], amount, probability * amount))
    return pd.DataFrame(rows, columns=["Scenario", "Line", f"Amount ({unit})", f"Amount × probability ({unit})"])


def scenarios(plan: Solved) -> pd.DataFrame:
    probability, unit = plan_inputs(plan).probability, money_unit(plan)
    return table_of(
        probability,
        {
            "Scenario": lambda scenario: scenario,
            "Probability": probability.get,
            f"Profit ({unit})": plan.profit_by_scenario.get,
            f"Penalties, not cash ({unit})": result_of(plan).penalties.get,
        },
    )


def cash_flow(plan: Solved) -> pd.DataFrame:
    """Expected. The discounted column sums to the expected profit."""
    unit = money_unit(plan)
    frame = table_of(
        measures.cash_flow(plan),
        {
            "Period": lambda cash: cash.period,
            f"Cash flow ({unit})": lambda cash: cash.plain,
            f"Discounted ({unit})": lambda cash: cash.discounted,
            f"Cumulative ({unit})": lambda cash: cash.cumulative,
            f"Cumulative discounted ({unit})": lambda cash: cash.cumulative_discounted,
        },
    )
    for line, amounts in measures.cash_by_line(plan).items():
        frame[f"{PROFIT_LINES[line]} ({unit})"] = amounts[: len(frame)]  # the end of the horizon may have no row
    return frame


def freight(plan: Solved) -> pd.DataFrame:
    """Expected and discounted, so the costs sum to the freight line of profit. A leg with no flow has no row."""
    costs = measures.freight_by_leg(plan)
    moved = {kind: measures.total(plan, kind) for kind in costs}
    return table_of(
        [kind for kind in costs if moved[kind]],
        {
            "Kind": lambda kind: kind,
            "Expected (tires)": lambda kind: None if kind == "sales" else moved[kind],
            "Expected (tonnes)": lambda kind: moved[kind] if kind == "sales" else None,
            f"Freight cost ({money_unit(plan)})": costs.get,
        },
    )


def cost_to_serve(plan: Solved) -> pd.DataFrame:
    """The lowest margin first. The column of profit sums to the expected profit, and each line's to that line."""
    found, regions, unit = measures.cost_to_serve(plan), plan_inputs(plan).regions, money_unit(plan)
    is_weighed = measures.has_masses(plan)
    profit = f"Profit ({unit})"
    frame = table_of(
        found.towns,
        {
            "Town": lambda account: account.town,
            "Region": lambda account: regions[account.town],
            "Delivered (tires)": lambda account: account.tires_delivered,
            f"Cost per tire delivered ({unit})": lambda account: account.cost_per_tire,
            f"Margin per tire delivered ({unit})": lambda account: account.margin_per_tire,
            f"Margin on new tires ({unit})": lambda account: account.margin,
            "Collected (tires)": lambda account: account.tires_collected,
            "Collected (tonnes)": lambda account: account.tonnes_collected if is_weighed else None,
            f"Net cost per tire collected ({unit})": lambda account: account.net_cost_per_tire,
            f"Net cost per tonne collected ({unit})": lambda account: account.net_cost_per_tonne,
            f"Net cost of used tires ({unit})": lambda account: account.net_cost,
            profit: lambda account: account.profit,
        },
    )
    unassigned: dict[str, str | float] = {"Town": NO_TOWN, profit: sum(found.unassigned.values())}
    for line in measures.expected_lines(plan):
        header = f"{PROFIT_LINES[line]} ({unit})"
        frame[header] = [account.lines.get(line, 0.0) for account in found.towns]
        unassigned[header] = found.unassigned.get(line, 0.0)
    if found.unassigned:
        frame = pd.concat([frame, pd.DataFrame([unassigned])], ignore_index=True)
    return frame
