"""The slides that say what the plan is: its decisions, its map and its assumptions."""

from collections.abc import Sequence
from typing import Any

from ...analysis.proof import open_gap
from ...plan.measures import Fate, fate, headline, totals
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of, solver_notes
from ...words import (
    amount,
    count,
    listing,
    money,
    percent,
    short,
)
from ..briefing import lines
from ..briefing.briefing import Briefing
from ..briefing.key_inputs import key_inputs
from ..join_or_build import scheme_sentence
from ..style import BLUE
from ..summary import NO_GOOD_PLAN, Tile, horizon, proof, tiles, today_phrase, what_it_does
from . import theme
from .money import gain_on_today
from .network_map import add_map
from .parts import Cell, add_panel, add_slide, add_table, plain_row
from .text import Paragraph, add_text, bullet, height_needed
from .theme import Box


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
    earned = gain_on_today(plan, today) if today else money(plan.expected_profit, plan.case.currency)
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
        title += f", after closing {listing(plan.closes_in, 3)}"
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
