"""Whether two plans differ in what a planner chooses, or in what happens to them: prices, demand, the law."""

from typing import Any

from ..case.case import Case, inputs_of, tables_of
from ..case.catalogue import TABLES
from ..case.rows import records

_CHOSEN_SETTINGS = ("beta", "choose_beta", "investment", "max_co2", "risk_aversion")
_LABELS = ("format_version", "name", "country")


def _given(case: Case, other: Case) -> dict[str, Any]:
    """A case's data, without its choices. A candidate that only one of the two has is a choice, and so is its town."""
    d, theirs, tables = inputs_of(case), inputs_of(other), tables_of(case)
    extra = {name for name in d.sites("collection", "hybrid", "recycling") if name not in theirs.facilities}
    own = {
        "facility": extra,
        "option": d.options.keys() - theirs.options.keys(),
        **dict.fromkeys(("from", "to"), d.places.keys() - theirs.places.keys()),
    }
    given: dict[str, Any] = {}
    for name, spec in TABLES.items():
        if name == "settings":
            given[name] = {
                key: value for key, value in d.settings.by_name().items() if key not in (*_CHOSEN_SETTINGS, *_LABELS)
            }
        elif name == "places":
            given[name] = {town: at for town, at in d.places.items() if town in theirs.places}
        elif name not in ("goals", "assumed") and tables[name] != tables_of(other)[name]:
            fields = [field for field in spec.fields if field.name not in ("status", "description")]
            rows = [
                tuple(field.default if row[field.name] is None else row[field.name] for field in fields)
                for row in records(tables, name)
                if not any(row.get(column) in names for column, names in own.items())
            ]
            given[name] = rows if name == "periods" else set(rows)
    return given


def same_circumstances(one: Case, other: Case) -> bool:
    """Whether they differ at most in forced decisions, candidates, goals, β, timing, risk aversion or the CO₂ cap."""
    return _given(one, other) == _given(other, one)
