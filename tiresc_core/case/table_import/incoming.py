"""A planner's table as rows of one of ours, ready to be merged into the case."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...errors import Problem
from ..catalogue import Tables
from ..checks.parse import RawTable
from ..edits.editing import add_copy
from ..lists.products import kind_of
from ..rows import names, settings_in
from ..towns.placing import Placing
from ..towns.search import likely_country


@dataclass
class Incoming:
    raw: RawTable
    tables: Tables  # the case, with the towns and the names that the table adds
    columns: set[str]  # ours that it fills
    scope: Mapping[str, set[str]]  # it replaces only the rows that have these names, by column
    lines: list[str]  # how it was read
    warnings: list[Problem] = field(default_factory=list)  # these stay with the case
    notes: list[Problem] = field(default_factory=list)


def country_of(tables: Tables) -> str | None:
    """A case need not name its country. Then it is the one that has most of its towns."""
    return settings_in(tables).country or likely_country(names(tables, "places"))


def with_new_towns(tables: Tables, placing: Placing) -> Tables:
    return {**tables, "places": (*tables["places"], *placing.new_rows)}


def with_new_product(tables: Tables, table: str, name: str, lines: list[str]) -> Tables:
    """A new tire or material needs prices, yields and capacities, so it starts as a copy of the one most like it."""
    known = names(tables, table)
    heavy = ("truck", "bus", "farm", "off-road")
    alike = [other for other in known if (kind_of(other) in heavy) == (kind_of(name) in heavy)]
    like = (alike or known)[0]
    copied = add_copy(tables, table, name, like)
    lines.append(f"Added '{name}', with the prices, costs and capacities of {like}. Put in its own.")
    quantities = ("tire_demand", "used_tires", "material_demand")  # those are the other product's own
    return {**copied, **{quantity: tables[quantity] for quantity in quantities}}
