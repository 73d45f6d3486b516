"""The download buttons for one plan or a comparison."""

from collections.abc import Mapping
from contextlib import suppress

import streamlit as st

from tiresc_core.analysis.comparison import Plans, compare
from tiresc_core.errors import NoPlanError
from tiresc_core.files import zipped
from tiresc_core.plan.export import Frames, to_csv_files, to_workbook
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_today

from .widgets import download


def handouts(plans: Plans, existing: Mapping[str, tuple[str, ...]]) -> None:
    (name, first), *others = plans.items()
    stem = "comparison" if others else name

    def tables() -> Frames:
        return compare(plans) if others else first.tables()

    def report() -> bytes:
        from tiresc_core.views.report.render import render_report  # it loads all of Plotly's script

        todays = {}
        for label, plan in plans.items():
            with suppress(NoPlanError):
                todays[label] = solve_today(plan.case, Control(), existing[label])
        return render_report(plans, todays, title).encode()

    with st.container(horizontal=True, horizontal_alignment="right", width="content"):
        title = st.text_input(
            "Title of the report",
            key="report_title",
            placeholder="Title of the report",
            label_visibility="collapsed",
            max_chars=150,
            live=True,
            width=180,
            persist_state="session",
        )
        download(
            "Report",
            report,
            f"{stem} report.html",
            "One web page to hand out or print, under the title that you type. It opens with no internet.",
        )
        download(
            "Workbook", lambda: to_workbook(tables()), f"{stem} results.xlsx", "Every result table, one to a sheet."
        )
        download(
            "CSV files", lambda: zipped(to_csv_files(tables())), f"{stem} results.zip", "Every result table, in a zip."
        )
