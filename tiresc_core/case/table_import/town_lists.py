"""Demand and used tires by town come in through the list reader."""

from collections import defaultdict

from ...errors import Problem
from ...words import listing
from ..catalogue import TABLES, Tables
from ..checks.parse import RawTable
from ..edits.by_mass import masses, tidy
from ..lists.placing import place_entries
from ..lists.records import Reading, Target
from ..rows import names, settings_in, to_rows
from .incoming import Incoming, country_of, with_new_product, with_new_towns

LIST_TABLES = ("tire_demand", "used_tires", "material_demand")


def _product_table(table: str) -> str:
    return "materials" if table == "material_demand" else "tires"


def target_in(tables: Tables, table: str) -> Target:
    kg = masses(tables)
    return Target(
        country=country_of(tables),
        products={name: kg.get(name) for name in names(tables, _product_table(table))},
        table=table,
        periods=names(tables, "periods"),
        scenarios=names(tables, "scenarios") if "scenario" in TABLES[table].columns else (),
        places=names(tables, "places"),
    )


def incoming_list(tables: Tables, table: str, reading: Reading) -> Incoming:
    """Several customers in one town are added up. Raises `OpenQuestions` for the towns that are not found."""
    places, placing = place_entries(reading.entries, settings_in(tables).country, tables["places"])
    lines = list(reading.lines)
    tables = with_new_towns(tables, placing)
    for name in reading.new_products:
        tables = with_new_product(tables, _product_table(table), name, lines)

    sums: dict[tuple[str, str, str | None, str | None], float] = defaultdict(float)
    first_rows: dict[tuple[str, str, str | None, str | None], int] = {}
    for entry in reading.entries:
        key = places[entry.location].name, entry.product, entry.period, entry.scenario
        sums[key] += entry.quantity
        first_rows.setdefault(key, entry.row)
    product = TABLES[table].columns[1]
    records = (
        {"place": town, product: name, "period": period, "scenario": scenario, "quantity": max(tidy(quantity), 0.0)}
        for (town, name, period, scenario), quantity in sums.items()
    )
    raw = RawTable(to_rows(table, records), tuple(first_rows.values()))

    columns = {"place", product, "quantity"}
    if any(entry.period for entry in reading.entries):
        columns.add("period")
    if any(entry.scenario for entry in reading.entries):
        columns.add("scenario")
    listed = {entry.product for entry in reading.entries}
    notes: list[Problem] = list(placing.notes)
    if others := dict.fromkeys(row[1] for row in tables[table] if row[1] not in listed):
        lines.append(f"The list has no rows for {listing(others)}, so those of the case stay.")
    return Incoming(raw, tables, columns, {product: listed}, lines, notes=notes)
