"""The frontier as readable curves, and the triangle of weightings."""

import textwrap
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from ...analysis.study import Study
from ...analysis.weights import weight_shares
from ...case.case import settings_of
from ...case.catalogue import GOALS
from ...case.goals import DIRECTION
from ...plan.measures import net_co2
from ...plan.plan import Plan
from ...words import amount, count, money, percent, short
from ..networks import design, network_change, satisfaction_label
from ..style import BLUE, GREY, RED, SERIES, Axis, Chart, faded, new_figure, plain
from ..summary import hover_text

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "hexagon", "triangle-down")


def _envelope(plans: list[Plan], gain: Callable[[Plan], float]) -> list[Plan]:
    """The plans that earn more than every plan with at least their `gain`, from the least gain to the most."""
    kept: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (-round(gain(plan), 5), -plan.expected_profit)):
        if not kept or plan.expected_profit > kept[-1].expected_profit:
            kept.append(plan)
    return kept[::-1]


def _scatter(
    study: Study, marked: dict[str, Plan | None], picked: Plan | None, title: str, goal: str
) -> tuple[go.Figure, list[Plan]]:
    """Profit against one goal. Each point carries its position in `study.plans`, for a click to find it."""
    plans, references = list(study.plans), {name: plan for name, plan in marked.items() if plan}
    every = [*plans, *references.values()]
    has_curve = goal != "distance"

    label, unit, along = {
        "satisfaction": (satisfaction_label(settings_of(study.case)), "share", lambda plan: plan.satisfaction),
        "distance": ("Return distance", "tire-km", lambda plan: plan.return_distance),
        "co2": ("Net CO₂: emitted less avoided", "tonnes", net_co2),
    }[goal]
    y = Axis("Profit", study.case.currency, (plan.expected_profit for plan in every))
    x = Axis(label, unit, map(along, every))

    def trace(name: str, chosen: list[Plan], **style: Any) -> go.Scatter:
        where = {"x": x(map(along, chosen)), "y": y(plan.expected_profit for plan in chosen)}
        return go.Scatter(name=name, **where, **{"mode": "markers", "hoverinfo": "skip"} | style)

    curve = _envelope(plans, lambda plan: DIRECTION[goal] * along(plan)) if has_curve else []
    shades: dict[str, Any] = {"color": [plan.satisfaction for plan in plans], "colorscale": "Viridis"}
    shades["colorbar"] = {
        "title": {"text": satisfaction_label(settings_of(study.case)), "side": "right"},
        "tickformat": ".0%",
    }
    marker = (
        {"color": [BLUE if any(p is c for c in curve) else faded(GREY, 0.7) for p in plans]} if has_curve else shades
    )
    traces = [trace("The most profit", curve, mode="lines", line={"color": BLUE, "width": 3})] * has_curve
    traces.append(
        trace(
            "Other efficient plans" if has_curve and len(curve) < len(plans) else "Efficient plans",
            plans,
            marker={"size": 11, **marker},
            unselected_marker_opacity=1,
            customdata=list(range(len(plans))),
            hovertext=[hover_text(plan) for plan in plans],
            hoverinfo="text",
        )
    )
    for (name, plan), symbol in zip(references.items(), ("star", "square-open"), strict=False):
        style = {"symbol": symbol, "size": 17, "color": RED, "line": {"width": 2 * ("open" in symbol)}}
        traces.append(trace(name, [plan], marker=style, unselected_marker_opacity=1))
    if picked:
        ring = {"symbol": "circle-open", "size": 24, "color": BLUE, "line": {"width": 3}}
        traces.append(trace("Picked", [picked], marker=ring, unselected_marker_opacity=1))
    below = {"legend": {"y": 0, "yref": "container", "yanchor": "bottom"}, "margin": {"t": 36}}
    return new_figure(title, traces, 440, xaxis=x.layout, yaxis=y.layout, hovermode="closest", **below), curve


def cost_of_collecting(study: Study, current: Plan | None, today: Plan | None, picked: Plan | None = None) -> Chart:
    title = "What each further step of collection costs"
    figure, curve = _scatter(study, {"Current plan": current, "Today": today}, picked, title, "satisfaction")
    if not curve[-1].satisfaction:
        figure.update_xaxes(range=[-0.05, 1])
        return Chart(figure, "No plan found collects anything, so there is nothing to trade against profit.")
    if len(curve) < 2:
        reach = percent(curve[0].satisfaction)
        return Chart(figure, f"Collecting costs nothing here: the most profitable plan already reaches {reach}.")
    steps = [(a, b, a.expected_profit - b.expected_profit) for a, b in pairwise(curve)]
    for a, b, cost in steps:
        if b.satisfaction - a.satisfaction > 0.06 * curve[-1].satisfaction:
            where = {"x": b.satisfaction, "y": figure.data[0].y[curve.index(b)]}
            figure.add_annotation(
                text=amount(-cost, study.case.currency),
                showarrow=False,
                yshift=22,
                xshift=16,
                textangle=-35,
                font_size=12,
                **where,
            )
    a, b, cost = max(steps, key=lambda step: step[2] / (step[1].satisfaction - step[0].satisfaction))
    return Chart(
        figure,
        f"Profit peaks at {percent(curve[0].satisfaction)}. The dearest step is from {percent(a.satisfaction)} to "
        f"{percent(b.satisfaction)}, which costs {money(cost, study.case.currency)} of profit"
        + (f" and {change}." if (change := network_change(a, b)) else "."),
    )


