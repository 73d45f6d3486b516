"""The model as an analyst would write it: a plain Pyomo transcription, rebuilt for each solve, on default HiGHS.

It is the baseline of the benchmarks and the second opinion of the tests, so it shares no code with the engine: it takes
a case's tables as DataFrames and works out defaults, overrides and distances for itself.
"""

import json
import math
import sys
from itertools import product
from typing import Any

import pandas as pd
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory

from tiresc import Case, load_case

SCORE_SCALE = 1e6  # without it, and with the gap equation divided by the range, HiGHS returns wrong plans


def _rows(case: Case, table: str) -> list[dict[str, Any]]:
    return [{k: v for k, v in row.items() if not pd.isna(v)} for row in case.table(table).to_dict("records")]


def _cells(case: Case, table: str, *keys: str) -> dict[Any, dict[str, Any]]:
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
        self.given_km = {(row["from"], row["to"]): row["km"] for row in _rows(case, "distances")}
        self.tire = _cells(case, "tires", "tire", "period")
        self.material = _cells(case, "materials", "material", "period")
        self.capacity = {
            k: r["capacity"] for k, r in _cells(case, "capacities", "facility", "tire", "scenario").items()
        }
        self.yields = {(row["tire"], row["material"]): row["tonnes"] for row in _rows(case, "yields")}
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
        self.shippers = self._with_role("distribution", "hybrid")
        self.takers = self._with_role("distribution", "hybrid", "collection")
        self.nationwide = {
            (k, t): row.get("used_nationwide", sum(self.used.get((u, k, t), 0) for u in self.sources))
            for (k, t), row in self.tire.items()
        }
        self.m = pyo.ConcreteModel()
        self._variables()
        for run, period in product(self.runs, self.periods):
            self._forward(run, period)
            self._reverse(run, period)
        for scenario, period in product(self.odds, self.periods):
            self._slack(scenario, period)
        self._goals()

    def _with_role(self, *roles: str) -> list[str]:
        return [name for name, row in self.site.items() if row["role"] in roles]

    def km(self, a: str, b: str) -> float:
        for pair in ((a, b), (b, a)):
            if pair in self.given_km:
                return self.given_km[pair]
        if a == b:
            return self.setting["local_km"]
        x1, y1, x2, y2 = (math.radians(self.place[p][c]) for p in (a, b) for c in ("latitude", "longitude"))
        angle = math.acos(min(1, math.sin(x1) * math.sin(x2) + math.cos(x1) * math.cos(x2) * math.cos(y1 - y2)))
        return 6371.0088 * angle * self.setting["road_factor"]

    def add(self, relation: Any) -> None:
        if relation is not True:
            self.m.rows.add(relation)

    def _variables(self) -> None:
        m, runs, tires, periods, scenarios = self.m, self.runs, self.tires, self.periods, list(self.odds)
        m.rows = pyo.ConstraintList()
        m.open = pyo.Var(self.takers + self.plants, domain=pyo.Binary)
        m.on = pyo.Var(list(self.option), domain=pyo.Binary)
        for binary, rows in ((m.open, self.site), (m.on, self.option)):
            for name in binary:
                if (status := rows[name].get("status", "optional")) != "optional":
                    self.add(binary[name] == int(status in ("open", "on")))
        for name, sets in {
            "production": (runs, self.factories, tires, periods),
            "stock": (runs, self.factories, tires, periods),
            "supply": (runs, self.factories, self.shippers, tires, periods),
            "delivery": (runs, self.shippers, self.customers, tires, periods),
            "collection": (runs, self.sources, self.takers, tires, periods),
            "haul": (runs, self.takers, self.plants, tires, periods),
            "sales": (runs, self.plants, self.buyers, self.materials, periods),
            "free": (runs, tires, periods),
            "backlog": (scenarios, self.customers, tires, periods),
            "surplus": (scenarios, self.customers, tires, periods),
            "extra": (scenarios, self.buyers, self.materials, periods),
            "factory_stretch": (scenarios, self.factories, tires),
            "plant_stretch": (scenarios, self.plants),
            "deviation": (scenarios,),
        }.items():
            m.add_component(name, pyo.Var(*sets, domain=pyo.NonNegativeReals))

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
            running = m.open[c] if self.site[c]["role"] == "hybrid" else 1
            add(supplied <= self.site[c]["forward_max"] * running)
            add(supplied >= self.site[c].get("forward_min", 0) * running)

    def _reverse(self, o: str, t: str) -> None:
        m, add = self.m, self.add
        rate = self.setting["base_return_rate"] + sum(row["influence"] * m.on[a] for a, row in self.option.items())
        for k in self.tires:
            for u in self.sources:
                returned = sum(m.collection[o, u, c, k, t] for c in self.takers)
                add(returned <= self.used.get((u, k, t), 0))
                if self.setting["satisfaction"] == "collected":
                    add(returned <= self.used.get((u, k, t), 0) * rate)
            collected = sum(m.collection[o, u, c, k, t] for u in self.sources for c in self.takers)
            add(collected <= self.nationwide[k, t])
            for a, row in self.option.items():
                if row.get("free_tire") == "yes":
                    add(m.free[o, k, t] >= collected - self.nationwide[k, t] * (1 - m.on[a]))
            for c in self.takers:
                hauled = sum(m.haul[o, c, r, k, t] for r in self.plants)
                add(sum(m.collection[o, u, c, k, t] for u in self.sources) == hauled)
            for r in self.plants:
                add(sum(m.haul[o, c, r, k, t] for c in self.takers) <= self.nationwide[k, t] * m.open[r])
        for c in self.takers:
            taken = sum(m.collection[o, u, c, k, t] for u in self.sources for k in self.tires)
            add(taken <= self.site[c].get("return_max", 0) * m.open[c])
            add(taken >= self.site[c].get("return_min", 0) * m.open[c])
        for r in self.plants:
            intake = {
                k: sum(m.haul[o, c, r, k, t] for c in self.takers) + self.tire[k, t].get("stockpile", 0) * m.open[r]
                for k in self.tires
            }
            for g in self.materials:
                recovered = sum(self.yields.get((k, g), 0) * intake[k] for k in self.tires)
                add(sum(m.sales[o, r, b, g, t] for b in self.buyers) == recovered)
            output = sum(m.sales[o, r, b, g, t] for b in self.buyers for g in self.materials)
            add(output <= self._ceiling(r, None) * m.open[r])

    def _slack(self, s: str, t: str) -> None:
        m, add, o = self.m, self.add, self.run[s]
        for f, k in product(self.factories, self.tires):
            add(m.production[o, f, k, t] <= self.capacity.get((f, k, s), 0) + m.factory_stretch[s, f, k])
        for j, k in product(self.customers, self.tires):
            due = self._before(m.backlog, s, j, k, t) + self.demand.get((j, k, t, s), 0)
            delivered = sum(m.delivery[o, c, j, k, t] for c in self.shippers)
            add(m.backlog[s, j, k, t] - m.surplus[s, j, k, t] == due - delivered)
        for r in self.plants:
            output = sum(m.sales[o, r, b, g, t] for b in self.buyers for g in self.materials)
            add(output <= self.capacity.get((r, None, s), 0) * m.open[r] + m.plant_stretch[s, r])
        for b, g in product(self.buyers, self.materials):
            add(
                sum(m.sales[o, r, b, g, t] for r in self.plants)
                <= self.wanted.get((b, g, t, s), 0) + m.extra[s, b, g, t]
            )

    def _profit(self, s: str) -> Any:
        m, o, lost = self.m, self.run[s], 1 - self.setting["surplus_price_share"]
        at = {name: row["place"] for name, row in self.site.items()}
        parts = [-self.site[name].get("fixed_cost", 0) * m.open[name] for name in m.open]
        parts += [-row.get("cost", 0) * m.on[a] for a, row in self.option.items()]
        for (k, t), row in self.tire.items():
            price, following = row["price"], self.periods[min(self.periods.index(t) + 1, len(self.periods) - 1)]
            late = max(row.get("backorder_cost", 0), lost * (self.tire[k, following]["price"] - price))
            parts.append(-price / self.setting["beta"] * m.free[o, k, t])
            for f in self.factories:
                parts.append(-row["production_cost"] * m.production[o, f, k, t])
                parts.append(-row.get("holding_cost", 0) * m.stock[o, f, k, t])
                rate = row.get("supply_freight", 0)
                parts += [-rate * self.km(at[f], at[c]) * m.supply[o, f, c, k, t] for c in self.shippers]
            for j in self.customers:
                parts.append(-lost * price * m.surplus[s, j, k, t] - late * m.backlog[s, j, k, t])
                rate = row.get("delivery_freight", 0)
                parts += [(price - rate * self.km(at[c], j)) * m.delivery[o, c, j, k, t] for c in self.shippers]
            for c, r in product(self.takers, self.plants):
                parts.append(-row.get("return_freight", 0) * self.km(at[c], at[r]) * m.haul[o, c, r, k, t])
        for ((g, t), row), b in product(self.material.items(), self.buyers):
            parts.append(-lost * row["price"] * m.extra[s, b, g, t])
            for r in self.plants:
                margin = row["price"] - row.get("recycling_cost", 0) - row.get("freight", 0) * self.km(at[r], b)
                parts.append(margin * m.sales[o, r, b, g, t])
        return pyo.quicksum(parts)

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
        self.satisfaction, self.per = sum(row["influence"] * m.on[a] for a, row in self.option.items()), 1.0
        if self.setting["satisfaction"] == "collected":
            self.satisfaction = sum(weight[key[0]] * m.collection[key] for key in m.collection)
            self.per = sum(self.nationwide.values()) or 1.0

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
