"""How large the model of a case would be."""

from collections import Counter
from collections.abc import Sequence
from math import prod

from ...errors import Problem
from ..catalogue import COLLECTING_ROLES, FORWARD_ROLES, RECYCLING, TABLES, Tables
from ..lanes import Lanes
from ..rows import names, records, settings_in
from .limits import MOST_PAIRS, MOST_VARIABLES


def variable_count(tables: Tables) -> int:
    """About how many variables the model of a case has. A lane that does not exist has none."""
    sites, lanes = records(tables, "facilities"), Lanes.of_tables(tables)

    def places(*roles: str) -> list[str]:
        return [site["place"] for site in sites if site["role"] in roles]

    def count(starts: Sequence[str], ends: Sequence[str], collecting: bool = False) -> int:
        pairs = len(starts) * len(ends)
        return pairs if pairs > MOST_PAIRS else int(lanes.between(starts, ends, collecting=collecting).sum())

    periods, scenarios, tires, materials = (
        len(names(tables, t)) for t in ("periods", "scenarios", "tires", "materials")
    )
    customers, sources, buyers = (names(tables, table) for table in ("tire_demand", "used_tires", "material_demand"))
    factories, forward = places("factory"), places(*FORWARD_ROLES)
    takers, plants = places(*COLLECTING_ROLES), places("recycling")
    flows = tires * (2 * len(factories) + count(factories, forward) + count(forward, customers))
    flows += tires * count(sources, takers, collecting=True) + materials * count(plants, buyers)
    taken = Counter(route for route, _ in {row[:2] for row in tables["routes"]}) | Counter({RECYCLING: tires})
    by_tires_taken: dict[int, list[str]] = {}
    for site in sites:
        if site["role"] == "recycling":
            by_tires_taken.setdefault(taken[site["route"] or RECYCLING], []).append(site["place"])
    flows += sum(number * count(takers, ends) for number, ends in by_tires_taken.items())
    copies = scenarios if settings_in(tables).operations == "adaptive" else 1
    cells = tires * (2 * len(customers) + len(sources) + len(sites) + 1) + materials * (len(buyers) + 1)
    return periods * (copies * flows + scenarios * cells)


def _spread_cells(tables: Tables) -> int:
    """Repeated rows with a blank period would be spread before they are found to repeat."""
    total = 0
    for table, spec in TABLES.items():
        spans = [(spec.columns.index(f.name), len(names(tables, str(f.refers)))) for f in spec.spread]
        if spans:
            total += sum(prod(span for index, span in spans if row[index] is None) for row in tables[table])
    return total


def too_large(tables: Tables) -> Problem | None:
    size = max(variable_count(tables), _spread_cells(tables))
    if size <= MOST_VARIABLES:
        return None
    return Problem(
        f"the model would have about {size:,} variables, and the limit is {MOST_VARIABLES:,}; "
        "merge towns, set max_return_km, or use fewer sites, periods or scenarios"
    )
