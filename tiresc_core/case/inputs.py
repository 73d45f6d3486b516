"""A valid case spelled out for look-up: defaults filled in, blank periods and scenarios spread, distances known."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from .catalogue import RECYCLING, TABLES, Row, Tables
from .rows import names, resolved, settings_in
from .settings import Settings
from .spelling import fold

EARTH_RADIUS_KM = 6371.0088
T = TypeVar("T")


class Facility(NamedTuple):
    role: str
    place: str
    fixed_cost: float
    forward_min: float
    forward_max: float
    return_min: float
    return_max: float
    stretch: float
    status: str
    running_cost: float
    life: float | None
    earliest: str
    group: str | None
    route: str
    intake_min: float
    intake_max: float | None


class TireTerms(NamedTuple):
    price: float
    production_cost: float
    holding_cost: float
    backorder_cost: float
    supply_freight: float
    delivery_freight: float
    return_freight: float
    used_nationwide: float
    stockpile: float
    mass_kg: float
    pickup_cost: float
    pickup_freight: float


class MaterialTerms(NamedTuple):
    price: float
    recycling_cost: float
    freight: float


class Option(NamedTuple):
    description: str | None
    cost: float
    influence: float
    free_tire: str
    status: str
    running_cost: float


class Factors(NamedTuple):
    """A scenario's factors. Those on demand are already in the quantities of `Inputs`; the others are not."""

    tire_demand: float
    material_demand: float
    used_tires: float
    tire_price: float
    material_price: float
    freight: float


class RouteTerms(NamedTuple):
    counts_as: str = "material"
    fuel_share: float = 0.0
    cost: float = 0.0
    max_share: float = 1.0
    co2: float = 0.0
    co2_avoided: float = 0.0


class Obligation(NamedTuple):
    counts: tuple[str, ...]  # collected, or kinds of recovery
    of: str
    tonnes: float | None
    at_least: float | None
    at_most: float | None
    fine: float | None


class SiteLimit(NamedTuple):
    sites: tuple[str, ...]
    at_least: float
    at_most: float | None


@dataclass(frozen=True)
class Inputs:
    """Dictionaries are keyed by the key columns of their table. A quantity that is missing is 0."""

    settings: Settings
    periods: tuple[str, ...]
    probability: dict[str, float]
    places: dict[str, tuple[float, float]]
    facilities: dict[str, Facility]
    options: dict[str, Option]
    tires: tuple[str, ...]
    materials: tuple[str, ...]
    customers: tuple[str, ...]
    sources: tuple[str, ...]
    buyers: tuple[str, ...]
    tire_terms: dict[Row, TireTerms]
    material_terms: dict[Row, MaterialTerms]
    capacity: dict[Row, float]
    tire_demand: dict[Row, float]
    material_demand: dict[Row, float]
    used_tires: dict[Row, float]
    yields: dict[Row, float]  # by tire, material and route
    distances: dict[Row, float]
    lanes: dict[Row, bool]  # for each row of `distances`
    budgets: dict[str, float]  # of the periods that have one
    factors: dict[str, Factors]
    routes: dict[Row, RouteTerms]  # by route, tire and period; missing where the route does not take the tire
    obligations: dict[Row, Obligation]
    site_limits: dict[str, SiteLimit]
    beta_response: tuple[tuple[float, float], ...]  # β and influence, by rising β

    def sites(self, *roles: str) -> tuple[str, ...]:
        return tuple(name for name, site in self.facilities.items() if site.role in roles)

    def periods_of(self, site: str) -> tuple[str, ...]:
        """The periods in which a site can be open."""
        return self.periods[self.periods.index(self.facilities[site].earliest) :]

    @cached_property
    def candidates(self) -> tuple[str, ...]:
        """The sites that open or stay closed: all but the factories."""
        return self.sites("distribution", "collection", "hybrid", "recycling")

    @cached_property
    def free_tire_option(self) -> str | None:
        return next((name for name, option in self.options.items() if option.free_tire == "yes"), None)

    @cached_property
    def largest_capacity(self) -> dict[Row, float]:
        """By site and tire (None for a recycler), over all scenarios."""
        largest: dict[Row, float] = {}
        for (site, tire, _), capacity in self.capacity.items():
            largest[site, tire] = max(capacity, largest.get((site, tire), 0))
        return largest

    @cached_property
    def used_nationwide(self) -> float:
        """Expected, over all tires and periods."""
        factor = sum(p * self.factors[scenario].used_tires for scenario, p in self.probability.items())
        return factor * sum(terms.used_nationwide for terms in self.tire_terms.values())

    @property
    def is_adaptive(self) -> bool:
        return self.settings.operations == "adaptive"

    def has_lane(self, start: str, end: str) -> bool:
        """Whether `distances` lets anything travel this way."""
        return self.lanes.get((start, end), self.lanes.get((end, start), True))

    def km(self, start: str, end: str) -> float:
        """The road distance between two places."""
        given = self.distances.get((start, end), self.distances.get((end, start)))
        if given is not None:
            return given
        if start == end:
            return self.settings.local_km
        lat1, lon1, lat2, lon2 = map(math.radians, (*self.places[start], *self.places[end]))
        chord = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
        return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(chord))) * self.settings.road_factor

    def knowing(self, scenario: str | None) -> "Inputs":
        """The inputs had this scenario been certain. The ceilings stay, since they belong to the plants."""
        return self if scenario is None else replace(self, probability={scenario: 1.0})


