"""Sites, prices, distances, tariffs and the like come in through the reader of a case's own sheets.

Unlike a case's file, a planner's table may use names that the case lacks. Towns are looked up. For any other name the
planner is asked once, however many rows have it.
"""

from collections.abc import Mapping

from ...errors import CaseError, Problem, ProblemCode
from ...terms import FLOWS
from ...words import listing
from ..catalogue import TABLES, Field, Tables
from ..checks.parse import RawTable
from ..files.cells import Fault, text_at, text_of
from ..files.numbers import is_dash
from ..files.shapes.headers import heading
from ..files.shapes.sheets import SheetReader
from ..files.units import Measured, unit_of
from ..lists import vocabulary
from ..lists.answered import answered_location
from ..lists.placing import place_locations
from ..lists.products import answer_for, name_question, product_meant
from ..lists.quantities.dates import Calendar, is_day_first
from ..lists.quantities.figures import degrees
from ..lists.quantities.history import window_of
from ..lists.quantities.units import unit_in_header
from ..lists.records import ADD, LEAVE_OUT, Answers, Location, OpenQuestions, Option, Question, Target
from ..rows import choices_of, names, settings_in
from ..spelling import YES_NO, fold, match, nearest
from .incoming import Incoming, with_new_product, with_new_towns
from .matching import Proposal, known_in
from .matrices import length_in_title
from .merging import entries_of, with_entries

_ADDABLE = ("tires", "materials")
_MOST_CHOICES = 8


def _products(tables: Tables, field: Field) -> tuple[str, ...]:
    """The names that a column of tires or materials may hold. A shipment's product is either."""
    if field.name == "product":
        return names(tables, "tires") + names(tables, "materials")
    return names(tables, field.refers) if field.refers in _ADDABLE else ()


def _values_for_all_rows(tables: Tables, table: str, proposal: Proposal, answers: Answers) -> dict[str, str]:
    """A table of car tires, or of deliveries, need not say so in each row."""
    given, questions = {}, []
    for field in TABLES[table].fields:
        if field.name in proposal.filled or not (field.required or answers.tire):
            continue
        choices = FLOWS if field.name == "flow" else _products(tables, field)
        answer = answers.flow if field.name == "flow" else answers.tire
        if len(choices) == 1 and not answer:
            given[field.name] = choices[0]
        elif chosen := match(answer or "", choices):
            given[field.name] = chosen
        elif choices and field.required:
            options = tuple(Option(name, "flow" if field.name == "flow" else "tire", name) for name in choices)
            questions.append(Question(f"No column names the {field.name}. Which are all the rows for?", options))
    if questions:
        raise OpenQuestions(questions)
    return given


def _column_question(problem: Problem, table: str, proposal: Proposal) -> Question:
    field = TABLES[table].field(str(problem.column))
    if problem.code is ProblemCode.MISSING_COLUMN:
        positions = [position for position, matched in proposal.matches.items() if matched is None]
        options = [Option(name, "column", field.name, (name,)) for name in map(proposal.name, positions)]
        return Question(f"Which of your columns is {field.label}?", tuple(options))
    positions = [at for at, matched in proposal.matches.items() if matched and matched.column == field.name]
    options = [Option(f"Leave out {name}", "column", LEAVE_OUT, (name,)) for name in map(proposal.name, positions)]
    return Question(f"Only one of your columns can be {field.label}.", tuple(options))


def _refuse(reader: SheetReader, proposal: Proposal) -> None:
    about_columns = (ProblemCode.MISSING_COLUMN, ProblemCode.REPEATED_COLUMN)
    problems = [problem for problem in reader.errors if problem.code in about_columns]
    questions = [_column_question(problem, reader.table, proposal) for problem in problems]
    if questions and all(question.options for question in questions):
        raise OpenQuestions(questions)
    raise CaseError(reader.errors or "The table has no rows under its header", reader.warnings)


def _renamed(raw: RawTable, meant: Mapping[tuple[int, int], str | None]) -> RawTable:
    """`meant` has new names by row index and column. None leaves the row out."""
    entries = []
    for index, (number, row, under) in enumerate(entries_of(raw)):
        if all(meant.get((index, position), "") is not None for position in range(len(row))):
            cells = tuple(meant.get((index, position), cell) for position, cell in enumerate(row))
            entries.append((number, cells, under))
    if not entries:
        raise CaseError("Every row of the table is left out")
    return with_entries(raw, entries)


