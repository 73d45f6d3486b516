"""Bring my table: upload or paste one table, match its columns, see what it replaces, and apply it."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from tiresc_core.case.catalogue import TABLES, Row
from tiresc_core.case.checks import limits
from tiresc_core.case.files.cells import Sheet
from tiresc_core.case.files.shapes.headers import Heading
from tiresc_core.case.files.shapes.layout import Choices
from tiresc_core.case.files.workbooks import Sheets
from tiresc_core.case.rows import names
from tiresc_core.case.table_import.matching import (
    BRINGABLE,
    Proposal,
    Source,
    likely_table,
    open_table,
    propose,
    unit_in,
    units_for,
)
from tiresc_core.case.table_import.preview import Preview, preview
from tiresc_core.case.towns.gazetteer import CREDIT
from tiresc_core.errors import CaseError, Problem
from tiresc_core.words import count, exact, listing, sentence

from ..session import session
from ..status import problem_list
from ..widgets import bullets, errors_shown, md, say, text_table

_SHOWN_ROWS = 8
_PER_LINE = 4
_MOST_MATCHED = 40  # columns
_LEAVE_OUT = "(leave out)"
_REPLACE, _UPDATE = "Replace the table", "Update and add rows"


@dataclass
class _Brought:
    """What was uploaded or pasted. It keeps the sheets that were read, and the last preview."""

    name: str
    mark: str  # of its contents, so that another table starts with fresh choices
    sheets: Sheets
    read: dict[str, Sheet] = field(default_factory=dict)
    last: tuple[Any, Preview | CaseError] | None = None

    def sheet(self, title: str) -> Sheet:
        if title not in self.read:
            self.read[title] = self.sheets[title]()
        return self.read[title]


def _start_again() -> None:
    st.session_state.bring_round = st.session_state.get("bring_round", 0) + 1
    st.session_state.pop("brought", None)


def _take() -> _Brought | None:
    state, turn = st.session_state, st.session_state.get("bring_round", 0)
    left, right = st.columns(2, gap="large")
    file = left.file_uploader(
        "Upload a table",
        ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods"],
        key=f"bring_file_{turn}",
        help="A CSV file or a workbook, with your own column names.",
        max_upload_size=limits.MOST_FILE_MB,
    )
    help = "Copy the cells in your spreadsheet, with their headers, paste them here, and click outside the box."
    text = right.text_area("Or paste it", key=f"bring_text_{turn}", height=68, help=help, disabled=bool(file))
    if not file and not text.strip():
        return None
    name, data = (file.name, file.getvalue()) if file else ("the pasted table", text.encode(errors="replace"))
    mark = hashlib.sha256(name.encode() + data).hexdigest()[:12]
    if "brought" not in state or state.brought.mark != mark:
        state.brought = _Brought(name, mark, open_table(name, data))
    return state.brought


def _match(table: str, source: Source, key: str) -> Heading | None:
    spec = TABLES[table]
    options: dict[str, Heading | None] = {_LEAVE_OUT: None}
    own = unit_in(table, source.title)
    for ours in map(spec.field, spec.shown):
        options[ours.label + f" ({own})" * bool(own and ours.kind == "number")] = Heading(ours.name, own, 0)
        options |= {f"{ours.label}, {unit}": Heading(ours.name, unit, 0) for unit in units_for(ours)}
    index = list(options.values()).index(source.match)
    help = "Which of our columns this one is, and in what unit."
    chosen = st.selectbox(md(source.title), list(options), index, key=f"{key} {source.position}", help=help)
    say(f"{', '.join(source.examples)[:50]}, …" if source.examples else "It is empty.", "quiet")
    return options[chosen]


def _matches(table: str, proposal: Proposal, key: str) -> tuple[dict[int, Heading | None], dict[str, Any]]:
    """The planner's matches, and the name that all rows are for where the table has no such column."""
    if proposal.wide:
        kind = "a distance matrix" if table == "distances" else "a wide table"
        say(f"Read as {kind}, with a column for each of {listing(proposal.wide)}.", "quiet")
    boxes = (box for _ in range(_MOST_MATCHED) for box in st.columns(_PER_LINE))
    choices, given = {}, {}
    for position, source in enumerate(proposal.sources):
        if position < _MOST_MATCHED:
            with next(boxes):
                chosen = _match(table, source, key)
        else:
            chosen = source.match
        if chosen or source.match or not proposal.wide:  # in a wide table, a year that the case lacks stays an error
            choices[source.position] = chosen
    filled = proposal.spread | {chosen.column for chosen in choices.values() if chosen}
    for ours in TABLES[table].fields:
        if ours.name not in filled and ours.required and ours.refers in ("tires", "materials"):
            known, help = names(session().tables, ours.refers), f"Your table has no column for the {ours.name}."
            with next(boxes):
                label, first = f"All rows are for the {ours.name}", 0 if len(known) == 1 else None
                given[ours.name] = st.selectbox(label, known, first, key=f"{key} {ours.name}", help=help)
    return choices, given


