"""Charts of regret, the stress test and "why not?"."""

import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ...analysis.study import Point, Study
from ...plan.measures import broken_rules, headline
from ...plan.plan import Plan
from ...plan.solved import result_of
from ...words import amount, count, listing, money, percent, period_name
from ..changes import consequences, price
from ..networks import option_name
from ..style import BLUE, GAIN, GREY, LOSS, ORANGE, SKY, Axis, Chart, categories, dressed, new_figure, plain
from .figures import Figure, main_figures


class _Panel(NamedTuple):
    figure: Figure
    changes: Sequence[float | None]


def _changes(title: str, labels: Sequence[str], hovers: Sequence[str], panels: Sequence[_Panel]) -> go.Figure:
    """Bars of change side by side, in blue where a figure improves and in red where it worsens."""
    titles = [panel.figure.label for panel in panels]
    figure = make_subplots(1, len(panels), shared_yaxes=True, subplot_titles=titles, horizontal_spacing=0.03)
    for column, panel in enumerate(panels, 1):
        axis, changes = (
            Axis("Change", panel.figure.unit, panel.changes),
            [round(change or 0, 6) for change in panel.changes],
        )
        texts = [re.sub(r"^0\b(?!\.).*", "", panel.figure.change_text(change)) for change in changes]
        bar = go.Bar(
            orientation="h",
            y=[plain(label) for label in labels],
            x=axis(changes),
            text=["no plan" if change is None else text for change, text in zip(panel.changes, texts, strict=True)],
            textposition="outside",
            textfont_size=12,
            constraintext="none",
            cliponaxis=False,
            hovertext=["<br>".join(map(plain, textwrap.wrap(hover, 70))) for hover in hovers],
            hoverinfo="text",
            marker_color=[GAIN if panel.figure.direction * change > 0 else LOSS for change in changes],
        )
        figure.add_trace(bar, 1, column)
        low, high = min([0, *changes]), max([0, *changes])
        room = (0.1 + 0.17 * len(panels)) * (high - low) or 1
        figure.update_xaxes(
            axis.layout
            | {
                "range": axis([low - room * (low < 0), high + room * (1 if high > 0 or low == 0 else 0.5)]),
                "nticks": 4,
            },
            row=1,
            col=column,
        )
    figure.update_yaxes(categories(top_down=True))
    figure.update_annotations(font_size=14)
    return dressed(figure, f"{title} (blue: better, red: worse)", 140 + 24 * len(labels), showlegend=False)


