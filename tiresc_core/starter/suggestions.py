"""More candidate sites for any case, at the towns that most cut tire-km."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..case.case import Case, edited, inputs_of, known_name, tables_of
from ..case.catalogue import ROLE_COLUMNS, Tables
from ..case.inputs import Facility, Inputs
from ..case.lanes import Floats, Roads
from ..case.marks import mark
from ..case.rows import Record, records, to_rows
from ..case.spelling import match
from ..errors import CaseError
from ..statuses import SiteStatus
from ..words import count as counted
from ..words import listing, percent, short
from .siting import best_places

MOST_SUGGESTED = 50
_OUT_OF_REACH = 2  # tires that reach no site count as going this many times the longest distance
_TIE_BREAK = 1e-3  # between towns that cut the haul alike, a plant goes near the used tires
_NOTABLE_SAVING = 0.005
_TIED_TO_ITS_SITE = ("existing", "closing_cost", "needs")  # a copy is new, and stands in another town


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


def _km(inputs: Inputs, *, collecting: bool = False) -> Floats:
    return Roads.of(inputs).km(list(inputs.places), list(inputs.places), collecting=collecting)


def _demand_by_town(inputs: Inputs) -> Floats:
    totals = dict.fromkeys(inputs.places, 0.0)
    for (town, _, _, scenario), quantity in inputs.tire_demand.items():
        totals[town] += quantity * inputs.probability[scenario]
    return np.array(list(totals.values())) / len(inputs.periods)


def _used_tires_by_town(inputs: Inputs) -> Floats:
    totals = dict.fromkeys(inputs.places, 0.0)
    for (town, *_), quantity in inputs.used_tires.items():
        totals[town] += quantity
    return np.array(list(totals.values())) / len(inputs.periods)


def _traffic(inputs: Inputs, model: Facility) -> _Traffic:
    """What a site like the model would shorten, with every site open that is not forced closed."""
    used = _used_tires_by_town(inputs)
    sites = [site for site in inputs.facilities.values() if site.status != SiteStatus.CLOSED]
    takes_returns = used.any() and model.return_max
    if model.role == "warehouse" or (model.role == "hybrid" and not takes_returns):
        shipping = [site.place for site in sites if site.forward_max]
        return _Traffic("deliveries", _demand_by_town(inputs), _km(inputs).T, shipping)
    centres = [site.place for site in sites if site.return_max]
    trip_km = _km(inputs, collecting=True)
    if model.role != "recycling":
        return _Traffic("return trips", used, trip_km, centres)
    km_to_centres = np.where([place in centres for place in inputs.places], trip_km, np.inf)
    is_collected = np.isfinite(km_to_centres).any(axis=1)
    at_centres = np.bincount(km_to_centres.argmin(axis=1), np.where(is_collected, used, 0), len(used))
    hauled = at_centres + _TIE_BREAK * used if at_centres.any() else used
    plants = [site.place for site in sites if site.role == "recycling" and site.route == model.route]
    return _Traffic("the haul", hauled, _km(inputs), plants)


def _values_of_a_copy(tables: Tables, inputs: Inputs, like: str) -> Record:
    model = inputs.facilities[like]
    row = next(row for row in records(tables, "facilities") if row["facility"] == like)
    # A copy of a distribution centre would ship new tires for nothing.
    role = "collection" if model.role == "distribution" else model.role
    values = {column: row[column] for column in ROLE_COLUMNS[role] if column not in _TIED_TO_ITS_SITE}
    towns_of_group = {site.place for site in inputs.facilities.values() if site.group == model.group}
    if len(towns_of_group) == 1:
        values["group"] = None  # it holds the sizes of one plant
    if _is_paid_for(model):
        values["fixed_cost"] = model.running_cost or None
    return values | {"role": role}


def _is_paid_for(model: Facility) -> bool:
    """An existing site has no opening cost to copy, so a copy gets one period's running cost as an assumed one."""
    return model.existing and not model.fixed_cost


def _unused_name(wanted: str, taken: Iterable[str]) -> str:
    taken = list(taken)
    name, number = wanted, 1
    while match(name, taken):
        number += 1
        name = f"{wanted} {number}"
    return name


def _with_copies(tables: Tables, inputs: Inputs, like: str, towns: Sequence[str]) -> tuple[Tables, tuple[str, ...]]:
    values = _values_of_a_copy(tables, inputs, like)
    kinds = {"recycling": inputs.facilities[like].route, "warehouse": "warehouse"}
    kind = kinds.get(values["role"], f"{values['role']} centre")
    town_of: dict[str, str] = {}
    for town in towns:
        town_of[_unused_name(f"{town} {kind}", (*inputs.facilities, *town_of))] = town
    sites = [values | {"facility": name, "place": town} for name, town in town_of.items()]
    model_capacities = [row for row in records(tables, "capacities") if row["facility"] == like]
    capacities = [row | {"facility": name} for row in model_capacities for name in town_of]
    longer = {
        "facilities": tables["facilities"] + to_rows("facilities", sites),
        "capacities": tables["capacities"] + to_rows("capacities", capacities),
    }
    return tables | longer, tuple(town_of)


