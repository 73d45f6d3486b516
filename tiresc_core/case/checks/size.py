"""How large the model of a case would be."""

from collections import Counter
from collections.abc import Sequence
from math import prod

from ...errors import Problem
from ..catalogue import COLLECTING_ROLES, EACH_REGION, FORWARD_ROLES, RECYCLING, TABLES, Tables
from ..lanes import Roads
from ..rows import names, records, settings_in
from .limits import MOST_PAIRS, MOST_VARIABLES, MOST_WHAT_IF_ROWS


def _lane_count(roads: Roads, starts: Sequence[str], ends: Sequence[str], *, collecting: bool = False) -> int:
    pairs = len(starts) * len(ends)
    if pairs > MOST_PAIRS:
        return pairs
    return int(roads.between(starts, ends, collecting=collecting).sum())


def _haul_count(tables: Tables, roads: Roads, centres: Sequence[str]) -> int:
    """A plant has a flow for each tire that its route takes."""
    tires_taken = Counter(route for route, _ in {(row["route"], row["tire"]) for row in records(tables, "routes")})
    tires_taken[RECYCLING] = len(names(tables, "tires"))
    towns_by_route: dict[str, list[str]] = {}
    for site in records(tables, "facilities"):
        if site["role"] == "recycling":
            towns_by_route.setdefault(site["route"] or RECYCLING, []).append(site["place"])
    return sum(tires_taken[route] * _lane_count(roads, centres, towns) for route, towns in towns_by_route.items())


def _regional_obligation_count(tables: Tables) -> int:
    regions = {town["region"] or (town["place"],) for town in records(tables, "places")}
    in_each = {row["obligation"] for row in records(tables, "obligations") if row["region"] == EACH_REGION}
    return len(in_each) * len(regions)


def variable_count(tables: Tables) -> int:
    """About how many variables the model of a case has. A lane that does not exist has none."""
    sites, roads, settings = records(tables, "facilities"), Roads.of_tables(tables), settings_in(tables)

    def towns_of(*roles: str) -> list[str]:
        return [site["place"] for site in sites if site["role"] in roles]

    tires, materials = len(names(tables, "tires")), len(names(tables, "materials"))
    customers, sources, buyers = (names(tables, table) for table in ("tire_demand", "used_tires", "material_demand"))
    factories, forward, collecting = towns_of("factory"), towns_of(*FORWARD_ROLES), towns_of(*COLLECTING_ROLES)
    town_lanes = _lane_count(roads, forward, customers) + _lane_count(roads, sources, collecting, collecting=True)

    production_and_stock = 2 * tires * len(factories)
    flows = production_and_stock + tires * (_lane_count(roads, factories, forward) + town_lanes)
    flows += _haul_count(tables, roads, collecting)
    flows += materials * _lane_count(roads, towns_of("recycling"), buyers)
    # Backorders, surpluses, stretch and shortfalls differ by scenario, however operations are set.
    per_scenario = tires * (2 * len(customers) + len(sources) + len(sites) + 1) + materials * (len(buyers) + 1)
    per_scenario += _regional_obligation_count(tables)
    zones = town_lanes if settings.sourcing == "single" else 0

    scenarios = len(names(tables, "scenarios"))
    sets_of_flows = scenarios if settings.operations == "adaptive" else 1
    return len(names(tables, "periods")) * (sets_of_flows * flows + scenarios * per_scenario + zones)


def _spread_cells(tables: Tables) -> int:
    """Repeated rows with a blank period would be spread before they are found to repeat."""
    total = 0
    for table, spec in TABLES.items():
        spans = {spec.columns.index(field.name): len(names(tables, str(field.refers))) for field in spec.spread}
        if not spans:
            continue
        for row in tables[table]:
            total += prod(span for position, span in spans.items() if row[position] is None)
    return total


def too_large(tables: Tables) -> Problem | None:
    if len(tables["what_ifs"]) > MOST_WHAT_IF_ROWS:
        message = f"it has more than {MOST_WHAT_IF_ROWS:,} rows, which is the limit; name several things in one `only`"
        return Problem(message, "what_ifs")
    size = max(variable_count(tables), _spread_cells(tables))
    if size <= MOST_VARIABLES:
        return None
    return Problem(
        f"the model would have about {size:,} variables, and the limit is {MOST_VARIABLES:,}; "
        "merge towns, set max_return_km, or use fewer sites, periods or scenarios"
    )
