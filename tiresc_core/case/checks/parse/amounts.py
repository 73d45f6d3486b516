"""Numbers that need more than `float`: separators, signs of currencies and percent, and the unit in a header."""

from dataclasses import replace
from typing import Any, NamedTuple

from ....errors import Problem
from ...catalogue import LARGEST_NUMBER, TABLES, Field
from ...edits.by_mass import masses, per_tire, per_tonne, tidy
from ...files.cells import Fault, as_text, text_of
from ...files.currencies import family, money_unit
from ...files.numbers import is_dash, is_percent, without_currency
from ...files.separators import Separators
from ...files.units import Measured, Unit
from ...rows import records, settings_in, with_records
from ..values import cell_number, read_cell, within_range
from .parsed import Parsed

_HEAVIEST_TIRE = 0.05  # tonnes; a larger yield that is written as a percentage must be one of the mass


class Address(NamedTuple):
    table: str
    row: int  # its index
    column: str


class _Money(NamedTuple):
    sign: str
    where: Problem  # with the cell as its value, and no message yet


def _in_the_fields_unit(number: float, cell: object, unit: Unit, field: Field) -> float:
    """A cell with its own percent sign has already been divided by 100."""
    if field.unit == "percent":
        return tidy(100 * number) if is_percent(cell) else number
    if not unit.changes_numbers:
        return number
    if unit.is_percent and not is_percent(cell):
        number /= 100
    return tidy(number * unit.factor)


class Amounts:
    """Reads the amounts of one case. Masses and currencies can only be settled once all tables are read."""

    def __init__(self, parsed: Parsed) -> None:
        self._parsed = parsed
        self._by_mass: dict[Address, int] = {}  # with the power of the mass: 1, −1, or 0 for a yield's percentage
        self._first_in_currency: dict[str, _Money] = {}

    def _warn(self, at: Address, field: Field, cell: object, message: str) -> None:
        self._parsed.warnings.append(self._parsed.problem(at.table, at.row, field.name, cell, message))

    def _note_text(self, at: Address, text: str, field: Field, number: float | None) -> None:
        _, sign = without_currency(as_text(text))
        if sign and "money" in field.unit:
            where = self._parsed.problem(at.table, at.row, field.name, text, "")
            self._first_in_currency.setdefault(family(sign) or sign, _Money(sign, where))
        if at.table == "goals" and field.default is None and number is not None and is_dash(text):
            self._warn(at, field, text, f"'{text}' was read as 0; leave it blank for: {field.blank_means}")

    def read(self, at: Address, cell: Any, field: Field, separators: Separators) -> float | None:
        """Raises ValueError with the cause and the mend."""
        unit = Unit()
        if isinstance(cell, Measured):
            cell, unit = cell.cell, cell.unit
        if isinstance(cell, Fault):
            raise ValueError(cell)
        if not text_of(cell):
            return read_cell(None, field, set())

        def choose(text: str, readings: dict[str, float]) -> float:
            number, is_doubtful = separators.choose(text, readings, field)
            warned = ((warning.table, warning.column) for warning in self._parsed.warnings)
            if is_doubtful and (at.table, field.name) not in warned:
                message = f"'{text}' and its like were read as decimals; if they are thousands, remove the separator"
                self._warn(at, field, text, message)
            return number

        # The field's range helps to choose between readings, but holds only once the number is in the field's unit.
        as_typed = replace(field, high=LARGEST_NUMBER) if unit.changes_numbers else field
        number = cell_number(cell, as_typed, choose)
        if isinstance(cell, str):
            self._note_text(at, cell, field, number)
        if number is None:
            return None
        if unit.by_mass or (at.table == "yields" and is_percent(cell)):
            self._by_mass[at] = unit.by_mass
        return within_range(_in_the_fields_unit(number, cell, unit, field), field)

    def convert_by_mass(self) -> None:
        """Freight per tonne-km, yields as a share of the mass and tonnes of tires become values by the tire."""
        parsed = self._parsed
        mass_of = masses(parsed.tables)
        rows = {table: records(parsed.tables, table) for table in {at.table for at in self._by_mass}}
        reported = set()
        for at, power in self._by_mass.items():
            row = rows[at.table][at.row]
            tire, value = row.get("tire") or row.get("product"), row[at.column]
            if not value or tire is None:
                continue
            if at.table == "shipments" and row["flow"] == "sales":
                continue  # materials are counted in tonnes anyway
            mass = row["mass_kg"] if at.table == "tires" else mass_of.get(tire)
            could_be_tonnes_per_tire = power == 0 and value < _HEAVIEST_TIRE
            if mass:
                row[at.column] = per_tonne(value, mass) if power < 0 else per_tire(value, mass)
            elif not could_be_tonnes_per_tire and (at.table, tire) not in reported:
                reported.add((at.table, tire))
                message = f"it is given by mass, so it needs the mass of '{tire}'; enter one mass_kg for it in tires"
                parsed.error(at.table, at.row, at.column, value, message)
        for table in TABLES.keys() & rows.keys():
            parsed.tables = with_records(parsed.tables, table, rows[table])

    def check_currencies(self) -> None:
        """Nothing is converted, so two currencies cannot both be right."""
        found = self._first_in_currency
        if not found:
            return
        currency = settings_in(self._parsed.tables).currency or ""
        _, own = money_unit(currency)
        leading = own if own in found else next(iter(found))
        first = found[leading].where
        for name, (_, other) in found.items():
            if name != leading:
                message = f"'{other.value}' is in another currency than '{first.value}' in {first.table}; convert one"
                self._parsed.errors.append(replace(other, message=message))
        if len(found) == 1 and own and leading != own and family(found[leading].sign):
            message = f"'{first.value}' and its like were read as amounts in the case's currency, {currency}"
            self._parsed.warnings.append(replace(first, message=f"{message}; nothing was converted"))
