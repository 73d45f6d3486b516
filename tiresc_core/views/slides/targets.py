"""The slide on legal targets and risks."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ...plan.measures import Standing, headline, standings, tightest, totals
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import (
    count,
    listing,
    percent,
    period_name,
)
from ..briefing import lines
from ..briefing.briefing import Briefing
from ..briefing.targets import Target, target_lines, targets
from ..style import BLUE, GREY, LOSS
from ..summary import horizon
from . import theme
from .parts import Series, add_bars, add_slide
from .text import Paragraph, add_text, bullet, heading
from .theme import Box

_MOST_TARGETS = 7
_MOST_CENTRES = 8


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
