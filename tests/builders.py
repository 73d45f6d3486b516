"""Cases for tests: a tiny one to work out by hand, and seeded random ones."""

import random
from dataclasses import replace
from itertools import product

from tiresc_core.case.case import build_case, tables_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.edits.editing import rename
from tiresc_core.case.rows import names, records, to_rows
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of
from tiresc_core.terms import FLOWS


def make(**tables):
    """A case from lists of dictionaries, or of tuples that give a table's first columns."""
    settings = tables.pop("settings", {})
    rows = {
        name: [
            row if isinstance(row, dict) else dict(zip(spec.shown, row, strict=False)) for row in tables.get(name, ())
        ]
        for name, spec in TABLES.items()
    }
    return build_case(
        {name: to_rows(name, entries) for name, entries in rows.items()} | {"settings": tuple(settings.items())}
    )


def site(name, role, place="A", **columns):
    return {"facility": name, "role": role, "place": place, **columns}


def tire(period=None, name="car", price=10, production_cost=4, **columns):
    return {"tire": name, "period": period, "price": price, "production_cost": production_cost, **columns}


FACTORY, DEPOT = site("F", "factory"), site("D", "distribution", forward_max=1000)
CENTRE, PLANT = site("C", "collection", return_max=1000), site("R", "recycling")
KILN = site("K", "recycling", route="kiln", intake_max=9)
TWO_PERIODS = [("1",), ("2",)]


def forward(**changes):
    """100 tires sold in town B at a margin of 6: a profit of 600. Towns A, B and C are 10, 20 and 30 km apart."""
    base = {
        "periods": [("1",)],
        "scenarios": [("s", 1)],
        "places": [("A", 30, 50), ("B", 30.05, 50.05), ("C", 30.2, 50)],
        "distances": [("A", "B", 10), ("B", "C", 20), ("A", "C", 30)],
        "facilities": [FACTORY, DEPOT],
        "tires": [tire()],
        "capacities": [("F", "car", None, 1000)],
        "tire_demand": [("B", "car", None, None, 100)],
    }
    return make(**base | changes)


def reverse(**changes):
    """No tire sales. 200 used tires in town B give 20 t of crumb at 50 a tonne: a profit of 1,000."""
    base = {
        "facilities": [CENTRE, PLANT],
        "capacities": [("R", None, None, 100)],
        "tire_demand": [],
        "materials": [("crumb", None, 50)],
        "yields": [("car", "crumb", 0.1)],
        "material_demand": [("C", "crumb", None, None, 100)],
        "used_tires": [("B", "car", None, 200)],
    }
    return forward(**base | changes)


def weighed(**changes):
    """`reverse`, with tires of 10 kg: 2 tonnes in all."""
    return reverse(**{"tires": [tire(mass_kg=10)]} | changes)


def kiln(max_share=1, co2=0, **changes):
    """`weighed`, with a kiln that pays 8 for a tire, where crumb earns 5."""
    routes = [("kiln", "car", None, "energy", 0, -8, max_share, co2)]
    return weighed(**{"facilities": [CENTRE, PLANT, KILN], "routes": routes} | changes)


