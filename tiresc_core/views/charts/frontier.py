"""The frontier as readable curves: profit against collection, return distance and CO₂."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import plotly.graph_objects as go

from ...analysis.proof import is_within_gaps
from ...analysis.study import Study
from ...case.case import settings_of
from ...case.goals import DIRECTION
from ...plan.measures import net_co2
from ...plan.plan import Plan
from ...words import amount, money, percent, short
from ..networks import network_change, satisfaction_label
from ..style import BLUE, GREY, ORANGE, Axis, Chart, faded, new_figure
from ..summary import hover_text
from ..unproven_points import so_far

_LANDMARKS = {
    "Current plan": {"symbol": "star", "size": 17, "color": ORANGE, "line": {"width": 0}},
    "Today": {"symbol": "square-open", "size": 17, "color": ORANGE, "line": {"width": 2}},
}
_PICKED = {"symbol": "circle-open", "size": 24, "color": BLUE, "line": {"width": 3}}
_NARROWEST_LABELLED_STEP = 0.06  # of the curve's length: labels on narrower steps would overprint
_WITHIN_GAPS = "That is less than the solves' gaps, so it is no finding."


class _Goal(NamedTuple):
    """What profit is drawn against."""

    name: str
    label: str
    unit: str
    read: Callable[[Plan], float]


def _collection(study: Study) -> _Goal:
    return _Goal("satisfaction", satisfaction_label(settings_of(study.case)), "share", lambda plan: plan.satisfaction)


_DISTANCE = _Goal("distance", "Return distance", "tire-km", lambda plan: plan.return_distance)
_CO2 = _Goal("co2", "Net CO₂: emitted less avoided", "tonnes", net_co2)


def _envelope(study: Study, goal: _Goal) -> list[Plan]:
    """The plans that earn more than every plan that is at least as good in the goal, the most profitable first."""

    def best_first(plan: Plan) -> tuple[float, float]:
        return -round(DIRECTION[goal.name] * goal.read(plan), 5), -plan.expected_profit

    kept: list[Plan] = []
    for plan in sorted(study.plans, key=best_first):
        if not kept or plan.expected_profit > kept[-1].expected_profit:
            kept.append(plan)
    return kept[::-1]


def _colours(study: Study, curve: list[Plan]) -> dict[str, Any]:
    """Plans on the curve stand out. With no curve, colour shows the third goal."""
    if curve:
        on_curve = {id(plan) for plan in curve}
        return {"color": [BLUE if id(plan) in on_curve else faded(GREY, 0.7) for plan in study.plans]}
    return {
        "color": [plan.satisfaction for plan in study.plans],
        "colorscale": "Viridis",
        "colorbar": {"title": {"text": _collection(study).label, "side": "right"}, "tickformat": ".0%"},
    }


def _scatter(
    study: Study, title: str, goal: _Goal, curve: list[Plan], landmarks: Mapping[str, Plan | None], picked: Plan | None
) -> go.Figure:
    """Profit against one goal. Each point carries its position in `study.plans`, for a click to find it."""
    plans = list(study.plans)
    drawn = [*plans, *filter(None, landmarks.values())]
    across = Axis(goal.label, goal.unit, map(goal.read, drawn))
    up = Axis("Profit", study.case.currency, (plan.expected_profit for plan in drawn))

    def trace(name: str, members: list[Plan], **style: Any) -> go.Scatter:
        defaults = {"mode": "markers", "hoverinfo": "skip", "unselected_marker_opacity": 1}
        profits = [plan.expected_profit for plan in members]
        return go.Scatter(name=name, x=across(map(goal.read, members)), y=up(profits), **defaults | style)

    traces = []
    if curve:
        traces.append(trace("The most profit", curve, mode="lines", line={"color": BLUE, "width": 3}))
    has_others = 0 < len(curve) < len(plans)
    traces.append(
        trace(
            "Other efficient plans" if has_others else "Efficient plans",
            plans,
            marker={"size": 11, **_colours(study, curve)},
            customdata=list(range(len(plans))),
            hovertext=[hover_text(plan) for plan in plans],
            hoverinfo="text",
        )
    )
    for name, plan in landmarks.items():
        if plan:
            traces.append(trace(name, [plan], marker=_LANDMARKS[name]))
    if picked:
        traces.append(trace("Picked", [picked], marker=_PICKED))
    return new_figure(
        title,
        traces,
        440,
        xaxis=across.layout,
        yaxis=up.layout,
        hovermode="closest",
        legend={"y": 0, "yref": "container", "yanchor": "bottom"},
        margin={"t": 36},
    )


class _Step(NamedTuple):
    """From one plan on the curve to the next that collects more."""

    start: Plan
    end: Plan

    @property
    def cost(self) -> float:
        return self.start.expected_profit - self.end.expected_profit

    @property
    def gain(self) -> float:
        return self.end.satisfaction - self.start.satisfaction


def _label_steps(figure: go.Figure, steps: list[_Step], currency: str) -> None:
    heights = figure.data[0].y[1:]  # of the curve, in the axis's own scale
    narrowest = _NARROWEST_LABELLED_STEP * steps[-1].end.satisfaction
    for step, height in zip(steps, heights, strict=True):
        if step.gain > narrowest:
            figure.add_annotation(
                x=step.end.satisfaction,
                y=height,
                text=amount(-step.cost, currency),
                showarrow=False,
                yshift=22,
                xshift=16,
                textangle=-35,
                font_size=12,
            )


def _dearest_step(steps: list[_Step], currency: str) -> str:
    step = max(steps, key=lambda step: step.cost / step.gain)
    span = f"from {percent(step.start.satisfaction)} to {percent(step.end.satisfaction)}"
    effect = f"costs {money(step.cost, currency)} of profit"
    if change := network_change(step.start, step.end):
        effect += f" and {change}"
    words = f"Profit peaks at {percent(steps[0].start.satisfaction)}. The dearest step is {span}, which {effect}."
    return f"{words} {_WITHIN_GAPS}" if is_within_gaps(step.cost, *step) else words


def cost_of_collecting(study: Study, current: Plan | None, today: Plan | None, picked: Plan | None = None) -> Chart:
    goal = _collection(study)
    curve = _envelope(study, goal)
    landmarks = {"Current plan": current, "Today": today}
    figure = _scatter(study, "What each further step of collection costs", goal, curve, landmarks, picked)
    if not curve[-1].satisfaction:
        figure.update_xaxes(range=[-0.05, 1])
        words = "No plan found collects anything, so there is nothing to trade against profit."
    elif len(curve) == 1:
        reach = percent(curve[0].satisfaction)
        words = f"Collecting costs nothing here: the most profitable plan already reaches {reach}."
    else:
        steps = [_Step(start, end) for start, end in pairwise(curve)]
        _label_steps(figure, steps, study.case.currency)
        words = _dearest_step(steps, study.case.currency)
    return Chart(figure, so_far(study, words))


def _shorter_trips(study: Study, wanted: float) -> str:
    """Among the plans whose satisfaction is nearest to the one wanted."""
    level = min((plan.satisfaction for plan in study.plans), key=lambda share: abs(share - wanted))
    alike = [plan for plan in study.plans if abs(plan.satisfaction - level) < 1e-4]
    near = min(alike, key=_DISTANCE.read)
    far = max(alike, key=_DISTANCE.read)
    if settings_of(study.case).satisfaction == "collected":
        reached = f"With {percent(level)} collected"
    else:
        reached = f"At a satisfaction of {percent(level)}"
    if near is far:
        return f"{reached}, no plan found trades profit for shorter trips."
    cut = percent(1 - near.return_distance / far.return_distance)
    cost = max(far.expected_profit - near.expected_profit, 0)
    words = f"{reached}, cutting the return distance by {cut} costs {money(cost, study.case.currency)} of profit."
    return f"{words} {_WITHIN_GAPS}" if is_within_gaps(cost, near, far) else words


def cost_of_distance(study: Study, current: Plan | None, today: Plan | None, picked: Plan | None = None) -> Chart:
    """It has no curve: distance falls with collection, so only plans that collect alike can be set in a row."""
    landmarks = {"Current plan": current, "Today": today}
    figure = _scatter(study, "What shorter return trips cost", _DISTANCE, [], landmarks, picked)
    wanted = (current or study.plans[-1]).satisfaction
    return Chart(figure, so_far(study, _shorter_trips(study, wanted)))


def _price_of_co2(richest: Plan, cleaner: Plan) -> str:
    currency = richest.case.currency
    tonnes = net_co2(richest) - net_co2(cleaner)
    cost = richest.expected_profit - cleaner.expected_profit
    if is_within_gaps(cost, richest, cleaner):
        return f"{short(tonnes)} tonnes less costs less than the solves' gaps"
    return f"{short(tonnes)} tonnes less costs {money(cost, currency)}, or {amount(cost / tonnes, currency)} a tonne"


def cost_of_co2(study: Study, current: Plan | None, _today: Plan | None, picked: Plan | None = None) -> Chart:
    """Today is left out: it usually lies too far off for the curve to be read."""
    curve = _envelope(study, _CO2)
    figure = _scatter(study, "What less CO₂ costs", _CO2, curve, {"Current plan": current}, picked)
    richest, *cleaner = curve
    if cleaner:
        first_and_last = dict.fromkeys(_price_of_co2(richest, plan) for plan in (cleaner[0], cleaner[-1]))
        words = f"Against the most profitable plan, {'; '.join(first_and_last)}."
    else:
        words = "No plan found trades profit for less CO₂: the most profitable one is also the cleanest."
    return Chart(figure, so_far(study, words))
