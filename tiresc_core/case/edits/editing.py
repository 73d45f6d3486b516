"""Adding, renaming and removing the named things of a case, with the dependent tables following."""

from collections.abc import Iterator
from typing import Any

from ...errors import CaseError
from ...words import count, listing
from ..catalogue import RECYCLING, ROLE_COLUMNS, ROLES, TABLES, Field, Tables
from ..checks.parse import read_cell
from ..marks import Value, assumed, with_marks, without_ended
from ..rows import choices_of, column_by_name, names, records, to_rows, with_column, with_records
from ..spelling import fold, match
from .scaling import INPUTS, scale

_DEMAND = ("tire_demand", "material_demand")
SCALED_IN_A_COPY = {
    "scenarios": _DEMAND,
    "periods": (*_DEMAND, "used_tires"),
    "places": (*_DEMAND, "used_tires"),
    "tires": ("tire_demand", "used_tires"),
    "materials": ("material_demand",),
}
_NOUNS = {"places": "town", "facilities": "site", "crm_options": "CRM option"}


def noun_of(table: str) -> str:
    return _NOUNS.get(table) or str(TABLES[table].defines)


def with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def uses(table: str) -> Iterator[tuple[str, Field]]:
    """Each table and column that holds the names of `table`."""
    yield table, TABLES[table].fields[0]
    for other in TABLES.values():
        yield from ((other.name, field) for field in other.fields if field.refers == table)


def _new_name(tables: Tables, table: str, name: str, old: str | None = None) -> str:
    noun = str(TABLES[table].defines)
    try:
        name = read_cell(name, TABLES[table].fields[0], set())
    except ValueError as error:
        raise CaseError(f"The name of the {noun}: {error}") from None
    if taken := match(name, (other for other in names(tables, table) if other != old)):
        raise CaseError(f"There is already {with_article(noun)} '{taken}'; choose another name")
    return RECYCLING if table == "routes" and fold(name) == RECYCLING else name


def _under(value: Value, table: str, old: str, new: str) -> Value:
    """The same number under another name."""
    held = {field.name for user, field in uses(table) if user == value.table}
    key = zip(TABLES[value.table].keys, value.key, strict=True)
    return value._replace(key=tuple(new if column in held and name == old else name for column, name in key))


def rename(tables: Tables, table: str, old: str, new: str) -> Tables:
    new, marked = _new_name(tables, table, new, old), assumed(tables)
    if table == "routes" and RECYCLING in (old, new):
        raise CaseError(f"'{RECYCLING}' is the route of every plant that names none, so it keeps its name")
    for user, field in uses(table):
        rows = (row | {field.name: new} if row[field.name] == old else row for row in records(tables, user))
        tables = with_records(tables, user, rows)
    return with_marks(tables, (_under(value, table, old, new) for value in marked))


def sharing(tables: Tables, total: float) -> Tables:
    """Scales the probabilities to this total, keeping their proportion."""
    odds = {name: value or 0.0 for name, value in column_by_name(tables, "scenarios", "probability").items()}
    whole = sum(odds.values())
    shares = {name: float(f"{total * (p / whole if whole else 1 / len(odds)):.10g}") for name, p in odds.items()}
    return with_column(tables, "scenarios", "probability", shares)


def _opening_later(tables: Tables, period: str) -> Tables:
    """Sites that could first open in a period wait for the next. With no next one they cannot open at all."""
    periods = names(tables, "periods")
    later = periods[periods.index(period) + 1 :]
    moved = {"earliest": later[0]} if later else {"earliest": None, "status": "closed"}
    sites = (site | moved if site["earliest"] == period else site for site in records(tables, "facilities"))
    return with_records(tables, "facilities", sites)


def _without(tables: Tables, table: str, name: str) -> Tables:
    before = tables
    if table == "periods":
        tables = _opening_later(tables, name)
    for user, field in uses(table):
        if user == table or (table, name) != ("routes", RECYCLING):
            tables = with_records(tables, user, (row for row in records(tables, user) if row[field.name] != name))
    for other, spec in TABLES.items():  # what has lost its last row goes from the other tables too
        gone = set(choices_of(before, other)) - set(choices_of(tables, other)) if spec.defines else set()
        for orphan in gone - ({name} if other == table else set()):
            tables = _without(tables, other, orphan)
    return tables


def remove(tables: Tables, table: str, name: str) -> Tables:
    """`also_goes` says what this takes with it. A scenario leaves its probability to the others."""
    if not TABLES[table].optional and names(tables, table) == (name,):
        raise CaseError(f"'{name}' is the only {TABLES[table].defines}, and a case needs one; add another first")
    tables = _without(tables, table, name)
    if not tables["facilities"]:
        raise CaseError(f"Every site would go with '{name}', and a case needs one; add another site first")
    groups = {fold(group) for group in (*ROLES, *column_by_name(tables, "facilities", "group").values()) if group}
    tables = {**tables, "site_limits": tuple(row for row in tables["site_limits"] if fold(row[0] or "") in groups)}
    if table == "crm_options" and "yes" not in column_by_name(tables, table, "free_tire").values():
        tables = with_column(tables, "settings", "value", {"choose_beta": "no"})
    return without_ended(sharing(tables, 1) if table == "scenarios" else tables)


