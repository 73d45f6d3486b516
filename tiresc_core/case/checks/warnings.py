"""What is valid but probably unmeant."""

from collections.abc import Iterator

from ...errors import Problem
from ...words import exact, listing
from ..catalogue import TABLES
from ..rows import names, records, resolved, settings_in
from ..spelling import match
from .parse import Parsed


def _capacity_warnings(parsed: Parsed) -> Iterator[Problem]:
    tables = parsed.tables
    scenarios, settings = names(tables, "scenarios"), settings_in(tables)
    by_site: dict[str, dict[str | None, dict[str, float]]] = {}
    for (name, tire, scenario), row in resolved(tables, "capacities").items():
        by_site.setdefault(name, {}).setdefault(tire, dict.fromkeys(scenarios, 0.0))[scenario] = row[-1]
    for index, (name, role, *_) in enumerate(tables["facilities"]):
        if role not in ("factory", "recycling"):
            continue
        if name not in by_site:
            message = f"'{name}' has no row in capacities, so it can do nothing; add one"
            yield parsed.problem("facilities", index, "facility", name, message)
        elif not settings.get(f"{role}_stretch_penalty") and any(
            len(set(values.values())) > 1 for values in by_site[name].values()
        ):
            message = (
                f"the capacity of '{name}' differs by scenario, but {role}_stretch_penalty is 0, "
                "so the lower capacities do not bind; set the penalty"
            )
            yield Problem(message, "capacities", None, "capacity", name)


def _collection_warnings(parsed: Parsed) -> Iterator[Problem]:
    sites = records(parsed.tables, "facilities")
    links = {
        "centre that takes returns": any(site["return_max"] for site in sites),
        "recycler": any(site["role"] == "recycling" for site in sites),
        "material buyer": bool(parsed.tables["material_demand"]),
    }
    missing = [link for link, present in links.items() if not present]
    if missing and any(row[-1] for row in parsed.tables["used_tires"]):
        message = f"there are used tires but no {listing(missing, last='or')}, so nothing can be collected; add one"
        yield Problem(message, "used_tires")


def _share_warnings(parsed: Parsed) -> Iterator[Problem]:
    if settings_in(parsed.tables)["satisfaction"] != "collected":
        return
    for table, column in (("crm_options", "influence"), ("goals", "best"), ("goals", "worst")):
        for index, row in enumerate(records(parsed.tables, table)):
            if (row[column] or 0) > 1 and row.get("goal", "satisfaction") == "satisfaction":
                message = f"{exact(row[column])} is a share above 100%; did you mean {exact(row[column] / 100)}?"
                yield parsed.problem(table, index, column, row[column], message)


def _total_warnings(parsed: Parsed) -> Iterator[Problem]:
    for table, spec in TABLES.items():
        rows = parsed.tables[table]
        if spec.defines and len(rows) > 1 and match(rows[-1][0], ("total", "totals", "sum", "جمع", "مجموع")):
            message = f"'{rows[-1][0]}' was read as one more {spec.defines}; if it is a row of totals, remove it"
            yield parsed.problem(table, len(rows) - 1, spec.columns[0], rows[-1][0], message)


def find_warnings(parsed: Parsed) -> list[Problem]:
    """What is valid but probably unmeant."""
    checks = _capacity_warnings, _collection_warnings, _share_warnings, _total_warnings
    return [warning for check in checks for warning in check(parsed)]
