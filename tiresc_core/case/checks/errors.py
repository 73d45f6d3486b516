"""Checks across rows and tables. Each is small and named, and none stops the others."""

from collections.abc import Iterator

from ...errors import Problem
from ...words import exact, listing
from ..catalogue import ROLE_COLUMNS, TABLES
from ..rows import Record, column_by_name, covering, names, records
from .parse import Parsed
from .size import too_large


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
    if not parsed.is_sound("yields") or any(site["intake_max"] for site in records(parsed.tables, "facilities")):
        return
    settled = {tire for tire, _, _, tonnes in parsed.tables["yields"] if tonnes}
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
        _returns_have_yields,
        _one_free_tire_option,
        _goals,
    ):
        check(parsed)
