"""Checks that hold for tables of any subject."""

from collections.abc import Iterator

from ....errors import Problem
from ....words import exact
from ...catalogue import TABLES, Table
from ...files.shapes.totals import says_total
from ...rows import covering
from ..parse import Parsed


def required_tables_have_rows(parsed: Parsed) -> None:
    for table, spec in TABLES.items():
        if not spec.optional and table not in parsed.unusable and not parsed.tables[table]:
            parsed.errors.append(Problem(f"it has no rows; add at least one {spec.defines}", table))


def _report_overlaps(parsed: Parsed, spec: Table) -> None:
    indices = parsed.whole_indices(spec.name)
    rows = tuple(parsed.tables[spec.name][index] for index in indices)
    # Rows with different keys are equally specific only where one has a blank period and the other a blank scenario.
    if len(spec.spread) < 2 and len({row[: len(spec.keys)] for row in rows}) == len(rows):
        return
    spread = [spec.columns.index(field.name) for field in spec.spread]
    reported = set()
    for key, (first, *others) in covering({**parsed.tables, spec.name: rows}, spec.name).items():
        for other in others:
            if other in reported:
                continue
            reported.add(other)
            cell = ", ".join(f"{column} '{exact(name)}'" for column, name in zip(spec.keys, key, strict=True) if name)
            mend = "remove one"
            if any(rows[other][position] is None for position in spread):
                mend += ", or add a more specific row"
            message = f"row {parsed.numbers[spec.name][indices[first]]} also gives {cell}; {mend}"
            parsed.error(spec.name, indices[other], spec.keys[0], key[0], message)


def no_two_rows_cover_one_cell(parsed: Parsed) -> None:
    for spec in TABLES.values():
        _report_overlaps(parsed, spec)


def least_is_below_most(parsed: Parsed) -> None:
    for table in ("obligations", "site_limits"):
        for index, row in parsed.whole_rows(table):
            least, most = row["at_least"], row["at_most"]
            if least is not None and most is not None and least > most:
                message = f"{exact(least)} is above at_most, {exact(most)}; lower it"
                parsed.error(table, index, "at_least", least, message)


def total_warnings(parsed: Parsed) -> Iterator[Problem]:
    for table, spec in TABLES.items():
        rows = parsed.tables[table]
        if not spec.defines or table in ("places", "what_ifs") or len(rows) < 2:
            continue
        last_name = rows[-1][0]
        if says_total(last_name):
            message = f"'{last_name}' was read as one more {spec.defines}; if it is a row of totals, remove it"
            yield parsed.problem(table, len(rows) - 1, spec.columns[0], last_name, message)
