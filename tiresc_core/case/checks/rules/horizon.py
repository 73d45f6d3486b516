"""Errors and warnings about periods and scenarios: their order and odds, and those that a table leaves out."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

from ....errors import Problem
from ....words import exact, listing
from ...catalogue import TABLES, Row, Tables
from ...rows import covering, names, records, resolved, settings_in
from ...spelling import fold
from ..parse import Parsed

_YEAR = re.compile(r"(?<!\d)(?:1[349]|2[015])\d\d(?!\d)")  # Gregorian, Iranian and Thai
_LAST_OF_A_YEAR = (4, 12, 52, 53)  # quarter, month and week
_NONE_OF = {
    "tire_demand": "there is no tire demand",
    "material_demand": "there is no material demand",
    "used_tires": "there are no used tires",
}


def probabilities_sum_to_one(parsed: Parsed) -> None:
    values = [row["probability"] for row in records(parsed.tables, "scenarios")]
    for index, value in enumerate(values):
        if value == 0:
            parsed.error("scenarios", index, "probability", value, "it is 0; enter more, or remove the scenario")
    if values and None not in values and abs(sum(values) - 1) > 0.001 + 1e-12:
        message = f"the probabilities sum to {sum(values):.6g}; make them sum to 1"
        parsed.errors.append(Problem(message, "scenarios", None, "probability", sum(values)))


def every_period_is_priced(parsed: Parsed) -> None:
    for table in ("tires", "materials"):
        covered = covering(parsed.tables, table)
        for name in names(parsed.tables, table):
            missing = [f"'{period}'" for period in names(parsed.tables, "periods") if (name, period) not in covered]
            if missing:
                first = [row[0] for row in parsed.tables[table]].index(name)
                message = f"'{name}' has no row for period {listing(missing)}; add one, or leave its period blank"
                parsed.error(table, first, "period", name, message)


def factor_warnings(parsed: Parsed) -> Iterator[Problem]:
    given = (scenario["used_tires_factor"] for scenario in records(parsed.tables, "scenarios"))
    factors = {1.0 if factor is None else factor for factor in given}
    if len(factors) > 1 and settings_in(parsed.tables).operations == "fixed":
        message = (
            "the factors differ but operations is fixed, so every scenario collects only what fits the lowest, "
            f"{exact(min(factors))}; set operations to adaptive to follow each scenario"
        )
        yield Problem(message, "scenarios", None, "used_tires_factor")


def _times(periods: Sequence[str]) -> list[tuple[int, ...]]:
    """A sortable time for each period, or none at all if their names do not give one."""
    texts = [fold(period) for period in periods]
    numbers = [tuple(map(int, re.findall(r"\d{1,9}", text))) for text in texts]
    differ_only_in_numbers = len({re.sub(r"\d+", "", text) for text in texts}) == 1
    years = [int(found[0]) for text in texts if (found := _YEAR.search(text))]
    if len(years) == len(texts):
        dated = list(zip(years, numbers, strict=True))
        # In "Q1 2027" and "2027-03-01" the other numbers sort within the year. In "01-03-2027" they may not.
        if differ_only_in_numbers and all(len(own) == 2 or own[0] == year for year, own in dated):
            return [(year, *own) for year, own in dated]
        return [(year,) for year in years]
    if not differ_only_in_numbers or any(len(own) != 1 for own in numbers):
        return []
    for (earlier,), (later,) in pairwise(numbers):
        starts_a_new_year = later == 1 and earlier in _LAST_OF_A_YEAR
        if later != earlier + 1 and not starts_a_new_year:
            return numbers
    return []  # they count on without a break, as Q3, Q4, Q1 do


def order_warnings(parsed: Parsed) -> Iterator[Problem]:
    periods = names(parsed.tables, "periods")
    for index, (earlier, later) in enumerate(pairwise(_times(periods)), 1):
        if later < earlier:
            message = (
                f"'{periods[index]}' comes after '{periods[index - 1]}', and the plan runs through the periods in the "
                "order of their rows; put them in time order"
            )
            yield parsed.problem("periods", index, "period", periods[index], message)
            return


def _quoted(kind: str, missing: Iterable[str]) -> str:
    return f"{kind} {listing(map(repr, missing))}"


def _with_quantity(tables: Tables, table: str) -> list[Row]:
    """Each product, period and scenario (None where the table has none) that some town has a quantity for."""
    rows = tables[table]
    if "scenario" not in TABLES[table].keys:
        found = ((*key[1:], None) for key, row in resolved(tables, table).items() if row[-1])
    elif all(period and scenario for _, _, period, scenario, _ in rows):  # a long table has nothing to spread
        found = (row[1:4] for row in rows if row[-1])
    else:
        found = (key[1:] for key, row in resolved(tables, table).items() if row[-1])
    return list(dict.fromkeys(found))


def _omissions(tables: Tables, table: str) -> Iterator[str]:
    given = _with_quantity(tables, table)
    if not given:
        return
    pairs = {(period, scenario) for _, period, scenario in given}
    periods, scenarios = names(tables, "periods"), names(tables, "scenarios")
    given_periods = [period for period in periods if any(period == pair[0] for pair in pairs)]
    if missing := [period for period in periods if period not in given_periods]:
        yield f"in {_quoted('period', missing)}"
    if "scenario" not in TABLES[table].keys:
        return
    given_scenarios = [scenario for scenario in scenarios if any(scenario == pair[1] for pair in pairs)]
    if missing := [scenario for scenario in scenarios if scenario not in given_scenarios]:
        yield f"in {_quoted('scenario', missing)}"
    for period, scenario in product(given_periods, given_scenarios):
        if (period, scenario) not in pairs:
            yield f"in period '{period}' of scenario '{scenario}'"
    # A product may well have a quantity of 0 in a scenario, but to have no row there is likely a slip.
    has_row = {(item, scenario) for _, item, _, scenario, _ in tables[table]}
    for item in dict.fromkeys(item for item, _, _ in given):
        missing = [scenario for scenario in given_scenarios if (item, scenario) not in has_row]
        if missing and (item, None) not in has_row:
            yield f"for '{item}' in {_quoted('scenario', missing)}"


def omission_warnings(parsed: Parsed) -> Iterator[Problem]:
    for table, none_of in _NONE_OF.items():
        if omissions := list(_omissions(parsed.tables, table)):
            mend = "add rows, or leave a row's period or scenario blank to mean all"
            yield Problem(f"{none_of} {listing(omissions, 4, 'or')}; {mend}", table)
