"""Bring my table: upload or paste one table, match its columns, settle what is unclear, preview it, and apply it."""

import hashlib
from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import TABLES, Row, Table, Tables
from tiresc_core.case.checks import limits
from tiresc_core.case.files.cells import Sheet
from tiresc_core.case.files.workbooks import Sheets, chosen_sheet
from tiresc_core.case.lists.records import Answers, OpenQuestions, Upload
from tiresc_core.case.table_import.matching import IMPORTABLE, likely_table, open_table
from tiresc_core.case.table_import.preview import Preview
from tiresc_core.case.table_import.remembered import recall, remember
from tiresc_core.case.table_import.steps import Matched, match_columns, preview_import, updates_by_default
from tiresc_core.case.table_import.town_lists import LIST_TABLES
from tiresc_core.case.towns.gazetteer import CREDIT
from tiresc_core.errors import CaseError, Problem
from tiresc_core.words import count, exact, sentence

from ..session import session
from ..status import problem_list
from ..widgets import bound, bullets, errors_shown, md, say, text_table
from .list_form import answers_under, column_boxes, keep_answers, question_boxes, start_over_button, unit_boxes

_SHOWN_ROWS = 8
_PASTED = "the pasted table"
_REPLACE, _UPDATE = "Replace the table", "Update and add rows"


@dataclass
class _Outcome:
    """Of reading the table for one state of the case and of the answers."""

    asked: tuple[object, ...]
    matched: Matched | None = None
    result: Preview | CaseError | None = None


@dataclass
class _Import:
    """The table at hand and the choices made. Streamlit empties the widgets of a hidden tab, so they are kept here."""

    upload: Upload
    sheets: Sheets
    title: str = ""  # of the sheet
    table: str | None = None
    update: bool = False
    recalled: Answers | None = None
    last: _Outcome = field(default_factory=lambda: _Outcome(()))

    def __post_init__(self) -> None:
        self.digest = hashlib.sha256(self.upload.data).hexdigest()[:12]

    @property
    def sheet(self) -> Sheet:
        return self.sheets[self.title]()

    @property
    def source(self) -> Upload | Sheet:
        """Text is handed on as it came, since a list reads commas in a way of its own."""
        return self.upload if self.sheet.delimiter else self.sheet

    @property
    def key(self) -> str:
        return f"import {self.digest} {self.title} {self.table}"

    def choose_sheet(self, title: str) -> None:
        self.title, self.table = title, None
        tables, memory = session().tables, recall(self.sheet)
        if memory:
            self.choose_table(memory.table)
        else:
            file_title = self.upload.name.rpartition(".")[0]
            self.choose_table(likely_table(title, self.sheet, tables) or likely_table(file_title, self.sheet, tables))

    def choose_table(self, table: str | None) -> None:
        self.table = table
        self.update = table is not None and updates_by_default(table)
        memory = recall(self.sheet)
        self.recalled = memory.answers if memory and memory.table == table else None
        keep_answers(self.key, self.recalled or Answers())

    def choose_how(self, how: str) -> None:
        self.update = how == _UPDATE


def _discard() -> None:
    st.session_state.pop("table_import", None)


def _ask_for_table() -> _Import | None:
    turn = st.session_state.get("imports_begun", 0)  # new widgets for the next table, so that they are empty
    left, right = st.columns(2, gap="large")
    file = left.file_uploader(
        "Upload a table",
        ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"],
        key=f"import_file_{turn}",
        help="A CSV file or a workbook, with your own column names.",
        max_upload_size=limits.MOST_FILE_MB,
    )
    help = "Copy the cells in your spreadsheet, with their headers, paste them here, and click outside the box."
    text = right.text_area("Or paste it", key=f"import_text_{turn}", height=68, help=help, disabled=bool(file))
    if file:
        upload = Upload(file.name, file.getvalue())
    elif text.strip():
        upload = Upload(_PASTED, text.encode(errors="replace"))
    else:
        return None
    begun = _Import(upload, open_table(upload))
    begun.choose_sheet(chosen_sheet(begun.sheets)[0])
    st.session_state.imports_begun = turn + 1
    return begun


def _choices(current: _Import) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(current.sheets) > 1:
            bound(
                st.selectbox,
                "Sheet",
                f"import {current.digest} sheet",
                current.title,
                current.choose_sheet,
                options=list(current.sheets),
                help="One sheet is brought at a time.",
            )
        bound(
            st.selectbox,
            "It holds",
            f"import {current.digest} table",
            current.table,
            current.choose_table,
            options=list(IMPORTABLE) if current.table else [None, *IMPORTABLE],
            format_func=lambda name: TABLES[name].label if name else "Choose one of our tables",
            help="The table of the case that yours goes into.",
        )
        if current.table:
            bound(
                st.segmented_control,
                "What to do",
                f"import {current.digest} how",
                _UPDATE if current.update else _REPLACE,
                current.choose_how,
                options=[_REPLACE, _UPDATE],
                required=True,
                help="Replacing drops the rows that yours lacks. Updating keeps them, and the other columns.",
            )
        st.button("Discard", on_click=_discard, help="Leaves the case as it is, and takes another table.")


