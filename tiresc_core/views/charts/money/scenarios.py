"""Profit in each scenario, of one plan or of several."""

from collections.abc import Mapping

import plotly.graph_objects as go

from ....plan.plan import Plan
from ....plan.solved import expected, plan_inputs, result_of, spread
from ....words import amount, money, percent
from ...style import BLUE, ORANGE, SKY, Axis, Chart, categories, new_figure, plain, series_colour


def _what_robust_means(plan: Plan) -> str:
    currency = plan.case.currency
    risk = plan_inputs(plan).settings.risk_aversion * spread(plan)
    charges = f"{amount(risk, currency)} for the spread"
    if penalties := expected(plan, result_of(plan).penalties):
        charges += f" and {amount(penalties, currency)} of penalties"
    return f"Robust profit is expected profit less {charges}: it steers the plan, and is not cash."


def scenario_profits(plan: Plan) -> Chart:
    profits, currency = plan.profit_by_scenario, plan.case.currency
    probability = plan_inputs(plan).probability
    names = [f"{plain(scenario)} ({percent(probability[scenario])})" for scenario in profits]
    values = [*profits.values(), plan.expected_profit, plan.robust_profit]
    axis = Axis("Profit", currency, values)
    bars = go.Bar(
        x=[*names, "Expected", "Robust"],
        y=axis(values),
        text=[amount(value, currency) for value in values],
        marker_color=[*(SKY for _ in profits), BLUE, ORANGE],
        hoverinfo="x+text",
    )
    title = "Profit in each scenario, beside expected and robust profit"
    xaxis = categories("Scenario (probability)")
    figure = new_figure(title, [bars], 320, margin={"t": 40}, xaxis=xaxis, yaxis=axis.layout)
    worst = min(profits, key=profits.__getitem__)
    words = f"Profit is lowest in the scenario {worst}, at {money(profits[worst], currency)}."
    return Chart(figure, f"{words} {_what_robust_means(plan)}")


def scenario_comparison(plans: Mapping[str, Plan]) -> Chart:
    currency = next(iter(plans.values())).case.currency
    profits = {name: plan.profit_by_scenario for name, plan in plans.items()}
    axis = Axis("Profit", currency, [value for by_scenario in profits.values() for value in by_scenario.values()])
    traces = []
    for number, (name, by_scenario) in enumerate(profits.items()):
        bars = go.Bar(
            name=plain(name),
            x=list(map(plain, by_scenario)),
            y=axis(by_scenario.values()),
            text=[amount(value, currency) for value in by_scenario.values()],
            marker_color=series_colour(number),
            hoverinfo="name+x+text",
        )
        traces.append(bars)
    figure = new_figure("Profit by scenario", traces, xaxis=categories("Scenario"), yaxis=axis.layout)
    worst_profit = {name: min(by_scenario.values()) for name, by_scenario in profits.items()}
    safest = max(worst_profit, key=worst_profit.__getitem__)
    return Chart(figure, f"{safest} does best in its worst scenario, with {money(worst_profit[safest], currency)}.")
