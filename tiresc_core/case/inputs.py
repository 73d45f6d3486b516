"""A valid case spelled out for look-up: defaults filled in, blank periods and scenarios spread, distances known."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ..statuses import OptionStatus, SiteStatus
from .catalogue import CLOSABLE_ROLES, EACH_REGION, RECYCLING, ROLES, TABLES, Row, Tables
from .rows import Record, column_by_name, names, records, resolved, settings_in
from .settings import Compliance, Settings
from .spelling import fold

EARTH_RADIUS_KM = 6371.0088


class Facility(NamedTuple):
    """An existing site has no `fixed_cost` and no `life`, and its `earliest` is the first period."""

    role: str
    place: str
    fixed_cost: float
    forward_min: float
    forward_max: float
    return_min: float
    return_max: float
    stretch: float
    status: SiteStatus
    running_cost: float
    life: float | None
    earliest: str
    group: str | None
    route: str
    intake_min: float
    intake_max: float | None
    existing: bool  # False for factories and distribution centres, which cannot close
    closing_cost: float
    needs: str | None
    forward_handling: float
    return_handling: float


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
    scheme_fee: float


class MaterialTerms(NamedTuple):
    price: float
    recycling_cost: float
    freight: float


class Option(NamedTuple):
    description: str | None
    cost: float
    influence: float
    free_tire: str
    status: OptionStatus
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
    towns: tuple[str, ...] | None  # of its region, or None for the whole case


class Shipment(NamedTuple):
    flow: str
    start: str  # a town, like `end`
    end: str
    product: str
    quantity: float
    paid: float | None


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
    all_obligations: dict[Row, Obligation]  # keyed like `obligations`, and kept in a scheme too
    site_limits: dict[str, SiteLimit]
    beta_response: tuple[tuple[float, float], ...]  # β and influence, by rising β
    regions: dict[str, str | None]  # by town
    tariffs: dict[Row, float]  # per tonne, by flow, town from and town to
    shipments: tuple[Shipment, ...]
    # No case has one. A preview names here the only lanes that a flow may use, each by its start and its end.
    shortlist: dict[str, set[tuple[str, str]]] = field(default_factory=dict)

    @property
    def obligations(self) -> dict[Row, Obligation]:
        """Those that apply, by name, period and region (None for the whole case). A scheme takes them all over."""
        if self.settings.compliance == "scheme":
            return {}
        return self.all_obligations

    @property
    def compliance_today(self) -> Compliance:
        return self.settings.compliance_today or self.settings.compliance

    def sites(self, *roles: str) -> tuple[str, ...]:
        return tuple(name for name, site in self.facilities.items() if site.role in roles)

    def periods_of(self, site: str) -> tuple[str, ...]:
        """The periods in which a site can be open."""
        return self.periods[self.periods.index(self.facilities[site].earliest) :]

    @cached_property
    def candidates(self) -> tuple[str, ...]:
        """The sites that open or stay closed: all but the factories."""
        return self.sites(*(role for role in ROLES if role != "factory"))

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
        factor = sum(odds * self.factors[scenario].used_tires for scenario, odds in self.probability.items())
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
        if scenario is None:
            return self
        return replace(self, probability={scenario: 1.0})


def _values(tables: Tables, table: str) -> dict[Row, Record]:
    """For each full key, the other columns of the row that holds for it, by name and with defaults filled in."""
    spec = TABLES[table]
    values = {}
    for key, row in resolved(tables, table).items():
        cells = zip(spec.fields, row, strict=True)
        values[key] = {one.name: one.default if cell is None else cell for one, cell in cells if not one.key}
    return values


def _amounts(tables: Tables, table: str, column: str) -> dict[Row, float]:
    position = TABLES[table].columns.index(column)
    return {key: row[position] for key, row in resolved(tables, table).items()}


def _factors(tables: Tables) -> dict[str, Factors]:
    factors = {}
    for (scenario,), values in _values(tables, "scenarios").items():
        factors[scenario] = Factors(**{name: values[f"{name}_factor"] for name in Factors._fields})
    return factors


def _probabilities(tables: Tables) -> dict[str, float]:
    """They are typed to within 0.001 of a sum of 1."""
    typed = column_by_name(tables, "scenarios", "probability")
    total = sum(typed.values())
    return {scenario: probability / total for scenario, probability in typed.items()}


def _demand(tables: Tables, table: str, factors: dict[str, Factors]) -> dict[Row, float]:
    factor = {scenario: getattr(values, table) for scenario, values in factors.items()}
    scenario_at = TABLES[table].keys.index("scenario")
    return {key: quantity * factor[key[scenario_at]] for key, quantity in _amounts(tables, table, "quantity").items()}


def _facilities(tables: Tables, first_period: str) -> dict[str, Facility]:
    facilities = {}
    for (name,), values in _values(tables, "facilities").items():
        values["status"] = SiteStatus(values["status"])
        values["forward_max"] = values["forward_max"] or 0.0
        values["earliest"] = values["earliest"] or first_period
        values["existing"] = values["existing"] == "yes" and values["role"] in CLOSABLE_ROLES
        if values["existing"]:
            values.update(fixed_cost=0.0, life=None, earliest=first_period)
        facilities[name] = Facility(**values)
    return facilities


def _options(tables: Tables) -> dict[str, Option]:
    options = {}
    for (name,), values in _values(tables, "crm_options").items():
        values["status"] = OptionStatus(values["status"])
        options[name] = Option(**values)
    return options


def _tire_terms(tables: Tables, used_tires: dict[Row, float]) -> dict[Row, TireTerms]:
    used_in_towns: dict[Row, float] = defaultdict(float)
    for (_, tire, period), quantity in used_tires.items():
        used_in_towns[tire, period] += quantity
    terms = {}
    for key, values in _values(tables, "tires").items():
        if values["used_nationwide"] is None:
            values["used_nationwide"] = used_in_towns[key]
        terms[key] = TireTerms(**values)
    return terms


def _routes(tables: Tables) -> dict[Row, RouteTerms]:
    routes = {(RECYCLING, tire, period): RouteTerms() for tire, period in resolved(tables, "tires")}
    for key, values in _values(tables, "routes").items():
        values["counts_as"] = values["counts_as"] or "material"
        routes[key] = RouteTerms(**values)
    return routes


def _unused_name(name: str, remark: str, taken: set[str]) -> str:
    while fold(name) in taken:
        name = f"{name} ({remark})"
    return name


def towns_by_region(tables: Tables) -> dict[str, tuple[str, ...]]:
    """A town without a region is a region of its own. Where a region has its name, it is called "Name (town)"."""
    regions = column_by_name(tables, "places", "region")
    taken = {fold(region) for region in regions.values() if region}
    towns: dict[str, list[str]] = {}
    for town, region in regions.items():
        if region is None:
            region = _unused_name(town, "town", taken)
            taken.add(fold(region))
        towns.setdefault(region, []).append(town)
    return {region: tuple(members) for region, members in towns.items()}


def _obligations(tables: Tables) -> dict[Row, Obligation]:
    """A row for a period overrides the row for all periods that has the same name and region.

    Regions override nothing: a row for the whole case, one for `each` and one for a named region all hold. Where the
    last two share a name and a period, the entry from `each` goes under the region "Name (each)".
    """
    rows = _values(tables, "obligations")
    regions = towns_by_region(tables) if rows else {}
    # A region with no customer and no used tires has nothing to count and a base of 0.
    active_towns = {*names(tables, "tire_demand"), *names(tables, "used_tires")} if rows else set()
    obligations = {}
    for (name, period, region), values in rows.items():
        values["counts"] = tuple(values["counts"].split("+"))
        if region != EACH_REGION:
            obligations[name, period, region] = Obligation(**values, towns=regions.get(region))
            continue
        for label, towns in regions.items():
            if active_towns.isdisjoint(towns):
                continue
            if (name, period, label) in rows:
                label = _unused_name(label, EACH_REGION, set(map(fold, regions)))
            obligations[name, period, label] = Obligation(**values, towns=towns)
    return obligations


def _site_limits(tables: Tables, facilities: dict[str, Facility]) -> dict[str, SiteLimit]:
    limits = {}
    for (group,), values in _values(tables, "site_limits").items():
        members = [name for name, site in facilities.items() if fold(group) in (site.role, fold(site.group or ""))]
        limits[group] = SiteLimit(tuple(members), **values)
    return limits


def _shipments(tables: Tables) -> tuple[Shipment, ...]:
    rows = records(tables, "shipments")
    return tuple(Shipment(start=row.pop("from"), end=row.pop("to"), **row) for row in rows)


def _given(values: dict[Row, float]) -> dict[Row, float]:
    return {key: value for key, value in values.items() if value is not None}


def spell_out(tables: Tables) -> Inputs:
    periods = names(tables, "periods")
    factors = _factors(tables)
    facilities = _facilities(tables, periods[0])
    used_tires = _amounts(tables, "used_tires", "quantity")
    budgets = _given(_amounts(tables, "periods", "budget"))
    lane_at = TABLES["distances"].columns.index("lane")
    return Inputs(
        settings=settings_in(tables),
        periods=periods,
        probability=_probabilities(tables),
        places={town["place"]: (town["latitude"], town["longitude"]) for town in records(tables, "places")},
        facilities=facilities,
        options=_options(tables),
        tires=names(tables, "tires"),
        materials=names(tables, "materials"),
        customers=names(tables, "tire_demand"),
        sources=names(tables, "used_tires"),
        buyers=names(tables, "material_demand"),
        tire_terms=_tire_terms(tables, used_tires),
        material_terms={key: MaterialTerms(**values) for key, values in _values(tables, "materials").items()},
        capacity=_amounts(tables, "capacities", "capacity"),
        tire_demand=_demand(tables, "tire_demand", factors),
        material_demand=_demand(tables, "material_demand", factors),
        used_tires=used_tires,
        yields=_amounts(tables, "yields", "tonnes"),
        distances=_given(_amounts(tables, "distances", "km")),
        lanes={way: row[lane_at] != "no" for way, row in resolved(tables, "distances").items()},
        budgets={period: budget for (period,), budget in budgets.items()},
        factors=factors,
        routes=_routes(tables),
        all_obligations=_obligations(tables),
        site_limits=_site_limits(tables, facilities),
        beta_response=tuple(sorted((row["beta"], row["influence"]) for row in records(tables, "beta_response"))),
        regions=column_by_name(tables, "places", "region"),
        tariffs=_amounts(tables, "tariffs", "per_tonne"),
        shipments=_shipments(tables),
    )
