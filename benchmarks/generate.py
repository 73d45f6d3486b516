"""Seeded synthetic cases of any size: `python -m benchmarks.generate regional --seed 3 OUT`."""

import argparse
import random
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from tiresc import Case
from tiresc_core.case.case import build_case, tables_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.rows import records, to_rows


class Size(NamedTuple):
    towns: int
    factories: int
    distribution: int
    others: int  # hybrid and collection centres, in turn
    recyclers: int
    tires: int
    periods: int
    scenarios: int
    return_km: float | None = None


SIZES = {
    "small": Size(12, 1, 1, 5, 2, 2, 2, 3),
    "regional": Size(30, 1, 2, 10, 4, 2, 3, 5),
    "national": Size(100, 2, 6, 24, 8, 3, 4, 10),
    "regional-x10": Size(158, 1, 6, 30, 8, 2, 3, 5),  # ten times the variables
    "continental": Size(500, 4, 14, 66, 20, 2, 5, 5, return_km=250),
}
_BUSINESS = Size(60, 1, 1, 10, 4, 2, 3, 3)
Rows = list[dict[str, Any]]


class _Material(NamedTuple):
    name: str
    price: float
    freight: float
    per_crumb: float  # tonnes of it for each tonne of crumb rubber


_MATERIALS = (_Material("crumb rubber", 380, 0.12, 1), _Material("steel", 240, 0.1, 0.23))
_TIRES_PER_TOWN = 60_000  # sold in a period


