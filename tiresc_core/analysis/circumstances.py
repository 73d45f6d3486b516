"""Whether two plans differ in what a planner chooses, or in what happens to them: prices, demand, the law."""

from typing import Any

from ..case.case import Case, inputs_of, settings_of, tables_of
from ..case.catalogue import TABLES, Row
from ..case.rows import records

_CHOSEN_SETTINGS = ("beta", "choose_beta", "investment", "max_co2", "risk_aversion", "compliance", "sourcing")
_IDLE_SETTINGS = ("format_version", "name", "country", "compliance_today")  # they change no plan
_NO_CIRCUMSTANCE = ("settings", "goals", "assumed", "shipments", "what_ifs")


def _settings(case: Case) -> dict[str, Any]:
    ignored = (*_CHOSEN_SETTINGS, *_IDLE_SETTINGS)
    return {name: value for name, value in settings_of(case).by_name().items() if name not in ignored}


def _only_in(case: Case, other: Case) -> dict[str, set[str]]:
    """By the column that names them: the candidates, options and towns that the other case lacks.

    To consider such a site is a choice, and so is its town. To have one more existing site is not.
    """
    ours, theirs = inputs_of(case), inputs_of(other)
    candidates = ours.sites("collection", "hybrid", "recycling", "warehouse")
    sites = {name for name in candidates if name not in theirs.facilities and not ours.facilities[name].existing}
    towns = ours.places.keys() - theirs.places.keys()
    return {"facility": sites, "option": ours.options.keys() - theirs.options.keys(), "from": towns, "to": towns}


def _given_rows(case: Case, other: Case, table: str) -> list[Row]:
    """A table's rows with the defaults filled in, without statuses and without what only this case considers."""
    left_out = _only_in(case, other)
    if table == "places":
        left_out = {"place": left_out["from"]}
    fields = [field for field in TABLES[table].fields if field.name not in ("status", "description")]
    if not any(row["region"] for row in records(tables_of(case), "obligations")):
        fields = [field for field in fields if field.name != "region"]  # only a regional target reads it
    rows = []
    for row in records(tables_of(case), table):
        if not any(row.get(column) in names for column, names in left_out.items()):
            rows.append(tuple(field.default if row[field.name] is None else row[field.name] for field in fields))
    return rows


def _same_table(one: Case, other: Case, table: str) -> bool:
    if tables_of(one)[table] == tables_of(other)[table]:
        return True
    ours, theirs = _given_rows(one, other, table), _given_rows(other, one, table)
    if table == "periods":  # the one table whose order matters
        return ours == theirs
    return set(ours) == set(theirs)


def same_circumstances(one: Case, other: Case) -> bool:
    """Whether they differ at most in choices: forced decisions, candidates, goals and the settings listed above."""
    tables = (table for table in TABLES if table not in _NO_CIRCUMSTANCE)
    return _settings(one) == _settings(other) and all(_same_table(one, other, table) for table in tables)
