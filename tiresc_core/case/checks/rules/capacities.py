"""Errors and warnings about what factories can make and recyclers can put out."""

from collections.abc import Iterator

from ....errors import Problem
from ....words import listing
from ...rows import column_by_name, names, records, resolved_records, settings_in
from ..parse import Parsed

ByTire = dict[str | None, dict[str, float]]  # one site's capacity, by tire (None for a recycler) and scenario


def rows_fit_the_role(parsed: Parsed) -> None:
    roles = column_by_name(parsed.tables, "facilities", "role")
    for index, row in parsed.whole_rows("capacities"):
        name, role = row["facility"], roles.get(row["facility"])
        if role == "factory" and row["tire"] is None:
            parsed.error("capacities", index, "tire", None, f"it is blank; name the tire that '{name}' makes")
        elif role == "recycling" and row["tire"] is not None:
            message = f"a recycler's capacity is in tonnes of all tires, not of '{row['tire']}'; leave it blank"
            parsed.error("capacities", index, "tire", row["tire"], message)
        elif role not in ("factory", "recycling", None) and row["capacity"]:
            kind = role if role == "warehouse" else f"{role} centre"
            message = f"'{name}' is a {kind}; give its limits in facilities, and remove this row"
            parsed.error("capacities", index, "facility", name, message)


def _scenarios_left_out(capacities: ByTire) -> Iterator[str]:
    for tire, by_scenario in capacities.items():
        without = [scenario for scenario, capacity in by_scenario.items() if not capacity]
        if 0 < len(without) < len(by_scenario):
            scenarios = f"in scenario {listing(map(repr, without))}"
            yield f"for {tire!r} {scenarios}" if tire else scenarios


def _causes(name: str, capacities: ByTire, penalty_name: str, penalty: float) -> Iterator[str]:
    if left_out := list(_scenarios_left_out(capacities)):
        yield f"'{name}' has no capacity {listing(left_out, 3, 'or')}; add rows, or leave a row's scenario blank"
    if not penalty and any(len(set(by_scenario.values())) > 1 for by_scenario in capacities.values()):
        yield (
            f"the capacity of '{name}' differs by scenario, but {penalty_name} is 0, "
            "so the lower capacities do not bind; set the penalty"
        )


def capacity_warnings(parsed: Parsed) -> Iterator[Problem]:
    tables = parsed.tables
    scenarios, settings = names(tables, "scenarios"), settings_in(tables)
    penalties = {"factory": settings.factory_stretch_penalty, "recycling": settings.recycling_stretch_penalty}
    by_site: dict[str, ByTire] = {}
    for (name, tire, scenario), row in resolved_records(tables, "capacities").items():
        by_scenario = by_site.setdefault(name, {}).setdefault(tire, dict.fromkeys(scenarios, 0.0))
        by_scenario[scenario] = row["capacity"]
    for index, site in enumerate(records(tables, "facilities")):
        name, role = site["facility"], site["role"]
        if role not in penalties:
            continue
        if name in by_site:
            if causes := list(_causes(name, by_site[name], f"{role}_stretch_penalty", penalties[role])):
                yield Problem(". Also, ".join(causes), "capacities", None, "capacity", name)
        elif site["intake_max"] is None:
            message = f"'{name}' has no row in capacities, so it can do nothing; add one"
            yield parsed.problem("facilities", index, "facility", name, message)