def _saving(traffic: _Traffic, km_before: Floats, km_after: Floats) -> str:
    was_reached = np.isfinite(km_before)
    newly_reached = float(traffic.tires[~was_reached & np.isfinite(km_after)].sum())
    tires = traffic.tires[was_reached]
    old_tire_km = float(tires @ km_before[was_reached])
    new_tire_km = float(tires @ km_after[was_reached])
    effects = []
    if newly_reached >= 1:
        effects.append(f"bring {short(newly_reached)} more tires a period within reach")
    if new_tire_km < (1 - _NOTABLE_SAVING) * old_tire_km:
        per_tire = f"from {short(old_tire_km / tires.sum())} to {short(new_tire_km / tires.sum())} km per tire"
        effects.append(f"cut {traffic.what} by {percent(1 - new_tire_km / old_tire_km)}, {per_tire}")
    if not effects:
        effects.append(f"hardly cut {traffic.what}")
    return f"With every site open, that would {' and '.join(effects)}."


def models_in(inputs: Inputs) -> list[str]:
    """The sites whose values new ones can take."""
    sites = {name: inputs.facilities[name] for name in inputs.candidates}
    return [name for name, site in sites.items() if site.role != "distribution" or site.return_max]


def _check_request(inputs: Inputs, like: str, count: int) -> None:
    if like not in models_in(inputs):
        choices = listing((f"'{name}'" for name in models_in(inputs)), last="or")
        pick = choices or "a warehouse, a centre or a recycler, once added"
        raise CaseError(f"'{like}' always runs and takes no used tires, so new sites cannot be like it; pick {pick}")
    if count not in range(1, MOST_SUGGESTED + 1):
        raise CaseError(f"the number of sites is {count}; give a whole number from 1 to {MOST_SUGGESTED}")


def _best_free_towns(inputs: Inputs, model: Facility, traffic: _Traffic, km_before: Floats, count: int) -> list[int]:
    same_kind = (site for site in inputs.facilities.values() if (site.role, site.route) == (model.role, model.route))
    taken = {*traffic.towns, *(site.place for site in same_kind)}
    free = [index for index, place in enumerate(inputs.places) if place not in taken]
    out_of_reach_km = _OUT_OF_REACH * np.max(traffic.km, initial=1.0, where=np.isfinite(traffic.km))
    km = np.minimum(traffic.km[:, free], out_of_reach_km)
    return [free[pick] for pick in best_places(km, traffic.tires, np.minimum(km_before, out_of_reach_km), count)]


def suggest(case: Case, like: str, count: int) -> Suggestion:
    inputs = inputs_of(case)
    like = known_name(like, inputs.facilities, "site")
    _check_request(inputs, like, count)
    model, places = inputs.facilities[like], list(inputs.places)
    traffic = _traffic(inputs, model)
    has_tires = traffic.tires > 0
    if not has_tires.any():
        lacking = "tire demand" if model.role == "warehouse" else "used tires"
        raise CaseError(f"the case has no {lacking} for a new site to be near; enter some first")
    traffic = traffic._replace(tires=traffic.tires[has_tires], km=traffic.km[has_tires])
    km_before = traffic.km[:, [places.index(town) for town in traffic.towns]].min(axis=1, initial=np.inf)
    chosen = _best_free_towns(inputs, model, traffic, km_before, int(count))
    if not chosen:
        raise CaseError(f"no other town would shorten {traffic.what} for a site like '{like}'; add towns first")
    towns = [places[index] for index in chosen]
    tables, sites = _with_copies(tables_of(case), inputs, like, towns)

    sentences = [f"Added {counted(len(sites), 'candidate site')}, in {listing(towns, 10)}."]
    if len(sites) < count:
        sentences.append(f"No other town would shorten {traffic.what}.")
    if _is_paid_for(model):
        sentences.append(f"{like} exists already, so opening a new one is assumed to cost one period's running cost.")
    if model.needs:
        sentences.append(f"They stand alone, though {like} needs {model.needs}; check their costs.")
    sentences.append(_saving(traffic, km_before, np.minimum(km_before, traffic.km[:, chosen].min(axis=1))))
    return Suggestion(edited(case, mark(tables, tables_of(case))), sites, tuple(sentences))


def suggest_sites(case: Case, like: str, count: int) -> Case:
    """The case with up to `count` more candidate sites that have the values of the site `like`.

    They stand in the towns that most cut tire-km, and their values are marked as assumed.
    """
    return suggest(case, like, count).case
