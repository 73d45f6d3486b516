"""The plan in detail, by the questions of a meeting, and every table."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from tiresc_core.plan.measures import alerts
from tiresc_core.plan.measures.finance.books import has_books
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import case_warnings, plan_inputs
from tiresc_core.views.charts.questions import PAYS
from tiresc_core.views.summary import solver_status
from tiresc_core.words import count
from tiresc_ui import shell, status
from tiresc_ui.handouts import handouts
from tiresc_ui.results.answers import answer_tabs
from tiresc_ui.results.books import our_books
from tiresc_ui.results.serving import cost_to_serve
from tiresc_ui.results.tables import result_tables
from tiresc_ui.session import Outcome, session
from tiresc_ui.widgets import bullets, lazy_tabs, say

MOST_CAUTIONS = 60


def cautions(plan: Plan) -> None:
    lines = [alert.text for alert in alerts(plan)] + list(case_warnings(plan))
    if lines:
        help = "What is wrong with the plan, and what looks unmeant in its data."
        with st.popover(count(len(lines), "warning"), icon=":material/warning:", help=help):
            bullets(lines[:MOST_CAUTIONS])


def header(outcome: Outcome) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        say(solver_status(outcome.plan), "quiet")
        cautions(outcome.plan)
        name = outcome.draft.plan_name
        handouts({name: outcome.plan}, {name: outcome.request.existing})


def tabs(outcome: Outcome) -> dict[str, Callable[[], object]]:
    """Only those whose subject the case has. The questions about money come first."""
    plan, answers, case = outcome.plan, answer_tabs(outcome), session().draft.case
    shown: dict[str, Callable[[], object]] = {PAYS: answers.pop(PAYS)}
    if plan_inputs(plan).customers or plan_inputs(plan).sources:
        shown["Cost to serve"] = partial(cost_to_serve, plan)
    if case and has_books(case):
        shown["Our books"] = partial(our_books, case)
    return {**shown, **answers, "Tables": partial(result_tables, plan)}


shell.enter()
if outcome := status.banners():
    header(outcome)
    lazy_tabs("results_tab", tabs(outcome))
