"""Charts of the analyses that vary one input, β or a weight."""

import textwrap
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ...analysis.study import Point, Study
from ...analysis.tradeoffs.weights import weight_shares
from ...case.case import settings_of
from ...case.catalogue import SETTINGS
from ...case.edits.scaling import find_input
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, spread
from ...words import amount, count, exact, listing, money, percent
from ..changes import price
from ..networks import design, network_change, satisfaction_label
from ..style import BLUE, GREY, LOSS, ORANGE, Axis, Chart, dressed, new_figure, plain
from ..summary import hover_text
from ..unproven_points import so_far
from .figures import Figure, main_figures

Value = float | str  # text for a setting that is a choice
Sweep = Sequence[tuple[Value, Point]]

_MOST_FLIPS_TOLD = 3
_LINES = {
    "Network changes": {"dash": "dash", "color": ORANGE, "width": 1.5},
    "Current value": {"dash": "dot", "color": GREY, "width": 1.5},
}


class _Flip(NamedTuple):
    """Between which two values the network changes, and how."""

    before: Value
    after: Value
    change: str


def _flips(sweep: Sweep) -> list[_Flip]:
    solved = [(value, point.plan) for value, point in sweep if point.plan]
    flips = []
    for (before, old_plan), (after, new_plan) in pairwise(solved):
        if design(old_plan) != design(new_plan) and (change := network_change(old_plan, new_plan)):
            flips.append(_Flip(before, after, change))
    return flips


def _vertical_lines(sweep: Sweep, now: Value | None) -> list[tuple[str, float]]:
    """The kind and position of each. An axis of choices has no place between two of them."""
    lines = []
    for before, after, _ in _flips(sweep):
        if isinstance(before, float) and isinstance(after, float):
            lines.append(("Network changes", (before + after) / 2))
    if isinstance(now, float):
        lines.append(("Current value", now))
    return lines


def _crosses(sweep: Sweep, height: float) -> go.Scatter | None:
    """Marks the values that have no plan."""
    failed = [(value, point) for value, point in sweep if not point.plan]
    if not failed:
        return None
    return go.Scatter(
        name="No plan",
        x=[value for value, _ in failed],
        y=[height] * len(failed),
        mode="markers",
        marker={"symbol": "x", "size": 11, "color": LOSS},
        hovertext=[plain(point.problem).replace(". ", ".<br>") for _, point in failed],
        hoverinfo="text",
    )


def _add_panel(figure: go.Figure, column: int, shown: Figure, sweep: Sweep, hovers: Sequence[str | None]) -> None:
    cell = {"row": 1, "col": column}
    amounts = [shown.read(point.plan) if point.plan else None for _, point in sweep]
    axis = Axis("", shown.unit, amounts)
    curve = go.Scatter(
        x=[value for value, _ in sweep],
        y=axis(amounts),
        mode="lines+markers",
        line_color=shown.colour,
        hovertext=hovers,
        hoverinfo="text",
        showlegend=False,
    )
    figure.add_trace(curve, **cell)
    heights = [height for height in axis(amounts) if height is not None]
    if crosses := _crosses(sweep, min(heights, default=0)):
        figure.add_trace(crosses.update(showlegend=column == 1), **cell)
    is_flat = heights and max(heights) - min(heights) <= 1e-5 * abs(heights[0]) + 1e-9
    if is_flat:  # Plotly would magnify the solver's noise to fill the panel
        figure.update_yaxes(range=sorted([0, 1.5 * heights[0] or 1]), **cell)
    figure.update_yaxes(axis.layout | {"title": {"text": plain(axis.unit), "standoff": 4}}, **cell)


def _line_shape(column: int, kind: str, position: float) -> dict[str, Any]:
    """Plotly calls the axes of its panels x, x2, x3 and so on."""
    suffix = "" if column == 1 else column
    return {
        "type": "line",
        "line": _LINES[kind],
        "xref": f"x{suffix}",
        "x0": position,
        "x1": position,
        "yref": f"y{suffix} domain",
        "y0": 0,
        "y1": 1,
    }