def random_case(seed):
    """A small case that mixes every feature. Some seeds have no feasible plan."""
    rng = random.Random(seed)

    def some(high, low=0):
        return round(rng.uniform(low, high), 3) if rng.random() < 0.7 else 0

    def named(prefix, most):
        return [f"{prefix}{number}" for number in range(rng.randint(1, most))]

    periods, scenarios, tires, materials = named("p", 3), named("s", 3), named("t", 2), named("m", 2)
    towns = ["w0", "w1", "w2", "w3"]
    odds = [rng.randint(1, 5) for _ in scenarios]
    sites = [site(name, "factory", rng.choice(towns), stretch=some(0.3)) for name in named("F", 2)]
    for role in ("distribution", "hybrid", "collection", "recycling"):
        for name in named(role, 2):
            columns = {"fixed_cost": some(3000), "status": rng.choice(["optional"] * 8 + ["open", "closed"])}
            if role == "recycling":
                columns["stretch"] = some(0.5)
            else:
                columns |= {"return_min": some(250), "return_max": rng.randint(250, 900)}
            if role in ("distribution", "hybrid"):
                columns |= {"forward_max": rng.randint(200, 800), "forward_min": some(200) * (role == "hybrid")}
            sites.append(site(name, role, rng.choice(towns), **columns))
    by_options = rng.random() < 0.3
    return make(
        periods=[(period,) for period in periods],
        scenarios=[(name, weight / sum(odds)) for name, weight in zip(scenarios, odds, strict=True)],
        places=[(town, rng.uniform(30, 34), rng.uniform(50, 54)) for town in towns],
        distances=rng.sample([("w0", "w1", 77), ("w1", "w0", 250), ("w2", "w3", 10), ("w2", "w2", 40)], 2),
        facilities=sites,
        tires=[
            (t, p, rng.randint(50, 90), rng.randint(20, 50), some(4), some(9), some(0.02), some(0.04), some(0.02),
             rng.choice([None, None, 400]), rng.choice([0, 0, 0, 30]))
            for t, p in product(tires, periods)
        ],
        capacities=[
            (row["facility"], t, s, rng.randint(100, 500) if t else rng.randint(3, 12))
            for row in sites
            for t in {"factory": tires, "recycling": [None]}.get(row["role"], [])
            for s in (None, rng.choice(scenarios))
        ],
        tire_demand=[(w, t, p, s, some(200)) for w, t in product(towns[:3], tires) for p, s in
                     [(None, None), *rng.sample(list(product(periods, scenarios)), len(scenarios))]],
        materials=[(m, p, rng.randint(500, 2000), some(400), some(0.8)) for m, p in product(materials, periods)],
        yields=[(t, m, rng.uniform(0.002, 0.008)) for t, m in product(tires, materials)],
        material_demand=[(w, m, None, s, some(5)) for w, m, s in product(towns[2:], materials, scenarios)],
        used_tires=[(w, t, p, some(400)) for w, t, p in product(towns[1:], tires, periods)],
        crm_options=[
            (name, None, some(1500), rng.uniform(0.05, 0.4), "yes" if name == "A" else "no",
             rng.choice(["optional"] * 6 + ["on", "off"]))
            for name in "ABC"
        ],
        goals=[
            (goal, rng.choice([0.1, 0.5, 2] + [0] * (goal != "profit")), rng.choice([None, None, 0.05, 3]), best, worst,
             rng.choice(["reward", "ignore"]))
            for goal, best, worst in [
                ("profit", rng.randint(5000, 30_000), rng.randint(-9000, 4000)),
                ("satisfaction", rng.uniform(0.4, 0.9), some(0.3)),
                ("distance", some(30_000), rng.randint(50_000, 400_000)),
            ]
        ],
        settings={
            "beta": rng.choice([2, 16, 60]),
            "risk_aversion": rng.choice([0, 0.2, 0.5]),
            "tire_surplus_penalty": some(10),
            "material_surplus_penalty": some(200),
            "factory_stretch_penalty": some(30),
            "recycling_stretch_penalty": some(900),
            "surplus_price_share": rng.choice([0, 0.4, 1]),
            "base_return_rate": rng.choice([0.2, 0.6, 1]),
            "satisfaction": "options" if by_options else "collected",
            "operations": rng.choice(["fixed", "adaptive"]),
            "local_km": some(20),
        },
    )  # fmt: skip


def _random_routes(rng, rows, some):
    tires, periods = (list(dict.fromkeys(row[column] for row in rows["tires"])) for column in ("tire", "period"))
    kinds = {"resale": "reuse", "retread": "reuse", "kiln": "energy", "pyrolysis": "material", "tip": "disposal"}
    for route in ["recycling"] * rng.randint(0, 1) + rng.sample(list(kinds), rng.randint(1, 3)):
        for t in rng.sample(tires, rng.randint(1, len(tires))):
            for p in rng.choice([[None], [None, periods[-1]], periods[-1:]]):
                share = rng.choice([0.2, 0.5, 1] if kinds.get(route) == "reuse" else [0.6, 1, 1])
                rows["routes"].append((route, t, p, kinds.get(route), some(0.6), some(3, -6), share, some(9), some(30)))
        if route != "recycling":
            plant = site(route, "recycling", rng.choice(["w0", "w1", "w2"]), route=route, fixed_cost=some(1500))
            rows["facilities"].append(plant | {"intake_min": some(1.5), "intake_max": rng.uniform(2, 12)})
            if rng.random() < 0.6:
                rows["yields"] += [{"route": route, "tire": t, "material": "m0", "tonnes": 0.009} for t in tires]
                rows["capacities"] += [(route, None, None, 2)] * rng.randint(0, 1)


