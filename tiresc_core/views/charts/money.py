"""Where a plan's profit comes from, how it varies, and how it differs from another's."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from ...case.case import settings_of
from ...plan.measures import appraisal, cash_flow, expected_lines
from ...plan.plan import Plan
from ...plan.solved import expected, plan_inputs, result_of, spread
from ...terms import PROFIT_LINES
from ...words import amount, listing, money, percent, period_name, period_word, uncapitalised
from ..style import BLUE, GAIN, GREY, LOSS, ORANGE, SKY, Axis, Chart, categories, new_figure, plain, series_colour
from ..summary import horizon, working_today


def _waterfall(
    title: str, currency: str, steps: Mapping[str, float], start: tuple[str, float] | None, end: str
) -> go.Figure:
    """With a start, the axis is cut near the totals, so that small steps stay visible."""
    steps = {label: step for label, step in steps.items() if abs(step) > 1e-9 * max(map(abs, steps.values()))}
    first = start[1] if start else 0.0
    running = [first]
    for step in steps.values():
        running.append(running[-1] + step)
    axis = Axis("Profit", currency, running)
    labels = [*([start[0]] if start else []), *steps, end]
    bars = go.Waterfall(
        x=list(range(len(labels))),
        y=axis([*([first] if start else []), *steps.values(), 0]),
        measure=["absolute"] * bool(start) + ["relative"] * len(steps) + ["total"],
        text=[amount(first, currency)] * bool(start)
        + [amount(step, currency, signed=True) for step in steps.values()]
        + [amount(running[-1], currency)],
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
    currency, lines = plan.case.currency, {PROFIT_LINES[name]: sum_ for name, sum_ in expected_lines(plan).items()}
    title = "From sales to expected profit" + ", discounted" * bool(settings_of(plan.case).discount_rate)
    figure = _waterfall(title, currency, lines, None, "Profit").update_layout(margin={"t": 56})
    income, largest = sum(max(line, 0) for line in lines.values()), min(lines, key=lambda label: lines[label])
    words = f"Income of {money(income, currency)} leaves {amount(plan.expected_profit, currency)}"
    cost = f"; the largest cost is {uncapitalised(largest)}, at {amount(-lines[largest], currency)}"
    return Chart(figure, f"{words}{cost * (lines[largest] < 0)}.")


def cash_flow_chart(plan: Plan, today: Plan | None) -> Chart:
    """What the plan adds to today's cash or, with no today to compare with, all of its cash."""
    currency, today, periods = plan.case.currency, working_today(plan, today), plan_inputs(plan).periods
    found = appraisal(plan, today) if today else None
    cash, rate = found.cash if found else cash_flow(plan), settings_of(plan.case).discount_rate
    axis = Axis("Cash", currency, (value for entry in cash for value in entry[1:]))
    names = (plain(entry.period) if entry.period in periods else "Residual value" for entry in cash)
    x = [f"{name}<br><b>{amount(e.plain, currency, signed=True)}</b>" for name, e in zip(names, cash, strict=True)]

    def series(name: str, column: str) -> dict[str, Any]:
        values = [getattr(entry, column) for entry in cash]
        texts = [amount(value, currency, signed=True) for value in values]
        return {"name": name, "x": x, "y": axis(values), "text": texts, "hoverinfo": "name+text"}

    colours = [GREY if entry.period not in periods else GAIN if entry.plain >= 0 else LOSS for entry in cash]
    bars = {"marker_color": colours, "textposition": "none", "showlegend": False}
    line = {"mode": "lines+markers"}
    traces = [
        go.Bar(**series("Cash", "plain"), **bars),
        go.Scatter(**series("Running total", "cumulative"), **line, line_color=ORANGE),
    ]
    if rate:
        discounted = series(f"Running total, discounted at {percent(rate)}", "cumulative_discounted")
        traces.append(go.Scatter(**discounted, **line, line={"color": ORANGE, "dash": "dot"}))
    title = f"Cash flow by {period_word(periods).lower()}" + ", against today" * bool(today)
    figure = new_figure(title, traces, 340, xaxis=categories(period_word(periods)), yaxis=axis.layout, showlegend=True)
    if found is None or today is None:
        earned = money(plan.expected_profit, currency)
        return Chart(
            figure, f"There is no working network of today to compare with. By itself, the plan earns {earned}."
        )
    if not any(abs(entry.plain) > 1e-6 * abs(plan.expected_profit) for entry in cash):
        return Chart(figure, "The plan's cash is the same as today's.")
    gain = found.net_present_value
    words = f"The plan earns {money(abs(gain), currency)} {'more' if gain > 0 else 'less'} than today"
    moves = _line_changes(today, plan)
    most = [label for label in sorted(moves, key=lambda label: -moves[label] * gain)[:2] if moves[label] * gain > 0]
    costs = {PROFIT_LINES[line] for line, paid in expected_lines(today).items() if paid < 0 < gain}
    lines = listing(
        f"{uncapitalised(label)} ({amount(moves[label], currency, signed=True)}{' saved' * (label in costs)})"
        for label in most
    )
    cause = f" It {'gains' if gain > 0 else 'loses'} most in {lines}." * bool(most)
    if found.payback is None:
        behind = amount(-cash[len(periods) - 1].cumulative, currency)
        return Chart(figure, f"{words}. After {horizon(plan)}, its cash is still {behind} behind.{cause}")
    is_ahead = found.payback == periods[0] and found.investment <= 0
    when = "is never behind" if is_ahead else f"catches up in {period_name(found.payback)}"
    return Chart(figure, f"{words}, and its cash {when}.{cause}")


