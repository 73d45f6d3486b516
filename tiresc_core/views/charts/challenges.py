"""Charts of regret, the stress test and "why not?"."""

import re
import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ...analysis.proof import is_finding, is_within_gaps
from ...analysis.study import Point, Study
from ...plan.measures import broken_rules, has_existing, headline
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of
from ...words import amount, count, listing, money, percent, period_name
from ..changes import consequences, price
from ..networks import option_name
from ..style import BLUE, COST, GAIN, GREY, ORANGE, SKY, Axis, Chart, categories, dressed, new_figure, plain
from ..unproven_points import WITHIN_GAPS, so_far
from .figures import Figure, main_figures

_RIVALS = {  # the plans that regret is measured against: their label and colour
    "same goals": ("Had we known, collecting as much", SKY),
    "most profit": ("Had we known, for profit alone", ORANGE),
}


class _Panel(NamedTuple):
    figure: Figure
    changes: Sequence[float | None]  # None where there is no plan


def _change_label(figure: Figure, change: float | None) -> str:
    if change is None:
        return "no plan"
    text = figure.change_text(round(change, 6))
    is_zero = re.match(r"0\b(?!\.)", text)  # "0" or "0 points", but not "0.4"
    return "" if is_zero else text


def _range_with_labels(changes: Sequence[float], panels: int) -> list[float]:
    """Leaves room for a label at the end of each bar. In a narrower panel, a label takes a larger share."""
    low, high = min([0, *changes]), max([0, *changes])
    room = (0.1 + 0.17 * panels) * (high - low) or 1
    left = low - room if low < 0 else low
    has_only_falls = low < 0 and high == 0
    right = high + room / 2 if has_only_falls else high + room
    return [left, right]


def _change_bars(title: str, labels: Sequence[str], hovers: Sequence[str], panels: Sequence[_Panel]) -> go.Figure:
    """Bars of change side by side, in blue where a figure improves and in orange where it worsens."""
    titles = [panel.figure.label for panel in panels]
    figure = make_subplots(1, len(panels), shared_yaxes=True, subplot_titles=titles, horizontal_spacing=0.03)
    wrapped_hovers = ["<br>".join(map(plain, textwrap.wrap(hover, 70))) for hover in hovers]
    for column, panel in enumerate(panels, 1):
        axis = Axis("Change", panel.figure.unit, panel.changes)
        changes = [round(change or 0, 6) for change in panel.changes]
        bars = go.Bar(
            orientation="h",
            y=[plain(label) for label in labels],
            x=axis(changes),
            text=[_change_label(panel.figure, change) for change in panel.changes],
            textposition="outside",
            textfont_size=12,
            constraintext="none",
            cliponaxis=False,
            hovertext=wrapped_hovers,
            hoverinfo="text",
            marker_color=[GAIN if panel.figure.direction * change > 0 else COST for change in changes],
        )
        figure.add_trace(bars, row=1, col=column)
        extent = axis(_range_with_labels(changes, len(panels)))
        figure.update_xaxes(axis.layout, range=extent, nticks=4, row=1, col=column)
    figure.update_yaxes(categories(top_down=True))
    figure.update_annotations(font_size=14)
    return dressed(figure, f"{title} (blue: better, orange: worse)", 140 + 24 * len(labels), showlegend=False)


def _is_unsure_regret(study: Study, point: Point) -> bool:
    plans = filter(None, (study.current, point.plan))
    return is_within_gaps(point.details["regret"], *plans)


def _regret_sentence(study: Study, solved: Sequence[Point]) -> str:
    """About the rival with the same goals, since that regret is the price of not knowing and of nothing else."""
    like_for_like = [point for point in solved if point.details["rival"] == "same goals"]
    worst = max(like_for_like or solved, key=lambda point: point.details["regret"])
    lost = money(worst.details["regret"], study.case.currency)
    if _is_unsure_regret(study, worst):
        return f"The largest regret found, {lost}, is smaller than the solves' gaps, so it is no finding."
    if not worst.details["regret"]:
        return "Knowing the scenario in advance would not let you earn more and collect as much."
    return f"Regret is largest in the scenario {worst.details['scenario']}: knowing it would have earned {lost} more."


