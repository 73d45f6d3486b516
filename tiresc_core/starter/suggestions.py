"""More candidate sites for any case, at the towns that most cut tire-km."""

from collections.abc import Sequence
from itertools import count as numbers
from typing import NamedTuple

import numpy as np

from ..case.case import Case, edited, inputs_of, known_name, tables_of
from ..case.catalogue import ROLE_COLUMNS, Tables
from ..case.inputs import Inputs
from ..case.lanes import Floats, Lanes
from ..case.marks import mark
from ..case.rows import records, to_rows
from ..case.spelling import match
from ..errors import CaseError
from ..words import count as counted
from ..words import listing, percent, short
from .siting import best_places

MOST_SUGGESTED = 50
_OUT_OF_REACH = 2  # tires that reach no site count as going this many times the longest distance
_TIE_BREAK = 1e-3  # between towns that cut the haul alike, a plant goes near the used tires


class Suggestion(NamedTuple):
    case: Case
    sites: tuple[str, ...]
    sentences: tuple[str, ...]  # what was added, and what it can save


class _Traffic(NamedTuple):
    """Tires per period that go to the nearest site of a kind."""

    what: str
    tires: Floats  # by start
    km: Floats  # by start and town; infinite without a lane
    towns: list[str]  # those that have such a site


def _km(case: Case, *, collecting: bool = False) -> Floats:
    d = inputs_of(case)
    return Lanes.of(d).km(list(d.places), list(d.places), collecting=collecting)


def _per_period(d: Inputs, table: str) -> Floats:
    totals = dict.fromkeys(d.places, 0.0)
    for cell, quantity in getattr(d, table).items():
        totals[cell[0]] += quantity * (d.probability[cell[-1]] if table == "tire_demand" else 1)
    return np.array(list(totals.values())) / len(d.periods)


def _traffic(case: Case, like: str) -> _Traffic:
    d = inputs_of(case)
    model, used = d.facilities[like], _per_period(d, "used_tires")
    sites = [site for site in d.facilities.values() if site.status != "closed"]
    if model.role == "hybrid" and not (used.any() and model.return_max):
        shipping = [site.place for site in sites if site.forward_max]
        return _Traffic("deliveries", _per_period(d, "tire_demand"), _km(case).T, shipping)
    centres, trips = [site.place for site in sites if site.return_max], _km(case, collecting=True)
    if model.role != "recycling":
        return _Traffic("return trips", used, trips, centres)
    trips = np.where([place in centres for place in d.places], trips, np.inf)
    is_collected = np.isfinite(trips).any(axis=1)
    gathered = np.bincount(trips.argmin(axis=1), used * is_collected, len(used))
    plants = [site.place for site in sites if site.role == "recycling" and site.route == model.route]
    return _Traffic("the haul", gathered + _TIE_BREAK * used if gathered.any() else used, _km(case), plants)


def _copies(tables: Tables, d: Inputs, like: str, towns: Sequence[str]) -> tuple[Tables, tuple[str, ...]]:
    row, model = next(row for row in records(tables, "facilities") if row["facility"] == like), d.facilities[like]
    role = "collection" if model.role == "distribution" else model.role  # a copy would ship new tires for nothing
    values = {column: row[column] for column in ROLE_COLUMNS[role]} | {"role": role}
    if len({site.place for site in d.facilities.values() if site.group == model.group}) == 1:
        values["group"] = None  # the sizes of one plant
    kind = model.route if role == "recycling" else f"{role} centre"
    added: dict[str, str] = {}
    for town in towns:
        tries = (f"{town} {kind}" + f" {number}" * (number > 1) for number in numbers(1))
        added[next(name for name in tries if not match(name, (*d.facilities, *added)))] = town
    new = {
        "facilities": [values | {"facility": name, "place": town} for name, town in added.items()],
        "capacities": [
            r | {"facility": n} for r in records(tables, "capacities") if r["facility"] == like for n in added
        ],
    }
    return tables | {table: tables[table] + to_rows(table, rows) for table, rows in new.items()}, tuple(added)


def _saving(traffic: _Traffic, before: Floats, after: Floats) -> str:
    was_reached = np.isfinite(before)
    reached = float(traffic.tires[~was_reached & np.isfinite(after)].sum())
    tires = traffic.tires[was_reached]
    old, new = float(tires @ before[was_reached]), float(tires @ after[was_reached])
    parts = [f"bring {short(reached)} more tires a period within reach"] * (reached >= 1)
    if new < 0.995 * old:
        parts.append(
            f"cut {traffic.what} by {percent(1 - new / old)}, from {short(old / tires.sum())} to "
            f"{short(new / tires.sum())} km per tire"
        )
    return f"With every site open, that would {' and '.join(parts) or f'hardly cut {traffic.what}'}."


def models_in(d: Inputs) -> list[str]:
    """The sites whose values new ones can take."""
    return [name for name in d.candidates if d.facilities[name].role != "distribution" or d.facilities[name].return_max]


def suggest(case: Case, like: str, count: int) -> Suggestion:
    d = inputs_of(case)
    like = known_name(like, d.facilities, "site")
    if like not in models_in(d):
        choices = listing((f"'{name}'" for name in models_in(d)), last="or") or "a centre or a recycler, once added"
        raise CaseError(f"'{like}' takes no used tires, so new sites cannot be like it; pick {choices}")
    if count not in range(1, MOST_SUGGESTED + 1):
        raise CaseError(f"the number of sites is {count}; give a whole number from 1 to {MOST_SUGGESTED}")
    traffic, places = _traffic(case, like), list(d.places)
    if not traffic.tires.any():
        raise CaseError("the case has no used tires for a new site to be near; enter them first")
    rows = traffic.tires > 0
    traffic = traffic._replace(tires=traffic.tires[rows], km=traffic.km[rows])
    kind = d.facilities[like].role, d.facilities[like].route
    taken = {*traffic.towns, *(site.place for site in d.facilities.values() if (site.role, site.route) == kind)}
    free = [number for number, place in enumerate(places) if place not in taken]
    before = traffic.km[:, [places.index(town) for town in traffic.towns]].min(axis=1, initial=np.inf)
    far = _OUT_OF_REACH * np.max(traffic.km, initial=1.0, where=np.isfinite(traffic.km))
    picks = best_places(np.minimum(traffic.km[:, free], far), traffic.tires, np.minimum(before, far), int(count))
    if not picks:
        raise CaseError(f"no other town would shorten {traffic.what} for a site like '{like}'; add towns first")
    chosen = [free[pick] for pick in picks]
    towns = [places[number] for number in chosen]
    tables, sites = _copies(tables_of(case), d, like, towns)
    sentences = (
        f"Added {counted(len(sites), 'candidate site')}, in {listing(towns, 10)}.",
        *[f"No other town would shorten {traffic.what}."] * (len(sites) < count),
        _saving(traffic, before, np.minimum(before, traffic.km[:, chosen].min(axis=1))),
    )
    return Suggestion(edited(case, mark(tables, tables_of(case))), sites, sentences)


def suggest_sites(case: Case, like: str, count: int) -> Case:
    """The case with up to `count` more candidate sites that have the values of the site `like`.

    They stand in the towns that most cut tire-km, and their values are marked as assumed.
    """
    return suggest(case, like, count).case
