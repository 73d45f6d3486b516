"""The tabs that answer a meeting's questions with charts."""

from collections.abc import Callable, Iterable
from functools import partial

import streamlit as st

from tiresc_core.plan.measures import regional_standings
from tiresc_core.views.charts.questions import CO2, FLOWS, IS_LEGAL, PAYS, questions
from tiresc_core.views.charts.recovery import regions_chart
from tiresc_core.views.charts.serving import freight_chart
from tiresc_core.views.style import Chart
from tiresc_core.views.summary import money_tiles, today_sentence, working_today

from ..join_or_build import scheme_panel
from ..leaving import go_to
from ..session import Outcome
from ..widgets import chart, say, tile_row


def _money_figures(outcome: Outcome) -> None:
    with st.container():  # always there, so that the charts keep their place when the scheme's answer comes
        scheme_panel()
    tile_row(money_tiles(outcome.plan, outcome.today))
    if today := working_today(outcome.plan, outcome.today):
        say(today_sentence(today), "quiet")


def _link_to_carbon_curve() -> None:
    if st.button("What would less CO₂ cost?", help="See profit against net CO₂, and adopt a plan."):
        st.session_state.tradeoffs_tab = "What less CO₂ costs"
        go_to("tradeoffs")


def _answer(outcome: Outcome, question: str, draw_charts: Callable[[], Iterable[Chart]]) -> None:
    if question == PAYS:
        _money_figures(outcome)
    charts = list(draw_charts())
    if question == IS_LEGAL and regional_standings(outcome.plan):
        charts.insert(1, regions_chart(outcome.plan))  # right below the targets
    if question == FLOWS and charts:
        charts.insert(0, freight_chart(outcome.plan))
    for number, shown in enumerate(charts, 1):
        chart(shown, f"{question} {number}")
    if not charts:
        say("Nothing flows in this plan.")
    if question == CO2:
        _link_to_carbon_curve()


def answer_tabs(outcome: Outcome) -> dict[str, Callable[[], None]]:
    asked = questions(outcome.plan, outcome.today)
    return {question: partial(_answer, outcome, question, draw_charts) for question, draw_charts in asked.items()}
