"""How much is treated by each recovery route, beside the duty to collect."""

from collections import defaultdict

import plotly.graph_objects as go

from ....plan.measures import has_masses, route_flows, routes_worked, standings
from ....plan.plan import Plan
from ....plan.solved import plan_inputs
from ....words import listing, percent, period_word, short
from ...style import Axis, Chart, categories, new_figure, plain, series_colour
from .targets import target_marks


def route_colours(plan: Plan) -> dict[str, str]:
    return {route: series_colour(number) for number, route in enumerate(routes_worked(plan))}


def _duties_to_collect(plan: Plan) -> dict[str, dict[str, float]]:
    """The expected tonnes that each obligation on the whole case asks for, by period."""
    probability = plan_inputs(plan).probability
    tonnes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for standing in standings(plan):
        if standing.counts == ("collected",) and standing.region is None and standing.least:
            tonnes[standing.obligation][standing.period] += probability[standing.scenario] * standing.least
    return tonnes


def _sentence(by_route: dict[str, float], unit: str) -> str:
    if not by_route:
        return "Nothing is treated."
    total = sum(by_route.values())
    largest_first = sorted(by_route, key=by_route.__getitem__, reverse=True)
    shares = listing(f"{percent(by_route[route] / total)} to {route}" for route in largest_first)
    return f"Of {short(total)} {unit}, the plan sends {shares}."


def routes_chart(plan: Plan) -> Chart:
    periods = plan_inputs(plan).periods
    unit = "tonnes" if has_masses(plan) else "tires"
    amounts: dict[str, list[float]] = defaultdict(list)  # by route, for each period
    for flow in route_flows(plan):
        amounts[flow.route].append(flow.tonnes if unit == "tonnes" else flow.tires)
    used = {route: by_period for route, by_period in amounts.items() if any(by_period)}
    stack_heights = [sum(stack) for stack in zip(*used.values(), strict=True)]
    axis, colours = Axis("Expected", unit, stack_heights), route_colours(plan)

    traces = []
    for route, by_period in used.items():
        bars = go.Bar(
            name=plain(route.capitalize()),
            x=list(map(plain, periods)),
            y=axis(by_period),
            text=list(map(short, by_period)),
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hoverinfo="name+text",
            marker_color=colours[route],
        )
        traces.append(bars)
    for name, tonnes in _duties_to_collect(plan).items():
        texts = list(map(short, tonnes.values()))
        traces.append(target_marks(f"Target: {name}", list(tonnes), axis(tonnes.values()), texts))

    figure = new_figure(
        f"{unit.capitalize()} treated, by route and {period_word(periods).lower()}",
        traces,
        320,
        barmode="stack",
        showlegend=True,
        xaxis=categories(period_word(periods)),
        yaxis=axis.layout,
        legend={"traceorder": "normal"},
        uniformtext={"mode": "hide", "minsize": 11},
    )
    return Chart(figure, _sentence({route: sum(by_period) for route, by_period in used.items()}, unit))