def _listed(items: list[str]) -> str:
    return listing((f"“{item}”" if "," in item else item for item in items), 20)


def _sites_lost(before: Tables, after: Tables, but: str | None) -> Iterator[str]:
    roles, left = (column_by_name(tables, "facilities", "role") for tables in (before, after))
    lost = [name for name in roles if name not in left]
    if others := [name for name in lost if name != but]:
        yield f"{count(len(others), 'site')}: {_listed(others)}"
    for kind, wanted, effect in (
        ("factory", {"factory"}, "no tire can be made"),
        ("centre that ships new tires", {"distribution", "hybrid"}, "no tire can be delivered"),
        ("recycling plant", {"recycling"}, "no used tire can be collected"),
    ):
        if any(roles[name] in wanted for name in lost) and wanted.isdisjoint(left.values()):
            yield f"The last {kind} goes, so {effect}"
    was = column_by_name(before, "facilities", "earliest")
    moved = {name: now for name, now in column_by_name(after, "facilities", "earliest").items() if now != was[name]}
    for name, now in moved.items():
        yield f"{name} stays, and " + (f"can open from {now}" if now else "is forced closed: it cannot open earlier")


def also_goes(tables: Tables, table: str, name: str) -> list[str]:
    """What else `remove` would take away or change, in words, the weightiest first."""
    after = remove(tables, table, name)
    lines = list(_sites_lost(tables, after, name if table == "facilities" else None))
    for other, spec in TABLES.items():
        if other in (table, "facilities", "assumed"):
            continue
        left = set(names(after, other))
        if spec.defines and (gone := [one for one in names(tables, other) if one not in left]):
            lines.append(f"{count(len(gone), noun_of(other))}: {_listed(gone)}")
        elif rows := len(tables[other]) - len(after[other]):
            lines.append(f"{count(rows, 'row')} of {spec.label}")
    if after["settings"] != tables["settings"]:
        lines.append("The plan no longer chooses β")
    return lines + ["Its probability goes to the other scenarios"] * (table == "scenarios")


def add_copy(tables: Tables, table: str, name: str, like: str, percent: float = 0, **values: Any) -> Tables:
    """Adds a copy of `like`, with its demand and used tires changed by `percent` and `values` in its own row.

    The copy of a number that is still to be confirmed is so too.
    """
    name, marked = _new_name(tables, table, name), assumed(tables)
    for user, field in uses(table):
        if field.key and user != "distances":
            own = values if user == table else {}
            copies = [row | {field.name: name} | own for row in records(tables, user) if row[field.name] == like]
            tables = {**tables, user: tables[user] + to_rows(user, copies)}
    for scaled in SCALED_IN_A_COPY.get(table, ()) if percent else ():
        tables = scale(tables, INPUTS[f"{scaled}.quantity"], percent, {TABLES[table].columns[0]: [name]})
    return without_ended(with_marks(tables, [*marked, *(_under(value, table, like, name) for value in marked)]))


def add_blank(tables: Tables, table: str, name: str, **values: Any) -> Tables:
    row = {TABLES[table].columns[0]: _new_name(tables, table, name), **values}
    return {**tables, table: tables[table] + to_rows(table, [row])}


def add_scenario(tables: Tables, name: str, like: str, percent: float, probability: float) -> Tables:
    """The other scenarios keep their proportion, and share what is left."""
    if not 0 < probability < 1:
        raise CaseError(f"A new scenario's probability is {probability:g}; enter a number between 0 and 1")
    return add_copy(sharing(tables, 1 - probability), "scenarios", name, like, percent, probability=probability)


def add_route(tables: Tables, name: str, counts_as: str, tires: list[str], cost: float = 0) -> Tables:
    """A route that takes these tires, and yields nothing to sell until it is given yields."""
    name = _new_name(tables, "routes", name)
    if not tires:
        raise CaseError("A route must take some tire; choose at least one")
    rows = ({"route": name, "tire": tire, "counts_as": counts_as, "cost": float(cost)} for tire in tires)
    return {**tables, "routes": tables["routes"] + to_rows("routes", rows)}


def add_site(
    tables: Tables, name: str, role: str, place: str, fixed_cost: float, capacity: float, route: str = RECYCLING
) -> Tables:
    """A candidate site. `capacity` is per period: in tires (of each kind, for a factory), or a recycler's tonnes.

    Those are tonnes of output on the route `recycling`, and of tires taken in on any other, which may put out nothing.
    """
    given = {"fixed_cost": fixed_cost, "forward_max": capacity, "return_max": capacity}
    values: dict[str, Any] = {column: float(value) for column, value in given.items() if column in ROLE_COLUMNS[role]}
    products: dict[str, tuple[str | None, ...]] = {"factory": names(tables, "tires"), "recycling": (None,)}
    if role == "recycling" and route != RECYCLING:
        values, products = values | {"route": route, "intake_max": float(capacity)}, {}
    tables = add_blank(tables, "facilities", name, role=role, place=place, **values)
    rows = tuple((tables["facilities"][-1][0], tire, None, float(capacity)) for tire in products.get(role, ()))
    return {**tables, "capacities": tables["capacities"] + rows}
