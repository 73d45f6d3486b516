"""A whole case from a brief."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date

import numpy as np

from ..case.case import Case, build_case
from ..case.catalogue import GOALS, SETTINGS, TABLES, Row, Tables
from ..case.marks import Value, mark
from ..case.rows import Record, to_rows
from ..case.towns.countries import find_country
from . import typical
from .brief import DEFAULT_TOWNS, DEFAULT_YEARS, Brief, by_population, own_markets, towns_named
from .markets import whole_parts
from .network import HEADROOM, Network

_MOST_FREIGHT = 0.3  # of the margin, on average; over longer distances goods go by rail or sea, for less per km
_SMALL_BUSINESS = 100_000  # tires a year; it cannot afford new centres, so only a higher fine makes it fetch from afar
_FREIGHT = ("supply_freight", "delivery_freight", "return_freight", "pickup_freight")
_SIZES = ("forward_max", "return_max", "intake_max", "capacity")


def _round(value: float) -> float:
    """Three digits, since more would pass for knowledge."""
    return float(f"{value:.3g}")


def _tire_rows(network: Network, shares: Mapping[str, float]) -> list[Record]:
    (supply, delivery), rows = network.legs, []
    for tire in (tire for tire in typical.VALUES["tires"] if shares[tire["tire"]]):
        freight = supply * tire["supply_freight"] + delivery * tire["delivery_freight"]
        usual = float(freight @ network.tires / network.tires.sum())
        discount = min(1, _MOST_FREIGHT * (tire["price"] - tire["production_cost"]) / usual)
        # Leaving even the farthest customer waiting must cost more than delivering.
        backorder = max(tire["backorder_cost"], discount * float(freight.max()))
        rows.append(tire | {column: discount * tire[column] for column in _FREIGHT} | {"backorder_cost": backorder})
    return rows


def _material_demand(network: Network, plants: list[Record], rows: Mapping[str, list[Record]]) -> list[Record]:
    """Enough for all that the plants could put out."""
    mass = {tire["tire"]: tire["mass_kg"] / 1000 for tire in rows["tires"]}
    output: dict[str, dict[str, float]] = defaultdict(dict)
    for row in rows["yields"]:
        intake = sum(plant["intake_max"] for plant in plants if plant["route"] == row["route"])
        made = output[row["material"]]
        made[row["route"]] = max(made.get(row["route"], 0), intake * row["tonnes"] / mass[row["tire"]])
    return [
        {"place": place, "material": material, "quantity": _round(1.02 * sum(made.values()))}
        for material, made in output.items()
        for place in network.buyers
    ]


def _recovery(network: Network, tires: list[Record], counts: Mapping[str, float]) -> dict[str, list[Record]]:
    """The routes, plants, materials and buyers for the tires that the case has."""
    tonnes = {tire["tire"]: counts[tire["tire"]] * tire["mass_kg"] / 1000 for tire in tires}
    rows = {table: [row for row in typical.VALUES[table] if row["tire"] in tonnes] for table in ("routes", "yields")}
    fit: dict[str, float] = defaultdict(float)
    for route in rows["routes"]:
        fit[route["route"]] += tonnes[route["tire"]] * (route["max_share"] or 1)
    plants, made = network.plant_rows(fit), {row["material"] for row in rows["yields"]}
    return rows | {
        "facilities": network.factory_rows() + network.centre_rows() + plants,
        "materials": [row for row in typical.VALUES["materials"] if row["material"] in made],
        "material_demand": _material_demand(network, plants, rows | {"tires": tires}),
    }


def _obligations(brief: Brief, network: Network, tire: Record) -> list[Record]:
    """The planner's own target must be met. The assumed one has a fine, so that it never rules out every plan."""
    duty = {"obligation": "Take-back", "counts": "collected", "of": "arising"}
    if brief.collection_target is None:
        km = np.quantile(network.legs[1], 0.9, weights=network.tires, method="inverted_cdf")
        fetching = km * (tire["pickup_freight"] + tire["return_freight"]) * 1000 / tire["mass_kg"]
        fine = typical.FINE + fetching * min(1, _SMALL_BUSINESS / brief.tires)
        return [duty | {"at_least": typical.COLLECTION_TARGET, "fine": float(f"{fine:.2g}")}]
    return [duty | {"at_least": brief.collection_target}] if brief.collection_target else []


