"""Checks across rows and tables. Each is small and named, and none stops the others."""

from collections.abc import Iterator
from math import prod

from ..errors import Problem
from ..words import exact, listing
from .catalogue import ROLE_COLUMNS, TABLES, Tables
from .limits import MOST_VARIABLES
from .parse import Parsed
from .rows import Record, column_by_name, covering, names, records, resolved, settings_in
from .spelling import match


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


def _whole_rows(parsed: Parsed, table: str) -> Iterator[tuple[int, Record]]:
    """The rows whose key was read."""
    for index, record in enumerate(records(parsed.tables, table)):
        if not parsed.unread or not any((table, index, key) in parsed.unread for key in TABLES[table].keys):
            yield index, record


def _not_empty(parsed: Parsed) -> None:
    for table in ("periods", "scenarios", "places", "facilities", "tires"):
        if table not in parsed.unusable and not parsed.tables[table]:
            parsed.errors.append(Problem(f"it has no rows; add at least one {TABLES[table].defines}", table))


def _no_duplicates(parsed: Parsed) -> None:
    for table, spec in TABLES.items():
        kept = [index for index, _ in _whole_rows(parsed, table)]
        rows = tuple(parsed.tables[table][index] for index in kept)
        reported = set()
        for cell, covers in covering({**parsed.tables, table: rows}, table).items():
            for other in covers[1:]:
                if other not in reported:
                    reported.add(other)
                    what = ", ".join(f"{key} '{name}'" for key, name in zip(spec.keys, cell, strict=True) if name)
                    first = parsed.numbers[table][kept[covers[0]]]
                    mend = "remove one" + (", or add a more specific row" if None in rows[other][: len(cell)] else "")
                    parsed.error(table, kept[other], spec.keys[0], cell[0], f"row {first} also gives {what}; {mend}")


def _probabilities(parsed: Parsed) -> None:
    values = [row[1] for row in parsed.tables["scenarios"]]
    for index, value in enumerate(values):
        if value == 0:
            parsed.error("scenarios", index, "probability", value, "it is 0; enter more, or remove the scenario")
    if values and None not in values and abs(sum(values) - 1) > 0.001 + 1e-12:
        message = f"the probabilities sum to {sum(values):.6g}; make them sum to 1"
        parsed.errors.append(Problem(message, "scenarios", None, "probability", sum(values)))


def _facility_columns(parsed: Parsed) -> None:
    for index, site in enumerate(records(parsed.tables, "facilities")):
        role = site["role"]
        if role is None:
            continue
        unread = {column for column in site if ("facilities", index, column) in parsed.unread}
        faults = {
            column: f"a {role} site does not use {column}, but it is {exact(site[column])}; leave it blank"
            for column in (*ROLE_COLUMNS["hybrid"], "stretch")
            if site[column] and column not in ROLE_COLUMNS[role]
        }
        if "forward_max" in ROLE_COLUMNS[role] and site["forward_max"] is None and "forward_max" not in unread:
            faults["forward_max"] = f"it is blank; enter the most new tires that this {role} centre can ship"
        for least, most in (("forward_min", "forward_max"), ("return_min", "return_max")):
            if (site[least] or 0) > (site[most] or 0) and not {least, most} & (unread | set(faults)):
                faults[least] = f"{exact(site[least])} is above {most}, {exact(site[most] or 0.0)}; lower it"
        if role == "factory" and site["status"] == "closed":
            faults["status"] = "a factory cannot be 'closed'; remove it, or set its capacities to 0"
        for column, message in faults.items():
            parsed.error("facilities", index, column, site[column], message)


def _capacity_rows(parsed: Parsed) -> None:
    roles = column_by_name(parsed.tables, "facilities", "role")
    for index, row in _whole_rows(parsed, "capacities"):
        name, role = row["facility"], roles.get(row["facility"])
        if role == "factory" and row["tire"] is None:
            parsed.error("capacities", index, "tire", None, f"it is blank; name the tire that '{name}' makes")
        elif role == "recycling" and row["tire"] is not None:
            message = f"a recycler's capacity is in tonnes of all tires, not of '{row['tire']}'; leave it blank"
            parsed.error("capacities", index, "tire", row["tire"], message)
        elif role not in ("factory", "recycling", None) and row["capacity"]:
            message = f"'{name}' is a {role} centre; give its limits in facilities, and remove this row"
            parsed.error("capacities", index, "facility", name, message)


def _every_period_priced(parsed: Parsed) -> None:
    for table in ("tires", "materials"):
        cells = covering(parsed.tables, table)
        for name in names(parsed.tables, table):
            missing = [f"'{period}'" for period in names(parsed.tables, "periods") if (name, period) not in cells]
            if missing:
                first = [row[0] for row in parsed.tables[table]].index(name)
                message = f"'{name}' has no row for period {listing(missing)}; add one, or leave its period blank"
                parsed.error(table, first, "period", name, message)


def _returns_have_yields(parsed: Parsed) -> None:
    if not parsed.is_sound("yields"):
        return
    settled = {tire for tire, _, tonnes in parsed.tables["yields"] if tonnes}
    for index, row in _whole_rows(parsed, "used_tires"):
        if row["quantity"] and row["tire"] not in settled:
            settled.add(row["tire"])
            message = f"'{row['tire']}' can be returned but yields nothing; give it a yield above 0 in yields"
            parsed.error("used_tires", index, "tire", row["tire"], message)


def _one_free_tire_option(parsed: Parsed) -> None:
    offers = [(i, r) for i, r in enumerate(records(parsed.tables, "crm_options")) if r["free_tire"] == "yes"]
    for index, _ in offers[1:]:
        message = f"'{offers[0][1]['option']}' already gives the free tire; enter 'yes' for one option only"
        parsed.error("crm_options", index, "free_tire", "yes", message)


def _goals(parsed: Parsed) -> None:
    goals = list(_whole_rows(parsed, "goals"))
    for index, goal in goals:
        best, worst, less_is_better = goal["best"], goal["worst"], goal["goal"] == "distance"
        if best is not None and worst is not None and (best > worst if less_is_better else best < worst):
            side = "below" if less_is_better else "above"
            message = f"the best {goal['goal']}, {exact(best)}, must be {side} the worst, {exact(worst)}; swap them"
            parsed.error("goals", index, "best", best, message)
    if len({goal["goal"] for _, goal in goals if goal["weight"] == 0}) == 3:
        parsed.errors.append(Problem("all three weights are 0; raise at least one", "goals", None, "weight", 0.0))


def _too_large(tables: Tables) -> Problem | None:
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


def find_errors(parsed: Parsed) -> None:
    if problem := _too_large(parsed.tables):
        parsed.errors.append(problem)
        return
    for check in (
        _not_empty,
        _no_duplicates,
        _probabilities,
        _facility_columns,
        _capacity_rows,
        _every_period_priced,
        _returns_have_yields,
        _one_free_tire_option,
        _goals,
    ):
        check(parsed)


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