def _panels(study: Study, sweep: Sweep, title: str, label: str, now: Value | None) -> go.Figure:
    """The main figures against one input, side by side. Dashed lines mark where the network changes."""
    figures = main_figures(study.plans[0])
    titles = [shown.label for shown in figures]
    figure = make_subplots(1, len(figures), subplot_titles=titles, horizontal_spacing=0.085)
    hovers = [hover_text(point.plan, f"{label}: {exact(value)}") if point.plan else None for value, point in sweep]
    lines = _vertical_lines(sweep, now)
    shapes = []
    for column, shown in enumerate(figures, 1):
        _add_panel(figure, column, shown, sweep, hovers)
        shapes += [_line_shape(column, kind, position) for kind, position in lines]
    for kind in dict(lines):  # an empty trace gives each kind of line its key in the legend
        figure.add_trace(go.Scatter(name=kind, x=[None], y=[None], mode="lines", line=_LINES[kind]))
    figure.update_xaxes(title_text="<br>".join(map(plain, textwrap.wrap(label, 30))))
    figure.update_annotations(font_size=14)
    legend = {"x": 1, "xanchor": "right", "y": 1.1}
    return dressed(figure, title, 390, margin={"t": 84}, shapes=shapes, showlegend=True, legend=legend)


def _flip_sentence(sweep: Sweep, shown: Callable[[Value], str]) -> str:
    flips = _flips(sweep)
    without_plan = [shown(value) for value, point in sweep if not point.plan]
    sentences = [
        f"Between {shown(flip.before)} and {shown(flip.after)}, the plan {flip.change}."
        for flip in flips[:_MOST_FLIPS_TOLD]
    ]
    if untold := flips[_MOST_FLIPS_TOLD:]:
        sentences.append(f"The network changes {count(len(untold), 'more time')}.")
    if not flips and len(without_plan) < len(sweep):
        values = [value for value, _ in sweep]
        sentences.append(f"The network stays the same from {shown(values[0])} to {shown(values[-1])}.")
    if without_plan:
        sentences.append(f"There is no plan at {listing(without_plan)}.")
    return " ".join(sentences)


def _by_value(study: Study) -> Sweep:
    return [(point.details["value"], point) for point in study.points]


def _signed_percent(change: Value) -> str:
    return percent(float(change) / 100, signed=True)


def sweep_chart(study: Study, name: str) -> Chart:
    """`name` is a setting, whose values are swept, or an input, whose changes in percent are."""
    currency, sweep = study.case.currency, _by_value(study)
    shown: Callable[[Value], str]
    if setting := SETTINGS.get(name):
        what, shown = setting.label, exact
        unit = "" if name == "beta" else setting.unit_in(currency)  # β's label says what it counts
        now = settings_of(study.case).by_name()[name]
    else:
        what, shown = find_input(name).label, _signed_percent
        unit = "% change"
        now = 0.0
    label = f"{what} ({unit})" if unit else what
    figure = _panels(study, sweep, f"{what}: the effect on the plan", label, now)

    words = _flip_sentence(sweep, shown)
    (first_value, first), (last_value, last) = sweep[0], sweep[-1]
    if first.plan and last.plan and first is not last:
        start = f"{money(first.plan.expected_profit, currency)} at {shown(first_value)}"
        end = f"{amount(last.plan.expected_profit, currency)} at {shown(last_value)}"
        words = f"Profit goes from {start} to {end}. {words}"
    return Chart(figure, so_far(study, words))


def _when_chosen(study: Study) -> str:
    findings = study.findings
    if "break_even" not in findings and not study.complete:
        return "From which β the plan chooses the offer is not known yet."
    if "break_even" not in findings:
        return "From which β the plan chooses the offer is not settled, because not every solve has a proven plan."
    least = findings["break_even"]
    if least is not None:
        return f"The plan chooses the offer from β = {least:,}: one free tire for {count(least, 'returned tire')}."
    if "up_to" in findings:
        return f"The plan does not choose the offer, at any β up to {findings['up_to']:,}."
    return "The plan does not choose the offer, however large β is."