def regret_chart(study: Study) -> Chart:
    currency = study.case.currency
    solved = [point for point in study.points if point.plan]
    earned = {point.details["scenario"]: point.details["plan_profit"] for point in solved}
    best_profits = [point.details["best_profit"] for point in solved]
    axis = Axis("Profit after penalties", currency, [*earned.values(), *best_profits])

    def label(point: Point) -> str:
        regret = amount(point.details["regret"], currency)
        if _is_unsure_regret(study, point):
            regret = f"{WITHIN_GAPS} {regret}"
        return f"{amount(point.details['best_profit'], currency)}<br>regret {regret}"

    bars = [
        go.Bar(
            name="The current plan",
            x=[plain(scenario) for scenario in earned],
            y=axis(earned.values()),
            text=[amount(profit, currency) for profit in earned.values()],
            marker_color=BLUE,
            hoverinfo="name+text",
        )
    ]
    for rival, (name, colour) in _RIVALS.items():
        points = [point for point in solved if point.details["rival"] == rival]
        bars.append(
            go.Bar(
                name=name,
                x=[plain(point.details["scenario"]) for point in points],
                y=axis(point.details["best_profit"] for point in points),
                text=[label(point) for point in points],
                marker_color=colour,
                hoverinfo="name+text",
            )
        )
    title = "The plan against the best plan had each scenario been known"
    figure = new_figure(title, bars, 430, xaxis=categories("Scenario"), yaxis=axis.layout)
    return Chart(figure, so_far(study, _regret_sentence(study, solved)))


def shock(point: Point) -> str:
    """Such as "Lose Tehran recycling" or "Demand −15%"."""
    if lost := point.details["lost"]:
        return f"Lose {lost}"
    return f"Demand {percent(point.details['demand_percent'] / 100, signed=True)}"


def _is_calm(point: Point) -> bool:
    return not point.details["lost"] and not point.details["demand_percent"]


def _stress_sentence(calm: Point, shocks: Sequence[Point], currency: str) -> str:
    earned = calm.details["profit_after"]
    sentences = [f"With no shock, and operations that adapt, the design earns {money(earned, currency)}."]
    survived = [point for point in shocks if point.plan]
    costliest = min(survived, key=lambda point: point.details["profit_after"], default=calm)
    if (change := costliest.details["profit_after"] - earned) < 0:
        sentences.append(f"The costliest shock with a plan is “{shock(costliest)}”, at {money(change, currency)}.")
    if unlawful := [f"“{shock(point)}”" for point in shocks if point.plan and broken_rules(point.plan)]:
        sentences.append(f"A rule is broken after {listing(unlawful, last='or')}.")
    if fatal := [f"“{shock(point)}”" for point in shocks if not point.plan]:
        sentences.append(f"No plan keeps the design working after {listing(fatal, last='or')}.")
    return " ".join(sentences)


def stress_chart(study: Study) -> Chart:
    title = "What each shock does"
    calm = next(filter(_is_calm, study.points), None)
    if calm is None or calm.plan is None:
        return Chart(new_figure(title), "The plan without a shock is not solved, so nothing is compared.")
    shocks = [point for point in study.points if point is not calm]
    calm_share = headline(calm.plan).share_collected
    profit_changes: list[float | None] = []
    share_changes: list[float | None] = []
    for point in shocks:
        if point.plan:
            profit_changes.append(point.details["profit_after"] - calm.details["profit_after"])
            share_changes.append(headline(point.plan).share_collected - calm_share)
        else:
            profit_changes.append(None)
            share_changes.append(None)
    profit, collected, *_ = main_figures(calm.plan)
    panels = [_Panel(profit, profit_changes), _Panel(collected._replace(label="Tires collected"), share_changes)]
    labels = [shock(point) for point in shocks]
    hovers = [point.problem or shock(point) for point in shocks]
    figure = _change_bars(title, labels, hovers, panels)
    return Chart(figure, so_far(study, _stress_sentence(calm, shocks, study.case.currency)))


