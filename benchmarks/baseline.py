"""The model as an analyst would write it: a plain Pyomo transcription, rebuilt for each solve, on default HiGHS.

It is the baseline of the benchmarks and the second opinion of the tests, so it shares no code with the engine: it takes
a case's tables as DataFrames and works out defaults, overrides and distances for itself.

Indices are single letters, as on paper: s scenario, o set of operations, t period, k tire, g material, f factory,
c centre, r recycler, j customer (or any site), u source of used tires, b buyer and a option.
"""

import json
import math
import sys
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory

from tiresc import Case, load_case

SCORE_SCALE = 1e6  # without it, and with the gap equation divided by the range, HiGHS returns wrong plans
FLOW_OF_RATE = {
    "supply_freight": "supply",
    "delivery_freight": "delivery",
    "pickup_freight": "collection",
    "return_freight": "haul",
    "freight": "sales",
}


def _rows(case: Case, table: str) -> list[dict[str, Any]]:
    """Without their blank cells."""
    rows = case.table(table).to_dict("records")
    return [{str(column): cell for column, cell in row.items() if not pd.isna(cell)} for row in rows]


def _cells(case: Case, table: str, *keys: str) -> dict[Any, dict[str, Any]]:
    """The row that holds for each full key. The more specific rows come later, and so override."""
    every = {"period": list(case.table("periods")["period"]), "scenario": list(case.table("scenarios")["scenario"])}
    cells = {}
    for row in sorted(_rows(case, table), key=lambda row: sum(key in row for key in keys)):
        for cell in product(*([row[key]] if key in row else every.get(key, [None]) for key in keys)):
            cells[cell] = row
    return cells


