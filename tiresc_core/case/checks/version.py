"""The oldest case format that can hold a case."""

from collections.abc import Iterator

from ..catalogue import SETTINGS, TABLES, Tables
from ..rows import column_by_name, records
from ..spelling import fold


def returnable(tables: Tables) -> set[str]:
    """The tires that some town can return."""
    return {tire for _, tire, _, quantity in tables["used_tires"] if quantity and tire}


def _formats_of_cells(tables: Tables) -> Iterator[int]:
    for name, value in tables["settings"]:
        if name in SETTINGS:
            yield SETTINGS[name].format_of(value)
    for name, spec in TABLES.items():
        if tables[name]:
            yield spec.since
        for position, field in enumerate(spec.fields):
            if field.since > 1 or field.later_choices:
                yield from map(field.format_of, {row[position] for row in tables[name]})


def _formats_of_rules(tables: Tables) -> Iterator[int]:
    """What an earlier format refuses although it has the columns."""
    with_yield = {row["tire"] for row in records(tables, "yields") if row["tonnes"]}
    if returnable(tables) - with_yield:
        yield 2  # format 1 wants a yield for each, even where no plant takes it
    if any(None in (town["latitude"], town["longitude"]) for town in records(tables, "places")):
        yield 2  # format 1 looks no town up
    groups = {fold(group) for group in column_by_name(tables, "facilities", "group").values() if group}
    role = TABLES["facilities"].field("role")
    for limit in records(tables, "site_limits"):
        if fold(limit["group"] or "") not in groups:
            yield role.format_of(limit["group"])


def version_needed(tables: Tables) -> int:
    """A column or setting that holds only its default is not in use."""
    return max([1, *_formats_of_cells(tables), *_formats_of_rules(tables)])


def in_own_version(tables: Tables) -> Tables:
    """The tables as they read back once written: with the version that they need, and later columns blank."""
    version = version_needed(tables)
    stated = dict(tables)
    for name, spec in TABLES.items():
        for position, field in enumerate(spec.fields):
            is_unwritten = field.since > version and not field.key
            if is_unwritten and any(row[position] is not None for row in stated[name]):
                stated[name] = tuple((*row[:position], None, *row[position + 1 :]) for row in stated[name])
    settings = dict(tables["settings"]) | {"format_version": float(version)}
    return {**stated, "settings": tuple(settings.items())}