def _random_investment(rng, rows, some):
    periods = [row["period"] for row in rows["periods"]]
    sites = [row for row in rows["facilities"] if row["role"] != "factory"]
    for row in sites:
        row |= {"running_cost": some(200), "life": rng.choice([None, 2, 8]), "group": rng.choice([None, None, "g"])}
        row["earliest"] = rng.choice([None, None, *periods])
    for row in rows["periods"]:
        row["budget"] = rng.choice([None, None, 2500, 5000])
    sites[-1]["group"] = "g"
    limits = [("g", 0, 1), ("g", 1, 2), ("collection", 1, None), ("recycling", 1, 2), ("hybrid", 0, 1)]
    rows["site_limits"] = list({limit[0]: limit for limit in rng.sample(limits, rng.randint(0, 2))}.values())
    rows["settings"] |= {"discount_rate": some(0.3), "investment": rng.choice(["once", "staged", "staged"])}


def _random_obligations(rng, rows, some):
    for name in range(rng.randint(1, 3)):
        counts = rng.choice(["collected", "material", "reuse+material", "energy", "energy+disposal"])
        for period in rng.choice([[None], [None, "p0"], ["p0"]]):
            least, most = rng.choice([(some(0.7), None), (None, some(0.7)), (0.1, 0.5)])
            base = rng.choice(["arising", "collected", "sold"]), rng.choice([None, None, 4])
            fine = rng.choice([None, 300, 3000, 3000] if least else [None, 300])
            rows["obligations"].append((f"o{name}", period, counts, *base, least, most, fine))


def _random_carbon(rng, rows, some):
    rows["settings"] |= {"freight_co2": some(0.3), "collection_co2": some(0.5), "max_co2": rng.choice([None, 0.2, 3])}
    rows["settings"] |= {"carbon_price": some(300), "carbon_credit": some(100)}


def _random_customers(rng, rows, some):
    for row in rows["tires"]:
        row |= {"pickup_cost": some(1, -2), "pickup_freight": some(0.01)}
    for row in rows["crm_options"]:
        row |= {"running_cost": some(100), "cost": row["cost"] / 5}
    rows["beta_response"] = [(beta, some(0.6)) for beta in rng.sample([4, 10, 40, 200], rng.randint(0, 3))]
    rows["settings"] |= {
        "choose_beta": rng.choice(["yes", "no"]) if rows["beta_response"] else "no",
        "option_effects": rng.choice(["additive", "diminishing"]),
        "max_return_km": rng.choice([None, 200, 400]),
        "half_return_km": rng.choice([None, 40, 300]),
    }


def _random_lanes(rng, rows, some):
    given = {(row["from"], row["to"]) for row in rows["distances"]}
    free = [pair for pair in product(["w0", "w1", "w2", "w3"], repeat=2) if pair not in given]
    rows["distances"] += [(*pair, None, "no") for pair in rng.sample(free, 3)]


def _random_factors(rng, rows, some):
    for row in rows["scenarios"]:
        row |= {column: rng.choice([1, 0.6, 1.3]) for column in TABLES["scenarios"].columns[2:]}


_FEATURES = (
    _random_routes, _random_investment, _random_obligations, _random_carbon, _random_customers, _random_lanes,
    _random_factors,
)  # fmt: skip


def random_mix(seed):
    """A random case with a random mix of what format 2 added. Some seeds have no feasible plan."""
    rng, tables = random.Random(f"mix {seed}"), tables_of(random_case(seed))
    rows = {name: records(tables, name) for name in TABLES} | {"settings": dict(tables["settings"])}

    def some(high, low=0):
        return round(rng.uniform(low, high), 3) if rng.random() < 0.7 else 0

    for row in rows["tires"]:
        row["mass_kg"] = rng.choice([8, 12])
    for add in _FEATURES:
        if rng.random() < 0.7:
            add(rng, rows, some)
    return make(**rows)