def _typed(tables: Tables, table: str, kind: Callable[..., T]) -> dict[Row, T]:
    spec = TABLES[table]
    width = len(spec.keys)
    defaults = [field.default for field in spec.fields[width:]]
    return {
        cell: kind(*(default if value is None else value for value, default in zip(row[width:], defaults, strict=True)))
        for cell, row in resolved(tables, table).items()
    }


def _amounts(tables: Tables, table: str) -> dict[Row, float]:
    return {cell: row[-1] for cell, row in resolved(tables, table).items()}


def _demand(tables: Tables, table: str, factors: dict[str, Factors]) -> dict[Row, float]:
    factor = {scenario: getattr(values, table) for scenario, values in factors.items()}
    return {cell: quantity * factor[cell[-1]] for cell, quantity in _amounts(tables, table).items()}


def _routes(tables: Tables) -> dict[Row, RouteTerms]:
    routes = {(RECYCLING, *cell): RouteTerms() for cell in resolved(tables, "tires")}
    for cell, terms in _typed(tables, "routes", RouteTerms).items():
        routes[cell] = terms._replace(counts_as=terms.counts_as or "material")
    return routes


def _obligation(counts: str, *rest: Any) -> Obligation:
    return Obligation(tuple(dict.fromkeys(fold(part) for part in counts.split("+"))), *rest)


def _site_limits(tables: Tables, facilities: dict[str, Facility]) -> dict[str, SiteLimit]:
    return {
        group: SiteLimit(
            tuple(name for name, site in facilities.items() if fold(group) in (site.role, fold(site.group or ""))),
            at_least or 0.0,
            at_most,
        )
        for group, at_least, at_most in tables["site_limits"]
    }


def spell_out(tables: Tables) -> Inputs:
    used_tires = _amounts(tables, "used_tires")
    used: dict[Row, float] = defaultdict(float)
    for (_, tire, period), quantity in used_tires.items():
        used[tire, period] += quantity
    total_probability = sum(row[1] for row in tables["scenarios"])
    periods = names(tables, "periods")
    factors = _typed(tables, "scenarios", lambda _, *values: Factors(*values))
    by_scenario = {name: values for (name,), values in factors.items()}
    facilities = {
        name: site._replace(forward_max=site.forward_max or 0.0, earliest=site.earliest or periods[0])
        for (name,), site in _typed(tables, "facilities", Facility).items()
    }
    return Inputs(
        settings=settings_in(tables),
        periods=periods,
        probability={name: value / total_probability for name, value, *_ in tables["scenarios"]},
        places={name: (latitude, longitude) for name, latitude, longitude in tables["places"]},
        facilities=facilities,
        options={name: option for (name,), option in _typed(tables, "crm_options", Option).items()},
        tires=names(tables, "tires"),
        materials=names(tables, "materials"),
        customers=names(tables, "tire_demand"),
        sources=names(tables, "used_tires"),
        buyers=names(tables, "material_demand"),
        tire_terms={
            cell: terms._replace(used_nationwide=used[cell]) if terms.used_nationwide is None else terms
            for cell, terms in _typed(tables, "tires", TireTerms).items()
        },
        material_terms=_typed(tables, "materials", MaterialTerms),
        capacity=_amounts(tables, "capacities"),
        tire_demand=_demand(tables, "tire_demand", by_scenario),
        material_demand=_demand(tables, "material_demand", by_scenario),
        used_tires=used_tires,
        yields=_amounts(tables, "yields"),
        distances={(start, end): km for start, end, km, _ in tables["distances"] if km is not None},
        lanes={(start, end): lane != "no" for start, end, _, lane in tables["distances"]},
        budgets={period: budget for period, budget in tables["periods"] if budget is not None},
        factors=by_scenario,
        routes=_routes(tables),
        obligations=_typed(tables, "obligations", _obligation),
        site_limits=_site_limits(tables, facilities),
        beta_response=tuple(sorted(tables["beta_response"])),
    )