def _rows(shown: Preview) -> None:
    """The first rows of each kind of change, in the columns that hold something."""
    spec = TABLES[shown.table]
    kinds: dict[str, list[tuple[Row, Row]]] = {
        "changed": list(shown.changed),
        "added": [(row, row) for row in shown.added],
        "removed": [(row, row) for row in shown.removed],
    }
    share = _SHOWN_ROWS // max(1, sum(map(bool, kinds.values())))
    pairs = [(kind, *pair) for kind, rows in kinds.items() for pair in rows[:share]]
    used = [
        i for i in map(spec.columns.index, spec.shown) if any(a[i] is not None or b[i] is not None for _, a, b in pairs)
    ]
    if shown.changed and not (shown.added or shown.removed):
        used = [i for i in used if spec.fields[i].key or any(a[i] != b[i] for _, a, b in pairs)]

    def cell(position: int, before: object, after: object) -> str:
        blank = "all" if spec.fields[position] in spec.spread else ""
        return f"{exact(before)} → {exact(after)}" if before != after else blank if after is None else exact(after)

    cells = [[kind, *(cell(i, a[i], b[i]) for i in used)] for kind, a, b in pairs]
    if cells:
        frame = pd.DataFrame(cells, columns=["Row", *(spec.fields[i].label for i in used)])
        text_table(frame, index=False, marked=lambda text, _: " → " in text)
    if more := sum(map(len, kinds.values())) - len(cells):
        say(f"And {count(more, 'more row')}.", "quiet")


def _line(problem: Problem, table: str) -> str:
    if problem.column and problem.message.startswith("the column is missing"):
        return f"Match one of your columns to {TABLES[table].field(problem.column).label}."
    if problem.column and problem.message.startswith("the column appears twice"):
        return f"Match only one of your columns to {TABLES[table].field(problem.column).label}."
    if problem.table not in (table, None):
        return sentence(problem.message) if problem.row is None else str(problem)
    where = f"your row {problem.row}{f', {TABLES[table].field(problem.column).label}' if problem.column else ''}: "
    return sentence(where * bool(problem.row) + problem.message)


def _apply(shown: Preview, name: str) -> None:
    label = TABLES[shown.table].label
    session().workspace.bring(shown.tables, shown.table, f"Brought in {label} from {name}", shown.warnings)
    st.session_state.bring_done = f"Brought in {label} from {name}. You can undo it in the list of changes."
    _start_again()


def _show(shown: Preview, name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(shown.summary)
        options: dict[str, Any] = {"help": "Puts the table into the open case.", "type": "primary"}
        is_idle = shown.tables == session().tables
        st.button("Apply this table", on_click=_apply, args=(shown, name), disabled=is_idle, **options)
        st.button("Discard", on_click=_start_again, help="Leaves the case as it is.")
    if shown.notes:
        bullets([_line(note, shown.table) for note in shown.notes])
    _rows(shown)
    if shown.new_towns:
        say(CREDIT, "quiet")


def _outcome(
    brought: _Brought, table: str, sheet: Sheet, key: str, choices: Choices, given: dict[str, str], update: bool
) -> Preview | CaseError:
    asked = key, choices, given, update, session().tables
    if brought.last is None or brought.last[0] != asked:
        try:
            with st.spinner("Reading the table, and looking up its towns"):
                brought.last = asked, preview(session().tables, table, sheet, choices, given, update=update)
        except CaseError as error:
            brought.last = asked, error
    return brought.last[1]


def _steps(brought: _Brought) -> None:
    tables = session().tables
    boxes = iter(st.columns(3, vertical_alignment="bottom"))
    title = next(iter(brought.sheets))
    if len(brought.sheets) > 1:
        help = "One sheet is brought at a time."
        title = next(boxes).selectbox("Sheet", list(brought.sheets), key=f"bring {brought.mark}", help=help)
    key, sheet = f"bring {brought.mark} {title}", brought.sheet(title)
    likely = likely_table(title, sheet, tables) or likely_table(brought.name.rpartition(".")[0], sheet, tables)
    table = next(boxes).selectbox(
        "It holds",
        BRINGABLE,
        BRINGABLE.index(likely) if likely else None,
        format_func=lambda name: TABLES[name].label,
        key=f"{key} table",
        placeholder="Choose one of our tables",
        help="The table of the case that yours goes into.",
    )
    if table is None:
        return
    key, keeps = f"{key} {table}", TABLES[table].defines or table in ("settings", "goals")
    help = "Replacing drops the rows that yours does not have. Updating keeps them, and the columns that yours lacks."
    how = next(boxes).segmented_control(
        "What to do",
        [_REPLACE, _UPDATE],
        default=_UPDATE if keeps else _REPLACE,
        required=True,
        key=f"{key} how",
        help=help,
    )
    proposal = propose(tables, table, sheet)
    choices, given = _matches(table, proposal, key)
    if missing := [column for column, name in given.items() if name is None]:
        say(f"Choose the {listing(missing)} that the rows are for, or match a column to it.")
        return
    outcome = _outcome(brought, table, proposal.sheet, key, choices, given, how == _UPDATE)
    if isinstance(outcome, CaseError):
        lines = [_line(problem, table) for problem in (*outcome.problems, *outcome.warnings)]
        st.error(f"Nothing is changed yet. Mend {count(len(outcome.problems), 'problem')}:" + problem_list(lines))
    else:
        _show(outcome, brought.name)


def bring_section() -> None:
    say("Put one table of your own into this case: customers, sites, prices, or a matrix of distances.", "quiet")
    notice = st.container()
    with errors_shown():
        if brought := _take():
            st.session_state.pop("bring_done", None)
            _steps(brought)
    if done := st.session_state.get("bring_done"):
        notice.success(md(done))
