"""Adding, renaming and removing the named things of a case, with the dependent tables following."""

from collections.abc import Iterator
from typing import Any

from ...errors import CaseError
from ...statuses import SiteStatus
from ...words import count, listing
from ..catalogue import FORWARD_ROLES, RECYCLING, ROLE_COLUMNS, ROLES, TABLES, Tables
from ..checks.values import read_cell
from ..marks import Value, assumed, with_marks, without_ended
from ..rows import choices_of, column_by_name, names, records, with_column, with_more_records, with_records
from ..spelling import fold, match
from .changes import BASE, follow_rename, what_ifs_of
from .odds import sharing
from .references import references_to
from .scaling import INPUTS, scale

_DEMAND = ("tire_demand", "material_demand")
SCALED_IN_A_COPY = {
    "scenarios": _DEMAND,
    "periods": (*_DEMAND, "used_tires"),
    "places": (*_DEMAND, "used_tires"),
    "tires": ("tire_demand", "used_tires"),
    "materials": ("material_demand",),
}
_NOT_COPIED = ("distances", "tariffs", "shipments")  # facts about the original, which a copy does not share
_NOUNS = {"places": "town", "facilities": "site", "crm_options": "CRM option"}
_LAST_OF_A_KIND = (
    ("factory", {"factory"}, "no tire can be made"),
    ("centre that ships new tires", set(FORWARD_ROLES), "no tire can be delivered"),
    ("recycling plant", {"recycling"}, "no used tire can be collected"),
)


def noun_of(table: str) -> str:
    return _NOUNS.get(table) or str(TABLES[table].defines)


def with_article(noun: str) -> str:
    article = "an" if noun[0] in "aeiou" else "a"
    return f"{article} {noun}"


def _new_name(tables: Tables, table: str, typed: str, old: str | None = None) -> str:
    noun = str(TABLES[table].defines)
    try:
        name: str = read_cell(typed, TABLES[table].fields[0], set())
    except ValueError as error:
        raise CaseError(f"The name of the {noun}: {error}") from None
    if taken := match(name, (other for other in names(tables, table) if other != old)):
        raise CaseError(f"There is already {with_article(noun)} '{taken}'; choose another name")
    if table == "what_ifs" and fold(name) == fold(BASE):
        raise CaseError(f"'{BASE}' is the name of the case without changes; choose another name")
    if table == "routes" and fold(name) == RECYCLING:
        return RECYCLING
    return name


def _marks_under_new_name(marks: list[Value], table: str, old: str, new: str) -> Iterator[Value]:
    naming_columns = {(reference.table, reference.field.name) for reference in references_to(table)}
    for value in marks:
        key = dict(zip(TABLES[value.table].keys, value.key, strict=True))
        for column, name in key.items():
            if name == old and (value.table, column) in naming_columns:
                key[column] = new
        yield value._replace(key=tuple(key.values()))


def rename(tables: Tables, table: str, old: str, new: str) -> Tables:
    new = _new_name(tables, table, new, old)
    if table == "routes" and RECYCLING in (old, new):
        raise CaseError(f"'{RECYCLING}' is the route of every plant that names none, so it keeps its name")
    marks = assumed(tables)
    tables = follow_rename(tables, table, old, new)
    for reference in references_to(table):
        rows = records(tables, reference.table)
        for row in rows:
            if reference.holds(row, old):
                row[reference.field.name] = new
        tables = with_records(tables, reference.table, rows)
    return with_marks(tables, _marks_under_new_name(marks, table, old, new))


def _opening_later(tables: Tables, period: str) -> Tables:
    """Sites that could first open in a period wait for the next. With no next one they cannot open at all."""
    periods = names(tables, "periods")
    later = periods[periods.index(period) + 1 :]
    sites = records(tables, "facilities")
    for site in sites:
        if site["earliest"] != period:
            continue
        site["earliest"] = later[0] if later else None
        if not later and site["existing"] != "yes":
            site["status"] = SiteStatus.CLOSED.value
    return with_records(tables, "facilities", sites)