def _allowed(tables: Tables, table: str, field: Field) -> tuple[str, ...]:
    """Empty where a field may hold any name, or where towns are looked up."""
    if field.choices:
        return field.choices
    if field.refers in (None, "places", table):
        return _products(tables, field)
    return choices_of(tables, str(field.refers))


def _map_names(incoming: Incoming, table: str, answers: Answers) -> None:
    """Asks once for each name or keyword that the case lacks: map it, add it, or leave it out."""
    meant: dict[tuple[int, int], str | None] = {}
    questions = []
    numbers = incoming.raw.numbers or ()
    for position, field in enumerate(TABLES[table].fields):
        allowed = _allowed(incoming.tables, table, field)
        is_product = bool(_products(incoming.tables, field))
        unknown: dict[str, list[int]] = {}
        for index, row in enumerate(incoming.raw.rows if allowed else ()):
            text = text_of(row[position])
            keyword = YES_NO.get(fold(text), text) if field.choices else text
            if text and not (match(keyword, allowed) or is_dash(text) or isinstance(row[position], Fault)):
                unknown.setdefault(text, []).append(index)
        for text, indices in unknown.items():
            answer = answer_for(text, answers.map)
            name = match(answer or "", allowed)
            if is_product and not answer:
                name = product_meant(text, Target(products=dict.fromkeys(allowed)))
            if answer == ADD and field.refers in _ADDABLE:
                name = text
                incoming.tables = with_new_product(incoming.tables, field.refers, text, incoming.lines)
            elif name:
                incoming.lines.append(f"Counted as {name}: '{text}'.")
            elif answer == LEAVE_OUT:
                incoming.lines.append(f"Left out, as you chose: '{text}'.")
            else:
                near = nearest(text, allowed)
                choices = sorted(allowed, key=lambda choice: choice != near)[:_MOST_CHOICES]
                rows = [numbers[index] for index in indices]
                questions.append(name_question(text, field.name, rows, choices, may_add=field.refers in _ADDABLE))
            meant.update(((index, position), name) for index in indices)
    if questions:
        raise OpenQuestions(questions)
    incoming.raw = _renamed(incoming.raw, meant)


def _beside_the_town(table: str, proposal: Proposal) -> dict[str, int]:
    """The columns that are none of ours, but say where a site's town is: its region, postcode or coordinates."""
    if table != "facilities":
        return {}
    found: dict[str, int] = {}
    words = {"region": vocabulary.REGION, "postcode": vocabulary.POSTCODE, "country": vocabulary.COUNTRY}
    for position in (position for position, matched in proposal.matches.items() if matched is None):
        title = proposal.block.titles[position]
        named = heading("places", title)
        if named and named.column != "place":
            found.setdefault(named.column, position)
        elif part := next((part for part in words if words[part].occur_in(title)), None):
            found.setdefault(part, position)
    return found


def _place_towns(incoming: Incoming, table: str, proposal: Proposal, answers: Answers) -> None:
    positions = [position for position, field in enumerate(TABLES[table].fields) if field.refers == "places"]
    beside, sheet = _beside_the_town(table, proposal), proposal.sheet
    locations: dict[tuple[int, int], Location | None] = {}
    first_rows: dict[Location, int] = {}
    for index, (number, row, _) in enumerate(entries_of(incoming.raw)):
        cells = {part: text_at(sheet.rows[number - sheet.first_number], at) for part, at in beside.items()}
        try:
            point = [degrees(cells.get(part, ""), part) for part in ("latitude", "longitude")]
        except ValueError as error:
            raise CaseError([Problem(str(error), table, number)]) from None
        region, postcode, country = (cells.get(part, "") for part in ("region", "postcode", "country"))
        for position in positions:
            town = " ".join(text_of(row[position]).split())
            if town and not isinstance(row[position], Fault):
                location = answered_location(Location(town, region, postcode, country, *point), answers)
                locations[index, position] = location
                if location:
                    first_rows.setdefault(location, number)
    if not locations:
        return
    tables = incoming.tables
    places, placing = place_locations(first_rows, settings_in(tables).country, tables["places"])
    meant = {cell: places[location].name if location else None for cell, location in locations.items()}
    incoming.raw = _renamed(incoming.raw, meant)
    incoming.tables = with_new_towns(tables, placing)
    incoming.notes += placing.notes
    if beside:
        parts = (f"{part} from '{proposal.name(position)}'" for part, position in beside.items())
        incoming.lines.append(f"To find the towns: {listing(parts)}.")


