"""The download buttons for one plan or a comparison."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

import streamlit as st

from tiresc_core.analysis.comparison import Plans, compare
from tiresc_core.analysis.futures.what_ifs import WhatIfStudy
from tiresc_core.analysis.scheme import JoinOrBuild, join_or_build, refusal
from tiresc_core.errors import NoPlanError
from tiresc_core.files import zipped
from tiresc_core.plan.export import Frames, to_csv_files, to_workbook
from tiresc_core.plan.plan import Plan
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_today
from tiresc_core.views.file_names import file_name

from . import what_ifs
from .join_or_build import known_answer
from .session import session
from .widgets import download

Existing = Mapping[str, tuple[str, ...]]  # by plan: the sites that were forced open as its case was loaded


def _todays(plans: Plans, existing: Existing, time_limit: float) -> dict[str, Plan]:
    todays = {}
    for name, plan in plans.items():
        with suppress(NoPlanError):  # the hand-out then says that there is nothing to compare with
            todays[name] = solve_today(plan.case, Control(time_limit), existing[name])
    return todays


def _scheme(plan: Plan, time_limit: float) -> JoinOrBuild | None:
    if refusal(plan.case):
        return None
    try:
        return join_or_build(plan.case, Control(time_limit))
    except NoPlanError:
        return None


def _finished_what_ifs() -> WhatIfStudy | None:
    results = what_ifs.results()
    if results is None or results.is_out_of_date or not results.study.complete:
        return None
    return results.study


def _options() -> tuple[str, bool]:
    """The title, and whether the report has its appendix."""
    with st.popover("Title", icon=":material/tune:", help="A title of your own, and the report's appendix."):
        title = st.text_input(
            "Title of the report and the slides",
            key="report_title",
            max_chars=150,
            live=True,
            persist_state="session",
            help="Left blank, they are named after the case and the plan.",
        )
        help = "Every other chart, and the case's data. Without it, the report has up to about six pages."
        appendix = st.checkbox("Add an appendix to the report", key="appendix", persist_state="session", help=help)
    return title or "", appendix


def handouts(plans: Plans, existing: Existing) -> None:
    """A single plan is of the open case, so that case's what-ifs go with it once they are run."""
    (name, first), *others = plans.items()
    case_and_plan = (first.case.name, "comparison") if others else (session().name, name)
    named = partial(file_name, *case_and_plan)
    # The files are made in another thread, which cannot read the session.
    time_limit = session().time_limit
    on_screen = known_answer(first)
    study = None if others else _finished_what_ifs()

    def scheme() -> JoinOrBuild | None:
        return on_screen or _scheme(first, time_limit)

    def tables() -> Frames:
        if others:
            return compare(plans)
        return first.tables() | ({"what_ifs": study.table()} if study else {})

    def slides() -> bytes:
        from tiresc_core.views.slides import render_slides  # python-pptx is slow to import

        todays = _todays(plans, existing, time_limit)
        return render_slides(plans, todays, title, scheme=scheme(), what_ifs=study)

    def report() -> bytes:
        from tiresc_core.views.report.render import render_report  # it loads all of Plotly's script

        todays = _todays(plans, existing, time_limit)
        return render_report(plans, todays, title, appendix=appendix, scheme=scheme(), what_ifs=study).encode()

    def workbook() -> bytes:
        return to_workbook(tables())

    def csv_files() -> bytes:
        return zipped(to_csv_files(tables()))

    with st.container(horizontal=True, horizontal_alignment="right", width="content", gap="xsmall"):
        title, appendix = _options()
        download("Slides", slides, named("slides", suffix=".pptx"), "Five to seven PowerPoint slides, all editable.")
        download("Report", report, named("report", suffix=".html"), "A web page to print. It needs no internet.")
        download("Workbook", workbook, named("results", suffix=".xlsx"), "Every result table, one to a sheet.")
        download("CSV files", csv_files, named("results", suffix=".zip"), "Every result table, in a zip.")
