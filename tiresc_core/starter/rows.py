"""The rows of a new case. They are worked out in euros, and get the case's currency at the end."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

import numpy as np

from ..case.catalogue import TABLES, Row, Tables
from ..case.marks import Value, mark
from ..case.rows import Record, names, to_rows, with_column
from ..case.towns.placing import region_name
from . import typical
from .brief import Brief
from .markets import whole_parts
from .network import HEADROOM, Network
from .tire_groups import TireGroup

_MOST_FREIGHT = 0.3  # of the margin, on average; over longer distances goods go by rail or sea, for less per km
_SMALL_BUSINESS = 100_000  # tires a year; it cannot afford new centres, so only a higher fine makes it fetch from afar
_SPARE_DEMAND = 1.02  # so that rounding leaves no output unsold
_FREIGHT = ("supply_freight", "delivery_freight", "return_freight", "pickup_freight")
_SIZES = ("forward_max", "return_max", "intake_max", "capacity")


def _round(value: float, digits: int = 3) -> float:
    """To so many significant digits, since more would pass for knowledge."""
    return float(f"{value:.{digits}g}")


def _split_by_mix(tires: Sequence[float], mix: Sequence[TireGroup]) -> dict[str, list[float]]:
    """Each group's whole tires in each town. The largest group takes what the others leave, so that totals hold."""
    largest, *others = sorted(mix, key=lambda group: -group.share)
    left = np.array(tires)
    parts = {}
    for group in others:
        wanted = whole_parts(round(group.share * sum(tires)), tires) if any(tires) else left
        parts[group.name] = np.clip(wanted, 0, left)
        left = left - parts[group.name]
    parts[largest.name] = left
    return {name: by_town.tolist() for name, by_town in parts.items()}


def _demand_rows(brief: Brief, network: Network) -> list[Record]:
    of_no_group = [max(round(market.tires - sum(market.by_group.values()), 6), 0.0) for market in brief.markets]
    mixed = _split_by_mix(of_no_group, brief.mix)
    groups = brief.groups
    rows = []
    for index, market in enumerate(brief.markets):
        for group in groups:
            quantity = market.by_group.get(group.name, 0.0)
            if group.name in mixed:
                quantity += mixed[group.name][index]
            if quantity:
                rows.append({"place": network.names[market.town], "tire": group.name, "quantity": quantity})
    return rows


def _typical_rows(table: str, groups: Iterable[TireGroup]) -> list[Record]:
    """For each group, the rows of the typical tire that it is like, scaled to its mass."""
    rows = []
    for typical_row in typical.VALUES[table]:
        for group in groups:
            if typical_row["tire"] == group.kind.like:
                per_tire = [column for column in typical.PER_TIRE[table] if typical_row[column]]
                scaled = {column: _round(typical_row[column] * group.kind.scale, 4) for column in per_tire}
                rows.append(typical_row | scaled | {"tire": group.name})
    return rows


def _tire_rows(network: Network, groups: Sequence[TireGroup]) -> list[Record]:
    legs = network.legs
    rows = []
    for group in groups:
        (tire,) = _typical_rows("tires", [group])
        freight_by_town = legs.supply * tire["supply_freight"] + legs.delivery * tire["delivery_freight"]
        mean_freight = float(np.average(freight_by_town, weights=network.tires))
        discount = min(1, _MOST_FREIGHT * (tire["price"] - tire["production_cost"]) / mean_freight)
        rates = {column: discount * tire[column] for column in _FREIGHT}
        # Leaving even the farthest customer waiting must cost more than delivering.
        backorder_cost = max(tire["backorder_cost"], discount * float(freight_by_town.max()))
        rows.append(tire | rates | {"backorder_cost": backorder_cost})
    return rows


def _material_demand(
    buyers: Sequence[str], plants: Sequence[Record], yields: Sequence[Record], tire_tonnes: Mapping[str, float]
) -> list[Record]:
    """Each buyer takes all that the plants could put out, from whichever tire yields most."""
    output: dict[str, dict[str, float]] = defaultdict(dict)  # by material and route
    for row in yields:
        intake = sum(plant["intake_max"] for plant in plants if plant["route"] == row["route"])
        by_route = output[row["material"]]
        by_route[row["route"]] = max(by_route.get(row["route"], 0), intake * row["tonnes"] / tire_tonnes[row["tire"]])
    return [
        {"place": place, "material": material, "quantity": _round(_SPARE_DEMAND * sum(by_route.values()))}
        for material, by_route in output.items()
        for place in buyers
    ]