def _sites(size: Size, rng: random.Random, towns: list[str], total: float) -> Rows:
    rows: Rows = [{"role": "factory", "stretch": 0.05} for _ in range(size.factories)]
    for _ in range(size.distribution):
        most = round(1.2 * total / size.distribution)
        rows.append(
            {"role": "distribution", "fixed_cost": rng.randint(170_000, 540_000), "forward_max": most}
            | {"return_max": rng.randint(550_000, 1_000_000)}
        )
    for number in range(size.others):
        most = rng.randint(420_000, 1_100_000)
        row: dict[str, Any] = {"role": "collection", "return_min": most // 5, "return_max": most}
        row["fixed_cost"] = round(most * rng.uniform(0.4, 0.9))
        if number % 2 == 0:
            row |= {"role": "hybrid", "forward_min": most // 10, "forward_max": round(0.6 * most)}
            row["fixed_cost"] = round(most * rng.uniform(1.0, 2.4))
        rows.append(row)
    rows += [
        {"role": "recycling", "fixed_cost": rng.randint(1_600_000, 3_000_000), "stretch": 0.1}
        for _ in range(size.recyclers)
    ]
    return [
        row | {"facility": f"{row['role'].title()} {n}", "place": rng.choice(towns)} for n, row in enumerate(rows, 1)
    ]


def _case(tables: dict[str, list[Any]]) -> Case:
    """A row is a dictionary, or a tuple of its table's first columns."""

    def entries(name: str) -> Rows:
        rows, columns = tables.get(name, ()), TABLES[name].shown
        return [row if isinstance(row, dict) else dict(zip(columns, row, strict=False)) for row in rows]

    return build_case({name: to_rows(name, entries(name)) for name in TABLES})


def _options(rng: random.Random, tires_sold: int) -> list[tuple[Any, ...]]:
    options: list[tuple[Any, ...]] = [("A", "Free tire", 0, 0.2, "yes")]
    for name in "BCDEF":
        cost = round(tires_sold * rng.uniform(0.05, 0.4))
        options.append((name, f"Programme {name}", cost, round(rng.uniform(0.03, 0.09), 3)))
    return options


def _settings(size: Size, seed: int) -> list[tuple[str, Any]]:
    settings = {
        "name": f"Synthetic {size.towns}, seed {seed}",
        "currency": "EUR",
        "beta": 40,
        "risk_aversion": 0.3,
        "tire_surplus_penalty": 4,
        "material_surplus_penalty": 30,
        "factory_stretch_penalty": 6,
        "recycling_stretch_penalty": 60,
        "surplus_price_share": 0.3,
        "base_return_rate": 0.4,
        "road_factor": 1.3,
        "local_km": 10,
    }
    if size.return_km:
        settings["max_return_km"] = size.return_km
    return list(settings.items())


def _capacities(full: dict[tuple[str, str | None], float], scenarios: list[str]) -> list[tuple[Any, ...]]:
    """Each scenario has a little more of a site's full capacity than the one before."""
    rows = []
    for (site, tire), capacity in full.items():
        for number, scenario in enumerate(scenarios):
            rows.append((site, tire, scenario, round(capacity * (0.95 + 0.02 * number))))
    return rows


def generate(size: Size, seed: int) -> Case:
    """A case in central Europe. Its goal levels are rough but typed, so that a solve needs no payoff table."""
    rng = random.Random(seed)
    towns = [f"Town {number:03}" for number in range(1, size.towns + 1)]
    production_costs = {f"tire {number}": rng.randint(60, 90) for number in range(1, size.tires + 1)}
    tires = list(production_costs)
    periods = [str(2027 + number) for number in range(size.periods)]
    boom = {f"s{number}": rng.uniform(0.8, 1.2) for number in range(1, size.scenarios + 1)}
    odds = [rng.randint(2, 4) for _ in boom]
    tires_sold = _TIRES_PER_TOWN * size.towns  # in a period
    people = {town: rng.lognormvariate(0, 0.7) for town in towns}
    demand = {town: tires_sold / size.tires * share / sum(people.values()) for town, share in people.items()}
    sites = _sites(size, rng, towns, tires_sold)
    crumb = {tire: round(rng.uniform(0.006, 0.009), 4) for tire in tires}  # tonnes from a tire
    per_crumb = sum(material.per_crumb for material in _MATERIALS)
    tonnes = per_crumb * sum(crumb.values()) / size.tires * tires_sold
    buyers = rng.sample(towns, max(2, size.towns // 10))

    full: dict[tuple[str, str | None], float] = {}
    for site in sites:
        if site["role"] == "factory":
            full |= {(site["facility"], tire): tires_sold / size.tires / size.factories for tire in tires}
        elif site["role"] == "recycling":
            full[site["facility"], None] = tonnes / size.recyclers * rng.uniform(2, 3.5)

    tables: dict[str, list[Any]] = defaultdict(list)
    tables["periods"] = [(period,) for period in periods]
    tables["scenarios"] = [(name, weight / sum(odds)) for name, weight in zip(boom, odds, strict=True)]
    tables["places"] = [(town, round(rng.uniform(46, 54), 4), round(rng.uniform(4, 21), 4)) for town in towns]
    tables["facilities"] = sites
    tables["capacities"] = _capacities(full, list(boom))
    for (tire, cost), (year, period) in product(production_costs.items(), enumerate(periods)):
        tables["tires"].append((tire, period, round(1.5 * cost) + year, cost + year, 3, 9, 0.002, 0.006, 0.002))
    for town, tire, (year, period), scenario in product(towns, tires, enumerate(periods), boom):
        quantity = demand[town] * boom[scenario] * 1.02**year * rng.uniform(0.9, 1.1)
        tables["tire_demand"].append((town, tire, period, scenario, round(quantity)))
    tables["materials"] = [(material.name, None, material.price, 150, material.freight) for material in _MATERIALS]
    for tire, material in product(tires, _MATERIALS):
        tables["yields"].append((tire, material.name, round(crumb[tire] * material.per_crumb, 5)))
    for town, material, scenario in product(buyers, _MATERIALS, boom):
        quantity = tonnes * material.per_crumb / per_crumb / len(buyers) * boom[scenario] * rng.uniform(0.8, 1.2)
        tables["material_demand"].append((town, material.name, None, scenario, round(quantity)))
    for town, tire in product(towns, tires):
        tables["used_tires"].append((town, tire, None, round(demand[town] * rng.uniform(1.6, 2.2))))
    tables["crm_options"] = _options(rng, tires_sold)
    best_profit = 0.4 * sum(production_costs.values()) / size.tires * tires_sold * size.periods
    tables["goals"] = [
        ("profit", 0.35, None, round(best_profit), round(0.8 * best_profit)),
        ("satisfaction", 0.4, None, 0.93, 0),
        ("distance", 0.25, None, 0, round(3900 * tires_sold * size.periods / size.towns**0.5)),
    ]
    tables["settings"] = _settings(size, seed)
    return _case(tables)


def _warehouses(rng: random.Random, towns: list[str], tires_sold: float, count: int) -> Rows:
    """Every other one exists already and may close. Each has a returns bay, which needs it."""
    rows: Rows = []
    for number, town in enumerate(rng.sample(towns, count), start=1):
        name, room = f"Warehouse {number}", round(tires_sold / count * rng.uniform(0.8, 1.6))
        warehouse = {"facility": name, "role": "warehouse", "place": town, "forward_max": room}
        warehouse["running_cost"] = round(room * rng.uniform(0.3, 1.2))
        warehouse["forward_handling"] = round(rng.uniform(0.2, 0.8), 2)
        if number % 2:
            warehouse |= {"existing": "yes", "closing_cost": round(room * rng.uniform(-0.5, 1))}
        else:
            warehouse["fixed_cost"] = round(room * rng.uniform(0.5, 1.5))
        bay = {"facility": f"Bay {number}", "role": "collection", "place": town, "needs": name, "return_max": room}
        bay |= {"fixed_cost": round(0.2 * room), "return_handling": rng.randint(2, 12)}
        rows += [warehouse, bay]
    return rows


def with_business(case: Case, seed: int, sourcing: str = "split") -> Case:
    """A generated case with what format 3 adds: warehouses, bays, handling, tariffs, fees and a regional target."""
    rng = random.Random(f"business {seed}")
    tables = {name: records(tables_of(case), name) for name in TABLES}
    towns = [place["place"] for place in tables["places"]]
    for place in tables["places"]:
        north_or_south = "North" if place["latitude"] > 50 else "South"
        east_or_west = "east" if place["longitude"] > 12.5 else "west"
        place["region"] = north_or_south + east_or_west
    for tire in tables["tires"]:
        tire |= {"mass_kg": 9, "scheme_fee": 1.5}
    warehouses = _warehouses(rng, towns, _TIRES_PER_TOWN * len(towns), count=max(2, len(towns) // 12))
    tables["facilities"] += warehouses
    for depot in dict.fromkeys(site["place"] for site in warehouses):
        for town in rng.sample(towns, len(towns) // 10):
            tables["tariffs"].append({"flow": "delivery", "from": depot, "to": town, "per_tonne": rng.randint(60, 400)})
    target = {"obligation": "Take-back", "counts": "collected", "of": "arising", "at_least": 0.35, "fine": 150}
    tables["obligations"].append(target | {"region": "each"})
    return _case(tables).with_settings(sourcing=sourcing, compliance_today="scheme")


def many_sources(seed: int, towns: int = 3600, centres: int = 30, plants: int = 6) -> Case:
    """Collection alone, from every county of a large country, at the maker's cost."""
    rng = random.Random(seed)
    used = {f"County {number:04}": round(6000 * rng.lognormvariate(0, 1)) for number in range(1, towns + 1)}
    total, places = sum(used.values()), list(used)
    sites: Rows = [
        {"facility": f"Centre {n}", "role": "collection", "fixed_cost": rng.randint(200_000, 700_000)}
        | {"return_max": total // 8}
        for n in range(1, centres + 1)
    ]
    sites += [
        {"facility": f"Plant {n}", "role": "recycling", "fixed_cost": rng.randint(3_000_000, 5_000_000)}
        for n in range(1, plants + 1)
    ]
    rates = {"return_freight": 0.0009, "pickup_freight": 0.001}
    tables: dict[str, list[Any]] = {
        "periods": [("1",)],
        "scenarios": [("base", 1)],
        "places": [(town, round(rng.uniform(30, 47), 4), round(rng.uniform(-120, -76), 4)) for town in places],
        "facilities": [site | {"place": rng.choice(places)} for site in sites],
        "tires": [{"tire": "car", "price": 100, "production_cost": 60} | rates],
        "capacities": [(site["facility"], None, None, round(0.003 * total)) for site in sites[centres:]],
        "materials": [("crumb rubber", None, 420, 150, 0.08)],
        "yields": [("car", "crumb rubber", 0.008)],
        "material_demand": [(town, "crumb rubber", None, None, 0.002 * total) for town in rng.sample(places, 5)],
        "used_tires": [(town, "car", None, quantity) for town, quantity in used.items()],
        "settings": [("name", f"{towns:,} sources, seed {seed}"), ("currency", "USD")],
    }
    return _case(tables)


SHAPES: dict[str, Callable[[int], Case]] = {name: partial(generate, size) for name, size in SIZES.items()}
SHAPES["sources"] = many_sources
SHAPES["business"] = lambda seed: with_business(generate(_BUSINESS, seed), seed)
SHAPES["zones"] = lambda seed: with_business(generate(_BUSINESS, seed), seed, sourcing="single")
SHAPES["national-business"] = lambda seed: with_business(generate(SIZES["national"], seed), seed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", choices=SHAPES)
    parser.add_argument("out")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    SHAPES[arguments.size](arguments.seed).save(arguments.out)