def cost_of_distance(study: Study, current: Plan | None, today: Plan | None, picked: Plan | None = None) -> Chart:
    title = "What shorter return trips cost"
    figure, _ = _scatter(study, {"Current plan": current, "Today": today}, picked, title, "distance")
    plans = study.plans
    wanted = (current or plans[-1]).satisfaction
    level = min((plan.satisfaction for plan in plans), key=lambda share: abs(share - wanted))
    alike = [plan for plan in plans if abs(plan.satisfaction - level) < 1e-4]
    near, far = (pick(alike, key=lambda plan: plan.return_distance) for pick in (min, max))
    by_collection = settings_of(study.case).satisfaction == "collected"
    reached = f"With {percent(level)} collected" if by_collection else f"At a satisfaction of {percent(level)}"
    if near is far:
        return Chart(figure, f"{reached}, no plan found trades profit for shorter trips.")
    cut, cost = 1 - near.return_distance / far.return_distance, far.expected_profit - near.expected_profit
    words = f"{reached}, cutting the return distance by {percent(cut)} costs"
    return Chart(figure, f"{words} {money(max(cost, 0), study.case.currency)} of profit.")


def cost_of_co2(study: Study, current: Plan | None, _today: Plan | None, picked: Plan | None = None) -> Chart:
    """Today is left out: it usually lies too far off for the curve to be read."""
    figure, curve = _scatter(study, {"Current plan": current}, picked, "What less CO₂ costs", "co2")
    if len(curve) < 2:
        return Chart(figure, "No plan found trades profit for less CO₂: the most profitable one is also the cleanest.")

    def step(plan: Plan) -> str:
        tonnes, cost = net_co2(curve[0]) - net_co2(plan), curve[0].expected_profit - plan.expected_profit
        currency = study.case.currency
        return (
            f"{short(tonnes)} tonnes less costs {money(cost, currency)}, or {amount(cost / tonnes, currency)} a tonne"
        )

    steps = "; ".join(dict.fromkeys(map(step, (curve[1], curve[-1]))))
    return Chart(figure, f"Against the most profitable plan, {steps}.")


def triangle(study: Study) -> Chart:
    """Networks are told apart by their sites, and by shape as well as colour."""
    current, points = study.current, [(p.details, p.plan) for p in study.points if p.plan]
    assert current is not None
    wins = Counter(design(plan)[0] for _, plan in points)
    ranked = sorted(wins, key=lambda sites: (sites != design(current)[0], -wins[sites]))
    groups = [[sites] for sites in ranked[: len(_SYMBOLS)]] + [rest for rest in [ranked[len(_SYMBOLS) :]] if rest]
    traces = []
    for group, colour, symbol in zip(groups, SERIES, (*_SYMBOLS, "x"), strict=False):
        members = [(details, plan) for details, plan in points if design(plan)[0] in group]
        change = network_change(current, members[0][1], options=False)
        name = (
            f"{len(group)} other networks"
            if len(group) > 1
            else change[:1].upper() + change[1:] or "The current network"
        )
        weights = [[details[f"{goal}_weight"] for goal in GOALS] for details, _ in members]
        traces.append(
            go.Scatterternary(
                dict(zip("abc", zip(*weights, strict=True), strict=True)),
                name="<br>".join(map(plain, textwrap.wrap(name, 54))),
                mode="markers",
                marker={"size": 19, "color": colour, "symbol": symbol},
                hovertext=[
                    hover_text(plan, "Weights " + " / ".join(map(percent, three)))
                    for three, (_, plan) in zip(weights, members, strict=True)
                ],
                hoverinfo="text",
                cliponaxis=False,
            )
        )
    now = {axis: [share] for axis, share in zip("abc", weight_shares(study.case).values(), strict=True)}
    star = {"symbol": "star", "size": 17, "color": "#fff", "line": {"color": "#000", "width": 1.5}}
    traces.append(
        go.Scatterternary(now, name="Your weights", mode="markers", marker=star, cliponaxis=False, hoverinfo="skip")
    )
    corners = "profit", satisfaction_label(settings_of(study.case)).lower(), "short trips"
    axes = {
        f"{axis}axis": {
            "title": {"text": f"Only {goal}<br>&nbsp;<br>&nbsp;" if axis == "a" else f" <br>Only {goal}"},
            "showticklabels": False,
            "ticks": "",
            "gridcolor": faded(GREY, 0.3),
            "linecolor": GREY,
        }
        for axis, goal in zip("abc", corners, strict=True)
    }
    legend = {"orientation": "v", "x": 0.62, "y": 1, "yanchor": "top", "font": {"size": 12}}
    ternary = axes | {"bgcolor": "rgba(0,0,0,0)", "domain": {"x": [0.05, 0.55]}}
    figure = new_figure(
        "Which network wins under each weighting",
        traces,
        470,
        ternary=ternary,
        legend=legend,
        margin={"b": 64, "t": 84},
    )
    share = wins[design(current)[0]] / len(points)
    words = f"The current network wins {percent(share)} of the {count(len(points), 'weighting')} tried"
    return Chart(
        figure, f"{words}; in all, {count(len(wins), 'network')} {'win' if len(wins) > 1 else 'wins'} somewhere."
    )
