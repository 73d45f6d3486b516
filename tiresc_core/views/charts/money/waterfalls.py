"""Profit line by line: from sales to a plan's profit, and from one plan's profit to another's."""

from collections.abc import Mapping
from itertools import accumulate

import plotly.graph_objects as go

from ....plan.measures import expected_lines
from ....plan.plan import Plan
from ....plan.solved import plan_inputs
from ....terms import PROFIT_LINES
from ....words import amount, money, more_or_less, uncapitalised
from ...style import COST, GAIN, GREY, Axis, Chart, new_figure, plain


def _waterfall(
    title: str, currency: str, steps: Mapping[str, float], start: tuple[str, float] | None, end: str
) -> go.Figure:
    """`start` is the label and amount of a first bar. With one, the axis is cut so that small steps stay visible."""
    noise = 1e-9 * max(abs(step) for step in steps.values())
    steps = {label: step for label, step in steps.items() if abs(step) > noise}
    start_amount = start[1] if start else 0.0
    running = list(accumulate(steps.values(), initial=start_amount))
    axis = Axis("Profit", currency, running)

    bars = [(label, "relative", step, amount(step, currency, signed=True)) for label, step in steps.items()]
    bars.append((end, "total", 0.0, amount(running[-1], currency)))  # Plotly works a total's height out
    if start:
        bars.insert(0, (start[0], "absolute", start_amount, amount(start_amount, currency)))
    labels, kinds, heights, texts = zip(*bars, strict=True)
    positions = list(range(len(bars)))  # and not the labels, since a plan may be named like a line
    trace = go.Waterfall(
        x=positions,
        y=axis(heights),
        measure=kinds,
        text=texts,
        textposition="outside",
        cliponaxis=False,
        hoverinfo="text",
        increasing_marker_color=GAIN,
        decreasing_marker_color=COST,
        totals_marker_color=GREY,
        connector_line={"color": GREY, "width": 1},
    )
    xaxis = {"tickvals": positions, "ticktext": list(map(plain, labels)), "zeroline": False, "showgrid": False}
    yaxis = dict(axis.layout)
    margin = 0.2 * (max(running) - min(running))
    if start and margin:
        yaxis["range"] = axis([min(running) - margin, max(running) + margin])
    return new_figure(title, [trace], xaxis=xaxis, yaxis=yaxis, showlegend=False, margin={"t": 56})


def profit_waterfall(plan: Plan) -> Chart:
    currency = plan.case.currency
    lines = {PROFIT_LINES[line]: value for line, value in expected_lines(plan).items()}
    title = "From sales to expected profit"
    if plan_inputs(plan).settings.discount_rate:
        title += ", discounted"
    figure = _waterfall(title, currency, lines, None, "Profit")

    income = sum(value for value in lines.values() if value > 0)
    words = f"Income of {money(income, currency)} leaves {amount(plan.expected_profit, currency)}"
    dearest = min(lines, key=lines.__getitem__)
    if lines[dearest] < 0:
        words += f"; the largest cost is {uncapitalised(dearest)}, at {amount(-lines[dearest], currency)}"
    return Chart(figure, f"{words}.")


def line_changes(baseline: Plan, plan: Plan) -> dict[str, float]:
    """What each line of profit gains from the baseline to the plan, by its label."""
    before, after = expected_lines(baseline), expected_lines(plan)
    noise = 1e-7 * max(abs(value) for value in before.values())
    changes = {}
    for line, label in PROFIT_LINES.items():
        change = after.get(line, 0.0) - before.get(line, 0.0)
        changes[label] = change if abs(change) > noise else 0.0
    return changes


def profit_bridge(baseline_name: str, baseline: Plan, name: str, plan: Plan) -> Chart:
    currency, steps = plan.case.currency, line_changes(baseline, plan)
    title = "Profit bridge, line by line (the axis does not start at 0)"
    figure = _waterfall(title, currency, steps, (baseline_name, baseline.expected_profit), name)
    if not any(steps.values()):
        return Chart(figure, f"{name} has the same profit lines as {baseline_name}.")
    effect = more_or_less(sum(steps.values()), currency)
    largest = max(steps, key=lambda label: abs(steps[label]))
    moved = f"{largest} ({amount(steps[largest], currency, signed=True)})"
    return Chart(figure, f"{name} earns {effect} than {baseline_name}. The line that moves most is {moved}.")
