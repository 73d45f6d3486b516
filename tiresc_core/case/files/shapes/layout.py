"""What each column under a header holds: a column of the table, a wide column for some names, or nothing."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice

from ....errors import Problem, ProblemCode
from ....words import exact
from ...catalogue import Field, Table
from ...spelling import misspelt, nearest
from ..cells import cell_at, text_at
from ..numbers import is_percent, rough_value
from ..units import Unit, unit_of
from .blocks import Block
from .headers import Heading, heading, mistaken_for
from .known_names import KnownNames
from .totals import has_total_word
from .wide import Axes, WideColumn, can_be_an_axis, value_column

Choices = Mapping[int, Heading | None]  # the planner's own matches, by position; None leaves a column out
_SAMPLE = 20  # cells that a column is judged by
_KEEP_OUT = "or start its header with # to leave it out"
_CODE_TITLE = re.compile(r"(?i).*\b(no|nr|id|code|zip|postcode|plz|cep|cp|lat\w*|lon|longitude|population)\.?")


@dataclass
class Layout:
    titles: Sequence[str]
    columns: dict[str, int] = field(default_factory=dict)  # the position of each
    wide: dict[int, WideColumn] = field(default_factory=dict)
    units: dict[int, Unit] = field(default_factory=dict)  # only those that change the numbers
    absent: set[str] = field(default_factory=set)  # required, and reported as missing
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @property
    def filled(self) -> set[str]:
        """The columns of the table that get values."""
        filled = set(self.columns)
        for wide in self.wide.values():
            filled.update([wide.column, *dict(wide.keys)])
        return filled

    def fields(self, spec: Table) -> dict[int, Field]:
        """Of the columns that are read, by position."""
        named = {position: column for column, position in self.columns.items()}
        named |= {position: wide.column for position, wide in self.wide.items()}
        return {position: spec.field(named[position]) for position in sorted(named)}


class _Matcher:
    """Each step takes positions out of `free`, and puts them into the layout."""

    def __init__(self, spec: Table, block: Block, known: KnownNames) -> None:
        self.spec, self.known = spec, known
        self.number = block.number
        self.rows = [row for _, row in block.lines]
        self.layout = Layout(block.titles)
        self.free = {position: title for position, title in enumerate(block.titles) if title}
        self.unit_texts: dict[int, str] = {}

    def error(
        self, message: str, column: str | None = None, title: str | None = None, code: ProblemCode = ProblemCode.OTHER
    ) -> None:
        self.layout.errors.append(Problem(message, self.spec.name, self.number, column, title, code=code))

    def warn(self, message: str, column: str | None, title: str) -> None:
        self.layout.warnings.append(Problem(message, self.spec.name, self.number, column, title))

    def sample(self, position: int) -> list[object]:
        filled = (row[position] for row in self.rows if text_at(row, position))
        return list(islice(filled, _SAMPLE))

    def holds(self, position: int, column: str) -> bool:
        """Whether the cells at a position could be this column's."""
        cells = self.sample(position)
        fitting = sum(self.known.fits(cell, self.spec.field(column)) for cell in cells)
        return bool(cells) and 2 * fitting >= len(cells)

    def is_absent(self, column: str) -> bool:
        return column not in self.layout.filled

    def take(self, position: int, column: str, unit: str = "") -> None:
        self.layout.columns[column] = position
        self.unit_texts[position] = unit
        self.free.pop(position, None)

    def take_wide(self, position: int, wide: WideColumn) -> None:
        self.layout.wide[position] = wide
        self.unit_texts[position] = wide.unit
        del self.free[position]

    def take_named(self, headings: Mapping[int, Heading]) -> None:
        """A column's own name comes before its synonyms. Two headers with the same claim are an error."""
        taken: dict[str, Heading] = {}
        for position, named in sorted(headings.items(), key=lambda item: item[1].rank):
            column, title = self.spec.field(named.column), self.layout.titles[position]
            if named.is_synonym and not column.required and not self.holds(position, column.name):
                continue
            first = taken.get(column.name)
            if column.name not in self.layout.columns:
                taken[column.name] = named
                self.take(position, column.name, named.unit)
                if named.is_synonym and column.since > 1:  # an earlier release ignored it
                    self.warn(
                        f"'{title}' was read as {column.name}; if it is not, start its header with #", None, title
                    )
            elif first and (first.rank == named.rank or (first.is_synonym and column.kind == "number")):
                other = self.layout.titles[self.layout.columns[column.name]]
                cause = "the column appears twice" if named.is_exact else f"both '{other}' and '{title}' could be it"
                self.error(f"{cause}; remove one", column.name, title, ProblemCode.REPEATED_COLUMN)
                self.free.pop(position, None)

    def first_filled_position(self) -> int:
        filled = (at for row in self.rows[:_SAMPLE] for at in range(len(row)) if text_at(row, at))
        return min(filled, default=0)

    def names_position(self, first_number: int) -> int:
        """Where a matrix has its towns: in the column of text that names most, or else next to the numbers."""
        towns = self.spec.field("from")
        texts = [at for at in range(first_number) if any(rough_value(cell) is None for cell in self.sample(at))]

        def towns_known(position: int) -> int:
            cells = self.sample(position)
            return sum(self.known.fits(cell, towns) or cell in self.layout.titles for cell in cells)

        return max(reversed(texts), key=towns_known, default=self.first_filled_position())

    def take_matrix(self) -> bool:
        """Towns down the side and along the top, whatever the corner says. Columns of codes may stand among them."""
        towns = self.spec.field("to")
        first = self.first_filled_position()
        beyond_first = {position: title for position, title in self.free.items() if position > first}
        down_the_side = {text_at(row, position) for row in self.rows for position in range(first, first + 4)}
        heads = [at for at, title in beyond_first.items() if self.known.fits(title, towns) or title in down_the_side]
        label = self.names_position(heads[0]) if heads else first
        titles = {position: title for position, title in beyond_first.items() if position > label}
        named = {found.column for title in titles.values() if (found := heading("distances", title))}
        if not titles or named & {"from", "to"} or (not heads and (named or len(titles) < 2)):
            return False
        start = heads[0] if heads else min(titles)
        if self.sample(start) and not self.holds(start, "km"):
            return False

        corner = heading("distances", text_at(self.layout.titles, label))
        unit = corner.unit if corner and corner.column == "km" else ""
        self.take(label, "from")
        for position, title in titles.items():
            is_new_town = self.holds(position, "km") and not has_total_word(title) and not _CODE_TITLE.fullmatch(title)
            if position in heads or is_new_town:
                self.take_wide(position, WideColumn((("to", title),), "km", unit))
        return True

    def take_wide_columns(self) -> None:
        columns = self.layout.columns
        axes = [field for field in self.spec.fields if can_be_an_axis(field) and field.name not in columns]
        if {"from", "to"} <= {axis.name for axis in axes}:  # a matrix has its towns from down the side
            axes = [axis for axis in axes if axis.name != "from"]
        candidates = {position: title for position, title in self.free.items() if not title.startswith("#")}
        if not axes or not candidates or self.spec.name == "distances":
            return
        try:
            found = Axes(self.spec, axes, self.known).wide_columns(candidates)
        except ValueError as error:
            if value_column(self.spec) not in columns:
                self.error(str(error))
                self.layout.absent |= {field.name for field in self.spec.fields if field.required}
            return
        for position, wide in found.items():
            if wide.column not in columns:
                self.take_wide(position, wide)

    def take_corner(self, given: Collection[str]) -> None:
        """The names down the side of a wide table need no header."""
        required = [field.name for field in self.spec.fields if field.required and field.name not in given]
        missing = list(filter(self.is_absent, required))
        label = self.first_filled_position()
        is_free = label not in self.layout.fields(self.spec)
        if self.layout.wide and is_free and len(missing) == 1 and self.holds(label, missing[0]):
            self.take(label, missing[0])

    def is_unknown_name(self, position: int, title: str) -> bool:
        """A column of a wide table whose header is of the same make as the others, but no name of the case."""

        def pattern(text: str) -> str:
            return re.sub(r"\d", "9", text)

        others = [self.layout.titles[other] for other in self.layout.wide]
        is_alike = pattern(title) in map(pattern, others) or misspelt(title, others[:200])
        axes = {axis for wide in self.layout.wide.values() for axis, _ in wide.keys} - {"to"}
        names = [name for axis in axes for name in (self.known.allowed(self.spec.field(axis)) or {}).values()]
        has_numbers = any(rough_value(cell) is not None for cell in self.sample(position))
        return has_numbers and bool(is_alike or misspelt(title, names))

    def report_unknown(self, position: int, title: str, absent: tuple[str, ...]) -> str | None:
        """Returns the absent column that the header is most like."""
        slip = mistaken_for(self.spec.name, title, absent)
        near = slip or nearest(title, absent)
        if near and self.spec.field(near).since == 1:  # later columns have commoner names, so nearness is not enough
            slip = near
        # A case of an earlier format may well have a "Closing date" or a "Handling", and it must still open.
        is_slip = slip and (self.spec.field(slip).since < 3 or self.spec.since >= 3 or misspelt(title, [slip]))
        if slip and is_slip and not self.spec.field(slip).required and self.holds(position, slip):
            self.error(f"'{title}' looks like '{slip}', which is absent; rename it, {_KEEP_OUT}", slip, title)
        elif self.layout.wide and self.is_unknown_name(position, title):
            axis, _ = next(iter(self.layout.wide.values())).keys[0]
            self.error(f"'{title}' names no {axis} of the case; correct it, add the {axis}, {_KEEP_OUT}", None, title)
        else:
            message = f"unknown column '{title}' was ignored"
            if near:
                message += f"; did you mean '{near}'?"
            if near and not self.spec.field(near).required:
                message += f" Without it, {near} is: {self.spec.field(near).blank_means}"
            self.warn(message, None, title)
        return near

    def report_the_rest(self, given: Collection[str]) -> None:
        """The headers that are left over, and the required columns that none has named."""
        absent = tuple(column for column in self.spec.columns if self.is_absent(column) and column not in given)
        lookalikes = {}
        for position, title in self.free.items():
            if not title.startswith("#"):
                lookalikes[self.report_unknown(position, title, absent)] = title
        for column in absent:
            is_needed = self.spec.field(column).required or (column == "km" and self.is_absent("lane") and self.rows)
            if not is_needed or column in self.layout.absent:
                continue
            self.layout.absent.add(column)
            mend = f"rename '{lookalikes[column]}' to '{column}'" if column in lookalikes else "add it to the header"
            if column == value_column(self.spec) and any(rough_value(title) for title in self.free.values()):
                mend += "; a column for each period must be headed by that period's name"
            self.error(f"the column is missing; {mend}", column, code=ProblemCode.MISSING_COLUMN)

    def unit_at(self, position: int, column: Field) -> Unit:
        """Raises ValueError with the mend."""
        unit = unit_of(self.unit_texts[position], column, self.known.currency)
        if unit.by_mass and not {"tire", "product"} & set(self.spec.columns):
            raise ValueError(f"it holds {column.unit_in(self.known.currency)}; convert the column")
        if not unit.is_percent:
            return unit
        # Under a percent sign, 0.25 may have been meant as 25%.
        cells = (cell_at(row, position) for row in self.rows)
        largest = max((rough_value(cell) or 0 for cell in cells if not is_percent(cell)), default=0)
        if not 0 < largest <= 1:
            return unit
        if column.name == "probability":  # they must add up to 1
            return Unit()
        raise ValueError(
            f"{exact(largest)} could be {exact(largest)}% or {exact(100 * largest)}%; put a % sign in each cell"
        )

    def read_units(self) -> None:
        reported = set()  # the columns of a wide table share a unit, and one message will do
        for position, column in self.layout.fields(self.spec).items():
            title = text_at(self.layout.titles, position)
            is_news = (column.name, self.unit_texts[position]) not in reported
            reported.add((column.name, self.unit_texts[position]))
            try:
                unit = self.unit_at(position, column)
            except ValueError as error:
                if is_news:
                    self.error(f"'{title}': {error}", column.name, title)
                continue
            if unit.changes_numbers:
                self.layout.units[position] = unit
            if is_news and (unit.doubt or unit.factor != 1):
                how = unit.doubt or f"its numbers were multiplied by {exact(unit.factor)}"
                self.warn(f"'{title}' was read as {column.name}; {how}", column.name, title)

    def take_by_headers(self, given: Collection[str]) -> None:
        """A number's synonym comes after the wide columns, since "2027" and "2028" beat a "Sales" that sums them."""
        found = {position: heading(self.spec.name, title) for position, title in self.free.items()}
        headings = {position: named for position, named in found.items() if named}

        def is_sure(named: Heading) -> bool:
            return named.is_exact or self.spec.field(named.column).kind != "number"

        self.take_named({position: named for position, named in headings.items() if is_sure(named)})
        self.take_wide_columns()
        left = {position: named for position, named in headings.items() if position in self.free}
        self.take_named({position: named for position, named in left.items() if self.is_absent(named.column)})
        self.take_corner(given)


def layout_of(spec: Table, block: Block, known: KnownNames, choices: Choices, given: Collection[str]) -> Layout:
    """`given` holds the columns whose values come from elsewhere, so that they need no place in the sheet."""
    matcher = _Matcher(spec, block, known)
    for position in choices:
        matcher.free.pop(position, None)
    matcher.take_named({position: named for position, named in choices.items() if named})
    is_matrix = spec.name == "distances" and not matcher.layout.columns and matcher.take_matrix()
    if not is_matrix:
        matcher.take_by_headers(given)
    matcher.report_the_rest(given)
    matcher.read_units()
    return matcher.layout
