"""Quantities period by period: those that a case asks for, and those that a plan makes, holds and owes."""

from collections import defaultdict

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ....case.catalogue import TABLES, Tables
from ....case.rows import column_by_name, names, resolved
from ....plan.measures import total, totals
from ....plan.plan import Plan
from ....plan.solved import plan_inputs
from ....words import period_word, short
from ...style import Axis, Chart, categories, dressed, new_figure, plain, series_colour

_PANELS = ("production", "stock", "backlog", "surplus")


def _add_panel(figure: go.Figure, plan: Plan, quantity: str, column: int) -> None:
    inputs, sums = plan_inputs(plan), totals(plan, quantity, "tire", "period")
    axis = Axis("Expected", "tires", sums.values())
    for number, tire in enumerate(inputs.tires):
        amounts = [sums.get((tire, period), 0.0) for period in inputs.periods]
        bars = go.Bar(
            name=plain(tire),
            legendgroup=str(number),
            showlegend=column == 1,
            x=list(map(plain, inputs.periods)),
            y=axis(amounts),
            hovertext=[plain(f"{tire}: {short(amount)} tires") for amount in amounts],
            hoverinfo="text",
            marker_color=series_colour(number),
        )
        figure.add_trace(bars, row=1, col=column)
    yaxis = axis.layout | {"rangemode": "tozero"}
    if not sums:  # Plotly would show an axis from −1 to 1
        yaxis |= {"range": [0, 1], "tickvals": [0]}
    if column > 1:
        yaxis["title"] = None
    figure.update_yaxes(yaxis, row=1, col=column)


def period_chart(plan: Plan) -> Chart:
    periods = plan_inputs(plan).periods
    titles = [quantity.capitalize() for quantity in _PANELS]
    figure = make_subplots(1, len(_PANELS), subplot_titles=titles, horizontal_spacing=0.08)
    for column, quantity in enumerate(_PANELS, 1):
        _add_panel(figure, plan, quantity, column)
    figure.update_xaxes(categories(period_word(periods)))
    title = "Production, stock, backlog and surplus by period"
    dressed(figure, title, 380, barmode="stack", legend={"y": 1.12}, margin={"t": 100})

    owed = totals(plan, "backlog", "period")[periods[-1],]
    words = f"{short(total(plan, 'production'))} tires are made; on average {short(owed)} are still owed at the end"
    return Chart(figure, f"{words}, and {short(total(plan, 'surplus'))} are delivered beyond demand.")


def _scenario_factors(tables: Tables, table: str) -> dict[str, float]:
    typed = column_by_name(tables, "scenarios", f"{table}_factor")
    return {scenario: 1.0 if factor is None else factor for scenario, factor in typed.items()}


def _totals_by_scenario(tables: Tables, table: str) -> dict[str, dict[str, float]]:
    """A table with no scenario column gets one series for all, unless the scenarios' factors differ."""
    periods, spec = names(tables, "periods"), TABLES[table]
    factors = _scenario_factors(tables, table)
    for_every_row = factors
    if len(set(factors.values())) <= 1:
        for_every_row = {"All scenarios": next(iter(factors.values()), 1.0)}

    sums: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(periods, 0.0))
    quantity_at = spec.columns.index("quantity")
    for (_town, _product, period, *scenario), row in resolved(tables, table).items():
        if period not in periods:
            continue
        series = {name: factors.get(name, 1.0) for name in scenario} or for_every_row
        for name, factor in series.items():
            sums[name][period] += (row[quantity_at] or 0) * factor
    return sums


def demand_chart(tables: Tables, table: str, label: str, unit: str) -> Chart:
    """The totals of a table of quantities by town, for each period and scenario. The tables may be invalid."""
    sums = _totals_by_scenario(tables, table)
    amounts = [amount for by_period in sums.values() for amount in by_period.values()]
    axis = Axis(label, unit, amounts)
    traces = []
    for number, (scenario, by_period) in enumerate(sums.items()):
        bars = go.Bar(
            name=plain(scenario),
            x=list(map(plain, by_period)),
            y=axis(by_period.values()),
            text=list(map(short, by_period.values())),
            marker_color=series_colour(number),
            hoverinfo="name+text",
        )
        traces.append(bars)
    xaxis = categories(period_word(names(tables, "periods")))
    figure = new_figure(f"{label} in all towns", traces, 300, xaxis=xaxis, yaxis=axis.layout)
    low, high = short(min(amounts, default=0)), short(max(amounts, default=0))
    span = f"is {low}" if low == high else f"lies between {low} and {high}"
    return Chart(figure, f"The total {span} {unit}.")
