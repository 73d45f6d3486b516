"""How large the model of a case would be."""

from math import prod

from ...errors import Problem
from ..catalogue import TABLES, Tables
from ..rows import column_by_name, names, settings_in
from .limits import MOST_VARIABLES


def variable_count(tables: Tables) -> int:
    """About how many variables the model of a case has."""
    roles = list(column_by_name(tables, "facilities", "role").values())
    factories, plants = roles.count("factory"), roles.count("recycling")
    forward = roles.count("distribution") + roles.count("hybrid")
    takers = forward + roles.count("collection")
    periods, scenarios, tires, materials, customers, sources, buyers = (
        len(names(tables, table))
        for table in ("periods", "scenarios", "tires", "materials", "tire_demand", "used_tires", "material_demand")
    )
    lanes = tires * (factories * (forward + 2) + forward * customers + takers * (sources + plants))
    lanes += materials * plants * buyers
    copies = scenarios if settings_in(tables)["operations"] == "adaptive" else 1
    cells = tires * (2 * customers + sources + len(roles) + 1) + materials * (buyers + 1)
    return periods * (copies * lanes + scenarios * cells)


def too_large(tables: Tables) -> Problem | None:
    spans = {table: len(names(tables, table)) for table in ("periods", "scenarios")}
    spread = sum(  # repeated rows with a blank period would be spread before they are found to repeat
        prod(spans[str(f.refers)] for f in spec.spread if row[spec.columns.index(f.name)] is None)
        for table, spec in TABLES.items()
        for row in tables[table]
    )
    size = max(variable_count(tables), spread)
    if size <= MOST_VARIABLES:
        return None
    return Problem(
        f"the model would have about {size:,} variables, and the limit is {MOST_VARIABLES:,}; "
        "merge towns, or use fewer sites, periods or scenarios"
    )
