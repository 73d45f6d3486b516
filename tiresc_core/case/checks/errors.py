"""Checks across rows and tables. Each is small and named, and none stops the others."""

from ...errors import Problem
from ...words import exact, listing
from ..catalogue import RECYCLING, ROLE_COLUMNS, ROLES, TABLES
from ..rows import Record, column_by_name, covering, names, records, settings_in
from ..spelling import match
from . import recovery
from .parse import Parsed
from .size import too_large

_BY_ROLE = tuple(dict.fromkeys(column for columns in ROLE_COLUMNS.values() for column in columns))


def _not_empty(parsed: Parsed) -> None:
    for table in ("periods", "scenarios", "places", "facilities", "tires"):
        if table not in parsed.unusable and not parsed.tables[table]:
            parsed.errors.append(Problem(f"it has no rows; add at least one {TABLES[table].defines}", table))


def _no_duplicates(parsed: Parsed) -> None:
    for table, spec in TABLES.items():
        kept = parsed.whole_indices(table)
        rows = tuple(parsed.tables[table][index] for index in kept)
        if len(spec.spread) < 2 and len({row[: len(spec.keys)] for row in rows}) == len(rows):
            continue
        reported = set()
        for cell, covers in covering({**parsed.tables, table: rows}, table).items():
            for other in covers[1:]:
                if other not in reported:
                    reported.add(other)
                    what = ", ".join(f"{key} '{exact(v)}'" for key, v in zip(spec.keys, cell, strict=True) if v)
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


def _unused_columns(site: Record, first_period: str | None) -> dict[str, str]:
    defaults = {"route": RECYCLING, "earliest": first_period}
    return {
        column: f"a {site['role']} site does not use {column}, but it is {exact(site[column])}; leave it blank"
        for column in _BY_ROLE
        if site[column] and site[column] != defaults.get(column) and column not in ROLE_COLUMNS[site["role"]]
    }


def _facility_columns(parsed: Parsed) -> None:
    first_period = next(iter(names(parsed.tables, "periods")), None)
    for index, site in enumerate(records(parsed.tables, "facilities")):
        role = site["role"]
        if role is None:
            continue
        unread = {column for column in site if ("facilities", index, column) in parsed.unread}
        faults = _unused_columns(site, first_period)
        if "forward_max" in ROLE_COLUMNS[role] and site["forward_max"] is None and "forward_max" not in unread:
            faults["forward_max"] = f"it is blank; enter the most new tires that this {role} centre can ship"
        for least, most in (("forward_min", "forward_max"), ("return_min", "return_max"), ("intake_min", "intake_max")):
            limit = site[most] if most == "intake_max" else site[most] or 0.0
            if limit is not None and (site[least] or 0) > limit and not {least, most} & (unread | set(faults)):
                faults[least] = f"{exact(site[least])} is above {most}, {exact(limit)}; lower it"
        if role == "factory" and site["status"] == "closed":
            faults["status"] = "a factory cannot be 'closed'; remove it, or set its capacities to 0"
        if site["life"] == 0:
            faults["life"] = "it is 0; enter the periods that the investment lasts, or leave it blank"
        taken = [
            r for r in ROLES if r != "warehouse" or r in column_by_name(parsed.tables, "facilities", "role").values()
        ]
        if site["group"] and match(site["group"], taken):
            faults.setdefault("group", f"'{site['group']}' is the name of a role; give the group another name")
        for column, message in faults.items():
            parsed.error("facilities", index, column, site[column], message)


def _least_below_most(parsed: Parsed) -> None:
    for table in ("obligations", "site_limits"):
        for index, row in parsed.whole_rows(table):
            least, most = row["at_least"], row["at_most"]
            if least is not None and most is not None and least > most:
                message = f"{exact(least)} is above at_most, {exact(most)}; lower it"
                parsed.error(table, index, "at_least", least, message)


def _distances_are_given(parsed: Parsed) -> None:
    blank = [
        index
        for index, (_, _, km, lane) in enumerate(parsed.tables["distances"])
        if km is None and lane != "no" and not any(("distances", index, c) in parsed.unread for c in ("km", "lane"))
    ]
    if blank and "distances" not in parsed.unusable:
        more = f", as in {len(blank) - 1:,} more rows" if len(blank) > 1 else ""
        parsed.error("distances", blank[0], "km", None, f"it is blank{more}; enter a number, or 'no' under lane")
    for setting in ("max_return_km", "half_return_km"):
        if settings_in(parsed.tables).by_name()[setting] == 0:
            parsed.setting_error(setting, "it is 0; enter a distance above 0, or leave it blank")


def _capacity_rows(parsed: Parsed) -> None:
    roles = column_by_name(parsed.tables, "facilities", "role")
    for index, row in parsed.whole_rows("capacities"):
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


def _one_free_tire_option(parsed: Parsed) -> None:
    offers = [(i, r) for i, r in enumerate(records(parsed.tables, "crm_options")) if r["free_tire"] == "yes"]
    for index, _ in offers[1:]:
        message = f"'{offers[0][1]['option']}' already gives the free tire; enter 'yes' for one option only"
        parsed.error("crm_options", index, "free_tire", "yes", message)


def _goals(parsed: Parsed) -> None:
    goals = list(parsed.whole_rows("goals"))
    for index, goal in goals:
        best, worst, less_is_better = goal["best"], goal["worst"], goal["goal"] == "distance"
        if best is not None and worst is not None and (best > worst if less_is_better else best < worst):
            side = "below" if less_is_better else "above"
            message = f"the best {goal['goal']}, {exact(best)}, must be {side} the worst, {exact(worst)}; swap them"
            parsed.error("goals", index, "best", best, message)
    if len({goal["goal"] for _, goal in goals if goal["weight"] == 0}) == 3:
        parsed.errors.append(Problem("all three weights are 0; raise at least one", "goals", None, "weight", 0.0))


def find_errors(parsed: Parsed) -> None:
    if problem := too_large(parsed.tables):
        parsed.errors.append(problem)
        return
    for check in (
        _not_empty,
        _no_duplicates,
        _probabilities,
        _facility_columns,
        _capacity_rows,
        _every_period_priced,
        _least_below_most,
        _distances_are_given,
        recovery.routes_count_as_something,
        recovery.plants_are_limited,
        recovery.masses_are_given,
        recovery.obligations_have_shares,
        recovery.response_is_possible,
        _one_free_tire_option,
        _goals,
    ):
        check(parsed)
