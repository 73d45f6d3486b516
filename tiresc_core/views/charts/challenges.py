"""Charts of regret, the stress test and "why not?"."""

from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ...analysis.study import Point, Study
from ...case.catalogue import GOALS
from ...case.goals import DIRECTION
from ...plan.measures import headline
from ...plan.solved import result_of
from ...plan.tables import GOAL_LABELS, goal_unit
from ...words import count, listing, money, percent, short
from ..networks import network_change
from ..style import BLUE, GAIN, GREY, LOSS, ORANGE, SKY, Axis, Chart, categories, dressed, new_figure, plain
from ..summary import goal_text, points


class _Panel(NamedTuple):
    title: str
    unit: str
    direction: int
    changes: Sequence[float | None]


def _changes(title: str, labels: Sequence[str], hovers: Sequence[str], panels: Sequence[_Panel]) -> go.Figure:
    """Bars of change side by side, in blue where a figure improves and in red where it worsens."""
    titles = [panel.title for panel in panels]
    figure = make_subplots(1, len(panels), shared_yaxes=True, subplot_titles=titles, horizontal_spacing=0.03)
    for column, panel in enumerate(panels, 1):
        axis, changes = Axis("Change", panel.unit, panel.changes), [round(change or 0, 6) for change in panel.changes]
        texts = [points(c) if panel.unit == "share" else short(c, signed=True) for c in changes]
        bar = go.Bar(
            orientation="h",
            y=[plain(label) for label in labels],
            x=axis(changes),
            text=["no plan" if change is None else text for change, text in zip(panel.changes, texts, strict=True)],
            textposition="outside",
            textfont_size=12,
            constraintext="none",
            cliponaxis=False,
            hovertext=[plain(hover).replace(". ", ".<br>") for hover in hovers],
            hoverinfo="text",
            marker_color=[GAIN if panel.direction * change > 0 else LOSS for change in changes],
        )
        figure.add_trace(bar, 1, column)
        low, high = min([0, *changes]), max([0, *changes])
        room = 0.3 * len(panels) * (high - low) or 1
        figure.update_xaxes(
            axis.layout | {"range": axis([low - room * (low < 0), high + room]), "nticks": 4}, row=1, col=column
        )
    figure.update_yaxes(categories(top_down=True))
    figure.update_annotations(font_size=14)
    return dressed(figure, f"{title} (blue: better, red: worse)", 140 + 24 * len(labels), showlegend=False)


def regret_chart(study: Study) -> Chart:
    found = [point.details for point in study.points if point.plan]
    earned = {details["scenario"]: details["plan_profit"] for details in found}
    axis = Axis("Profit after penalties", study.case.currency, [*earned.values(), *(d["best_profit"] for d in found)])
    bars = [
        go.Bar(
            name="The current plan",
            x=list(map(plain, earned)),
            y=axis(earned.values()),
            text=list(map(short, earned.values())),
            marker_color=BLUE,
        )
    ]
    for rival, name, colour in (
        ("same goals", "Had we known, collecting as much", SKY),
        ("most profit", "Had we known, for profit alone", ORANGE),
    ):
        rows = [details for details in found if details["rival"] == rival]
        texts = [f"{short(d['best_profit'])}<br>regret {short(d['regret'])}" for d in rows]
        where = {"x": [plain(d["scenario"]) for d in rows], "y": axis(d["best_profit"] for d in rows)}
        bars.append(go.Bar(name=name, text=texts, marker_color=colour, **where))
    title = "The plan against the best plan had each scenario been known"
    figure = new_figure(title, bars, 430, xaxis=categories("Scenario"), yaxis=axis.layout).update_traces(
        hoverinfo="name+text"
    )
    worst = max(found, key=lambda details: (details["rival"] == "same goals", details["regret"]))
    if not worst["regret"]:
        return Chart(figure, "Knowing the scenario in advance would not let you earn more and collect as much.")
    amount = money(worst["regret"], study.case.currency)
    return Chart(
        figure,
        f"Regret is largest in the scenario {worst['scenario']}: knowing it would have earned {amount} more.",
    )


def shock(point: Point) -> str:
    lost, shift = point.details["lost"], point.details["demand_percent"]
    return f"Lose {lost}" if lost else f"Demand {percent(shift / 100, signed=True)}"


def stress_chart(study: Study) -> Chart:
    calm, *shocks = study.points
    if calm.plan is None or calm.details["lost"] or calm.details["demand_percent"]:
        return Chart(
            new_figure("What each shock does"), "The plan without a shock is not solved, so nothing is compared."
        )
    share = headline(calm.plan).share_collected
    profits = [p.details["profit_after"] - calm.details["profit_after"] if p.plan else None for p in shocks]
    panels = [
        _Panel("Expected profit", study.case.currency, 1, profits),
        _Panel(
            "Used tires collected",
            "share",
            1,
            [headline(p.plan).share_collected - share if p.plan else None for p in shocks],
        ),
    ]
    labels = [shock(point) for point in shocks]
    figure = _changes("What each shock does", labels, [p.problem or shock(p) for p in shocks], panels)
    earned = money(calm.details["profit_after"], study.case.currency)
    words = f"With no shock, and operations that adapt, the design earns {earned}."
    if losses := [
        (change, label) for change, label in zip(profits, labels, strict=True) if change is not None and change < 0
    ]:
        words += f" The costliest shock with a plan is “{min(losses)[1]}”, at {short(min(losses)[0])}."
    if broken := [f"“{shock(point)}”" for point in shocks if not point.plan]:
        words += f" No plan keeps the design working after {listing(broken, last='or')}."
    return Chart(figure, words)


def reversal(point: Point) -> str:
    verb = {"open": "Open", "closed": "Close", "on": "Turn on option", "off": "Turn off option"}
    if point.details["kind"] == "distribution":
        verb = {"open": "Convert", "closed": "Do not convert"}
    return f"{verb[point.details['forced']]} {point.details['name']}"


def why_not_sentence(study: Study, point: Point) -> str:
    """What one reversal does, and what else changes with it."""
    if point.plan is None or study.current is None:
        return f"{reversal(point)}: {point.problem}"
    changes = {goal: round(point.details[f"{goal}_change"], 6) for goal in GOALS}
    effects = (
        f"{GOAL_LABELS[goal].lower()} {goal_text(goal, change, study.case.currency, signed=True)}"
        for goal, change in changes.items()
    )
    scores = study.current.goal_score, point.plan.goal_score
    score = "" if None in scores else " The goal score goes from {:.4f} to {:.4f}; lower is better.".format(*scores)
    return f"{reversal(point)}: {listing(effects)}.{score} That plan {network_change(study.current, point.plan)}."


def why_not_chart(study: Study) -> Chart:
    panels = [
        _Panel(
            GOAL_LABELS[g],
            goal_unit(study.case.currency, g),
            DIRECTION[g],
            [p.details.get(f"{g}_change") for p in study.points],
        )
        for g in GOALS
    ]
    hovers = [why_not_sentence(study, point) for point in study.points]
    figure = _changes("What reversing one decision does", [reversal(p) for p in study.points], hovers, panels)
    figure.update_xaxes(zerolinecolor=GREY)
    ranked = sorted((result_of(point.plan).objective, reversal(point)) for point in study.points if point.plan)
    impossible = len(study.points) - len(ranked)
    words = f"The closest call is “{ranked[0][1]}”; the most harmful reversal is “{ranked[-1][1]}”."
    return Chart(figure, words + f" {count(impossible, 'reversal')} would leave no plan." * bool(impossible))
