"""The two steps of an import, for the dashboard and the command line alike: match the columns, and preview."""

from typing import NamedTuple

from ..catalogue import TABLES, Tables
from ..files.cells import Sheet, text_at
from ..files.shapes.headers import Heading
from ..files.workbooks import chosen_sheet
from ..lists.layout.survey import Survey, column_matches, survey
from ..lists.reader import read_survey
from ..lists.records import LEAVE_OUT, Answers, ColumnMatch, Option, Upload, ask
from .matching import Proposal, open_table, propose, unit_in, units_by_mass
from .other_tables import incoming_table
from .preview import Preview, preview
from .town_lists import LIST_TABLES, incoming_list, target_in


class Matched(NamedTuple):
    """A planner's table, with what each of its columns is taken for."""

    table: str
    layout: Survey | Proposal
    columns: list[ColumnMatch]


def updates_by_default(table: str) -> bool:
    """Replacing a table of names would remove all that uses the names which the planner's lacks."""
    return bool(TABLES[table].defines) or table in ("settings", "goals")


def _sheet(source: Upload | Sheet, table: str, answers: Answers) -> Sheet:
    if isinstance(source, Sheet):
        return source
    sheets = open_table(source)
    titles = chosen_sheet(sheets, answers.sheet, table)
    if len(titles) > 1:
        raise ask("Which sheet holds the table?", *(Option(title, "sheet", title) for title in titles))
    return sheets[titles[0]]()


def _column_match(table: str, proposal: Proposal, position: int, matched: Heading | None) -> ColumnMatch:
    spec = TABLES[table]
    own_unit = unit_in(table, text_at(proposal.block.titles, position))
    options = {LEAVE_OUT: "(leave out)"}
    for field in map(spec.field, spec.shown):
        options[field.name] = f"{field.label} ({own_unit})" if own_unit and field.kind == "number" else field.label
        for unit in units_by_mass(field):
            options[f"{field.name} ({unit})"] = f"{field.label}, {unit}"
    chosen = LEAVE_OUT
    if matched:
        with_unit = f"{matched.column} ({matched.unit})"
        chosen = with_unit if with_unit in options else matched.column
    examples = [text_at(row, position) for _, row in proposal.block.lines]
    return ColumnMatch.of(proposal.name(position), examples, chosen, options)


def match_columns(tables: Tables, table: str, source: Upload | Sheet, answers: Answers) -> Matched:
    if table in LIST_TABLES:
        found = survey(source, target_in(tables, table), answers)
        return Matched(table, found, column_matches(found))
    proposal = propose(tables, table, _sheet(source, table, answers), answers)
    columns = [_column_match(table, proposal, position, matched) for position, matched in proposal.matches.items()]
    return Matched(table, proposal, columns)


def preview_import(tables: Tables, matched: Matched, answers: Answers, *, update: bool = False) -> Preview:
    """Raises `OpenQuestions` where the planner must choose, and any other `CaseError` where the table is wrong."""
    if isinstance(matched.layout, Survey):
        incoming = incoming_list(tables, matched.table, read_survey(matched.layout, answers))
    else:
        incoming = incoming_table(tables, matched.table, matched.layout, answers, update=update)
    return preview(tables, matched.table, incoming, update=update)