class _Wording(NamedTuple):
    command: str  # "Open {} in 2030"
    condition: str  # "If it opened in 2030"


def _site_wording(plan: Plan, point: Point) -> _Wording:
    """For a site that "why not?" forces open or closed, or moves by a period."""
    forced, period = point.details["forced"], point.details.get("period")
    when = f" in {period_name(period)}" if period else ""
    if plan_inputs(plan).facilities[point.details["name"]].existing:
        if forced == "open":
            return _Wording("Keep {}", "If it stayed open")
        if forced in ("closed earlier", "closed later"):
            return _Wording("Close {}" + f"{when} instead", f"If it closed{when}")
        return _Wording("Close {}" + when, f"If it closed{when}")
    is_conversion = point.details["kind"] == "distribution"
    if forced == "closed" and is_conversion:
        return _Wording("Do not convert {}", "If it were not converted")
    if forced == "closed":
        command = "Do not open {}" if has_existing(plan) else "Close {}"
        return _Wording(command, "If it stayed closed")
    condition = f"If it were converted{when}" if is_conversion else f"If it opened{when}"
    if forced == "earlier":
        return _Wording("Bring {} forward to " + period_name(period or ""), condition)
    if forced == "later":
        return _Wording("Delay {} to " + period_name(period or ""), condition)
    verb = "Convert" if is_conversion else "Open"
    return _Wording(verb + " {}" + when, condition)


def reversal(plan: Plan, point: Point) -> str:
    """Such as "Close Mashhad hybrid"."""
    name = point.details["name"]
    if point.details["kind"] == "option":
        return f"Turn {point.details['forced']} “{option_name(plan, name)}”"
    return _site_wording(plan, point).command.replace("{}", name, 1)


def verdict(plan: Plan, point: Point) -> tuple[str, str]:
    """A heading such as "If it closed", and what that would do."""
    if point.details["kind"] == "option":
        heading = f"If it were {point.details['forced']}"
    else:
        heading = _site_wording(plan, point).condition
    if point.plan is None:
        return heading, point.problem
    more = consequences(plan, point.plan, point.details["name"])
    return heading, f"That {price(plan, point.plan)}. {more}".strip()


def why_not_sentence(study: Study, point: Point) -> str:
    """What one reversal does, and what else changes with it."""
    assert study.current is not None
    _, effect = verdict(study.current, point)
    return f"{reversal(study.current, point)}? {effect}"


def _closest_and_worst(plan: Plan, points: Sequence[Point]) -> str:
    others = {reversal(plan, point): point.plan for point in points if point.plan}
    ranked = sorted(others, key=lambda label: (result_of(others[label]).objective, label))
    unsure = [label for label in ranked if not is_finding(plan, others[label])]
    sentences = []
    if unsure:
        sentences.append(f"Too close to call within the solves' gaps: {listing(unsure, 3)}.")
    else:
        sentences.append(f"The closest call: {ranked[0]}.")
    if ranked[-1] not in unsure:
        sentences.append(f"The most harmful to the goals: {ranked[-1]}.")
    if impossible := sum(point.plan is None for point in points):
        sentences.append(f"{count(impossible, 'change')} would leave no plan.")
    return " ".join(sentences)


def why_not_chart(study: Study) -> Chart:
    plan = study.current
    assert plan is not None
    panels = []
    for shown in main_figures(plan):
        changes = [shown.change(plan, point.plan) if point.plan else None for point in study.points]
        panels.append(_Panel(shown, changes))
    labels = [reversal(plan, point) for point in study.points]
    hovers = [why_not_sentence(study, point) for point in study.points]
    figure = _change_bars("What changing one decision does", labels, hovers, panels)
    figure.update_xaxes(zerolinecolor=GREY)
    return Chart(figure, so_far(study, _closest_and_worst(plan, study.points)))
