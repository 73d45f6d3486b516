"""A whole case from a brief, or from the arguments of the public `new_case`; and the empty template."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

from ..case.case import Case, build_case, known_name
from ..case.catalogue import GOALS, SETTINGS, TABLES, Tables
from ..case.lists.reader import read_list, upload_at
from ..case.lists.records import Answers
from ..case.rows import to_rows
from ..case.towns.countries import Country, find_country
from ..case.towns.gazetteer import Town
from .brief import DEFAULT_TOWNS, DEFAULT_YEARS, Brief, by_population, tire_mix, towns_named, with_total
from .customers import customers_in, list_target, markets_of
from .rows import tables_for


def build(brief: Brief) -> Case:
    return build_case(tables_for(brief))


def empty_tables() -> Tables:
    """No case yet: only the goals and the settings have rows. Written with `complete`, it is the template."""
    rows = {
        "goals": to_rows("goals", ({"goal": goal, "weight": 1.0} for goal in GOALS)),
        "settings": tuple((name, field.default) for name, field in SETTINGS.items()),
    }
    return dict.fromkeys(TABLES, ()) | rows


def _towns(names: str | Iterable[str] | None, country: Country, noun: str) -> list[Town]:
    if isinstance(names, str):
        names = [names]
    return list(towns_named(names or (), country, noun).values())


def new_case(
    country: str,
    factory: str | Iterable[str],
    tires_per_year: float | None = None,
    *,
    years: int = DEFAULT_YEARS,
    towns: int = DEFAULT_TOWNS,
    truck_share: float | None = None,
    currency: str = "EUR",
    euro_rate: float | None = None,
    collection_target: float | None = None,
    customers: Mapping[str, float] | str | os.PathLike[str] | None = None,
    name: str | None = None,
    warehouses: str | Iterable[str] | None = None,
    tire_groups: Mapping[str, float] | None = None,
    scheme_fee: float | Mapping[str, float] | None = None,
    answers: Mapping[str, Any] | None = None,
) -> Case:
    """A whole case for a country, from the town of each factory (or an importer's port) and the tires sold a year.

    Its main `towns` share the tires by population, unless `customers` gives one's own towns and volumes, or the path
    of a list of them; those are scaled to `tires_per_year`, if given. If such a list can be read in several ways, the
    error names flags, which go into `answers`: `--per month` is `{"per": "month"}`.

    `warehouses` are the towns of today's warehouses, and `tire_groups` gives each group's share. `scheme_fee` is what
    today's scheme charges for a tire sold, for all groups or by group. `euro_rate` is how many of `currency` make a
    euro. Shares are from 0 to 1. Every value that was not given is typical, and marked as assumed.
    """
    home = find_country(str(country))
    factories = _towns(factory, home, "factory")
    mix = tire_mix(tire_groups, truck_share)
    if customers is None:
        markets = by_population(home, tires_per_year, towns)
    elif isinstance(customers, str | os.PathLike):
        reading = read_list(upload_at(os.fspath(customers)), list_target(home, mix), _answers(answers or {}))
        markets = with_total(customers_in(reading, home).markets, tires_per_year)
    else:
        markets = with_total(markets_of(customers, home), tires_per_year)
    brief = Brief(
        home,
        factories,
        markets,
        warehouses=_towns(warehouses, home, "warehouse"),
        mix=mix,
        scheme_fee=scheme_fee,
        years=years,
        currency=currency,
        euro_rate=euro_rate,
        collection_target=collection_target,
        name=name,
    )
    return build(brief)


def _answers(given: Mapping[str, Any]) -> Answers:
    known = [field.name for field in fields(Answers)]
    values: dict[str, Any] = {}
    for flag, value in given.items():
        name = known_name(str(flag).strip("-").replace("-", "_"), known, "answer")
        values[name] = value if isinstance(value, Mapping) else str(value)
    return Answers(**values)