def regret_chart(study: Study) -> Chart:
    found = [point.details for point in study.points if point.plan]
    currency = study.case.currency
    earned = {details["scenario"]: details["plan_profit"] for details in found}
    axis = Axis("Profit after penalties", study.case.currency, [*earned.values(), *(d["best_profit"] for d in found)])
    bars = [
        go.Bar(
            name="The current plan",
            x=list(map(plain, earned)),
            y=axis(earned.values()),
            text=[amount(profit, currency) for profit in earned.values()],
            marker_color=BLUE,
        )
    ]
    for rival, name, colour in (
        ("same goals", "Had we known, collecting as much", SKY),
        ("most profit", "Had we known, for profit alone", ORANGE),
    ):
        rows = [details for details in found if details["rival"] == rival]
        texts = [f"{amount(d['best_profit'], currency)}<br>regret {amount(d['regret'], currency)}" for d in rows]
        where = {"x": [plain(d["scenario"]) for d in rows], "y": axis(d["best_profit"] for d in rows)}
        bars.append(go.Bar(name=name, text=texts, marker_color=colour, **where))
    title = "The plan against the best plan had each scenario been known"
    figure = new_figure(title, bars, 430, xaxis=categories("Scenario"), yaxis=axis.layout).update_traces(
        hoverinfo="name+text"
    )
    worst = max(found, key=lambda details: (details["rival"] == "same goals", details["regret"]))
    if not worst["regret"]:
        return Chart(figure, "Knowing the scenario in advance would not let you earn more and collect as much.")
    lost = money(worst["regret"], currency)
    return Chart(
        figure,
        f"Regret is largest in the scenario {worst['scenario']}: knowing it would have earned {lost} more.",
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
    profit, collected, *_ = main_figures(calm.plan)
    shares = [headline(p.plan).share_collected - share if p.plan else None for p in shocks]
    panels = [_Panel(profit, profits), _Panel(collected._replace(label="Tires collected"), shares)]
    labels = [shock(point) for point in shocks]
    figure = _changes("What each shock does", labels, [p.problem or shock(p) for p in shocks], panels)
    earned = money(calm.details["profit_after"], study.case.currency)
    words = f"With no shock, and operations that adapt, the design earns {earned}."
    if losses := [
        (change, label) for change, label in zip(profits, labels, strict=True) if change is not None and change < 0
    ]:
        words += (
            f" The costliest shock with a plan is “{min(losses)[1]}”, at {money(min(losses)[0], study.case.currency)}."
        )
    if unlawful := [f"“{shock(point)}”" for point in shocks if point.plan and broken_rules(point.plan)]:
        words += f" A rule is broken after {listing(unlawful, last='or')}."
    if broken := [f"“{shock(point)}”" for point in shocks if not point.plan]:
        words += f" No plan keeps the design working after {listing(broken, last='or')}."
    return Chart(figure, words)


def reversal(plan: Plan, point: Point) -> str:
    """Such as "Close Mashhad hybrid"."""
    name, forced, period = point.details["name"], point.details["forced"], point.details.get("period") or ""
    if point.details["kind"] == "option":
        return f"Turn {forced} “{option_name(plan, name)}”"
    if forced in ("earlier", "later"):
        return (
            f"Bring {name} forward to {period_name(period)}"
            if forced == "earlier"
            else f"Delay {name} to {period_name(period)}"
        )
    verbs = ("Convert", "Do not convert") if point.details["kind"] == "distribution" else ("Open", "Close")
    return f"{verbs[forced == 'closed']} {name}" + (f" in {period_name(period)}" if period else "")


def verdict(plan: Plan, point: Point) -> tuple[str, str]:
    """A heading such as "If it closed", and what that would do."""
    forced, period = point.details["forced"], point.details.get("period") or ""
    verbs = (
        ("were converted", "were not converted")
        if point.details["kind"] == "distribution"
        else ("opened", "stayed closed")
    )
    verb = f"were {forced}" if point.details["kind"] == "option" else verbs[forced == "closed"]
    heading = f"If it {verb}" + (f" in {period_name(period)}" if period else "")
    if point.plan is None:
        return heading, point.problem
    more = consequences(plan, point.plan, point.details["name"])
    return heading, f"That {price(plan, point.plan)}. {more}".strip()


def why_not_sentence(study: Study, point: Point) -> str:
    """What one reversal does, and what else changes with it."""
    assert study.current is not None
    return f"{reversal(study.current, point)}? {verdict(study.current, point)[1]}"


def why_not_chart(study: Study) -> Chart:
    plan = study.current
    assert plan is not None
    panels = [
        _Panel(figure, [figure.change(plan, point.plan) if point.plan else None for point in study.points])
        for figure in main_figures(plan)
    ]
    labels, hovers = [reversal(plan, p) for p in study.points], [why_not_sentence(study, p) for p in study.points]
    figure = _changes("What changing one decision does", labels, hovers, panels)
    figure.update_xaxes(zerolinecolor=GREY)
    ranked = sorted(
        (result_of(p.plan).objective, label) for p, label in zip(study.points, labels, strict=True) if p.plan
    )
    impossible = len(study.points) - len(ranked)
    words = f"The closest call: {ranked[0][1]}. The most harmful to the goals: {ranked[-1][1]}."
    return Chart(figure, words + f" {count(impossible, 'change')} would leave no plan." * bool(impossible))
