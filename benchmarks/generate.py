"""Seeded synthetic cases of any size: `python -m benchmarks.generate regional --seed 3 OUT`."""

import argparse
import random
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from tiresc import Case
from tiresc_core.case.case import build_case
from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.rows import to_rows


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
Rows = list[dict[str, Any]]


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


def generate(size: Size, seed: int) -> Case:
    """A case in central Europe. Its goal levels are rough but typed, so that a solve needs no payoff table."""
    rng = random.Random(seed)
    towns = [f"Town {number:03}" for number in range(1, size.towns + 1)]
    tires = {f"tire {number}": rng.randint(60, 90) for number in range(1, size.tires + 1)}
    periods = [str(2027 + number) for number in range(size.periods)]
    boom = {f"s{number}": rng.uniform(0.8, 1.2) for number in range(1, size.scenarios + 1)}
    odds = [rng.randint(2, 4) for _ in boom]
    total = 60_000 * size.towns
    people = {town: rng.lognormvariate(0, 0.7) for town in towns}
    demand = {town: total / size.tires * share / sum(people.values()) for town, share in people.items()}
    sites = _sites(size, rng, towns, total)
    crumb = {tire: round(rng.uniform(0.006, 0.009), 4) for tire in tires}
    tonnes = 1.23 * sum(crumb.values()) / size.tires * total
    buyers = rng.sample(towns, max(2, size.towns // 10))
    materials = {"crumb rubber": (380, 0.12, 1), "steel": (240, 0.1, 0.23)}
    output = {site["facility"]: rng.uniform(2, 3.5) for site in sites if site["role"] == "recycling"}
    best_profit = 0.4 * sum(tires.values()) / size.tires * total * size.periods
    tables: dict[str, list[Any]] = {
        "periods": [(period,) for period in periods],
        "scenarios": [(name, weight / sum(odds)) for name, weight in zip(boom, odds, strict=True)],
        "places": [(town, round(rng.uniform(46, 54), 4), round(rng.uniform(4, 21), 4)) for town in towns],
        "facilities": sites,
        "tires": [
            (tire, period, round(1.5 * cost) + n, cost + n, 3, 9, 0.002, 0.006, 0.002, None, None)
            for (tire, cost), (n, period) in product(tires.items(), enumerate(periods))
        ],
        "capacities": [
            (site["facility"], tire, s, round(total / size.tires / size.factories * (0.95 + 0.02 * n)))
            for site, tire, (n, s) in product(sites[: size.factories], tires, enumerate(boom))
        ]
        + [
            (name, None, s, round(tonnes / size.recyclers * share * (0.95 + 0.02 * n)))
            for (name, share), (n, s) in product(output.items(), enumerate(boom))
        ],
        "tire_demand": [
            (town, tire, period, s, round(demand[town] * boom[s] * 1.02**n * rng.uniform(0.9, 1.1)))
            for town, tire, (n, period), s in product(towns, tires, enumerate(periods), boom)
        ],
        "materials": [(name, None, price, 150, freight) for name, (price, freight, _) in materials.items()],
        "yields": [(t, name, round(crumb[t] * terms[2], 5)) for t, (name, terms) in product(tires, materials.items())],
        "material_demand": [
            (town, name, None, s, round(tonnes * terms[2] / 1.23 / len(buyers) * boom[s] * rng.uniform(0.8, 1.2)))
            for town, (name, terms), s in product(buyers, materials.items(), boom)
        ],
        "used_tires": [(w, t, None, round(demand[w] * rng.uniform(1.6, 2.2))) for w, t in product(towns, tires)],
        "crm_options": [("A", "Free tire", 0, 0.2, "yes", None)]
        + [
            (
                name,
                f"Programme {name}",
                round(total * rng.uniform(0.05, 0.4)),
                round(rng.uniform(0.03, 0.09), 3),
                None,
                None,
            )
            for name in "BCDEF"
        ],
        "goals": [
            ("profit", 0.35, None, round(best_profit), round(0.8 * best_profit), None),
            ("satisfaction", 0.4, None, 0.93, 0, None),
            ("distance", 0.25, None, 0, round(3900 * total * size.periods / size.towns**0.5), None),
        ],
        "settings": [
            ("name", f"Synthetic {size.towns}, seed {seed}"),
            ("currency", "EUR"),
            ("beta", 40),
            ("risk_aversion", 0.3),
            ("tire_surplus_penalty", 4),
            ("material_surplus_penalty", 30),
            ("factory_stretch_penalty", 6),
            ("recycling_stretch_penalty", 60),
            ("surplus_price_share", 0.3),
            ("base_return_rate", 0.4),
            ("road_factor", 1.3),
            ("local_km", 10),
        ],
    }
    tables["settings"] += [("max_return_km", size.return_km)] * bool(size.return_km)
    return _case(tables)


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


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", choices=SHAPES)
    parser.add_argument("out")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    SHAPES[arguments.size](arguments.seed).save(arguments.out)
