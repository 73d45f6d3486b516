"""The plan in detail, by the questions of a meeting, and every table."""

from collections.abc import Callable, Iterable
from functools import partial

import streamlit as st

from tiresc_core.plan.measures import alerts
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import case_warnings
from tiresc_core.plan.tables import RESULT_TABLES
from tiresc_core.views.charts.questions import CO2, PAYS, questions
from tiresc_core.views.style import Chart
from tiresc_core.views.summary import how_solved, money_tiles, solver_status
from tiresc_core.words import count
from tiresc_ui import shell, status
from tiresc_ui.handouts import handouts
from tiresc_ui.session import Outcome, session
from tiresc_ui.widgets import bullets, chart, data_table, lazy_tabs, say, tile_row


def answer(outcome: Outcome, question: str, charts: Callable[[], Iterable[Chart]]) -> None:
    if question == PAYS:
        tile_row(money_tiles(outcome.plan, outcome.today))
    number = 0
    for number, shown in enumerate(charts(), 1):
        chart(shown, f"{question} {number}")
    if question == CO2 and st.button("What would less CO₂ cost?", help="See profit against net CO₂, and adopt a plan."):
        st.session_state.tradeoffs_tab = "What less CO₂ costs"
        st.switch_page("pages/tradeoffs.py")
    if not number:
        say("Nothing flows in this plan.")


def tables(plan: Plan) -> None:
    labels = {name: name.replace("_", " ").capitalize().replace("Co2", "CO₂") for name in RESULT_TABLES}
    name = st.pills(
        "Table",
        [name for name in labels if name == "facilities" or not plan.table(name).empty],
        default="facilities",
        required=True,
        format_func=labels.__getitem__,
        help="Each downloads as CSV. Money is in the case's own unit.",
    )
    data_table(plan.table(str(name)), str(name))


def cautions(plan: Plan) -> None:
    if lines := [*(alert.text for alert in alerts(plan)), *case_warnings(plan)]:
        help = "What is wrong with the plan, and what looks unmeant in its data."
        with st.popover(count(len(lines), "warning"), icon=":material/warning:", help=help):
            bullets(lines[:60])


shell.enter()
if outcome := status.banners():
    plan = outcome.plan
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        say(solver_status(plan) if plan.status == "optimal" else how_solved(plan), "quiet")  # else a banner has the gap
        cautions(plan)
        name = session().draft.suggested_name if session().current else plan.case.name
        handouts({name: plan}, {name: outcome.request.existing})
    answers = {asked: partial(answer, outcome, asked, draw) for asked, draw in questions(plan, outcome.today).items()}
    lazy_tabs("results_tab", {**answers, "Tables": lambda: tables(plan)})