def _whether_it_earns(study: Study) -> str:
    """The plan may choose the offer for the tires that it brings back, and lose money on it."""
    plans = {point.details["value"]: point.plan for point in study.points if point.plan}
    with_offer = {beta: plan for beta, plan in plans.items() if plan.beta}
    without = next((plan for plan in plans.values() if not plan.beta), None)
    if not with_offer or without is None:
        return ""
    first = min(with_offer)
    words = f"At β = {exact(first)} the plan {price(without, with_offer[first])}, against the offer off."
    gains = {beta: plan.expected_profit - without.expected_profit for beta, plan in with_offer.items()}
    earning = [beta for beta, gain in gains.items() if gain > 0]
    if not earning:
        return f"{words} So it is chosen for the other goals: it earns no money at any β shown."
    best = max(earning, key=lambda beta: gains[beta])
    most = money(gains[best], study.case.currency)
    return f"{words} Of those shown, it earns money from β = {exact(min(earning))}, and most at {exact(best)}: {most}."


def beta_chart(study: Study) -> Chart:
    settings = settings_of(study.case)
    now = study.findings.get("chosen") if settings.choose_beta == "yes" else settings.beta
    figure = _panels(study, _by_value(study), "What the free-tire offer does at each β", SETTINGS["beta"].label, now)
    return Chart(figure, f"{_when_chosen(study)} {_whether_it_earns(study)}".strip())


def beta_limit(plan: Plan) -> str:
    """What the model takes for granted about the offer."""
    limit = "Free tires are charged at their price and use no factory capacity"
    if plan_inputs(plan).beta_response:
        return f"{limit}."
    return f"{limit}, and customers are taken to respond the same at every β."


def weight_chart(study: Study, goal: str) -> Chart:
    points = [point for point in study.points if point.details["goal"] == goal]
    sweep = [(float(point.details[f"{goal}_weight"]), point) for point in points]
    names = {
        "profit": "profit",
        "satisfaction": satisfaction_label(settings_of(study.case)).lower(),
        "distance": "short return trips",
    }
    label = f"Weight of {names[goal]}"
    figure = _panels(study, sweep, f"{label}: the effect on the plan", label, weight_shares(study.case)[goal])
    return Chart(figure, so_far(study, _flip_sentence(sweep, lambda weight: f"{weight:.2g}")))


def _by_outcome(study: Study) -> list[tuple[Plan, list[float]]]:
    """Each distinct pair of profit and spread, with the risk aversions that give it."""
    outcomes: dict[tuple[str, str], tuple[Plan, list[float]]] = {}
    for point in study.points:
        if plan := point.plan:
            rounded = f"{spread(plan):.4g}", f"{plan.expected_profit:.5g}"
            _, aversions = outcomes.setdefault(rounded, (plan, []))
            aversions.append(point.details["value"])
    return list(outcomes.values())


def _span(values: Sequence[float]) -> str:
    return f"{values[0]:g}" if len(values) == 1 else f"{values[0]:g} to {values[-1]:g}"


def _price_of_steadiness(boldest: Plan, steadiest: Plan) -> str:
    if boldest is steadiest:
        return "Risk aversion does not change the plan's profit or its spread."
    currency = boldest.case.currency
    narrower = spread(boldest) - spread(steadiest)
    cost = boldest.expected_profit - steadiest.expected_profit
    if cost >= 0:
        effect = f"costs {amount(cost, currency)} of profit"
    else:
        effect = f"adds {amount(-cost, currency)} to profit, at the price of higher penalties or of the other goals"
    return f"The most risk aversion narrows the spread by {money(narrower, currency)} and {effect}."


def risk_chart(study: Study) -> Chart:
    """Expected profit against its spread, for a sweep of risk aversion."""
    outcomes = _by_outcome(study)
    plans = [plan for plan, _ in outcomes]
    spreads = [spread(plan) for plan in plans]
    profits = [plan.expected_profit for plan in plans]
    across = Axis("Spread: mean deviation between scenarios", study.case.currency, spreads)
    up = Axis("Profit", study.case.currency, profits)
    curve = go.Scatter(
        x=across(spreads),
        y=up(profits),
        mode="lines+markers+text",
        text=[_span(aversions) for _, aversions in outcomes],
        textposition="top center",
        marker_size=11,
        line_color=BLUE,
        hovertext=[hover_text(plan) for plan in plans],
        hoverinfo="text",
        cliponaxis=False,
    )
    title = "Profit against its spread, by risk aversion"
    figure = new_figure(title, [curve], 380, xaxis=across.layout, yaxis=up.layout)
    return Chart(figure, so_far(study, _price_of_steadiness(plans[0], plans[-1])))
