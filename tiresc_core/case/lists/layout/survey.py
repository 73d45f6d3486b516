"""The first half of reading a list: its header, its rows, and what each of its columns holds."""

from dataclasses import dataclass, replace

from ....errors import CaseError
from ....words import count, listing
from ...checks.limits import check_size
from ...files.cells import Sheet, text_of
from ...files.encodings import decode_one
from ...files.workbooks import chosen_sheet, open_workbook
from ...spelling import match, suggestion
from ...towns.countries import country_named
from ..records import Answers, ColumnMatch, OpenQuestions, Option, Role, Source, Target, ask
from .columns import Columns, find_columns
from .grid import Grid, find_grid
from .outline import laid_flat
from .text import sheet_of_text

_ROLE_LABELS: dict[str, str] = {
    Role.COORDINATES: "Latitude, longitude",
    Role.CREDITED: "Quantity to subtract",
    Role.DATE: "Date, year or period",
    Role.DOCUMENT: "Invoice or credit note",
    Role.IGNORED: "(leave out)",
}


@dataclass(frozen=True)
class Survey:
    """How a list is laid out."""

    sheet: Sheet
    grid: Grid
    columns: Columns
    target: Target
    notes: tuple[str, ...]


def _sheet_of(source: Source, target: Target, answers: Answers, notes: list[str]) -> Sheet:
    if isinstance(source, Sheet):
        return source
    if isinstance(source, str):
        return sheet_of_text(source, target, answers)
    check_size(source.name, len(source.data))
    sheets = open_workbook(source.data, source.name)
    if not sheets:
        text, warnings = decode_one(source.name, source.data)
        sheet = sheet_of_text(text, target, answers)
        sheet.warnings.extend(warnings)
        return sheet
    candidates = chosen_sheet(sheets, answers.sheet, target.table)
    if len(candidates) > 1:
        raise ask("Which sheet holds the list?", *(Option(title, "sheet", title) for title in candidates))
    if len(sheets) > 1:
        notes.append(f"Only the sheet '{candidates[0]}' was read.")
    return sheets[candidates[0]]()


def survey(source: Source, target: Target, answers: Answers) -> Survey:
    country = country_named(target.country) if target.country else None
    target = replace(target, country=country.code if country else None)
    if answers.tire and not match(answers.tire, target.products):
        mend = suggestion(answers.tire, target.products, f"give {listing(target.products, last='or')}")
        raise CaseError(f"the case has no {target.product_noun} '{answers.tire}'; {mend}")
    notes: list[str] = []
    sheet = _sheet_of(source, target, answers, notes)
    notes += [f"Check the names: {warning.message}." for warning in sheet.warnings]
    grid = laid_flat(find_grid(sheet, target), target, answers, notes)
    if hidden := [str(line.number) for line in grid.lines if line.number - 1 in sheet.hidden_rows]:
        notes.append(f"Hidden, but read like the others: {count(len(hidden), 'row')} ({listing(hidden)}).")
    return Survey(sheet, grid, find_columns(grid, target, answers), target, tuple(notes))


def column_matches(found: Survey) -> list[ColumnMatch]:
    grid = found.grid
    labels = {role.value: role.capitalize() for role in Role} | _ROLE_LABELS
    labels[Role.PRODUCT] = found.target.product_noun.capitalize()
    matches = []
    for position in range(len(grid.titles)):
        if cells := grid.sample(position):
            role = found.columns.roles.get(position, Role.IGNORED)
            matches.append(ColumnMatch.of(grid.name(position), map(text_of, cells), role.value, labels))
    return matches


def check_columns(found: Survey) -> None:
    grid, columns, target = found.grid, found.columns, found.target
    roles = set(columns.roles.values())
    lacks = []
    if not roles & {Role.TOWN, Role.LATITUDE, Role.COORDINATES} and not columns.questions:
        if Role.POSTCODE in roles:
            raise CaseError("the list has postcodes, but no towns; add each town's name, or its latitude and longitude")
        lacks.append("no column of towns; add their names, or their latitude and longitude")
    if Role.QUANTITY not in roles and not columns.questions:
        unused = [position for position in range(len(grid.titles)) if position not in columns.roles]
        others = [grid.name(position) for position in unused if grid.holds_numbers(position)]
        if others and not lacks:
            text = f"No column seems to hold {target.unit}. Is it {listing(map(repr, others), last='or')}?"
            raise ask(text, *(Option(name, "column", Role.QUANTITY, (name,)) for name in others))
        lacks.append(f"no column of quantities; give each town its {target.unit} per year")
    if lacks:
        raise CaseError(f"the list has {', and '.join(lacks)}")
    if columns.questions:
        raise OpenQuestions(columns.questions)


def columns_in_words(found: Survey) -> str:
    grid, roles = found.grid, found.columns.roles
    parts = []
    for role in Role:
        names = [f"'{grid.name(position)}'" for position in found.columns.positions(role)]
        if names and role is not Role.IGNORED:
            parts.append(f"{role} from {listing(names, most=13)}")
    sentence = f"Columns: {'; '.join(parts)}."
    unused = [at for at in range(len(grid.titles)) if roles.get(at, Role.IGNORED) is Role.IGNORED and grid.sample(at)]
    if unused:
        sentence += f" Not used: {listing((repr(grid.name(position)) for position in unused), most=12)}."
    return sentence