def _random_existing_sites(rng, rows, some):
    periods = [row["period"] for row in rows["periods"]]
    for number in range(rng.randint(1, 2)):
        sizes = {"forward_min": some(100), "forward_max": rng.randint(150, 600)}
        rows["facilities"].append(site(f"W{number}", "warehouse", rng.choice(["w0", "w1", "w2"]), **sizes))
    closable = [row for row in rows["facilities"] if row["role"] not in ("factory", "distribution")]
    for row in closable:
        row["running_cost"] = some(600)
        if rng.random() < 0.5:
            row |= {"existing": "yes", "closing_cost": some(900, -900), "fixed_cost": 0, "life": None, "earliest": None}
    needed, needing = rng.sample(closable, 2)
    if needed.get("existing") or not needing.get("existing"):
        earliest = max((row.get("earliest") or periods[0] for row in (needed, needing)), key=periods.index)
        needing |= {"needs": needed["facility"], "earliest": None if needing.get("existing") else earliest}


def _random_logistics(rng, rows, some):
    for row in rows["facilities"]:
        if row["role"] in ("factory", "distribution", "hybrid", "warehouse"):
            row["forward_handling"] = some(5)
        if row["role"] in ("distribution", "hybrid", "collection", "recycling"):
            row["return_handling"] = some(200, -200)
    towns = [row["place"] for row in rows["places"]]
    lanes = rng.sample(list(product(FLOWS, towns, towns)), 25)
    rows["tariffs"] = [(*lane, some(400)) for lane in lanes]


def _random_law(rng, rows, some):
    for row, region in zip(rows["places"], ["north", "north", "south", None], strict=True):
        row["region"] = region
    for row in rows["tires"]:
        row["scheme_fee"] = rng.uniform(1, 3)
    for region in rng.sample(["north", "south", "each"], 2):
        law = {"obligation": "regional", "counts": "collected", "region": region, "at_least": rng.uniform(0.1, 0.6)}
        rows["obligations"].append(law | {"of": rng.choice(["arising", "sold"]), "fine": rng.choice([300, 3000])})
    rows["settings"]["compliance"] = rng.choice(["own", "own", "scheme"])


def random_business(seed, sourcing="split"):
    """`random_mix`, with a random mix of what format 3 added. Some seeds have no feasible plan."""
    rng, tables = random.Random(f"business {seed}"), tables_of(random_mix(seed))
    rows = {name: records(tables, name) for name in TABLES} | {"settings": dict(tables["settings"])}

    def some(high, low=0):
        return round(rng.uniform(low, high), 3) if rng.random() < 0.7 else 0

    for add in (_random_existing_sites, _random_logistics, _random_law):
        if rng.random() < 0.8:
            add(rng, rows, some)
    rows["settings"]["sourcing"] = sourcing
    return make(**rows)


AWKWARD_NAMES = [
    "=1+1",
    "<b>x</b>",
    "${x}",
    "{{x}}",
    "*x*",
    "{% x",
    "</script>",
    "تهران",
    "NA",
    "'=y",
    "%{x}",
    ":smile:",
]


def with_awkward_names(case):
    """A case with markup, formulas and Persian for the names of its towns, sites, tires and scenarios."""
    tables = tables_of(case)
    for table, offset in (
        ("places", 0),
        ("facilities", 0),
        ("tires", 1),
        ("scenarios", 2),
        ("crm_options", 4),
        ("periods", 8),
        ("materials", 10),
    ):
        for old, new in zip(names(tables, table), AWKWARD_NAMES[offset:], strict=False):
            tables = rename(tables, table, old, new)
    return build_case(tables).with_settings(name="<b>x</b>", currency="<i>$</i>")


def first_page(report):
    return report.read_text("utf-8").split('<div id="board">')[1].split("<script>")[0]


def altered(plan, **fields):
    return Plan(plan.case, replace(result_of(plan), **fields))
