"""Bringing a case in, taking it out, and listing what was changed in between."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.checks import limits
from tiresc_core.case.files import writing
from tiresc_core.case.files.reading import load_uploads
from tiresc_core.case.provenance import origins
from tiresc_core.case.rows import settings_in
from tiresc_core.errors import CaseError, ProblemCode
from tiresc_core.files import zipped
from tiresc_core.words import count, sentence
from tiresc_core.workspace import Draft

from ..session import session
from ..start.tools import template_button
from ..status import problem_list
from ..widgets import download, md, say, text_table
from .columns import tag


def uploader(label: str, name: str, take: Callable[[list[Any]], None], **options: Any) -> None:
    """Hands the files to `take` and then empties itself, so that a mended file can be dropped in straight away."""
    state = st.session_state
    key = f"upload_{name}_{state.get('uploads', 0)}"

    def taken() -> None:
        if files := state[key]:
            state.uploads = state.get("uploads", 0) + 1
            take(files if isinstance(files, list) else [files])

    st.file_uploader(label, key=key, on_change=taken, **options)


def _load_case(files: list[Any]) -> None:
    try:
        case = load_uploads({file.name: file.getvalue() for file in files})
    except CaseError as error:
        heading = f"Nothing was loaded, and the open case is untouched. Mend {count(len(error.problems), 'problem')}:"
        lines = [*map(str, error.problems), *(f"Warning: {warning}" for warning in error.warnings)]
        st.session_state.imported = st.error, heading, lines
        return
    session().open(Draft.of(case))
    lines = [sentence(w.message) if w.code is ProblemCode.TOWN_MATCH else f"Warning: {w}" for w in case.warnings]
    st.session_state.imported = st.success, f"Loaded {case.name}.", lines


def files_section() -> None:
    with st.container():
        if imported := st.session_state.get("imported"):
            show, heading, lines = imported
            show(md(heading) + problem_list(lines))
    left, right = st.columns(2, gap="large")
    size = {"max_upload_size": limits.MOST_FILE_MB}
    with left:
        st.subheader("Load your own case", anchor=False)
        help = "A workbook, a zip of CSV files, or all the CSV files of a folder picked together."
        kinds = {"type": ["xlsx", "xlsm", "xls", "ods", "zip", "csv"], "accept_multiple_files": True}
        uploader("Workbook, zip, or a folder's CSV files", "case", _load_case, help=help, **kinds, **size)
    with right:
        st.subheader("Download this case", anchor=False)
        say("With your edits. A workbook has notes on its headers, and dropdowns.", "quiet")
        tables = session().tables
        name = settings_in(tables).name or "case"
        with st.container(horizontal=True):
            download("Workbook", lambda: writing.workbook(tables), f"{name}.xlsx", "The sheets that this case uses.")
            help = "Unpack it to get the folder form."
            download("Zip of CSV files", lambda: zipped(writing.csv_files(tables)), f"{name}.zip", help)
            help = "This case in a workbook that also has the sheets, columns and settings that it does not use yet."
            download("With every column", lambda: writing.workbook(tables, complete=True), f"{name}.xlsx", help)
            template_button()
    say(
        f"Limits: {limits.MOST_FILE_MB} MB a file, {limits.MOST_UNPACKED_MB} MB unpacked, {limits.MOST_ROWS:,} rows a "
        f"table, and a model of {limits.MOST_VARIABLES:,} variables.",
        "quiet",
    )


def origin_tool() -> None:
    found = origins(session().draft.bundled).values()
    if found:
        with st.popover(
            "Where the values come from",
            icon=":material/menu_book:",
            help="Which are published, and which are assumed or fitted.",
        ):
            rows: dict[tuple[str, str, str], list[str]] = {}
            for origin in found:
                source = tag(origin.table, origin.column)
                note = "You have changed it since the case was opened." if source == "edited" else origin.note
                rows.setdefault((TABLES[origin.table].label, source, note), []).append(origin.column.replace("_", " "))
            cells = [
                (f"{table}: {', '.join(columns)}", source, note) for (table, source, note), columns in rows.items()
            ]
            text_table(pd.DataFrame(cells, columns=["Values", "Source", "Note"]), index=False)


def case_warnings() -> None:
    case, current = session().draft.case, session().current
    with st.container():
        said = " ".join(current.plan.notes) if current else ""
        warnings = [
            w for w in (case.warnings if case else ()) if w.code is not ProblemCode.TOWN_MATCH and w.message not in said
        ]
        if warnings:
            st.warning("Valid, but check:" + problem_list([str(warning) for warning in warnings]))
