"""The five slides that every plan has: the decision, the map, money, targets and assumptions."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ...analysis.proof import open_gap
from ...plan.measures import END, Fate, Standing, appraisal, expected_lines, fate, headline, standings, tightest, totals
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of, solver_notes
from ...terms import PROFIT_LINES
from ...words import (
    amount,
    count,
    listing,
    money,
    more_or_less,
    percent,
    period_name,
    period_word,
    short,
    uncapitalised,
)
from ..briefing import lines
from ..briefing.briefing import Briefing
from ..briefing.key_inputs import key_inputs
from ..briefing.targets import Target, target_lines, targets
from ..join_or_build import scheme_sentence
from ..style import BLUE, COST, GAIN, GREY, LOSS
from ..summary import NO_GOOD_PLAN, Tile, horizon, proof, tiles, today_phrase, what_it_does
from . import theme
from .network_map import add_map
from .parts import Cell, Series, add_bars, add_panel, add_slide, add_table, money_scale, plain_row
from .text import Paragraph, add_text, bullet, heading, height_needed
from .theme import Box

_NOISE = 1e-6  # of the profit
_MOST_LINES = 9  # of profit, in a chart
_SMALLEST_BAR = 0.001  # of the largest: a smaller one would read 0.0
_OTHER_LINES = "All other lines"
_MOST_TARGETS = 7
_MOST_CENTRES = 8


def _gain(plan: Plan, today: Plan) -> str:
    """Such as "2.5 M EUR more than today"."""
    change = plan.expected_profit - today.expected_profit
    if abs(change) <= _NOISE * abs(today.expected_profit):
        return "the same as today"
    return f"{more_or_less(change, plan.case.currency)} than today"


def _add_tiles(slide: Any, box: Box, shown: Sequence[Tile]) -> None:
    gap = 10
    width = (box.width + gap) / len(shown) - gap
    for number, tile in enumerate(shown):
        paragraphs = [Paragraph(tile.label, 12, theme.QUIET), Paragraph(tile.value, 21, is_bold=True)]
        if tile.change:
            paragraphs.append(Paragraph(tile.change, 12, BLUE if tile.is_better else theme.QUIET))
        add_panel(slide, box._replace(left=box.left + number * (width + gap), width=width), paragraphs)


def _decision_title(briefing: Briefing) -> str:
    plan, today = briefing.plan, briefing.today
    if result_of(plan).is_fallback:
        return f"{NO_GOOD_PLAN}: opening nothing is only a fallback"
    subject = briefing.name if briefing.verdict else "The plan"
    earned = _gain(plan, today) if today else money(plan.expected_profit, plan.case.currency)
    title = f"{subject} earns {earned} over {horizon(plan)}"
    if share := headline(plan).share_collected:
        return f"{title}, and collects {percent(share)} of used tires"
    return title


def _leading_answers(briefing: Briefing) -> list[Paragraph]:
    answers = []
    if briefing.scheme:
        answers.append(scheme_sentence(briefing.scheme))
    if briefing.verdict:
        answers.append(briefing.verdict.sentences[0])
    if not result_of(briefing.plan).is_fallback:
        answers.append(f"The plan {what_it_does(briefing.plan, briefing.existing)}.")
    if open_gap(briefing.plan):
        answers.append(proof(briefing.plan))
    if guesses := lines.unconfirmed(briefing.plan):
        answers.append(guesses)
    return [Paragraph(answer, 16, is_bold=number == 0, space_after=4) for number, answer in enumerate(answers)]


def decision(presentation: Any, briefing: Briefing) -> None:
    slide = add_slide(presentation, briefing, f"{briefing.title}: the decision", _decision_title(briefing))
    rest = theme.BODY
    if answers := _leading_answers(briefing):
        height = min(height_needed(answers, rest.width - 18) + 20, 120)
        answer_box, rest = rest.split_down(height, gap=10)
        add_panel(slide, answer_box, answers, theme.HIGHLIGHT)
    tile_box, rest = rest.split_down(84, gap=5)
    _add_tiles(slide, tile_box, tiles(briefing.plan, briefing.today))
    if briefing.today:
        note_box, rest = rest.split_down(15, gap=0)
        add_text(slide.shapes, note_box, [Paragraph(f"Today: {today_phrase(briefing.today)}.", 11, theme.QUIET)])
    _, table_box = rest.split_down(0, gap=10)
    rows = []
    for what, names in lines.decision_lines(briefing):
        rows.append([Cell([Paragraph(what, 15, is_bold=True)]), Cell([Paragraph(names, 15)])])
    if rows:
        add_table(slide, table_box, rows, [1, 2.9])


def _network_title(briefing: Briefing) -> str:
    plan, inputs = briefing.plan, plan_inputs(briefing.plan)
    running = 0
    for name, site in inputs.facilities.items():
        if site.role == "distribution" or fate(plan, name) in (Fate.KEPT, Fate.OPENED):
            running += 1
    served = {*totals(plan, "delivery", "customer"), *totals(plan, "collection", "source")}
    verb = "serves" if running == 1 else "serve"
    title = f"{count(running, 'site')} {verb} {count(len(served), 'town')}"
    if plan.closes_in:
        title += f", once {listing(plan.closes_in, 3)} {'closes' if len(plan.closes_in) == 1 else 'close'}"
    if (trip := headline(plan).km_per_tire) is not None:
        title += f"; a used tire travels {short(trip)} km to its centre"
    return title


def network(presentation: Any, briefing: Briefing) -> None:
    slide = add_slide(presentation, briefing, "The network", _network_title(briefing))
    map_box, side = theme.BODY.split_across(0.78, gap=18)
    key_box, note_box = side.split_down(side.height - 62, gap=6)
    add_map(slide, map_box, key_box, briefing.plan, briefing.existing)
    note = f"A wider line carries more, over {horizon(briefing.plan)}. Sites are drawn near their town. "
    add_text(slide.shapes, note_box, [Paragraph(f"{note}Outlines: Natural Earth.", 10, theme.QUIET)])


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
    title = f"Over {horizon(plan)}, the plan earns {_gain(plan, today)}"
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


def _targets_title(briefing: Briefing, found: Sequence[Target]) -> str:
    missed = [target.name for target in found if not target.is_met]
    if missed:
        met = len(found) - len(missed)
        return f"The plan meets {met} of {count(len(found), 'legal target')}, and misses {listing(missed, 3)}"
    if found:
        return (
            "The plan meets its legal target" if len(found) == 1 else f"The plan meets all {len(found)} legal targets"
        )
    title = f"The plan collects {percent(headline(briefing.plan).share_collected)} of used tires"
    if briefing.today:
        return f"{title}, against {percent(headline(briefing.today).share_collected)} today"
    return title


def _is_cap(standing: Standing) -> bool:
    return standing.at_least is None or standing.over > 0


def _add_law_bars(slide: Any, box: Box, title: str, shown: Sequence[tuple[str, Standing]]) -> None:
    """For each label, the share that the law sets beside the share that the plan reaches."""
    limits, shares, missed = [], [], {}
    for position, (_, standing) in enumerate(shown):
        limits.append(standing.at_most if _is_cap(standing) else standing.at_least)
        shares.append(standing.share)
        if standing.missed:
            missed[position] = LOSS
    series = [Series("The law", limits, GREY), Series("The plan", shares, BLUE, missed)]
    title += ", by mass (red: missed)" if missed else ", by mass"
    add_bars(slide, box, title, [label for label, _ in shown], series, "0.0%")


def _add_periods_of_target(slide: Any, box: Box, plan: Plan, target: Target) -> None:
    """For a case with one target."""
    by_period: dict[str, list[Standing]] = defaultdict(list)
    for standing in standings(plan):
        by_period[period_name(standing.period)].append(standing)
    shown = [(period, tightest(found)) for period, found in by_period.items()]
    _add_law_bars(slide, box, f"{target.name} where it is tightest", shown)


def _add_tightest_of_targets(slide: Any, box: Box, plan: Plan, found: Sequence[Target]) -> None:
    shown = []
    for target in found:
        standing = target.tightest
        remarks = ["a cap"] if _is_cap(standing) else []
        if len(plan_inputs(plan).periods) > 1:
            remarks.append(period_name(standing.period))
        label = f"{standing.name} ({', '.join(remarks)})" if remarks else standing.name
        shown.append((label, standing))
    _add_law_bars(slide, box, "Each target where it is tightest", shown)


def _add_collection_bars(slide: Any, box: Box, plan: Plan) -> None:
    collected = {centre: tires for (centre,), tires in totals(plan, "collection", "centre").items()}
    centres = sorted(collected, key=lambda centre: -collected[centre])[:_MOST_CENTRES]
    series = Series("Used tires", [round(collected[centre]) for centre in centres], BLUE)
    which = "each centre" if len(centres) == len(collected) else "the largest centres"
    add_bars(slide, box, f"Used tires taken by {which}, over {horizon(plan)}", centres, [series], "#,##0")


def targets_and_risks(presentation: Any, briefing: Briefing) -> None:
    plan = briefing.plan
    found = targets(plan)
    slide = add_slide(presentation, briefing, "Targets and risks", _targets_title(briefing, found))
    chart_box, text_box = theme.BODY.split_across(0.55)
    if len(found) == 1:
        _add_periods_of_target(slide, chart_box, plan, found[0])
    elif found:
        _add_tightest_of_targets(slide, chart_box, plan, found[:_MOST_TARGETS])
    elif headline(plan).share_collected:
        _add_collection_bars(slide, chart_box, plan)
    else:
        text_box = theme.BODY
    paragraphs = [Paragraph(line, 15, space_after=8) for line in target_lines(briefing)]
    paragraphs += [heading("Risks"), *map(bullet, lines.risk_lines(plan))]
    add_text(slide.shapes, text_box, paragraphs)


def _assumptions_title(plan: Plan) -> str:
    profits, currency = plan.profit_by_scenario.values(), plan.case.currency
    if guesses := lines.unconfirmed(plan):
        return guesses
    if len(profits) == 1:
        return "The figures rest on one forecast, with no other scenario"
    span = f"{amount(min(profits), currency)} to {money(max(profits), currency)}"
    return f"On these inputs, profit runs from {span} across {len(profits)} scenarios"


def assumptions(presentation: Any, briefing: Briefing) -> None:
    finding = _assumptions_title(briefing.plan)
    slide = add_slide(presentation, briefing, "Assumptions", finding)
    left, right = theme.BODY.split_across(0.6, gap=32)
    rows = [plain_row(["Input", "Value"], is_heading=True), *map(plain_row, key_inputs(briefing.plan))]
    add_table(slide, left, rows, [1, 1.5])
    notes = [line for line in lines.assumption_lines(briefing, most_warnings=0) if line != finding]
    add_text(slide.shapes, right, [bullet(line) for line in (*notes, *solver_notes(briefing.plan))])
