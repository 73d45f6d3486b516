"""Loading and downloading a whole case, its warnings, and where its values come from."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.checks import limits
from tiresc_core.case.files import writing
from tiresc_core.case.files.reading import load_uploads
from tiresc_core.case.provenance import origins
from tiresc_core.errors import CaseError, ProblemCode
from tiresc_core.files import zipped
from tiresc_core.words import count, sentence
from tiresc_core.workspace import Draft

from ..file_names import case_file
from ..session import session
from ..start.tools import template_button
from ..status import problem_list
from ..widgets import download, md, say, text_table
from .grids.columns import tag


def uploader(label: str, name: str, take: Callable[[list[Any]], None], **options: Any) -> None:
    """Hands the files to `take` and then empties itself, so that a mended file can be dropped in straight away."""
    state = st.session_state
    key = f"upload_{name}_{state.get('uploads', 0)}"

    def taken() -> None:
        if files := state[key]:
            state.uploads = state.get("uploads", 0) + 1
            take(files if isinstance(files, list) else [files])

    st.file_uploader(label, key=key, on_change=taken, **options)


class _Report(NamedTuple):
    """On the last upload."""

    is_loaded: bool
    heading: str
    lines: list[str]


def _load_case(files: list[Any]) -> None:
    try:
        case = load_uploads({file.name: file.getvalue() for file in files})
    except CaseError as error:
        heading = f"Nothing was loaded, and the open case is untouched. Mend {count(len(error.problems), 'problem')}:"
        lines = [*map(str, error.problems), *(f"Warning: {warning}" for warning in error.warnings)]
        st.session_state.upload_report = _Report(False, heading, lines)
        return
    session().open(Draft.of(case))
    lines = []
    for warning in case.warnings:
        is_news = warning.code is ProblemCode.TOWN_MATCH
        lines.append(sentence(warning.message) if is_news else f"Warning: {warning}")
    st.session_state.upload_report = _Report(True, f"Loaded {case.name}.", lines)


def _downloads() -> None:
    tables = session().tables
    download("Workbook", lambda: writing.workbook(tables), case_file("", ".xlsx"), "The sheets that this case uses.")
    download(
        "Zip of CSV files",
        lambda: zipped(writing.csv_files(tables)),
        case_file("", ".zip"),
        "Unpack it to get the folder form.",
    )
    download(
        "With every column",
        lambda: writing.workbook(tables, complete=True),
        case_file("every column", ".xlsx"),
        "This case in a workbook that also has the sheets, columns and settings that it does not use yet.",
    )
    template_button()


def files_section() -> None:
    with st.container():  # so that what follows keeps its place, with or without a report
        if report := st.session_state.get("upload_report"):
            show = st.success if report.is_loaded else st.error
            show(md(report.heading) + problem_list(report.lines))
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("Load your own case", anchor=False)
        uploader(
            "Workbook, zip, or a folder's CSV files",
            "case",
            _load_case,
            help="A workbook, a zip of CSV files, or all the CSV files of a folder picked together.",
            type=["xlsx", "xlsm", "xls", "ods", "zip", "csv"],
            accept_multiple_files=True,
            max_upload_size=limits.MOST_FILE_MB,
        )
    with right:
        st.subheader("Download this case", anchor=False)
        say("With your edits. A workbook has notes on its headers, and dropdowns.", "quiet")
        with st.container(horizontal=True):
            _downloads()
    say(
        f"Limits: {limits.MOST_FILE_MB} MB a file, {limits.MOST_UNPACKED_MB} MB unpacked, {limits.MOST_ROWS:,} rows a "
        f"table, and a model of {limits.MOST_VARIABLES:,} variables.",
        "quiet",
    )


def origin_tool() -> None:
    """For a bundled case. Columns of one table that share a source and a note share a row."""
    found = origins(session().draft.bundled).values()
    if not found:
        return
    columns_by_origin: dict[tuple[str, str, str], list[str]] = {}
    for origin in found:
        source = tag(origin.table, origin.column)
        note = "You have changed it since the case was opened." if source == "edited" else origin.note
        columns = columns_by_origin.setdefault((TABLES[origin.table].label, source, note), [])
        columns.append(origin.column.replace("_", " "))
    rows = []
    for (table, source, note), columns in columns_by_origin.items():
        rows.append((f"{table}: {', '.join(columns)}", source, note))
    help = "Which are published, and which are assumed or fitted."
    with st.popover("Where the values come from", icon=":material/menu_book:", help=help):
        text_table(pd.DataFrame(rows, columns=["Values", "Source", "Note"]), index=False)


def case_warnings() -> None:
    case = session().draft.case
    with st.container():
        warnings = case.warnings if case else ()
        if lines := [str(warning) for warning in warnings if warning.code is not ProblemCode.TOWN_MATCH]:
            st.warning("Valid, but check:" + problem_list(lines))