def _without(tables: Tables, table: str, name: str) -> Tables:
    """Removes the rows that hold a name, and then whatever has lost its last row by that."""
    before = tables
    if table == "periods":
        tables = _opening_later(tables, name)
    is_always_there = (table, name) == ("routes", RECYCLING)  # it loses its own rows, and keeps its plants
    for reference in references_to(table):
        if reference.table == table or not is_always_there:
            kept = (row for row in records(tables, reference.table) if not reference.holds(row, name))
            tables = with_records(tables, reference.table, kept)
    for other, spec in TABLES.items():
        if not spec.defines:
            continue
        for orphan in set(choices_of(before, other)) - set(choices_of(tables, other)):
            if (other, orphan) != (table, name):
                tables = _without(tables, other, orphan)
    return tables


def _without_idle_rules(before: Tables, tables: Tables) -> Tables:
    """The limit of a group goes with its last site, and the obligations of a region with its last town."""
    groups = {*ROLES, *column_by_name(tables, "facilities", "group").values()}
    folded_groups = {fold(group) for group in groups if group}
    limits = (row for row in records(tables, "site_limits") if fold(row["group"] or "") in folded_groups)
    tables = with_records(tables, "site_limits", limits)
    regions_before, regions = (set(column_by_name(one, "places", "region").values()) for one in (before, tables))
    emptied = regions_before - regions - {None}
    obligations = (row for row in records(tables, "obligations") if row["region"] not in emptied)
    return with_records(tables, "obligations", obligations)


def remove(tables: Tables, table: str, name: str) -> Tables:
    """`also_goes` says what this takes with it. A scenario leaves its probability to the others."""
    if not TABLES[table].optional and names(tables, table) == (name,):
        raise CaseError(f"'{name}' is the only {TABLES[table].defines}, and a case needs one; add another first")
    tables = _without_idle_rules(tables, _without(tables, table, name))
    if not tables["facilities"]:
        raise CaseError(f"Every site would go with '{name}', and a case needs one; add another site first")
    if table == "crm_options" and "yes" not in column_by_name(tables, table, "free_tire").values():
        tables = with_column(tables, "settings", "value", {"choose_beta": "no"})
    if table == "scenarios":
        tables = sharing(tables, 1)
    return without_ended(tables)


def _listed(items: list[str]) -> str:
    """A name with a comma of its own stands in quotes."""
    return listing((f"“{item}”" if "," in item else item for item in items), 20)


def _sites_lost(before: Tables, after: Tables, but: str | None) -> Iterator[str]:
    roles, roles_left = (column_by_name(tables, "facilities", "role") for tables in (before, after))
    lost = [site for site in roles if site not in roles_left]
    if others := [site for site in lost if site != but]:
        yield f"{count(len(others), 'site')}: {_listed(others)}"
    for kind, its_roles, effect in _LAST_OF_A_KIND:
        if any(roles[site] in its_roles for site in lost) and its_roles.isdisjoint(roles_left.values()):
            yield f"The last {kind} goes, so {effect}"
    earliest_before = column_by_name(before, "facilities", "earliest")
    for site in records(after, "facilities"):
        name, earliest = site["facility"], site["earliest"]
        if earliest == earliest_before[name] or site["existing"] == "yes":
            continue
        if earliest:
            yield f"{name} stays, and can open from {earliest}"
        else:
            yield f"{name} stays, and is forced closed: it cannot open earlier"


def _what_ifs_naming(tables: Tables, table: str, name: str) -> list[str]:
    """Those that a new name would change."""
    before, after = what_ifs_of(tables), what_ifs_of(follow_rename(tables, table, name, f"{name} anew"))
    return [what_if for what_if in before if before[what_if] != after[what_if]]


