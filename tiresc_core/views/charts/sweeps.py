"""Charts of the analyses that vary an input or a weight."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ...analysis.study import Point, Study
from ...analysis.weights import weight_shares
from ...case.case import settings_of
from ...case.catalogue import SETTINGS
from ...case.edits.scaling import MAIN_INPUTS, find_input
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, spread
from ...words import amount, count, exact, listing, money, percent, uncapitalised
from ..changes import price
from ..networks import design, network_change, satisfaction_label
from ..style import BLUE, GREY, ORANGE, RED, Axis, Chart, categories, dressed, new_figure, plain
from ..summary import hover_text
from .figures import main_figures

Value = float | str


def _flips(points: Sequence[Point], values: Sequence[Value]) -> list[tuple[Value, Value, str]]:
    """Between which values the network changes, and how."""
    solved = [(value, point.plan) for value, point in zip(values, points, strict=True) if point.plan]
    return [
        (a, b, network_change(p, q))
        for (a, p), (b, q) in pairwise(solved)
        if design(p) != design(q) and network_change(p, q)
    ]


def _panels(
    study: Study, points: Sequence[Point], values: Sequence[Value], title: str, label: str, now: Value | None
) -> go.Figure:
    """The main figures against one input. Dashed lines mark where the network changes."""
    shown = main_figures(study.plans[0])
    figure = make_subplots(1, len(shown), subplot_titles=[one.label for one in shown], horizontal_spacing=0.085)
    hovers = [p.plan and hover_text(p.plan, f"{label}: {exact(v)}") for v, p in zip(values, points, strict=True)]
    failed = [(value, point) for value, point in zip(values, points, strict=True) if not point.plan]
    lines = [
        ((a + b) / 2, "dash", RED)
        for a, b, _ in _flips(points, values)
        if isinstance(a, float) and isinstance(b, float)
    ]
    lines += [(now, "dot", GREY)] if isinstance(now, float) else []
    shapes = []
    for number, (_, unit, _, colour, read) in enumerate(shown):
        cell = {"row": 1, "col": number + 1}
        found = [read(point.plan) if point.plan else None for point in points]
        axis = Axis("", unit, found)
        curve = {"mode": "lines+markers", "line_color": colour, "hovertext": hovers, "hoverinfo": "text"}
        figure.add_trace(go.Scatter(x=list(values), y=axis(found), showlegend=False, **curve), **cell)
        known = [value for value in axis(found) if value is not None]
        if failed:
            marks = {"mode": "markers", "marker": {"symbol": "x", "size": 11, "color": RED}, "hoverinfo": "text"}
            where = {"x": [value for value, _ in failed], "y": [min(known, default=0)] * len(failed)}
            why = [plain(point.problem).replace(". ", ".<br>") for _, point in failed]
            figure.add_trace(go.Scatter(name="No plan", showlegend=not number, hovertext=why, **where, **marks), **cell)
        if known and max(known) - min(known) <= 1e-5 * abs(known[0]) + 1e-9:  # else Plotly would magnify the noise
            figure.update_yaxes(range=sorted([0, 1.5 * known[0] or 1]), **cell)
        figure.update_yaxes(axis.layout | {"title": {"text": plain(axis.unit), "standoff": 4}}, **cell)
        refs = {"xref": f"x{number + 1 if number else ''}", "yref": f"y{number + 1 if number else ''} domain"}
        shapes += [
            {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "line": {"dash": dash, "color": c, "width": 1.5}}
            | refs
            for x, dash, c in lines
        ]
    for dash, colour in dict.fromkeys(line[1:] for line in lines):
        key = {
            "name": "Network changes" if dash == "dash" else "Current value",
            "line": {"dash": dash, "color": colour},
        }
        figure.add_trace(go.Scatter(x=[None], y=[None], mode="lines", **key))
    figure.update_xaxes(title_text="<br>".join(map(plain, textwrap.wrap(label, 30))))
    figure.update_annotations(font_size=14)
    legend = {"x": 1, "xanchor": "right", "y": 1.1}
    return dressed(figure, title, 390, margin={"t": 84}, shapes=shapes, showlegend=True, legend=legend)


def _flip_sentence(points: Sequence[Point], values: Sequence[Value], shown: Callable[[Value], str]) -> str:
    flips = _flips(points, values)
    told = [f"Between {shown(a)} and {shown(b)}, the plan {change}." for a, b, change in flips[:3]]
    told += [f"The network changes {count(len(flips) - 3, 'more time')}."] if len(flips) > 3 else []
    missing = [shown(value) for value, point in zip(values, points, strict=True) if not point.plan]
    if not flips and len(missing) < len(points):
        told = [f"The network stays the same from {shown(values[0])} to {shown(values[-1])}."]
    return " ".join(told + [f"There is no plan at {listing(missing)}."] * bool(missing))


def _values(study: Study) -> list[Value]:
    return [point.details["value"] for point in study.points]


def sweep_chart(study: Study, name: str) -> Chart:
    values, setting = _values(study), SETTINGS.get(name)
    what = setting.label if setting else find_input(name).label
    unit = setting.unit_in(study.case.currency) if setting else "% change"
    label, now = (
        f"{what} ({unit})" if unit and name != "beta" else what,
        settings_of(study.case).by_name()[name] if setting else 0.0,
    )
    figure = _panels(study, study.points, values, f"{what}: the effect on the plan", label, now)

    def shown(value: Value) -> str:
        return exact(value) if setting else percent(float(value) / 100, signed=True)

    words = _flip_sentence(study.points, values, shown)
    first, last = study.points[0].plan, study.points[-1].plan
    if first and last:
        start, end = (
            money(first.expected_profit, study.case.currency),
            amount(last.expected_profit, study.case.currency),
        )
        words = f"Profit goes from {start} at {shown(values[0])} to {end} at {shown(values[-1])}. {words}"
    return Chart(figure, words)


def _when_chosen(findings: Mapping[str, Any]) -> str:
    if "break_even" not in findings:
        return "From which β the plan chooses the offer is not settled, because not every solve has a proven plan."
    least = findings["break_even"]
    if least is None:
        reach = f"at any β up to {findings['up_to']:,}" if "up_to" in findings else "however large β is"
        return f"The plan does not choose the offer, {reach}."
    return f"The plan chooses the offer from β = {least:,}: one free tire for {count(least, 'returned tire')}."


def _whether_it_earns(study: Study) -> str:
    """The plan may choose the offer for the tires that it brings back, and lose money on it."""
    plans = {point.details["value"]: point.plan for point in study.points if point.plan}
    on = {beta: plan for beta, plan in plans.items() if plan.beta}
    off = next((plan for plan in plans.values() if not plan.beta), None)
    if not (on and off):
        return ""
    first, earning = min(on), [beta for beta, plan in on.items() if plan.expected_profit > off.expected_profit]
    words = f" At β = {exact(first)} the plan {price(off, on[first])}, against the offer off."
    if not earning:
        return f"{words} So it is chosen for the other goals: it earns no money at any β shown."
    best = max(earning, key=lambda beta: on[beta].expected_profit)
    gain = money(on[best].expected_profit - off.expected_profit, study.case.currency)
    return f"{words} Of those shown, it earns money from β = {exact(min(earning))}, and most at {exact(best)}: {gain}."


def beta_chart(study: Study) -> Chart:
    is_chosen = settings_of(study.case).choose_beta == "yes"
    now = study.findings.get("chosen") if is_chosen else settings_of(study.case).beta
    title = "What the free-tire offer does at each β"
    figure = _panels(study, study.points, _values(study), title, SETTINGS["beta"].label, now)
    return Chart(figure, _when_chosen(study.findings) + _whether_it_earns(study))


def beta_limit(plan: Plan) -> str:
    response = "" if plan_inputs(plan).beta_response else ", and customers are taken to respond the same at every β"
    return f"Free tires are charged at their price and use no factory capacity{response}."


def weight_chart(study: Study, goal: str) -> Chart:
    points = [point for point in study.points if point.details["goal"] == goal]
    values: list[Value] = [float(point.details[f"{goal}_weight"]) for point in points]
    names = {"satisfaction": satisfaction_label(settings_of(study.case)).lower(), "distance": "short return trips"}
    label = f"Weight of {names.get(goal, goal)}"
    figure = _panels(study, points, values, f"{label}: the effect on the plan", label, weight_shares(study.case)[goal])
    return Chart(figure, _flip_sentence(points, values, lambda value: f"{value:.2g}"))


def risk_chart(study: Study) -> Chart:
    """Expected profit against its spread, for a sweep of risk aversion."""
    groups: dict[tuple[str, str], tuple[Plan, list[float]]] = {}
    for point in study.points:
        if plan := point.plan:
            key = f"{spread(plan):.4g}", f"{plan.expected_profit:.5g}"
            groups.setdefault(key, (plan, []))[1].append(point.details["value"])
    plans, currency = [plan for plan, _ in groups.values()], study.case.currency
    x = Axis("Spread: mean deviation between scenarios", currency, map(spread, plans))
    y = Axis("Profit", currency, (plan.expected_profit for plan in plans))
    curve = go.Scatter(
        x=x(map(spread, plans)),
        y=y(plan.expected_profit for plan in plans),
        mode="lines+markers+text",
        text=[f"{low:g}" + f" to {more[-1]:g}" if more else f"{low:g}" for _, (low, *more) in groups.values()],
        textposition="top center",
        marker_size=11,
        line_color=BLUE,
        hovertext=[hover_text(plan) for plan in plans],
        hoverinfo="text",
        cliponaxis=False,
    )
    figure = new_figure("Profit against its spread, by risk aversion", [curve], 380, xaxis=x.layout, yaxis=y.layout)
    if len(plans) == 1:
        return Chart(figure, "Risk aversion does not change the plan's profit or its spread.")
    narrower, cost = spread(plans[0]) - spread(plans[-1]), plans[0].expected_profit - plans[-1].expected_profit
    effect = f"costs {amount(cost, currency)} of profit"
    if cost < 0:
        effect = f"adds {amount(-cost, currency)} to profit, at the price of higher penalties or of the other goals"
    return Chart(
        figure,
        f"The most risk aversion narrows the spread by {money(narrower, currency)} and {effect}.",
    )


def tornado_chart(study: Study) -> Chart:
    current = study.current
    assert current is not None
    cells = {(point.details["input"], point.details["percent"] > 0): point for point in study.points}
    changes = {key: point.plan.expected_profit - current.expected_profit for key, point in cells.items() if point.plan}
    inputs = sorted(
        {name for name, _ in cells}, key=lambda n: (-max(abs(changes.get((n, up), 0)) for up in (False, True)), n)
    )
    size = abs(study.points[0].details["percent"]) / 100
    axis = Axis("Change in profit", study.case.currency, changes.values())
    flips = {key: network_change(current, point.plan) for key, point in cells.items() if point.plan}

    def label(key: tuple[str, bool]) -> str:
        if key not in changes:
            return "no plan" * (key in cells)
        return amount(changes[key], study.case.currency, signed=True) + " ◆" * bool(flips[key])

    bars = [
        go.Bar(
            name=percent(size if up else -size, signed=True),
            orientation="h",
            y=[MAIN_INPUTS[name].label for name in inputs],
            x=axis(changes.get((name, up), 0) for name in inputs),
            text=[label((name, up)) for name in inputs],
            textposition="outside",
            constraintext="none",
            textfont_size=12,
            cliponaxis=False,
            hovertext=[plain(flips.get((name, up), "No plan") or "The same network") for name in inputs],
            hoverinfo="name+text",
            marker_color=BLUE if up else ORANGE,
        )
        for up in (False, True)
    ]
    reach = 1.2 * max((abs(change) for change in changes.values()), default=0) or 1
    layout = {
        "xaxis": axis.layout | {"range": axis([-reach, reach])},
        "yaxis": categories(top_down=True),
        "bargap": 0.15,
    }
    figure = new_figure("What moves profit most (◆: the network changes)", bars, 130 + 32 * len(inputs), **layout)
    flipping = dict.fromkeys(uncapitalised(MAIN_INPUTS[name].label) for (name, _), change in flips.items() if change)
    most = money(max(abs(changes.get((inputs[0], up), 0)) for up in (False, True)), study.case.currency)
    leader = uncapitalised(MAIN_INPUTS[inputs[0]].label)
    stable = f"The network changes with {listing(flipping)}." if flipping else "None of them changes the network."
    return Chart(
        figure,
        f"A {percent(size)} change in {leader} moves profit most, by up to {most}. {stable}",
    )