def _outcome(current: _Import, table: str, tables: Tables, answers: Answers) -> _Outcome:
    asked = current.key, answers, current.update, tables
    if current.last.asked != asked:
        outcome = _Outcome(asked)
        try:
            with st.spinner("Reading the table, and looking up its towns"):
                outcome.matched = match_columns(tables, table, current.source, answers)
                outcome.result = preview_import(tables, outcome.matched, answers, update=current.update)
        except CaseError as error:
            outcome.result = error
        current.last = outcome
    return current.last


def _changed_cell(spec: Table, position: int, before: Row, after: Row) -> str:
    if before[position] != after[position]:
        return f"{exact(before[position])} → {exact(after[position])}"
    if after[position] is not None:
        return exact(after[position])
    return "all" if spec.fields[position] in spec.spread else ""


def _first_rows(shown: Preview) -> None:
    """A few of each kind of change, in the columns that hold something."""
    spec = TABLES[shown.table]
    changes = {
        "changed": list(shown.changed),
        "added": [(row, row) for row in shown.added],
        "removed": [(row, row) for row in shown.removed],
    }
    each = _SHOWN_ROWS // max(1, sum(map(bool, changes.values())))
    examples = [(kind, before, after) for kind, pairs in changes.items() for before, after in pairs[:each]]
    if not examples:
        return

    def is_worth_showing(position: int) -> bool:
        cells = [(before[position], after[position]) for _, before, after in examples]
        if shown.added or shown.removed or spec.fields[position].key:
            return any(pair != (None, None) for pair in cells)
        return any(before != after for before, after in cells)

    positions = list(filter(is_worth_showing, map(spec.columns.index, spec.shown)))
    rows = [[kind, *(_changed_cell(spec, at, before, after) for at in positions)] for kind, before, after in examples]
    frame = pd.DataFrame(rows, columns=["Row", *(spec.fields[position].label for position in positions)])
    text_table(frame, index=False, marked=lambda text, _: " → " in text)
    if more := sum(map(len, changes.values())) - len(rows):
        say(f"And {count(more, 'more row')}.", "quiet")


def _in_the_planners_terms(problem: Problem, table: str) -> str:
    """Rows are those of the planner's table, unless the problem lies in another table of the case."""
    if not problem.row:
        return sentence(problem.message)
    if problem.table in TABLES and problem.table != table:
        return str(problem)
    where = f"your row {problem.row}"
    if problem.column in TABLES[table].columns:
        where += f", {TABLES[table].field(problem.column).label}"
    return sentence(f"{where}: {problem.message}")


def _apply(current: _Import, shown: Preview) -> None:
    label = f"Brought in {TABLES[shown.table].label} from {current.upload.name}"
    session().workspace.bring(shown.tables, shown.table, label, shown.warnings)
    remember(current.sheet, shown.table, answers_under(current.key))
    st.session_state.import_done = f"{label}. You can undo it in the list of changes.", shown
    _discard()


def _show(current: _Import, shown: Preview) -> None:
    *how, total = shown.lines
    with st.container(horizontal=True, vertical_alignment="center"):
        say(f"{total} {shown.summary}" if shown.table in LIST_TABLES else shown.summary)
        st.button(
            "Apply this table",
            on_click=_apply,
            args=(current, shown),
            disabled=shown.tables == session().tables,
            help="Puts the table into the open case.",
            type="primary",
        )
    lines = how if shown.table in LIST_TABLES else shown.lines
    bullets([*lines, *(_in_the_planners_terms(note, shown.table) for note in shown.notes)])
    _first_rows(shown)
    if shown.new_towns:
        say(CREDIT, "quiet")


def _steps(current: _Import) -> None:
    say(f"From {current.upload.name}", "quiet")
    _choices(current)
    table, key = current.table, current.key
    if table is None:
        return
    answers = answers_under(key)
    outcome = _outcome(current, table, session().tables, answers)
    if current.recalled not in (None, Answers()) and answers != Answers():
        say("Your matches from the last table with these headers are used again.", "quiet")
    if isinstance(outcome.result, Preview):
        _show(current, outcome.result)
    elif isinstance(outcome.result, OpenQuestions):
        question_boxes(outcome.result.questions, key)
    elif error := outcome.result:
        lines = [_in_the_planners_terms(problem, table) for problem in (*error.problems, *error.warnings)]
        st.error(f"Nothing is changed yet. Mend {count(len(error.problems), 'problem')}:" + problem_list(lines))
    with st.container():
        st.subheader("What your columns hold", anchor=False)
        if outcome.matched:
            column_boxes(outcome.matched.columns, key)
        if table in LIST_TABLES:
            unit_boxes(key)
        start_over_button(key)


def _done() -> None:
    """What followed from new sales is said again here, since it is in other tables than the one that was brought."""
    if done := st.session_state.get("import_done"):
        message, shown = done
        st.success(md(message) + problem_list([sentence(note.message) for note in shown.followed if not note.table]))
        if typed := [sentence(note.message) for note in shown.followed if note.table]:
            st.warning("Values of your own did not follow:" + problem_list(typed))


def bring_section() -> None:
    state = st.session_state
    with errors_shown():
        if "table_import" in state:
            _steps(state.table_import)
            return
        say("Put one table of your own into this case: sales, sites, prices, freight, or distances.", "quiet")
        _done()
        if begun := _ask_for_table():
            state.table_import = begun
            state.pop("import_done", None)
            st.rerun()
