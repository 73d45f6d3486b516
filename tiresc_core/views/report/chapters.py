"""Which charts and tables the report has about its leading plan, and which it leaves to the appendix."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...plan.measures import cost_to_serve, regional_standings, standings, total
from ...plan.measures.finance.books import compare_books, has_books
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, targets_of
from ...words import amount, multiplied_out, short
from ..briefing.briefing import Briefing
from ..charts import money, recovery, serving
from ..charts.plan import goal_attainment
from ..charts.questions import FLOWS, IS_LEGAL, PAYS, questions
from ..charts.sankey import sankeys
from ..style import KINDS, Chart
from ..summary import SPREADING_RULE, books_sentence, serving_sentence
from ..summary.books import difference
from .pieces import Grid

_MOST_TOWNS = 8


class Chapter(NamedTuple):
    title: str
    charts: Sequence[Chart] = ()
    text: str = ""
    grids: Sequence[Grid] = ()


def _money(plan: Plan, today: Plan | None) -> Iterator[Chart]:
    if len(plan_inputs(plan).periods) > 1:
        yield money.cash_flow_chart(plan, today)
    if today:
        yield money.profit_bridge("Today", today, "This plan", plan)
    else:
        yield money.profit_waterfall(plan)


def _law(plan: Plan, today: Plan | None) -> Iterator[Chart]:
    if any(standing.region is None for standing in standings(plan)):
        yield recovery.targets_chart(plan, today)
    if regional_standings(plan):
        yield recovery.regions_chart(plan)


def _cost_to_serve(plan: Plan) -> Chapter:
    currency = plan.case.currency
    unit = multiplied_out(currency)[1] or "money"

    def cell(value: float | None) -> str:
        return "–" if value is None else amount(value, currency)

    towns = cost_to_serve(plan).towns[:_MOST_TOWNS]
    columns = {
        "Town": [account.town for account in towns],
        "Tires delivered": [short(account.tires_delivered) for account in towns],
        f"Cost of a tire ({unit})": [cell(account.cost_per_tire) for account in towns],
        f"Margin on a tire ({unit})": [cell(account.margin_per_tire) for account in towns],
    }
    if any(account.net_cost_per_tonne is not None for account in towns):
        columns[f"Net cost of a tonne collected ({unit})"] = [cell(account.net_cost_per_tonne) for account in towns]
    rows = list(zip(*columns.values(), strict=True))
    lowest = Grid(list(columns), rows, "The towns with the lowest margin")
    return Chapter("Where does the money go?", text=f"{serving_sentence(plan)} {SPREADING_RULE}", grids=[lowest])


def _books(plan: Plan) -> Chapter:
    check, currency = compare_books(plan.case), plan.case.currency
    unit = multiplied_out(currency)[1] or "money"
    rows = []
    for flow, match in check.flows.items():
        modelled, paid = amount(match.modelled, currency), amount(match.paid, currency)
        rows.append([KINDS[flow].label, modelled, paid, difference(match)])
    flows = Grid(["Flow", f"Modelled ({unit})", f"Paid ({unit})", "Difference"], rows)
    return Chapter("Does it match our books?", text=books_sentence(check, currency), grids=[flows])


def main_chapters(briefing: Briefing) -> list[Chapter]:
    """A chart or two for each question that the case raises. A comparison takes the pages of the last three."""
    plan, today = briefing.plan, briefing.today
    chapters = [Chapter(PAYS, list(_money(plan, today))), Chapter(IS_LEGAL, list(_law(plan, today)))]
    if not briefing.verdict:
        chapters.append(Chapter(FLOWS, sankeys(plan)[:1]))
        if cost_to_serve(plan).towns:
            chapters.append(_cost_to_serve(plan))
        if has_books(plan.case):
            chapters.append(_books(plan))
    return [chapter for chapter in chapters if chapter.charts or chapter.grids]


def _title(chart: Chart) -> str:
    return chart.figure.layout.title.text


def further_chapters(briefing: Briefing, main: Sequence[Chapter]) -> list[Chapter]:
    """Every chart of the plan that the `main` chapters do not have."""
    plan, inputs = briefing.plan, plan_inputs(briefing.plan)
    charts = {question: list(draw()) for question, draw in questions(plan, briefing.today).items()}
    if total(plan, "delivery"):
        charts["Where does the money go?"] = [serving.margin_chart(plan), serving.freight_chart(plan)]
    if inputs.beta_response and inputs.free_tire_option:
        charts["The free-tire offer"] = [recovery.response_chart(plan)]
    if targets_of(plan):
        charts["Goals"] = [goal_attainment(plan)]
    shown = {_title(chart) for chapter in main for chart in chapter.charts}
    chapters = []
    for question, found in charts.items():
        if new := [chart for chart in found if _title(chart) not in shown]:
            chapters.append(Chapter(question, new))
    return chapters
