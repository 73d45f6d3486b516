"""`tiresc import`: a table of the planner's own goes into a copy of a case."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

from ..case.case import build_case, tables_of
from ..case.catalogue import FLOWS
from ..case.files.reading import holds_case, load_case
from ..case.files.shapes.headers import table_called
from ..case.files.workbooks import chosen_sheet
from ..case.lists.reader import upload_at
from ..case.lists.records import Answers, Upload
from ..case.spelling import suggestion
from ..case.table_import.matching import IMPORTABLE, open_table
from ..case.table_import.remembered import recall, with_recalled
from ..case.table_import.steps import match_columns, preview_import
from ..errors import CaseError
from ..files import check_form
from ..words import listing
from .arguments import add_case, add_out
from .list_flags import add_list_flags, answers_from


def add_import_table_arguments(parser: ArgumentParser) -> None:
    add_case(parser)
    add_out(parser)
    parser.add_argument("--table", required=True, help="the case's table that the file holds, such as tire_demand")
    parser.add_argument("--file", required=True, help="a CSV file or a workbook, with your own column names")
    parser.add_argument("--tire", dest="list_tire", metavar="NAME", help="the tire or material of rows that name none")
    parser.add_argument("--flow", dest="list_flow", choices=FLOWS, help="of tariffs or shipments that name none")
    parser.add_argument("--update", action="store_true", help="keep the rows and columns that the file lacks")
    parser.add_argument("--forget", action="store_true", help="do without the matches that the dashboard remembers")
    lengths = ("year", "half-year", "quarter", "month", "week")
    parser.add_argument("--period-length", dest="list_period_length", choices=lengths, help="of the case's periods")
    add_list_flags(parser)


def _table(name: str) -> str:
    table = table_called(name)
    if table not in IMPORTABLE:
        mend = suggestion(name, IMPORTABLE, f"give {listing(IMPORTABLE, most=30, last='or')}")
        raise CaseError(f"a case has no table '{name}'; {mend}")
    return str(table)


def _with_remembered(upload: Upload, table: str, answers: Answers) -> Answers:
    with suppress(CaseError):  # the import itself says what is wrong with the file
        sheets = open_table(upload)
        memory = recall(sheets[chosen_sheet(sheets, answers.sheet, table)[0]]())
        if memory and memory.table == table and memory.answers != Answers():
            print("The matches of the last table with these headers are used again; --forget does without them.")
            return with_recalled(answers, memory.answers)
    return answers


def import_table(arguments: Namespace) -> None:
    check_form(arguments.out)
    if Path(arguments.out).is_file() or holds_case(Path(arguments.out)):
        raise CaseError(f"{arguments.out} is there already, and would be lost; remove it, or give another OUT")
    table, upload, answers = _table(arguments.table), upload_at(arguments.file), answers_from(arguments)
    tables = tables_of(load_case(arguments.case))
    if not arguments.forget:
        answers = _with_remembered(upload, table, answers)

    matched = match_columns(tables, table, upload, answers)
    shown = preview_import(tables, matched, answers, update=arguments.update)
    build_case(shown.tables).save(arguments.out)
    print(*shown.lines, shown.summary, sep="\n")
    for note in shown.notes:
        print(f"note: {note}", file=sys.stderr)
    print(f"Wrote {arguments.out}")
