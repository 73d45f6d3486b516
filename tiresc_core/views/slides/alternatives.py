"""The slides that weigh alternatives: the scheme, the what-ifs, or several plans."""

from typing import Any

import pandas as pd

from ...analysis.futures.what_ifs import WhatIfStudy
from ...analysis.scheme import JoinOrBuild
from .. import futures
from ..briefing.briefing import Briefing
from ..comparison_table import BEST, headline_key, headline_table
from ..join_or_build import FEE_KEY, QUESTION, fee_table, scheme_notes, scheme_sentence
from ..style import BLUE, GREY, LOSS
from ..verdict import Verdict
from . import theme
from .parts import Cell, Series, add_bars, add_slide, add_table, money_scale, plain_row
from .text import Paragraph, add_text, bullet

_MOST_FEES = 6
_MOST_NETWORKS = 9
_MOST_FUTURES = 8
_KEY_HEIGHT = 44
_CHART_TITLE_HEIGHT = 40
_BAR_HEIGHT = 22


def _frame_rows(frame: pd.DataFrame, corner: str) -> list[list[Cell]]:
    rows = [plain_row([corner, *frame.columns], 13, is_heading=True)]
    for label, *texts in frame.itertuples():
        cells = [Cell([Paragraph(text, 14)], theme.HIGHLIGHT if text.endswith(BEST) else None) for text in texts]
        rows.append([*plain_row([label]), *cells])
    return rows


def join_or_build(presentation: Any, briefing: Briefing, found: JoinOrBuild) -> None:
    slide = add_slide(presentation, briefing, QUESTION, scheme_sentence(found))
    left, right = theme.BODY.split_across(0.45, gap=36)
    costs = [max(found.own_cost, 0), found.fees]
    scale = money_scale(costs, found.own.case.currency)
    cheaper = {costs.index(min(costs)): BLUE} if found.is_clear else {}
    series = Series("Cost", scale(costs), GREY, cheaper)
    title = f"The cost of meeting the law ({scale.unit})"
    add_bars(slide, left, title, ["On our own", "Scheme fees"], [series], scale.number_format, upright=True)

    fees = fee_table(found)
    notes = [FEE_KEY, *scheme_notes(found)]
    if len(fees) > _MOST_FEES:
        notes.insert(1, f"The other {len(fees) - _MOST_FEES} tires break even at the same share of their fee.")
    table_box, _ = right.split_down(0.45 * right.height)
    below = add_table(slide, table_box, _frame_rows(fees.head(_MOST_FEES), "Tire"), [0.9, 1, 1])
    add_text(slide.shapes, below._replace(height=right.bottom - below.top), [bullet(note, 14) for note in notes])


def _future_cell(cell: futures.Cell) -> Cell:
    paragraphs = [Paragraph(cell.profit, 14, is_bold=cell.is_best)]
    if cell.regret:
        paragraphs.append(Paragraph(cell.regret, 11, theme.QUIET))
    if cell.trouble:
        paragraphs.append(Paragraph(cell.trouble, 11, LOSS, is_bold=True))
    return Cell(paragraphs)


def _network_row(row: futures.Row) -> list[Cell]:
    name = [Paragraph(row.name, 14, is_bold=True)]
    if row.difference:
        name.append(Paragraph(row.difference, 11, theme.QUIET))
    worst = Paragraph(row.worst_regret, 14, is_bold=row.is_safest)
    cells = [Cell(name), *map(_future_cell, row.cells[:_MOST_FUTURES]), Cell([worst])]
    return [cell._replace(fill=theme.HIGHLIGHT) for cell in cells] if row.is_safest else cells


def _add_profit_bars(slide: Any, box: theme.Box, study: WhatIfStudy) -> None:
    """With one network there is no regret to draw."""
    (network,) = study.networks
    profits = {future: outcome.plan.expected_profit for future, outcome in network.outcomes.items() if outcome.plan}
    if len(profits) < 2:
        return
    scale = money_scale(list(profits.values()), study.case.currency)
    series = Series("Profit", scale(list(profits.values())), BLUE)
    add_bars(slide, box, f"Its profit in each future ({scale.unit})", list(profits), [series], scale.number_format)


def _add_regret_bars(slide: Any, box: theme.Box, study: WhatIfStudy) -> None:
    regrets = {network.name: network.worst_regret for network in study.networks if network.worst_regret is not None}
    if len(regrets) < 2:
        return
    safest = [row.name for row in futures.rows(study) if row.is_safest]
    colours = {position: BLUE for position, name in enumerate(regrets) if name in safest}
    scale = money_scale(list(regrets.values()), study.case.currency)
    series = Series(futures.WORST_REGRET, scale(list(regrets.values())), GREY, colours)
    add_bars(
        slide, box, f"The worst regret of each network ({scale.unit})", list(regrets), [series], scale.number_format
    )


def networks_in_futures(presentation: Any, briefing: Briefing, study: WhatIfStudy) -> None:
    slide = add_slide(presentation, briefing, futures.QUESTION, futures.insurance_sentence(study))
    networks = futures.rows(study)
    notes = [*futures.futures_cautions(study), futures.futures_key(study)]
    if len(networks) > _MOST_NETWORKS or len(study.futures) > _MOST_FUTURES:
        networks = sorted(networks, key=lambda row: not row.is_safest)[:_MOST_NETWORKS]
        notes.append("The table is cut to fit. The worst regret covers every future, and the report shows them all.")
    shown_futures = study.futures[:_MOST_FUTURES]
    heading = plain_row([futures.CORNER, *shown_futures, futures.WORST_REGRET], 13, is_heading=True)
    table_box, _ = theme.BODY.split_down(theme.BODY.height - _KEY_HEIGHT - 12)
    shares = [2.4, *[1] * len(shown_futures), 0.8]
    below = add_table(slide, table_box, [heading, *map(_network_row, networks)], shares)
    key_box, rest = below._replace(height=theme.BODY.bottom - below.top).split_down(_KEY_HEIGHT, gap=0)
    add_text(slide.shapes, key_box, [Paragraph(" ".join(notes), 12, theme.QUIET)])
    if rest.height < _CHART_TITLE_HEIGHT + _BAR_HEIGHT * len(networks):
        return
    if len(study.networks) == 1:
        _add_profit_bars(slide, rest, study)
    else:
        _add_regret_bars(slide, rest, study)


def plans_compared(presentation: Any, briefing: Briefing, verdict: Verdict) -> None:
    finding, *more = verdict.sentences
    slide = add_slide(presentation, briefing, "The plans compared", finding)
    figures = headline_table(briefing.plans)
    table_box, _ = theme.BODY.split_down(theme.BODY.height - _KEY_HEIGHT - 12)
    below = add_table(slide, table_box, _frame_rows(figures, ""), [1.6, *[1] * len(briefing.plans)])
    notes = " ".join([*more, headline_key(briefing.plans)])
    add_text(slide.shapes, below._replace(height=_KEY_HEIGHT), [Paragraph(notes, 12, theme.QUIET)])
