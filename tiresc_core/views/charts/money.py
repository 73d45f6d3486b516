"""Where a plan's profit comes from, how it varies, and how it differs from another's."""

from collections.abc import Mapping

import plotly.graph_objects as go

from ...plan.measures import expected_lines
from ...plan.plan import Plan
from ...plan.solved import expected, inputs_for, result_of, spread
from ...terms import PROFIT_LINES
from ...words import money, percent, short
from ..style import BLUE, GAIN, GREY, LOSS, ORANGE, SKY, Axis, Chart, categories, new_figure, plain, series_colour


def _waterfall(
    title: str, currency: str, steps: Mapping[str, float], start: tuple[str, float] | None, end: str
) -> go.Figure:
    """With a start, the axis is cut near the totals, so that small steps stay visible."""
    steps = {label: amount for label, amount in steps.items() if abs(amount) > 1e-9 * max(map(abs, steps.values()))}
    first = start[1] if start else 0.0
    running = [first]
    for amount in steps.values():
        running.append(running[-1] + amount)
    axis = Axis("Expected profit", currency, running)
    labels = [*([start[0]] if start else []), *steps, end]
    bars = go.Waterfall(
        x=list(range(len(labels))),
        y=axis([*([first] if start else []), *steps.values(), 0]),
        measure=["absolute"] * bool(start) + ["relative"] * len(steps) + ["total"],
        text=[short(first)] * bool(start) + [short(a, signed=True) for a in steps.values()] + [short(running[-1])],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="text",
        increasing_marker_color=GAIN,
        decreasing_marker_color=LOSS,
        totals_marker_color=GREY,
        connector_line={"color": GREY, "width": 1},
    )
    margin = 0.2 * (max(running) - min(running))
    extent = {"range": axis([min(running) - margin, max(running) + margin])} if start and margin else {}
    ticks = {"tickvals": list(range(len(labels))), "ticktext": [plain(label) for label in labels], "zeroline": False}
    return new_figure(title, [bars], xaxis=ticks | {"showgrid": False}, yaxis=axis.layout | extent, showlegend=False)


def profit_waterfall(plan: Plan) -> Chart:
    lines = {PROFIT_LINES[name]: amount for name, amount in expected_lines(plan).items()}
    figure = _waterfall("From sales to expected profit", plan.case.currency, lines, None, "Expected profit")
    sales, largest = sum(amount for amount in lines.values() if amount > 0), min(lines, key=lambda label: lines[label])
    words = f"Sales of {money(sales, plan.case.currency)} leave {short(plan.expected_profit)}"
    cost = f"; the largest cost is {largest.lower()}, at {short(-lines[largest])}" if lines[largest] < 0 else ""
    return Chart(figure, f"{words}{cost}.")


def profit_bridge(baseline_name: str, baseline: Plan, name: str, plan: Plan) -> Chart:
    before, after = expected_lines(baseline), expected_lines(plan)
    noise = 1e-7 * max(map(abs, before.values()))
    steps = {label: after[line] - before[line] for line, label in PROFIT_LINES.items()}
    steps = {label: change if abs(change) > noise else 0.0 for label, change in steps.items()}
    start = baseline_name, baseline.expected_profit
    figure = _waterfall(
        "Profit bridge, line by line (the axis does not start at 0)", plan.case.currency, steps, start, name
    )
    if not any(steps.values()):
        return Chart(figure, f"{name} has the same profit lines as {baseline_name}.")
    largest, change = max(steps, key=lambda label: abs(steps[label])), sum(steps.values())
    effect = f"{money(abs(change), plan.case.currency)} {'more' if change > 0 else 'less'}"
    moved = f"{largest} ({short(steps[largest], signed=True)})"
    return Chart(figure, f"{name} earns {effect} than {baseline_name}. The line that moves most is {moved}.")


def scenario_profits(plan: Plan) -> Chart:
    profits, odds = plan.profit_by_scenario, inputs_for(plan).probability
    values = [*profits.values(), plan.expected_profit, plan.robust_profit]
    axis = Axis("Profit", plan.case.currency, values)
    bars = go.Bar(
        x=[*(f"{plain(name)} ({percent(odds[name])})" for name in profits), "Expected", "Robust"],
        y=axis(values),
        text=[short(value) for value in values],
        marker_color=[SKY] * len(profits) + [BLUE, ORANGE],
        hoverinfo="x+text",
    )
    title = "Profit in each scenario, beside expected and robust profit"
    figure = new_figure(title, [bars], xaxis=categories("Scenario (probability)"), yaxis=axis.layout)
    worst, risk = min(profits, key=lambda name: profits[name]), plan.case.settings["risk_aversion"] * spread(plan)
    return Chart(
        figure,
        f"Profit is lowest in the scenario {worst}, at {money(profits[worst], plan.case.currency)}. Robust profit is "
        f"expected profit less {short(risk)} for the spread and {short(expected(plan, result_of(plan).penalties))} of "
        "penalties; neither is cash.",
    )


def scenario_comparison(plans: Mapping[str, Plan]) -> Chart:
    currency = next(iter(plans.values())).case.currency
    axis = Axis("Profit", currency, (value for plan in plans.values() for value in plan.profit_by_scenario.values()))
    bars = [
        go.Bar(
            name=plain(name),
            x=[plain(scenario) for scenario in plan.profit_by_scenario],
            y=axis(plan.profit_by_scenario.values()),
            text=[short(value) for value in plan.profit_by_scenario.values()],
            marker_color=series_colour(number),
            hoverinfo="name+x+text",
        )
        for number, (name, plan) in enumerate(plans.items())
    ]
    figure = new_figure("Profit by scenario", bars, xaxis=categories("Scenario"), yaxis=axis.layout)
    floors = {name: min(plan.profit_by_scenario.values()) for name, plan in plans.items()}
    safest = max(floors, key=lambda name: floors[name])
    return Chart(figure, f"{safest} does best in its worst scenario, with {money(floors[safest], currency)}.")