def _line_changes(baseline: Plan, plan: Plan) -> dict[str, float]:
    before, after = expected_lines(baseline), expected_lines(plan)
    noise = 1e-7 * max(map(abs, before.values()))
    steps = {label: after.get(line, 0) - before.get(line, 0) for line, label in PROFIT_LINES.items()}
    return {label: change if abs(change) > noise else 0.0 for label, change in steps.items()}


def profit_bridge(baseline_name: str, baseline: Plan, name: str, plan: Plan) -> Chart:
    steps = _line_changes(baseline, plan)
    start = baseline_name, baseline.expected_profit
    figure = _waterfall(
        "Profit bridge, line by line (the axis does not start at 0)", plan.case.currency, steps, start, name
    )
    if not any(steps.values()):
        return Chart(figure, f"{name} has the same profit lines as {baseline_name}.")
    largest, change = max(steps, key=lambda label: abs(steps[label])), sum(steps.values())
    effect = f"{money(abs(change), plan.case.currency)} {'more' if change > 0 else 'less'}"
    moved = f"{largest} ({amount(steps[largest], plan.case.currency, signed=True)})"
    return Chart(figure, f"{name} earns {effect} than {baseline_name}. The line that moves most is {moved}.")


def scenario_profits(plan: Plan) -> Chart:
    profits, odds, currency = plan.profit_by_scenario, plan_inputs(plan).probability, plan.case.currency
    values = [*profits.values(), plan.expected_profit, plan.robust_profit]
    axis = Axis("Profit", currency, values)
    bars = go.Bar(
        x=[*(f"{plain(name)} ({percent(odds[name])})" for name in profits), "Expected", "Robust"],
        y=axis(values),
        text=[amount(value, currency) for value in values],
        marker_color=[SKY] * len(profits) + [BLUE, ORANGE],
        hoverinfo="x+text",
    )
    title = "Profit in each scenario, beside expected and robust profit"
    figure = new_figure(
        title, [bars], 320, margin={"t": 40}, xaxis=categories("Scenario (probability)"), yaxis=axis.layout
    )
    worst, risk = min(profits, key=lambda name: profits[name]), settings_of(plan.case).risk_aversion * spread(plan)
    penalties = expected(plan, result_of(plan).penalties)
    charges = f"{amount(risk, currency)} for the spread" + f" and {amount(penalties, currency)} of penalties" * bool(
        penalties
    )
    words = f"Profit is lowest in the scenario {worst}, at {money(profits[worst], currency)}."
    return Chart(
        figure, f"{words} Robust profit is expected profit less {charges}: it steers the plan, and is not cash."
    )


def scenario_comparison(plans: Mapping[str, Plan]) -> Chart:
    currency = next(iter(plans.values())).case.currency
    axis = Axis("Profit", currency, (value for plan in plans.values() for value in plan.profit_by_scenario.values()))
    bars = [
        go.Bar(
            name=plain(name),
            x=[plain(scenario) for scenario in plan.profit_by_scenario],
            y=axis(plan.profit_by_scenario.values()),
            text=[amount(value, currency) for value in plan.profit_by_scenario.values()],
            marker_color=series_colour(number),
            hoverinfo="name+x+text",
        )
        for number, (name, plan) in enumerate(plans.items())
    ]
    figure = new_figure("Profit by scenario", bars, xaxis=categories("Scenario"), yaxis=axis.layout)
    floors = {name: min(plan.profit_by_scenario.values()) for name, plan in plans.items()}
    safest = max(floors, key=lambda name: floors[name])
    return Chart(figure, f"{safest} does best in its worst scenario, with {money(floors[safest], currency)}.")