def _finished(table: str, rows: Iterable[Record], rate: float) -> tuple[Row, ...]:
    """With money in the case's currency, and money and sizes rounded."""
    scale = dict.fromkeys(_SIZES, 1.0) | {field.name: rate for field in TABLES[table].fields if "money" in field.unit}
    return to_rows(table, (row | {c: _round(row[c] * by) for c, by in scale.items() if row.get(c)} for row in rows))


def build(brief: Brief) -> Case:
    network = Network(brief)
    truck_share = typical.TRUCK_SHARE if brief.truck_share is None else brief.truck_share
    trucks = whole_parts(round(truck_share * brief.tires), network.tires.tolist())
    demand: list[Record] = [
        {"place": network.names[market.town], "tire": tire, "quantity": quantity}
        for market, truck in zip(brief.markets, trucks, strict=True)
        for tire, quantity in (("car", market.tires - min(truck, market.tires)), ("truck", min(truck, market.tires)))
        if quantity
    ]
    counts = {tire: sum(row["quantity"] for row in demand if row["tire"] == tire) for tire in ("car", "truck")}
    tires, first_year = _tire_rows(network, counts), date.today().year + 1
    settings = typical.SETTINGS | {
        "name": (brief.name or "").strip() or brief.country.name,
        "currency": brief.currency.strip(),
        "country": brief.country.code,
        "local_km": network.local_km,
    }
    rows = _recovery(network, tires, counts) | {
        "periods": [{"period": str(first_year + year)} for year in range(int(brief.years))],
        "scenarios": typical.VALUES["scenarios"],
        "places": [town._asdict() | {"place": name} for town, name in network.names.items()],
        "tires": tires,
        "capacities": [
            {"facility": factory["facility"], "tire": tire, "capacity": HEADROOM * count / len(network.factories)}
            for factory in network.factory_rows()
            for tire, count in counts.items()
            if count
        ],
        "tire_demand": demand,
        "used_tires": demand,
        "crm_options": [
            option | {cost: option[cost] * brief.tires for cost in ("cost", "running_cost") if option[cost]}
            for option in typical.OPTIONS
        ],
        "obligations": _obligations(brief, network, tires[0]),
        "goals": [{"goal": goal, "weight": weight} for goal, weight in typical.WEIGHTS.items()],
        "settings": [{"setting": name, "value": value} for name, value in settings.items()],
    }
    own = {network.names[market.town] for market in brief.markets if not market.is_assumed}

    def is_given(value: Value) -> bool:
        is_target = value.table == "obligations" and brief.collection_target is not None
        return is_target or (value.table == "tire_demand" and value.key[0] in own)

    tables = {table: _finished(table, rows.get(table, ()), brief.euro_rate or 1) for table in TABLES}
    return build_case(mark(tables, but=is_given))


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
    customers: Mapping[str, float] | None = None,
    name: str | None = None,
) -> Case:
    """A whole case for a country, from the town of each factory (or an importer's port) and the tires sold a year.

    Its main `towns` share the tires by population, unless `customers` gives one's own towns and volumes; those are
    scaled to `tires_per_year`, if given. `euro_rate` is how many of `currency` make a euro. Shares are from 0 to 1.
    Every value that was not given is typical, and marked as assumed.
    """
    home = find_country(str(country))
    factories = towns_named([factory] if isinstance(factory, str) else factory or (), home, "factory")
    if customers is None:
        markets = by_population(home, tires_per_year, towns)
    else:
        markets = own_markets(customers, home, tires_per_year)
    options = years, truck_share, currency, euro_rate, collection_target, name
    return build(Brief(home, list(factories.values()), markets, *options))


def empty_tables() -> Tables:
    """No case yet: only the goals and the settings have rows. Written with `complete`, it is the template."""
    rows = {
        "goals": to_rows("goals", ({"goal": goal, "weight": 1.0} for goal in GOALS)),
        "settings": tuple((name, field.default) for name, field in SETTINGS.items()),
    }
    return dict.fromkeys(TABLES, ()) | rows
