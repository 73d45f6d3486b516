"""Each legal target, and what the plan reaches in each period."""

import textwrap
from collections import defaultdict
from math import ceil

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ....plan.measures import Alert, Standing, Trouble, alerts, standings, tightest
from ....plan.plan import Plan
from ....plan.solved import plan_inputs
from ....words import amount, percent, short
from ...style import GAIN, LOSS, Chart, categories, dressed, plain
from ...summary import today_phrase

TARGET_MARKER = {"symbol": "diamond-wide", "size": 15, "color": "#fff", "line": {"color": "#000", "width": 1.5}}
_PANELS_IN_A_ROW = 4
_BASES = {"sold": "tires sold", "collected": "tires collected", "arising": "all used tires"}


def target_marks(name: str, periods: list[str], heights: list[float | None], texts: list[str]) -> go.Scatter:
    return go.Scatter(
        name=plain(name),
        x=list(map(plain, periods)),
        y=heights,
        mode="markers",
        marker=TARGET_MARKER,
        hovertext=texts,
        hoverinfo="name+text",
    )


def unsold_caveat(plan: Plan) -> str:
    """A sentence to append: output that nobody buys flatters both the targets and the CO₂ avoided."""
    return "".join(f" {alert.text}" for alert in alerts(plan) if alert.kind is Trouble.UNSOLD_OUTPUT)


def _misses(plan: Plan) -> list[Alert]:
    return [alert for alert in alerts(plan) if alert.kind in (Trouble.MISSED_TARGET, Trouble.BROKEN_RULE)]


def targets_sentence(plan: Plan, today: Plan | None = None) -> str:
    words = " ".join(alert.text for alert in _misses(plan))
    words = words or "Every legal target is met, in every period and scenario."
    words += unsold_caveat(plan)
    if today is None:
        return words
    if plan_inputs(today).settings.compliance == "scheme":
        words += " Today the scheme answers for these targets."
    if misses := _misses(today):
        words += f" Today ({today_phrase(today)}): {'; '.join(alert.brief for alert in misses)}."
    return words


def _panels(plan: Plan) -> list[list[Standing]]:
    """For each obligation, the standing that is worst in each period. Its regions share a panel of their own."""
    grouped: dict[tuple[str, bool], dict[str, list[Standing]]] = defaultdict(lambda: defaultdict(list))
    for standing in standings(plan):
        grouped[standing.obligation, standing.region is None][standing.period].append(standing)
    periods = plan_inputs(plan).periods
    panels = []
    for by_period in grouped.values():
        in_order = [by_period[period] for period in periods if period in by_period]
        # A region with no tires has no share to show, and stands for its period only if no other has any.
        panels.append([tightest([one for one in found if one.base] or found) for found in in_order])
    return panels


def _range_of(shares: list[float]) -> str:
    """50%, or 50–59%."""
    low, high = percent(min(shares)), percent(max(shares))
    return high if low == high else f"{low.removesuffix('%')}–{high}"


def _panel_title(plan: Plan, panel: list[Standing]) -> str:
    """The obligation's name, and below it such as "at least 50–59% of tires collected"."""
    first = panel[0]
    name = textwrap.shorten(first.obligation, 30, placeholder="…")
    scope = "" if first.region is None else ", worst region"
    limits = []
    if least := [standing.at_least for standing in panel if standing.at_least is not None]:
        limits.append(f"at least {_range_of(least)}")
    if most := [standing.at_most for standing in panel if standing.at_most is not None]:
        limits.append(f"at most {_range_of(most)}")
    rule = plan_inputs(plan).obligations[first.obligation, first.period, first.region]
    base = _BASES[rule.of] if rule.tonnes is None else "the tonnes set by law"
    return f"<b>{plain(name)}</b>{scope}<br>{', '.join(limits)} of {base}"


def standing_in_words(plan: Plan, standing: Standing) -> str:
    words = f"{short(standing.reached)} of {short(standing.base)} tonnes"
    if standing.region is not None:
        words += f" in {standing.region},"
    words += f" in the scenario {standing.scenario}: {standing.outcome}"
    if standing.fine:
        words += f", for a fine of {amount(standing.fine, plan.case.currency)}"
    return words


def _bar_text(standing: Standing) -> str:
    """The cross says "missed" to those who cannot tell the colours apart."""
    share = f"{standing.share or 0:.0%}"
    return f"{share}<br>✗" if standing.missed else share


def _panel_traces(plan: Plan, panel: list[Standing]) -> list[go.Bar | go.Scatter]:
    bars = go.Bar(
        x=[plain(standing.period) for standing in panel],
        y=[standing.share or 0 for standing in panel],
        text=list(map(_bar_text, panel)),
        insidetextanchor="start",
        textangle=0,
        hovertext=[plain(standing_in_words(plan, standing)) for standing in panel],
        hoverinfo="text",
        marker_color=[LOSS if standing.missed else GAIN for standing in panel],
    )
    least = {standing.period: standing.at_least for standing in panel if standing.at_least is not None}
    most = {standing.period: standing.at_most for standing in panel if standing.at_most is not None}
    traces = [bars]
    for limits in (least, most):
        if limits:
            texts = list(map(percent, limits.values()))
            traces.append(target_marks("Target", list(limits), list(limits.values()), texts))
    return traces


def targets_chart(plan: Plan, today: Plan | None = None) -> Chart:
    panels = _panels(plan)
    columns = min(len(panels), _PANELS_IN_A_ROW)
    rows = ceil(len(panels) / columns)
    titles = [_panel_title(plan, panel) for panel in panels]
    figure = make_subplots(rows, columns, subplot_titles=titles, horizontal_spacing=0.06, vertical_spacing=0.4 / rows)
    for number, panel in enumerate(panels):
        row, column = divmod(number, columns)
        figure.add_traces(_panel_traces(plan, panel), rows=row + 1, cols=column + 1)
    figure.update_xaxes(categories())
    figure.update_yaxes(tickformat=".0%", rangemode="tozero")
    figure.update_yaxes(title_text="Share by mass", col=1)
    figure.update_annotations(font_size=13)

    title = "Each legal target (◆) and what the plan reaches"
    if len(plan_inputs(plan).probability) > 1:
        title += ", in the worst scenario"
    dressed(figure, f"{title} (blue: met, red: missed)", 50 + 220 * rows, showlegend=False, margin={"t": 80})
    return Chart(figure, targets_sentence(plan, today))
