"""A plan's cash period by period, and when it catches up with today's."""

from typing import Any

import plotly.graph_objects as go

from ....plan.measures import END, Appraisal, Cash, appraisal, cash_flow, expected_lines
from ....plan.plan import Plan
from ....plan.solved import plan_inputs
from ....terms import PROFIT_LINES
from ....words import amount, listing, money, more_or_less, percent, period_name, period_word, uncapitalised
from ...style import COST, GAIN, GREEN, GREY, Axis, Chart, categories, new_figure, plain
from ...summary import horizon, today_phrase, working_today
from .waterfalls import line_changes


def _bar_colour(entry: Cash) -> str:
    if entry.period == END:
        return GREY
    return GAIN if entry.plain >= 0 else COST


def _figure(plan: Plan, cash: list[Cash], title: str) -> go.Figure:
    inputs, currency = plan_inputs(plan), plan.case.currency
    every_amount = [value for entry in cash for value in (entry.plain, entry.cumulative, entry.cumulative_discounted)]
    axis = Axis("Cash", currency, every_amount)
    ticks = []
    for entry in cash:  # the amount stands under the axis, where the lines cannot cross it
        name = "Residual value" if entry.period == END else plain(entry.period)
        ticks.append(f"{name}<br><b>{amount(entry.plain, currency, signed=True)}</b>")

    def series(name: str, values: list[float]) -> dict[str, Any]:
        texts = [amount(value, currency, signed=True) for value in values]
        return {"name": name, "x": ticks, "y": axis(values), "text": texts, "hoverinfo": "name+text"}

    bars = series("Cash", [entry.plain for entry in cash])
    running = series("Running total", [entry.cumulative for entry in cash])
    traces = [
        go.Bar(**bars, marker_color=list(map(_bar_colour, cash)), textposition="none", showlegend=False),
        go.Scatter(**running, mode="lines+markers", line_color=GREEN),
    ]
    if rate := inputs.settings.discount_rate:
        name = f"Running total, discounted at {percent(rate)}"
        discounted = series(name, [entry.cumulative_discounted for entry in cash])
        traces.append(go.Scatter(**discounted, mode="lines+markers", line={"color": GREEN, "dash": "dot"}))
    xaxis = categories(period_word(inputs.periods))
    return new_figure(title, traces, 340, xaxis=xaxis, yaxis=axis.layout, showlegend=True)


def _main_causes(plan: Plan, today: Plan, gain: float) -> str:
    """The two lines of profit that move most in the direction of the whole."""
    changes = line_changes(today, plan)
    along = [label for label, change in changes.items() if change * gain > 0]
    along.sort(key=lambda label: abs(changes[label]), reverse=True)
    todays_costs = {PROFIT_LINES[line] for line, value in expected_lines(today).items() if value < 0}
    causes = []
    for label in along[:2]:
        change = amount(changes[label], plan.case.currency, signed=True)
        if gain > 0 and label in todays_costs:
            change += " saved"
        causes.append(f"{uncapitalised(label)} ({change})")
    if not causes:
        return ""
    verb = "gains" if gain > 0 else "loses"
    return f" It {verb} most in {listing(causes)}."


def _against_today(plan: Plan, today: Plan, found: Appraisal) -> str:
    periods, currency = plan_inputs(plan).periods, plan.case.currency
    named_today = f"today ({today_phrase(today)})"
    if all(abs(entry.plain) <= 1e-6 * abs(plan.expected_profit) for entry in found.cash):
        return f"The plan's cash is the same as {named_today}."
    words = f"The plan earns {more_or_less(found.net_present_value, currency)} than {named_today}"
    if found.payback is None:
        behind = -found.cash[len(periods) - 1].cumulative
        words += f". After {horizon(plan)}, its cash is still {amount(behind, currency)} behind."
    elif found.payback == periods[0] and found.outlay <= 0:
        words += ", and its cash is never behind."
    else:
        words += f", and its cash catches up in {period_name(found.payback)}."
    return words + _main_causes(plan, today, found.net_present_value)


def cash_flow_chart(plan: Plan, today: Plan | None) -> Chart:
    """What the plan adds to today's cash or, with no today to compare with, all of its cash."""
    title = f"Cash flow by {period_word(plan_inputs(plan).periods).lower()}"
    today = working_today(plan, today)
    if today is None:
        earned = money(plan.expected_profit, plan.case.currency)
        words = f"There is no working network of today to compare with. By itself, the plan earns {earned}."
        return Chart(_figure(plan, cash_flow(plan), title), words)
    found = appraisal(plan, today)
    return Chart(_figure(plan, found.cash, f"{title}, against today"), _against_today(plan, today, found))
