"""The slide on money: each line of profit against today, and the cash so far."""

from collections.abc import Sequence
from typing import Any

from ...plan.measures import END, appraisal, expected_lines
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...terms import PROFIT_LINES
from ...words import (
    money,
    more_or_less,
    period_word,
    uncapitalised,
)
from ..briefing import lines
from ..briefing.briefing import Briefing
from ..style import COST, GAIN, GREY
from ..summary import horizon, today_phrase
from . import theme
from .parts import Series, add_bars, add_slide, money_scale
from .text import add_text, bullet
from .theme import Box

_NOISE = 1e-6  # of the profit
_MOST_LINES = 9  # of profit, in a chart
_SMALLEST_BAR = 0.001  # of the largest: a smaller one would read 0.0
_OTHER_LINES = "All other lines"


def gain_on_today(plan: Plan, today: Plan) -> str:
    """Such as "2.5 M EUR more than today"."""
    change = plan.expected_profit - today.expected_profit
    if abs(change) <= _NOISE * abs(today.expected_profit):
        return "the same as today"
    return f"{more_or_less(change, plan.case.currency)} than today"


def _profit_steps(plan: Plan, today: Plan | None) -> dict[str, float]:
    """What each line of profit adds to today's, or all of it: from the largest gain to the largest loss."""
    own = expected_lines(plan)
    todays = expected_lines(today) if today else {}
    steps = {}
    for line, label in PROFIT_LINES.items():
        step = own.get(line, 0) - todays.get(line, 0)
        is_saving = todays.get(line, 0) < 0 < step
        steps[f"{label} saved" if is_saving else label] = step
    noise = _NOISE * max(map(abs, own.values()))
    least = max(noise, _SMALLEST_BAR * max(map(abs, steps.values())))
    by_size = sorted((label for label in steps if abs(steps[label]) > least), key=lambda label: -abs(steps[label]))
    named = by_size if len(by_size) <= _MOST_LINES else by_size[: _MOST_LINES - 1]
    shown = {label: steps[label] for label in sorted(named, key=lambda label: -steps[label])}
    rest = sum(steps.values()) - sum(shown.values())
    if abs(rest) > least:
        shown[_OTHER_LINES] = rest
    return shown


def _money_title(briefing: Briefing, steps: dict[str, float]) -> str:
    plan, today = briefing.plan, briefing.today
    if today is None:
        return f"The plan earns {money(plan.expected_profit, plan.case.currency)} over {horizon(plan)}"
    title = f"Over {horizon(plan)}, the plan earns {gain_on_today(plan, today)}"
    change = plan.expected_profit - today.expected_profit
    if not steps or abs(change) <= _NOISE * abs(today.expected_profit):
        return title
    ranked = [label for label in steps if label != _OTHER_LINES]
    if change > 0:
        return f"{title}; its largest gain is {uncapitalised(ranked[0])}"
    return f"{title}; it loses most on {uncapitalised(ranked[-1])}"


def _gain_or_cost(amounts: Sequence[float]) -> dict[int, str]:
    return {position: GAIN if amount >= 0 else COST for position, amount in enumerate(amounts)}


def _add_running_cash(slide: Any, box: Box, plan: Plan, today: Plan) -> None:
    cash = [entry for entry in appraisal(plan, today).cash if entry.period != END]
    so_far = [entry.cumulative for entry in cash]
    scale = money_scale(so_far, plan.case.currency, signed=True)
    periods = [entry.period for entry in cash]
    series = Series("Cash so far", scale(so_far), GAIN, _gain_or_cost(so_far))
    title = f"Cash so far against today, by {period_word(periods).lower()} ({scale.unit})"
    add_bars(slide, box, title, periods, [series], scale.number_format, upright=True)


def money_against_today(presentation: Any, briefing: Briefing) -> None:
    plan, today = briefing.plan, briefing.today
    steps = _profit_steps(plan, today)
    topic = f"Money against today ({today_phrase(today)})" if today else "Money"
    slide = add_slide(presentation, briefing, topic, _money_title(briefing, steps))
    left, right = theme.BODY.split_across(0.52)

    amounts = [*steps.values(), plan.expected_profit - (today.expected_profit if today else 0)]
    scale = money_scale(amounts, plan.case.currency, signed=True)
    series = Series("Profit", scale(amounts), GREY, _gain_or_cost(amounts[:-1]))
    title = "Profit against today" if today else "From sales to profit"
    discounted = ", discounted" if plan_inputs(plan).settings.discount_rate else ""
    add_bars(slide, left, f"{title} ({scale.unit}{discounted})", [*steps, "In all"], [series], scale.number_format)
    if today and steps and len(plan_inputs(plan).periods) > 1:
        cash_box, right = right.split_down(0.58 * right.height)
        _add_running_cash(slide, cash_box, plan, today)
    add_text(slide.shapes, right, [bullet(line) for line in lines.money_lines(briefing)])