class Transcription:
    """`profit`, `satisfaction` and `distance` are the three goals of the model `m`."""

    def __init__(self, case: Case) -> None:
        self.case, self.setting = case, case.settings
        self.periods = list(case.table("periods")["period"])
        odds = {row["scenario"]: row["probability"] for row in _rows(case, "scenarios")}
        self.odds = {scenario: p / sum(odds.values()) for scenario, p in odds.items()}
        self.run = {s: s if self.setting["operations"] == "adaptive" else "all" for s in odds}
        self.runs = list(dict.fromkeys(self.run.values()))
        self.site = {row["facility"]: row for row in _rows(case, "facilities")}
        self.option = {row["option"]: row for row in _rows(case, "crm_options")}
        self.place = {row["place"]: row for row in _rows(case, "places")}
        self.scenario = {row["scenario"]: row for row in _rows(case, "scenarios")}
        self.road = {(row["from"], row["to"]): row for row in _rows(case, "distances")}
        self.tariff = {(row["flow"], row["from"], row["to"]): row["per_tonne"] for row in _rows(case, "tariffs")}
        self.at = {name: row["place"] for name, row in self.site.items()}
        self.discount = [(1 + self.setting["discount_rate"]) ** -i for i in range(len(self.periods) + 1)]
        self.tire = _cells(case, "tires", "tire", "period")
        self.material = _cells(case, "materials", "material", "period")
        self.capacity = {
            k: r["capacity"] for k, r in _cells(case, "capacities", "facility", "tire", "scenario").items()
        }
        self.yields = {
            (row.get("route", "recycling"), row["tire"], row["material"]): row["tonnes"]
            for row in _rows(case, "yields")
        }
        self.route = _cells(case, "routes", "route", "tire", "period")
        self.route |= {("recycling", *key): {} for key in self.tire if ("recycling", *key) not in self.route}
        self.mass = {key: row.get("mass_kg", 0) / 1000 for key, row in self.tire.items()}
        self.demand, self.wanted, self.used = (
            {key: row["quantity"] for key, row in _cells(case, table, "place", *keys).items()}
            for table, keys in (
                ("tire_demand", ("tire", "period", "scenario")),
                ("material_demand", ("material", "period", "scenario")),
                ("used_tires", ("tire", "period")),
            )
        )
        self.tires, self.materials, self.customers, self.buyers, self.sources = (
            list(dict.fromkeys(key[0] for key in cells))
            for cells in (self.tire, self.material, self.demand, self.wanted, self.used)
        )
        self.factories, self.plants = self._with_role("factory"), self._with_role("recycling")
        self.works = {r: self.site[r].get("route", "recycling") for r in self.plants}
        self.shippers = self._with_role("distribution", "hybrid", "warehouse")
        self.takers = self._with_role("distribution", "hybrid", "collection")
        self.nationwide = {
            (k, t): row.get("used_nationwide", sum(self.used.get((u, k, t), 0) for u in self.sources))
            for (k, t), row in self.tire.items()
        }
        self.m = pyo.ConcreteModel()
        self._variables()
        self._investment()
        self._options()
        if self.setting["sourcing"] == "single":
            self._zones()
        for run, period in product(self.runs, self.periods):
            self._forward(run, period)
            self._collection(run, period)
            self._treatment(run, period)
        for scenario, period in product(self.odds, self.periods):
            self._slack(scenario, period)
        self._obligations()
        self._carbon()
        self._goals()

    def _with_role(self, *roles: str) -> list[str]:
        return [name for name, row in self.site.items() if row["role"] in roles]

    def factor(self, s: str, kind: str) -> float:
        return self.scenario[s].get(f"{kind}_factor", 1)

    def km(self, a: str, b: str) -> float:
        for pair in ((a, b), (b, a)):
            if "km" in self.road.get(pair, ()):
                return self.road[pair]["km"]
        if a == b:
            return self.setting["local_km"]
        x1, y1, x2, y2 = (math.radians(self.place[p][c]) for p in (a, b) for c in ("latitude", "longitude"))
        angle = math.acos(min(1, math.sin(x1) * math.sin(x2) + math.cos(x1) * math.cos(x2) * math.cos(y1 - y2)))
        return 6371.0088 * angle * self.setting["road_factor"]

    def add(self, relation: Any) -> None:
        if relation is not True:
            self.m.rows.add(self.m.zero >= 1 if relation is False else relation)

    def _variables(self) -> None:
        m, runs, tires, periods, scenarios = self.m, self.runs, self.tires, self.periods, list(self.odds)
        m.rows = pyo.ConstraintList()
        m.zero = pyo.Var(bounds=(0, 0))
        for name, sets in {
            "production": (runs, self.factories, tires, periods),
            "stock": (runs, self.factories, tires, periods),
            "supply": (runs, self.factories, self.shippers, tires, periods),
            "delivery": (runs, self.shippers, self.customers, tires, periods),
            "collection": (runs, self.sources, self.takers, tires, periods),
            "haul": (runs, self.takers, self.plants, tires, periods),
            "sales": (runs, self.plants, self.buyers, self.materials, periods),
            "backlog": (scenarios, self.customers, tires, periods),
            "surplus": (scenarios, self.customers, tires, periods),
            "extra": (scenarios, self.buyers, self.materials, periods),
            "factory_stretch": (scenarios, self.factories, tires),
            "plant_stretch": (scenarios, self.plants),
            "deviation": (scenarios,),
        }.items():
            m.add_component(name, pyo.Var(*sets, domain=pyo.NonNegativeReals))
        for flow in (m.supply, m.delivery, m.collection, m.haul, m.sales):
            for key in flow:
                a, b = self._ends(flow, key)
                if (self.road.get((a, b)) or self.road.get((b, a), {})).get("lane") == "no":
                    flow[key].setub(0)
        farthest = min(self.setting["max_return_km"] or math.inf, 7 * (self.setting["half_return_km"] or math.inf))
        for key in m.collection:
            if self.km(*self._ends(m.collection, key)) > farthest:
                m.collection[key].setub(0)
        for o, c, r, k, t in m.haul:
            if (self.works[r], k, t) not in self.route:
                m.haul[o, c, r, k, t].setub(0)

    def _ends(self, flow: Any, key: tuple[str, ...]) -> tuple[str, str]:
        """The towns that a flow runs between."""
        start = key[1] if flow is self.m.collection else self.at[key[1]]
        return start, key[2] if flow is self.m.delivery or flow is self.m.sales else self.at[key[2]]

    def _investment(self) -> None:
        m, add, periods = self.m, self.add, self.periods
        can_close = self._with_role("warehouse", "hybrid", "collection", "recycling")
        self.existing = [j for j in can_close if self.site[j].get("existing") == "yes"]
        sites = [j for j in self.site if j not in self.factories and j not in self.existing]
        first = {j: periods.index(row.get("earliest", periods[0])) for j, row in self.site.items()}
        first |= dict.fromkeys(self.existing, 0)
        choices = len(periods) if self.setting["investment"] == "staged" else 1
        m.opens = pyo.Var([(j, t) for j in sites for t in periods[first[j] :][:choices]], domain=pyo.Binary)
        self.open: dict[tuple[str, str], Any] = dict.fromkeys(product(self.factories, periods), 1)
        for j, (i, t) in product(sites, enumerate(periods)):
            self.open[j, t] = sum(m.opens[j, start] for start in periods[: i + 1] if (j, start) in m.opens)
        for j in sites:
            status = self.site[j].get("status", "optional")
            add(self.open[j, periods[-1]] <= int(status != "closed"))
            if status == "open":
                add(m.opens[j, periods[first[j]]] == 1)
        self._closing(periods[:choices])
        for (j, row), t in product(self.site.items(), periods):
            if "needs" in row:
                add(self.open[j, t] <= self.open[row["needs"], t])
        for row in _rows(self.case, "periods"):
            if "budget" in row:
                spent = sum(self.site[j].get("fixed_cost", 0) * m.opens[j, t] for j, t in m.opens if t == row["period"])
                add(spent <= row["budget"])
        for row, (i, t) in product(_rows(self.case, "site_limits"), enumerate(periods)):
            members = [j for j, site in self.site.items() if row["group"] in (site["role"], site.get("group"))]
            count = sum(self.open[j, t] for j in members)
            add(count >= min(row.get("at_least", 0), sum(first[j] <= i for j in members)))
            add(count <= row.get("at_most", len(members)))

    def _closing(self, chances: list[str]) -> None:
        m = self.m
        m.closes = pyo.Var(self.existing, chances, domain=pyo.Binary)
        for j in self.existing:
            for i, t in enumerate(self.periods):
                self.open[j, t] = 1 - sum(m.closes[j, start] for start in chances[: i + 1])
            status = self.site[j].get("status", "optional")
            self.add(self.open[j, self.periods[-1]] >= int(status == "open"))
            if status == "closed":
                self.add(m.closes[j, chances[0]] == 1)

    def _zones(self) -> None:
        """Every town has exactly one centre for each flow. That centre may be closed, or send it nothing."""
        m, add = self.m, self.add
        m.delivers = pyo.Var(self.shippers, self.customers, self.periods, domain=pyo.Binary)
        m.collects = pyo.Var(self.takers, self.sources, self.periods, domain=pyo.Binary)
        for zone, centres, towns in (
            (m.delivers, self.shippers, self.customers),
            (m.collects, self.takers, self.sources),
        ):
            for town, t in product(towns if centres else (), self.periods):
                add(sum(zone[c, town, t] for c in centres) == 1)
            for before, t in pairwise(self.periods):
                changes = sum(event[j, when] for event in (m.opens, m.closes) for j, when in event if when == t)
                for c, town in product(centres, towns):
                    add(zone[c, town, t] - zone[c, town, before] <= changes)
        for o, (c, j, t) in product(self.runs, m.delivers):
            delivered = sum(m.delivery[o, c, j, k, t] for k in self.tires)
            add(delivered <= self.site[c]["forward_max"] * m.delivers[c, j, t])
        for o, (c, u, t) in product(self.runs, m.collects):
            collected = sum(m.collection[o, u, c, k, t] for k in self.tires)
            add(collected <= self.site[c].get("return_max", 0) * m.collects[c, u, t])

    def _options(self) -> None:
        """`effects` pairs each influence with its binary, and `rate` is the most that customers return."""
        m, add, setting = self.m, self.add, self.setting
        m.on = pyo.Var(list(self.option), domain=pyo.Binary)
        response = sorted((row["beta"], row["influence"]) for row in _rows(self.case, "beta_response"))
        offers = [a for a, row in self.option.items() if row.get("free_tire") == "yes"]
        if not offers:
            self.betas = []
        elif setting["choose_beta"] == "yes":
            self.betas = [beta for beta, _ in response]
        else:
            self.betas = [setting["beta"]]
        m.offer = pyo.Var(self.betas, domain=pyo.Binary)
        m.free = pyo.Var(self.runs, self.tires, self.periods, self.betas, domain=pyo.NonNegativeReals)
        self.effects = [(row["influence"], m.on[a]) for a, row in self.option.items() if a not in offers]
        for a, row in self.option.items():
            if row.get("status", "optional") != "optional":
                add(m.on[a] == int(row["status"] == "on"))
        for a in offers:
            add(m.on[a] == sum(m.offer.values()))
            for beta in self.betas:
                influence = self.option[a]["influence"]
                if response:
                    betas, influences = zip(*response, strict=True)
                    influence = float(np.interp(beta, betas, influences)) * min(1, betas[-1] / beta)
                self.effects.append((influence, m.offer[beta]))

        if setting["satisfaction"] == "options":
            self.rate = 1
        elif setting["option_effects"] == "additive":
            self.rate = setting["base_return_rate"] + sum(influence * on for influence, on in self.effects)
        else:
            m.holding_out = pyo.Var(range(len(self.effects)))
            left = 1 - setting["base_return_rate"]
            for n, (influence, on) in enumerate(self.effects):
                add(m.holding_out[n] >= left * (1 - influence))
                add(m.holding_out[n] >= left - on)
                left = m.holding_out[n]
            self.rate = 1 - left

    def _before(self, variable: Any, *key: str) -> Any:
        position = self.periods.index(key[-1])
        return variable[(*key[:-1], self.periods[position - 1])] if position else 0

    def _ceiling(self, name: str, tire: str | None) -> float:
        largest = max(self.capacity.get((name, tire, s), 0) for s in self.odds)
        return (1 + self.site[name].get("stretch", 0)) * largest

    def _forward(self, o: str, t: str) -> None:
        m, add = self.m, self.add
        for f, k in product(self.factories, self.tires):
            supplied = sum(m.supply[o, f, c, k, t] for c in self.shippers)
            add(m.production[o, f, k, t] + self._before(m.stock, o, f, k, t) == supplied + m.stock[o, f, k, t])
            add(m.production[o, f, k, t] <= self._ceiling(f, k))
        for c in self.shippers:
            for k in self.tires:
                delivered = sum(m.delivery[o, c, j, k, t] for j in self.customers)
                add(sum(m.supply[o, f, c, k, t] for f in self.factories) == delivered)
            supplied = sum(m.supply[o, f, c, k, t] for f in self.factories for k in self.tires)
            running = 1 if self.site[c]["role"] == "distribution" else self.open[c, t]
            add(supplied <= self.site[c]["forward_max"] * running)
            add(supplied >= self.site[c].get("forward_min", 0) * running)

    def _collection(self, o: str, t: str) -> None:
        m, add, half = self.m, self.add, self.setting["half_return_km"]
        factor = min(self.factor(s, "used_tires") for s in self.odds if self.run[s] == o)
        for k in self.tires:
            for u in self.sources:
                km = {c: self.km(u, self.at[c]) for c in self.takers}
                asked = sum(m.collection[o, u, c, k, t] * (2 ** min(km[c] / half, 7) if half else 1) for c in km)
                add(asked <= self.used.get((u, k, t), 0) * factor)
                add(asked <= self.used.get((u, k, t), 0) * factor * self.rate)
            collected = sum(m.collection[o, u, c, k, t] for u in self.sources for c in self.takers)
            add(collected <= self.nationwide[k, t] * factor)
            for beta in self.betas:
                add(m.free[o, k, t, beta] >= collected - self.nationwide[k, t] * factor * (1 - m.offer[beta]))
            for c in self.takers:
                hauled = sum(m.haul[o, c, r, k, t] for r in self.plants)
                add(sum(m.collection[o, u, c, k, t] for u in self.sources) == hauled)
            for r in self.plants:
                add(sum(m.haul[o, c, r, k, t] for c in self.takers) <= self.nationwide[k, t] * factor * self.open[r, t])
        for c in self.takers:
            taken = sum(m.collection[o, u, c, k, t] for u in self.sources for k in self.tires)
            add(taken <= self.site[c].get("return_max", 0) * self.open[c, t])
            add(taken >= self.site[c].get("return_min", 0) * self.open[c, t])

    def _has_output_limit(self, r: str) -> bool:
        return "intake_max" not in self.site[r] or any((r, None, s) in self.capacity for s in self.odds)

    def _treatment(self, o: str, t: str) -> None:
        m, add = self.m, self.add
        for r in self.plants:
            hauled = {k: sum(m.haul[o, c, r, k, t] for c in self.takers) for k in self.tires}
            tonnes = sum(self.mass[k, t] * hauled[k] for k in self.tires)
            if "intake_max" in self.site[r]:
                add(tonnes <= self.site[r]["intake_max"] * self.open[r, t])
            if "intake_min" in self.site[r]:
                add(tonnes >= self.site[r]["intake_min"] * self.open[r, t])
            has_stockpile = self.works[r] == "recycling" and "needs" not in self.site[r]
            stocked = self.open[r, t] if has_stockpile else 0
            for g in self.materials:
                recovered = sum(
                    self.yields.get((self.works[r], k, g), 0)
                    * (hauled[k] + self.tire[k, t].get("stockpile", 0) * stocked)
                    for k in self.tires
                )
                add(sum(m.sales[o, r, b, g, t] for b in self.buyers) == recovered)
            if self._has_output_limit(r):
                output = sum(m.sales[o, r, b, g, t] for b in self.buyers for g in self.materials)
                add(output <= self._ceiling(r, None) * self.open[r, t])
        for c, k in product(self.takers, self.tires):
            shares = {route: row.get("max_share", 1) for (route, *key), row in self.route.items() if key == [k, t]}
            reuse = [route for route in shares if self.route[route, k, t].get("counts_as") == "reuse"]
            for routes in (*([route] for route in shares), reuse):
                if (share := max((shares[route] for route in routes), default=1)) < 1:
                    sent = sum(m.haul[o, c, r, k, t] for r in self.plants if self.works[r] in routes)
                    add(sent <= share * sum(m.collection[o, u, c, k, t] for u in self.sources))

    def _slack(self, s: str, t: str) -> None:
        m, add, o = self.m, self.add, self.run[s]
        for f, k in product(self.factories, self.tires):
            add(m.production[o, f, k, t] <= self.capacity.get((f, k, s), 0) + m.factory_stretch[s, f, k])
        for j, k in product(self.customers, self.tires):
            due = self._before(m.backlog, s, j, k, t) + self.demand.get((j, k, t, s), 0) * self.factor(s, "tire_demand")
            delivered = sum(m.delivery[o, c, j, k, t] for c in self.shippers)
            add(m.backlog[s, j, k, t] - m.surplus[s, j, k, t] == due - delivered)
        for r in filter(self._has_output_limit, self.plants):
            output = sum(m.sales[o, r, b, g, t] for b in self.buyers for g in self.materials)
            add(output <= self.capacity.get((r, None, s), 0) * self.open[r, t] + m.plant_stretch[s, r])
        for b, g in product(self.buyers, self.materials):
            wanted = self.wanted.get((b, g, t, s), 0) * self.factor(s, "material_demand")
            add(sum(m.sales[o, r, b, g, t] for r in self.plants) <= wanted + m.extra[s, b, g, t])

    def _hauls(self, o: str, t: str) -> list[tuple[str, dict[str, Any], Any]]:
        """Each haul that a route takes: its tire, the route's row and the variable."""
        return [
            (k, self.route[self.works[r], k, t], self.m.haul[o, c, r, k, t])
            for c, r, k in product(self.takers, self.plants, self.tires)
            if (self.works[r], k, t) in self.route
        ]

    def _tonnes(self, what: str, s: str, t: str, region: list[str] | None) -> Any:
        """What an obligation counts, or is a share of, in the towns of a region or in the whole case."""
        m, o = self.m, self.run[s]
        customers = [j for j in self.customers if region is None or j in region]
        sources = [u for u in self.sources if region is None or u in region]
        if what == "arising" and region is not None:
            used = (self.mass[k, t] * self.used.get((u, k, t), 0) for u in sources for k in self.tires)
            return self.factor(s, "used_tires") * sum(used)
        if what == "arising":
            return self.factor(s, "used_tires") * sum(self.mass[k, t] * self.nationwide[k, t] for k in self.tires)
        if what == "sold":
            ordered = (self.mass[k, t] * self.demand.get((j, k, t, s), 0) for j in customers for k in self.tires)
            return self.factor(s, "tire_demand") * sum(ordered)
        if what == "collected":
            cells = product(sources, self.takers, self.tires)
            return sum(self.mass[k, t] * m.collection[o, u, c, k, t] for u, c, k in cells)
        counted = 0
        for k, route, haul in self._hauls(o, t):
            fuel = route.get("fuel_share", 0)
            share = (1 - fuel) * (route.get("counts_as", "material") == what) + fuel * (what == "energy")
            counted += share * self.mass[k, t] * haul
        return counted

    def _regions(self, name: str | None) -> list[list[str] | None]:
        """The towns of each region that an obligation holds in."""
        if name is None:
            return [None]
        regions: dict[Any, list[str]] = {}
        for town, row in self.place.items():
            regions.setdefault(row.get("region", ("a region of its own", town)), []).append(town)
        return [towns for region, towns in regions.items() if name in ("each", region)]

    def _obligations(self) -> None:
        m, rules = self.m, _cells(self.case, "obligations", "obligation", "period", "region")
        m.missed = pyo.VarList(domain=pyo.NonNegativeReals)
        self.fines: dict[tuple[str, str], Any] = dict.fromkeys(product(self.odds, self.periods), 0)
        if self.setting["compliance"] == "scheme":
            return
        duties = [(t, region, row) for (_, t, name), row in rules.items() for region in self._regions(name)]
        for (t, region, row), s in product(duties, self.odds):
            counted = sum(self._tonnes(part.strip(), s, t, region) for part in row["counts"].split("+"))
            base = row["tonnes"] if "tonnes" in row else self._tonnes(row.get("of", "arising"), s, t, region)
            short, over = (m.missed.add(), m.missed.add()) if "fine" in row else (0, 0)
            self.fines[s, t] += row.get("fine", 0) * (short + over)
            if "at_least" in row:
                self.add(row["at_least"] * base - short <= counted)
            if "at_most" in row:
                self.add(counted <= row["at_most"] * base + over)

    def _carbon(self) -> None:
        """Tonnes, by set of operations and period."""
        m, setting = self.m, self.setting
        kg: dict[tuple[str, str], list[Any]] = {key: [] for key in product(self.runs, self.periods)}
        for flow in (m.supply, m.delivery, m.collection, m.haul, m.sales):
            rate = setting["collection_co2" if flow is m.collection else "freight_co2"]
            for key in flow if rate else ():
                tonnes = 1 if flow is m.sales else self.mass[key[-2:]]
                kg[key[0], key[-1]].append(rate * tonnes * self.km(*self._ends(flow, key)) * flow[key])
        self.emitted, self.avoided = {}, {}
        for key, transport in kg.items():
            hauls = self._hauls(*key)
            self.emitted[key] = (sum(transport) + sum(route.get("co2", 0) * haul for _, route, haul in hauls)) / 1000
            self.avoided[key] = sum(route.get("co2_avoided", 0) * haul for _, route, haul in hauls) / 1000
        self.net_co2 = sum(
            p * (self.emitted[self.run[s], t] - self.avoided[self.run[s], t])
            for (s, p), t in product(self.odds.items(), self.periods)
        )
        if setting["max_co2"] is not None:
            self.add(self.net_co2 <= setting["max_co2"])

    def _cash(self, s: str, t: str) -> Any:
        m, o, at, lost = self.m, self.run[s], self.at, 1 - self.setting["surplus_price_share"]
        following = self.periods[min(self.periods.index(t) + 1, len(self.periods) - 1)]

        def freight(row: dict[str, Any], column: str, start: str, end: str) -> float:
            if (FLOW_OF_RATE[column], start, end) in self.tariff:
                tonnes = row["mass_kg"] / 1000 if "tire" in row else 1
                return self.tariff[FLOW_OF_RATE[column], start, end] * tonnes * self.factor(s, "freight")
            return row[column] * self.factor(s, "freight") * self.km(start, end) if column in row else 0

        parts = [-self.site[j].get("fixed_cost", 0) * m.opens[j, start] for j, start in m.opens if start == t]
        parts += [-self.site[j].get("closing_cost", 0) * m.closes[j, start] for j, start in m.closes if start == t]
        parts += [-row.get("running_cost", 0) * self.open[j, t] for j, row in self.site.items()]
        for a, row in self.option.items():
            parts.append(-(row.get("cost", 0) * (t == self.periods[0]) + row.get("running_cost", 0)) * m.on[a])
        for k in self.tires:
            row = self.tire[k, t]
            price, later = (self.tire[k, when]["price"] * self.factor(s, "tire_price") for when in (t, following))
            late = max(row.get("backorder_cost", 0), lost * (later - price))
            parts += [-price / beta * m.free[o, k, t, beta] for beta in self.betas]
            for f in self.factories:
                parts.append(-row["production_cost"] * m.production[o, f, k, t])
                parts.append(-row.get("holding_cost", 0) * m.stock[o, f, k, t])
                for c in self.shippers:
                    parts.append(-freight(row, "supply_freight", at[f], at[c]) * m.supply[o, f, c, k, t])
            for j in self.customers:
                parts.append(-lost * price * m.surplus[s, j, k, t] - late * m.backlog[s, j, k, t])
                for c in self.shippers:
                    parts.append((price - freight(row, "delivery_freight", at[c], j)) * m.delivery[o, c, j, k, t])
            for u, c in product(self.sources, self.takers):
                if cost := row.get("pickup_cost", 0) + freight(row, "pickup_freight", u, at[c]):
                    parts.append(-cost * m.collection[o, u, c, k, t])
            for c, r in product(self.takers, self.plants):
                parts.append(-freight(row, "return_freight", at[c], at[r]) * m.haul[o, c, r, k, t])
        parts += [-route["cost"] * haul for _, route, haul in self._hauls(o, t) if "cost" in route]
        for g, b in product(self.materials, self.buyers):
            row = self.material[g, t]
            price = row["price"] * self.factor(s, "material_price")
            parts.append(-lost * price * m.extra[s, b, g, t])
            for r in self.plants:
                margin = price - row.get("recycling_cost", 0) - freight(row, "freight", at[r], b)
                parts.append(margin * m.sales[o, r, b, g, t])
        carbon = self.setting["carbon_price"] * self.emitted[o, t] - self.setting["carbon_credit"] * self.avoided[o, t]
        return pyo.quicksum(parts) - self.fines[s, t] - carbon - self._handling(o, t) - self._fees(s, t)

    def _handling(self, o: str, t: str) -> Any:
        m, parts = self.m, []
        for (name, row), k in product(self.site.items(), self.tires):
            if per_tire := row.get("forward_handling"):
                if name in self.factories:
                    parts.append(per_tire * m.production[o, name, k, t])
                else:
                    parts += [per_tire * m.delivery[o, name, j, k, t] for j in self.customers]
            if per_tire := row.get("return_handling", 0) * self.mass[k, t]:
                if name in self.plants:
                    parts += [per_tire * m.haul[o, c, name, k, t] for c in self.takers]
                else:
                    parts += [per_tire * m.collection[o, u, name, k, t] for u in self.sources]
        return pyo.quicksum(parts)

    def _fees(self, s: str, t: str) -> float:
        if self.setting["compliance"] != "scheme":
            return 0
        cells = product(self.customers, self.tires)
        fees = sum(self.tire[k, t].get("scheme_fee", 0) * self.demand.get((j, k, t, s), 0) for j, k in cells)
        return self.factor(s, "tire_demand") * fees

    def _profit(self, s: str) -> Any:
        left = sum(max(0, -self.site[j].get("closing_cost", 0)) * self.open[j, self.periods[-1]] for j in self.existing)
        for j, start in self.m.opens:
            if life := self.site[j].get("life"):
                used = len(self.periods) - self.periods.index(start)
                left += self.site[j].get("fixed_cost", 0) * max(0, 1 - used / life) * self.m.opens[j, start]
        return sum(self.discount[i] * self._cash(s, t) for i, t in enumerate(self.periods)) + self.discount[-1] * left

    def _goals(self) -> None:
        m, odds = self.m, self.odds
        m.scenario_profit = pyo.Var(list(odds))
        mean = sum(p * m.scenario_profit[s] for s, p in odds.items())
        for s in odds:
            self.add(m.scenario_profit[s] == self._profit(s))
            self.add(m.deviation[s] >= m.scenario_profit[s] - mean)
            self.add(m.deviation[s] >= mean - m.scenario_profit[s])
        penalties = sum(
            odds[key[0]] * self.setting[f"{name}_penalty"] * slack[key]
            for name, slack in (
                ("tire_surplus", m.surplus),
                ("material_surplus", m.extra),
                ("factory_stretch", m.factory_stretch),
                ("recycling_stretch", m.plant_stretch),
            )
            for key in slack
        )
        self.profit = (
            mean - self.setting["risk_aversion"] * sum(p * m.deviation[s] for s, p in odds.items()) - penalties
        )
        weight = {o: sum(p for s, p in odds.items() if self.run[s] == o) for o in self.runs}
        self.distance = sum(
            weight[o] * self.km(u, self.site[c]["place"]) * m.collection[o, u, c, k, t]
            for o, u, c, k, t in m.collection
        )
        # Satisfaction is `satisfaction` ÷ `per`, kept apart because the quotient has coefficients that HiGHS drops.
        self.satisfaction, self.per = sum(influence * on for influence, on in self.effects), 1.0
        if self.setting["satisfaction"] == "collected":
            self.satisfaction = sum(weight[key[0]] * m.collection[key] for key in m.collection)
            self.per = (
                sum(self.nationwide.values()) * sum(p * self.factor(s, "used_tires") for s, p in odds.items()) or 1.0
            )

    def goal_score(self) -> tuple[Any, Any]:
        """The score and its tie-break. The case needs its levels typed, and well apart."""
        m, goals = self.m, _rows(self.case, "goals")
        m.e = pyo.Var(range(3), bounds=(0, 1))
        m.short, m.ahead = pyo.Var(range(3), bounds=(0, None)), pyo.Var(range(3), bounds=(0, None))
        values = {
            "profit": (self.profit, 1),
            "satisfaction": (self.satisfaction, self.per),
            "distance": (self.distance, 1),
        }
        weights, score, gaps = sum(goal["weight"] for goal in goals), 0, 0
        for i, goal in enumerate(goals):
            (value, per), gap = values[goal["goal"]], m.e[i] + m.short[i] - m.ahead[i]
            self.add(value - per * goal["best"] == per * (goal["worst"] - goal["best"]) * gap)
            omega, rho = goal["weight"] / weights, goal.get("aspiration_weight", goal["weight"]) / weights
            reward = min(omega, rho) if goal["beyond_best"] == "reward" else 0
            score, gaps = score + rho * m.e[i] + omega * m.short[i] - reward * m.ahead[i], gaps + gap
        return score, 1e-4 * gaps

    def minimise(self, objective: Any, **limits: float) -> bool:
        """Loads the best solution found, if there is one."""
        self.m.del_component("objective")
        self.m.objective = pyo.Objective(expr=objective)
        found = SolverFactory("highs").solve(
            self.m, load_solutions=False, raise_exception_on_nonoptimal_result=False, **limits
        )
        if found.incumbent_objective is not None:
            found.solution_loader.load_vars()
        return found.incumbent_objective is not None


def solve(case: Case, objective: str = "goals", gap: float = 1e-7, time_limit: float = 600) -> float | None:
    """The goal score or the best robust profit; None with no plan."""
    model = Transcription(case)
    if objective == "profit":
        return pyo.value(model.profit) if model.minimise(-model.profit, rel_gap=gap, time_limit=time_limit) else None
    score, tie_break = model.goal_score()
    found = model.minimise(
        SCORE_SCALE * (score + tie_break), rel_gap=0, abs_gap=SCORE_SCALE * gap, time_limit=time_limit
    )
    return pyo.value(score) if found else None


if __name__ == "__main__":
    source, gap, time_limit = sys.argv[1:]
    print(json.dumps({"goal_score": solve(load_case(source), gap=float(gap), time_limit=float(time_limit))}))