def _sites_and_recovery(network: Network, sold: Mapping[TireGroup, float]) -> dict[str, list[Record]]:
    """The sites, routes, materials and buyers for the tires that the case has."""
    tire_tonnes = {group.name: group.kind.mass_kg / 1000 for group in sold}
    tonnes_sold = {group.name: tires * tire_tonnes[group.name] for group, tires in sold.items()}
    routes, yields = _typical_rows("routes", sold), _typical_rows("yields", sold)
    fit_tonnes: dict[str, float] = defaultdict(float)
    for route in routes:
        fit_tonnes[route["route"]] += tonnes_sold[route["tire"]] * (route["max_share"] or 1)
    plants = network.plant_rows(fit_tonnes)
    made = {row["material"] for row in yields}
    return {
        "facilities": network.factory_rows() + network.warehouse_rows() + network.centre_rows() + plants,
        "routes": routes,
        "yields": yields,
        "materials": [row for row in typical.VALUES["materials"] if row["material"] in made],
        "material_demand": _material_demand(network.buyers, plants, yields, tire_tonnes),
    }


def _factory_capacities(network: Network, sold: Mapping[TireGroup, float]) -> list[Record]:
    return [
        {"facility": factory["facility"], "tire": group.name, "capacity": HEADROOM * tires / len(network.factories)}
        for factory in network.factory_rows()
        for group, tires in sold.items()
    ]


def _crm_options(tires_sold: float) -> list[Record]:
    rows = []
    for option in typical.OPTIONS:
        costs = {column: option[column] * tires_sold for column in ("cost", "running_cost") if option[column]}
        rows.append(option | costs)
    return rows


def _obligations(brief: Brief, network: Network, tire: Record) -> list[Record]:
    """The planner's own target must be met. The assumed one has a fine, so that it never rules out every plan."""
    take_back = {"obligation": "Take-back", "counts": "collected", "of": "arising"}
    if brief.collection_target == 0:
        return []
    if brief.collection_target is not None:
        return [take_back | {"at_least": brief.collection_target}]
    far_km = np.quantile(network.legs.delivery, 0.9, weights=network.tires, method="inverted_cdf")
    fetching_a_tonne = far_km * (tire["pickup_freight"] + tire["return_freight"]) * 1000 / tire["mass_kg"]
    fine = typical.FINE + fetching_a_tonne * min(1, _SMALL_BUSINESS / brief.tires)
    return [take_back | {"at_least": typical.COLLECTION_TARGET, "fine": _round(fine, 2)}]


def _settings(brief: Brief, network: Network) -> list[Record]:
    settings = typical.SETTINGS | {
        "name": (brief.name or "").strip() or brief.country.name,
        "currency": brief.currency.strip(),
        "country": brief.country.code,
        "local_km": network.local_km,
        "compliance_today": "scheme",
        # With no duty to take on, leaving the scheme would save its fees for nothing.
        "compliance": "scheme" if brief.collection_target == 0 else "own",
    }
    return [{"setting": name, "value": value} for name, value in settings.items()]


def _places(network: Network) -> list[Record]:
    return [
        {"place": name, "latitude": town.latitude, "longitude": town.longitude, "region": region_name(town)}
        for town, name in network.names.items()
    ]


def _finished(table: str, rows: Iterable[Record], euro_rate: float) -> tuple[Row, ...]:
    """With money in the case's currency, and money and sizes rounded."""
    factors = dict.fromkeys(_SIZES, 1.0)
    factors |= {field.name: euro_rate for field in TABLES[table].fields if "money" in field.unit}
    finished = []
    for row in rows:
        rounded = {column: _round(row[column] * factor) for column, factor in factors.items() if row.get(column)}
        finished.append(row | rounded)
    return to_rows(table, finished)


def _with_marks(tables: Tables, brief: Brief, network: Network) -> Tables:
    """Marks every number as assumed but those that the planner gave."""
    own_towns = {network.names[market.town] for market in brief.markets if not market.is_assumed}

    def is_given(value: Value) -> bool:
        if value.table == "obligations":
            return brief.collection_target is not None
        if value.column == "scheme_fee":
            return brief.fee_of(value.key[0]) is not None
        return value.table == "tire_demand" and value.key[0] in own_towns

    return mark(tables, but=is_given)


def tables_for(brief: Brief) -> Tables:
    network = Network(brief)
    demand = _demand_rows(brief, network)
    totals = {group: sum(row["quantity"] for row in demand if row["tire"] == group.name) for group in brief.groups}
    sold = {group: tires for group, tires in totals.items() if tires}
    tires = _tire_rows(network, list(sold))
    first_year = date.today().year + 1
    rows = _sites_and_recovery(network, sold) | {
        "periods": [{"period": str(first_year + year)} for year in range(int(brief.years))],
        "scenarios": typical.VALUES["scenarios"],
        "places": _places(network),
        "tires": tires,
        "capacities": _factory_capacities(network, sold),
        "tire_demand": demand,
        "used_tires": demand,
        "crm_options": _crm_options(brief.tires),
        "obligations": _obligations(brief, network, tires[0]),
        "goals": [{"goal": goal, "weight": weight} for goal, weight in typical.WEIGHTS.items()],
        "settings": _settings(brief, network),
    }
    tables = {table: _finished(table, rows.get(table, ()), brief.euro_rate or 1) for table in TABLES}
    given_fees = {tire: float(fee) for tire in names(tables, "tires") if (fee := brief.fee_of(tire)) is not None}
    tables = with_column(tables, "tires", "scheme_fee", given_fees)
    return _with_marks(tables, brief, network)