def also_goes(tables: Tables, table: str, name: str) -> list[str]:
    """What else `remove` would take away or change, in words, the weightiest first."""
    after = remove(tables, table, name)
    lines = list(_sites_lost(tables, after, name if table == "facilities" else None))
    for other, spec in TABLES.items():
        if other in (table, "facilities", "assumed"):
            continue
        left = set(names(after, other))
        gone = [one for one in names(tables, other) if one not in left]
        if spec.defines and gone:
            lines.append(f"{count(len(gone), noun_of(other))}: {_listed(gone)}")
        elif rows := len(tables[other]) - len(after[other]):
            lines.append(f"{count(rows, 'row')} of {spec.label}")
    if broken := _what_ifs_naming(tables, table, name):
        lines.append(f"{count(len(broken), 'what-if')} can no longer be run: {_listed(broken)}")
    if after["settings"] != tables["settings"]:
        lines.append("The plan no longer chooses β")
    if table == "scenarios":
        lines.append("Its probability goes to the other scenarios")
    return lines


def add_copy(tables: Tables, table: str, name: str, like: str, percent: float = 0, **values: Any) -> Tables:
    """Adds a copy of `like`, with its demand and used tires changed by `percent` and `values` in its own row.

    The copy of a number that is still to be confirmed is so too.
    """
    name = _new_name(tables, table, name)
    marks = assumed(tables)
    for reference in references_to(table):
        if not reference.field.key or reference.table in _NOT_COPIED:
            continue
        changes = {reference.field.name: name}
        if reference.table == table:
            changes |= values
        copies = [row | changes for row in records(tables, reference.table) if reference.holds(row, like)]
        tables = with_more_records(tables, reference.table, copies)
    tables = without_ended(with_marks(tables, [*marks, *_marks_under_new_name(marks, table, like, name)]))
    if percent:
        for scaled in SCALED_IN_A_COPY.get(table, ()):
            tables = scale(tables, INPUTS[f"{scaled}.quantity"], percent, {TABLES[table].columns[0]: [name]})
    return tables


def add_blank(tables: Tables, table: str, name: str, **values: Any) -> Tables:
    row = {TABLES[table].columns[0]: _new_name(tables, table, name), **values}
    return with_more_records(tables, table, [row])


def add_scenario(tables: Tables, name: str, like: str, percent: float, probability: float) -> Tables:
    """The other scenarios keep their proportion, and share what is left."""
    if not 0 < probability < 1:
        raise CaseError(f"A new scenario's probability is {probability:g}; enter a number between 0 and 1")
    return add_copy(sharing(tables, 1 - probability), "scenarios", name, like, percent, probability=probability)


def add_route(tables: Tables, name: str, counts_as: str, tires: list[str], cost: float = 0) -> Tables:
    name = _new_name(tables, "routes", name)
    if not tires:
        raise CaseError("A route must take some tire; choose at least one")
    rows = ({"route": name, "tire": tire, "counts_as": counts_as, "cost": float(cost)} for tire in tires)
    return with_more_records(tables, "routes", rows)


def add_site(
    tables: Tables,
    name: str,
    role: str,
    place: str,
    fixed_cost: float,
    capacity: float,
    route: str = RECYCLING,
    **columns: Any,
) -> Tables:
    """`capacity` is per period: in tires (of each kind, for a factory), or a recycler's tonnes.

    Those are tonnes of output on the route `recycling`, and of tires taken in on any other, which may put out nothing.
    `columns` are further cells of the site's row, such as `existing="yes"`.
    """
    given = {"fixed_cost": fixed_cost, "forward_max": capacity, "return_max": capacity}
    values: dict[str, Any] = {column: float(value) for column, value in given.items() if column in ROLE_COLUMNS[role]}
    if columns.get("existing") == "yes" and role != "distribution":
        values.pop("fixed_cost", None)
    capacity_for: tuple[str | None, ...] = ()  # the tires of its rows in `capacities`
    if role == "factory":
        capacity_for = names(tables, "tires")
    elif role == "recycling" and route == RECYCLING:
        capacity_for = (None,)
    elif role == "recycling":
        values |= {"route": route, "intake_max": float(capacity)}
    name = _new_name(tables, "facilities", name)
    tables = add_blank(tables, "facilities", name, role=role, place=place, **values | columns)
    rows = ({"facility": name, "tire": tire, "capacity": float(capacity)} for tire in capacity_for)
    return with_more_records(tables, "capacities", rows)
