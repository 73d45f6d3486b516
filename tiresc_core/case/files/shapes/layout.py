"""What each column under a header holds."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from ....errors import Problem
from ....words import exact
from ...catalogue import Field, Table
from ...spelling import misspelt, nearest
from ..cells import Cells, cell_at, text_at
from ..numbers import rough_value
from ..units import Unit, unit_of
from .headers import Heading, heading, mistaken_for
from .names import Known
from .totals import has_total_word
from .wide import Axes, Spread, value_column

Choices = Mapping[int, Heading | None]  # the planner's own matches, by position; None leaves a column out
_SAMPLE = 20


@dataclass
class Layout:
    titles: Sequence[str]
    columns: dict[str, int] = field(default_factory=dict)
    spreads: dict[int, Spread] = field(default_factory=dict)
    units: dict[int, Unit] = field(default_factory=dict)
    absent: set[str] = field(default_factory=set)  # required, and reported as missing
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @property
    def filled(self) -> set[str]:
        """The columns of the table that get values."""
        return {*self.columns, *(column for s in self.spreads.values() for column in (s.column, *dict(s.keys)))}

    def fields(self, spec: Table) -> dict[int, Field]:
        """Of the columns that are read, by position."""
        named = {position: column for column, position in self.columns.items()}
        named |= {position: spread.column for position, spread in self.spreads.items()}
        return {position: spec.field(named[position]) for position in sorted(named)}


class _Matcher:
    def __init__(self, spec: Table, number: int, titles: Sequence[str], body: Sequence[Cells], known: Known) -> None:
        self.spec, self.number, self.body, self.known = spec, number, body, known
        self.layout = Layout(titles)
        self.free = {position: title for position, title in enumerate(titles) if title}
        self.unit_texts: dict[int, str] = {}

    def error(self, message: str, column: str | None = None, title: str | None = None) -> None:
        self.layout.errors.append(Problem(message, self.spec.name, self.number, column, title))

    def warn(self, message: str, column: str | None = None, title: str | None = None) -> None:
        self.layout.warnings.append(Problem(message, self.spec.name, self.number, column, title))

    def sample(self, position: int) -> list[object]:
        found = []
        for row in self.body:
            if position < len(row) and text_at(row, position):
                found.append(row[position])
                if len(found) == _SAMPLE:
                    break
        return found

    def holds(self, position: int, column: str) -> bool:
        """Whether the cells at a position could be this column's."""
        cells = self.sample(position)
        return bool(cells) and 2 * sum(self.known.fits(cell, self.spec.field(column)) for cell in cells) >= len(cells)

    def take(self, position: int, column: str, unit: str = "") -> None:
        self.layout.columns[column] = position
        self.unit_texts[position] = unit
        self.free.pop(position, None)

    def by_name(self, found: Mapping[int, Heading]) -> None:
        """A column's own name comes before its other names."""
        taken: dict[str, Heading] = {}
        for position, named in sorted(found.items(), key=lambda item: item[1].rank):
            spec, title, first = self.spec.field(named.column), self.layout.titles[position], taken.get(named.column)
            if named.rank > 1 and not spec.required and not self.holds(position, named.column):
                continue
            if named.column not in self.layout.columns:
                taken[named.column] = named
                self.take(position, named.column, named.unit)
                if named.rank > 1 and spec.since > 1:  # an earlier release ignored it
                    self.warn(f"'{title}' was read as {spec.name}; if it is not, start its header with #", None, title)
            elif first and (first.rank == named.rank or (first.rank > 1 and spec.kind == "number")):
                other = self.layout.titles[self.layout.columns[named.column]]
                cause = f"both '{other}' and '{title}' could be it" if named.rank else "the column appears twice"
                self.error(f"{cause}; remove one", named.column, title)
                self.free.pop(position, None)

    def label_position(self) -> int:
        return min((next((p for p in range(len(row)) if text_at(row, p)), 0) for row in self.body[:_SAMPLE]), default=0)

    def as_matrix(self) -> bool:
        """Towns down the side and along the top, whatever the corner says."""
        label = self.label_position()
        titles = {position: title for position, title in self.free.items() if position > label}
        named = {found.column for title in titles.values() if (found := heading("distances", title))}
        towns = self.spec.field("to")
        if named & {"from", "to"} or not titles or (self.sample(min(titles)) and not self.holds(min(titles), "km")):
            return False
        if not any(self.known.fits(title, towns) for title in titles.values()) and (named or len(titles) < 2):
            return False
        corner = text_at(self.layout.titles, label)
        unit = found.unit if (found := heading("distances", corner)) and found.column == "km" else ""
        self.take(label, "from")
        for position, title in titles.items():
            if self.known.fits(title, towns) or (self.holds(position, "km") and not has_total_word(title)):
                self.layout.spreads[position] = Spread((("to", title),), "km", unit)
                del self.free[position]
        return True

    def by_key_names(self, candidates: Mapping[int, str]) -> None:
        columns = self.layout.columns
        axes = [f for f in self.spec.fields if f.key and f.refers and f.name not in columns]
        if not axes or not candidates or self.spec.name == "distances":
            return
        try:
            found = Axes(self.spec, axes, self.known).spreads(candidates)
        except ValueError as error:
            if value_column(self.spec) not in columns:
                self.error(str(error))
                self.layout.absent |= {f.name for f in self.spec.fields if f.required}
            return
        for position, spread in found.items():
            if spread.column not in columns:
                self.layout.spreads[position] = spread
                del self.free[position]

    def corner_as_key(self) -> None:
        """The names down the side of a wide table need no header."""
        missing, label = [f for f in self.spec.fields if f.required and self.is_absent(f.name)], self.label_position()
        is_free = label not in self.layout.fields(self.spec)
        if self.layout.spreads and is_free and len(missing) == 1 and self.holds(label, missing[0].name):
            self.take(label, missing[0].name)

    def is_absent(self, column: str) -> bool:
        return column not in self.layout.filled

    def is_lost_name(self, position: int, title: str) -> bool:
        """A column of a wide table whose header is of the same make as the others, but no name of the case."""
        shape, names = re.sub(r"\d", "9", title), [self.layout.titles[p] for p in self.layout.spreads]
        is_alike = any(shape == re.sub(r"\d", "9", name) for name in names) or misspelt(title, names[:200])
        axes = {axis for spread in self.layout.spreads.values() for axis, _ in spread.keys}
        is_near = any(misspelt(title, (self.known.allowed(self.spec.field(a)) or {}).values()) for a in axes - {"to"})
        return bool(is_alike or is_near) and any(rough_value(cell) is not None for cell in self.sample(position))

    def report_others(self, given: Collection[str]) -> None:
        absent = tuple(column for column in self.spec.columns if self.is_absent(column) and column not in given)
        renames = {}
        for position, title in self.free.items():
            if title.startswith("#"):
                continue
            slip = mistaken_for(self.spec.name, title, absent)
            near, keep_out = slip or nearest(title, absent), "or start its header with # to leave it out"
            renames[near] = title
            slip = near if near and self.spec.field(near).since == 1 else slip  # later columns have commoner names
            if slip and not self.spec.field(slip).required and self.holds(position, slip):
                self.error(f"'{title}' looks like '{slip}', which is absent; rename it, {keep_out}", slip, title)
            elif self.layout.spreads and self.is_lost_name(position, title):
                axis = next(iter(self.layout.spreads.values())).keys[0][0]
                self.error(
                    f"'{title}' names no {axis} of the case; correct it, add the {axis}, {keep_out}", None, title
                )
            else:
                hint = f"; did you mean '{near}'?" if near else ""
                if near and not self.spec.field(near).required:
                    hint += f" Without it, {near} is: {self.spec.field(near).blank_means}"
                self.warn(f"unknown column '{title}' was ignored{hint}", None, title)
        for column in absent:
            if self.is_needed(column) and column not in self.layout.absent:
                self.layout.absent.add(column)
                mend = f"rename '{renames[column]}' to '{column}'" if column in renames else "add it to the header"
                if column == value_column(self.spec) and any(rough_value(title) for title in self.free.values()):
                    mend += "; a column for each period must be headed by that period's name"
                self.error(f"the column is missing; {mend}", column)

    def is_needed(self, column: str) -> bool:
        return self.spec.field(column).required or (column == "km" and self.is_absent("lane") and bool(self.body))

    def read_units(self) -> None:
        texts = self.unit_texts | {position: spread.unit for position, spread in self.layout.spreads.items()}
        said = set()
        for position, spec in self.layout.fields(self.spec).items():
            title, text = text_at(self.layout.titles, position), texts[position]
            is_news = (spec.name, text) not in said
            said.add((spec.name, text))
            try:
                unit = unit_of(text, spec, self.known.currency)
                if unit.by_mass and "tire" not in self.spec.columns:
                    raise ValueError(f"it holds {spec.unit_in(self.known.currency)}; convert the column")
                unit = self.checked_percent(position, spec, unit)
            except ValueError as error:
                if is_news:
                    self.error(f"'{title}': {error}", spec.name, title)
                continue
            if unit.changes_numbers:
                self.layout.units[position] = unit
            if is_news and (unit.doubt or unit.factor != 1):
                how = unit.doubt or f"its numbers were multiplied by {exact(unit.factor)}"
                self.warn(f"'{title}' was read as {spec.name}; {how}", spec.name, title)

    def checked_percent(self, position: int, spec: Field, unit: Unit) -> Unit:
        """Under a percent sign, 0.25 may have been meant as 25%."""
        cells = [cell_at(row, position) for row in self.body] if unit.is_percent else []
        values = [rough_value(cell) or 0 for cell in cells if type(cell) in (int, float, str) and "%" not in str(cell)]
        if not 0 < max(values, default=0) <= 1:
            return unit
        if spec.name == "probability":
            return Unit()
        most = exact(max(values))
        raise ValueError(f"{most} could be {most}% or {exact(100 * max(values))}%; put a % sign in each cell")


def layout_of(
    spec: Table,
    number: int,
    titles: Sequence[str],
    body: Sequence[Cells],
    known: Known,
    choices: Choices,
    given: Collection[str],
) -> Layout:
    """`given` holds the columns whose values come from elsewhere, so that they need no place in the sheet."""
    matcher = _Matcher(spec, number, titles, body, known)
    for position in choices:
        matcher.free.pop(position, None)
    matcher.by_name({position: named for position, named in choices.items() if named})
    if not (spec.name == "distances" and not matcher.layout.columns and matcher.as_matrix()):
        named = {position: found for position, title in matcher.free.items() if (found := heading(spec.name, title))}
        keyed = {p: n for p, n in named.items() if n.rank == 0 or spec.field(n.column).kind != "number"}
        matcher.by_name(keyed)
        matcher.by_key_names({p: title for p, title in matcher.free.items() if not title.startswith("#")})
        matcher.by_name({p: n for p, n in named.items() if p in matcher.free and matcher.is_absent(n.column)})
        matcher.corner_as_key()
    matcher.report_others(given)
    matcher.read_units()
    return matcher.layout