def _last_year_only(incoming: Incoming, proposal: Proposal, answers: Answers) -> None:
    """Shipments are those of one period, and a freight ledger may hold several years."""
    titles, sheet = proposal.block.titles, proposal.sheet
    unmatched = [position for position, matched in proposal.matches.items() if matched is None]
    dated = [at for at in unmatched if vocabulary.DATE.occur_in(titles[at]) or vocabulary.YEAR.occur_in(titles[at])]
    if not dated:
        return
    entries = entries_of(incoming.raw)
    texts = [text_at(sheet.rows[number - sheet.first_number], dated[0]) for number, _, _ in entries]
    calendar = Calendar(None, is_day_first(texts, answers.dates))
    times = {text: calendar.read(text) or calendar.read_number(text) for text in set(texts)}
    known = [when for when in times.values() if when]
    if len({when.year for when in known}) < 2:
        return
    window = window_of(set(known), Target(), answers)
    kept = [
        entry for entry, text in zip(entries, texts, strict=True) if not times[text] or times[text] in window.periods
    ]
    incoming.raw = with_entries(incoming.raw, kept)
    incoming.lines.append(f"Dates from '{titles[dated[0]]}'. {window.sentence}")


def _heed_the_title(incoming: Incoming, table: str, proposal: Proposal) -> None:
    """A title's unit is plain for distances, which have one number. In other tables it may be of any column."""
    sheet, header_number = proposal.sheet, proposal.block.number
    if table != "distances":
        above = sheet.rows[: header_number - sheet.first_number]
        titles = [text for row in above for cell in row if (text := text_of(cell))]
        if scaled := [title for title in titles if unit_in_header(title).scale]:
            message = f"the title '{scaled[0][:80]}' was not applied; put its unit in the headers, as in 'Cost (k EUR)'"
            incoming.warnings.append(Problem(message, table))
        return
    length = length_in_title(sheet, header_number)
    has_own_unit = any(matched and matched.column == "km" and matched.unit for matched in proposal.matches.values())
    if not length or has_own_unit:
        return
    unit = unit_of(length, TABLES[table].field("km"), "")
    entries = []
    for number, (start, end, km, lane), under in entries_of(incoming.raw):
        is_plain = text_of(km) and not isinstance(km, Measured)
        entries.append((number, (start, end, Measured(km, unit) if is_plain else km, lane), under))
    incoming.raw = with_entries(incoming.raw, entries)
    incoming.lines.append(f"Unit: {length}, which were converted to km.")


def _columns_in_words(table: str, proposal: Proposal, given: Mapping[str, str]) -> list[str]:
    lines = []
    if proposal.wide:
        kind = "a distance matrix" if table == "distances" else "a wide table"
        lines.append(f"Read as {kind}, with a column for each of {listing(proposal.wide)}.")
    parts = []
    for position, matched in proposal.matches.items():
        if matched:
            unit = f" ({matched.unit})" if matched.unit else ""
            parts.append(f"{matched.column}{unit} from '{proposal.name(position)}'")
    parts += [f"{column} is {name} in every row" for column, name in given.items()]
    if parts:
        lines.append(f"Columns: {'; '.join(parts)}.")
    if unused := [f"'{proposal.name(position)}'" for position, matched in proposal.matches.items() if not matched]:
        lines[-1] += f" Not used as a column: {listing(unused, most=12)}."
    return lines


def incoming_table(tables: Tables, table: str, proposal: Proposal, answers: Answers, *, update: bool) -> Incoming:
    """Raises `OpenQuestions`, or a `CaseError` by the row numbers of the planner's table."""
    spec = TABLES[table]
    given = _values_for_all_rows(tables, table, proposal, answers)
    keeps_other_columns = update and tables[table] and spec.defines
    optional = frozenset(spec.columns) - set(spec.keys) if keeps_other_columns else frozenset()
    choices = proposal.matches
    if proposal.wide:  # a year that the case lacks stays an error, unless the planner left it out
        choices = {at: matched for at, matched in choices.items() if matched or proposal.name(at) in answers.column}
    reader = SheetReader(table, proposal.sheet, known_in(tables), choices, given, optional)
    raw = reader.read()
    if reader.errors or not raw.rows:
        _refuse(reader, proposal)

    columns = {*given, "lane", *(column for layout in reader.layouts for column in layout.filled)}
    scope = {column: {name} for column, name in given.items() if column in spec.keys}
    incoming = Incoming(raw, tables, columns, scope, _columns_in_words(table, proposal, given), reader.warnings)
    _heed_the_title(incoming, table, proposal)
    if table == "shipments":
        _last_year_only(incoming, proposal, answers)
    _map_names(incoming, table, answers)
    _place_towns(incoming, table, proposal, answers)
    return incoming
