"""Rechecks a plan against its case: every constraint, every line of profit and every goal.

It shares no code with the model, on purpose. It starts again from the case and the plan's quantities.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from operator import itemgetter
from statistics import fmean
from typing import Any

from ...case.goals import DIRECTION, TIE_BREAK
from ...errors import AuditError
from ...terms import ALL, PROFIT_LINES, QUANTITIES
from ...words import listing
from ..solved import Solved, inputs_for, result_of, targets_of
from .ledger import Ledger, Postings


class _Audit:
    def __init__(self, plan: Solved) -> None:
        self.plan, self.result, self.d, self.ledger = plan, result_of(plan), inputs_for(plan), Ledger()
        d = self.d
        self.scenarios = tuple(d.probability)
        self.runs = self.scenarios if d.is_adaptive else (ALL,)
        self.is_open = {name: float(name in self.result.open_facilities) for name in d.facilities}
        self.on = [d.options[name] for name in self.result.active_options if name in d.options]
        # Typical amounts of new tires, used tires and tonnes, below a millionth of which a difference is noise.
        made = [row[-1] for row in self.result.quantities["production"]]
        self.new = max(fmean(d.tire_demand.values() or [0]), fmean(made or [0]))
        room = sum(site.return_max for site in d.facilities.values())
        self.used = min(fmean(d.used_tires.values() or [0]), room) + max(t.stockpile for t in d.tire_terms.values())
        self.tonnes = self.used * max(d.yields.values(), default=0)

    def by(self, quantity: str, *columns: str) -> Postings:
        """A quantity, posted by its set of operations and these columns."""
        key = itemgetter(0, *map(QUANTITIES[quantity].index, columns))
        return [(key(row), row[-1]) for row in self.result.quantities[quantity]]

    def in_each_scenario(self, postings: Postings) -> Postings:
        return [((s, *key[1:]), a) for key, a in postings for s in (self.scenarios if key[0] == ALL else key[:1])]

    def next_period(self, postings: Postings) -> Postings:
        following = dict(zip(self.d.periods, self.d.periods[1:], strict=False))
        return [((*key[:-1], following[key[-1]]), amount) for key, amount in postings if key[-1] in following]

    def each_period(self, postings: Postings) -> Postings:
        return [((*key, period), amount) for key, amount in postings for period in self.d.periods]

    def limits(self, limit: Callable[..., float], *sets: Any) -> Postings:
        """A limit for each set of operations, member of `sets` and period."""
        return [(key, limit(*key[1:])) for key in product(self.runs, *sets, self.d.periods)]

    def misplaced(self) -> Iterator[str]:
        """Names that the case lacks, lanes that do not exist, negative amounts and forced decisions overruled."""
        d = self.d
        members = {
            "factory": d.sites("factory"),
            "recycler": d.sites("recycling"),
            "customer": d.customers,
            "source": d.sources,
            "buyer": d.buyers,
            "tire": d.tires,
            "material": d.materials,
            "period": d.periods,
        }
        for quantity, columns in QUANTITIES.items():
            rows = self.result.quantities[quantity]
            is_slack = quantity == "backlog" or quantity.endswith(("surplus", "stretch"))
            members["scenario"] = self.scenarios if is_slack else self.runs
            ships = quantity in ("supply", "delivery")
            members["centre"] = d.sites("distribution", "hybrid", *(() if ships else ("collection",)))
            for position, column in enumerate(columns):
                for name in {row[position] for row in rows}.difference(members[column]):
                    yield f"{quantity} has no {column} '{name}'"
            if not all(0 <= row[-1] < math.inf for row in rows):
                yield f"{quantity} has an amount that is negative or not finite"
        for chosen, statuses, forced in (
            (self.result.open_facilities, {n: d.facilities[n].status for n in d.candidates}, "open"),
            (self.result.active_options, {n: option.status for n, option in d.options.items()}, "on"),
        ):
            yield from (f"'{name}' is not a decision of the case" for name in chosen if name not in statuses)
            for name, status in statuses.items():
                if status != "optional" and (name in chosen) != (status == forced):
                    yield f"'{name}' is not {status}, as the case requires"

    def forward_chain(self) -> None:
        d, by, ledger, site, size = self.d, self.by, self.ledger, self.d.facilities, self.new
        made, stock = by("production", "factory", "tire", "period"), by("stock", "factory", "tire", "period")
        supplied = by("supply", "factory", "tire", "period")
        ledger.equal("factory balance", size, [made, self.next_period(stock)], [supplied, stock])
        cells = list(product(self.scenarios, d.sites("factory"), d.tires))
        capacity = self.each_period(((s, f, t), d.capacity.get((f, t, s), 0)) for s, f, t in cells)
        stretch = self.each_period(by("factory_stretch", "factory", "tire"))
        ledger.at_most("factory capacity", size, [self.in_each_scenario(made)], [capacity, stretch])
        ceiling = self.limits(
            lambda f, t, _: (1 + site[f].stretch) * d.largest_capacity.get((f, t), 0), d.sites("factory"), d.tires
        )
        ledger.at_most("factory ceiling", size, [made], [ceiling])
        lane = ("centre", "tire", "period")
        ledger.equal("forward balance", size, [by("supply", *lane)], [by("delivery", *lane)])
        shipped, running = by("supply", "centre", "period"), self.is_open | dict.fromkeys(d.sites("distribution"), 1)
        most = self.limits(lambda c, _: site[c].forward_max * running[c], d.sites("distribution", "hybrid"))
        ledger.at_most("forward capacity", size, [shipped], [most])
        least = self.limits(lambda c, _: site[c].forward_min * self.is_open[c], d.sites("hybrid"))
        ledger.at_most("forward minimum", size, [least], [shipped])
        cell = ("customer", "tire", "period")
        demand = [((s, *key), amount) for (*key, s), amount in d.tire_demand.items() if s in d.probability]
        owed, delivered = by("backlog", *cell), self.in_each_scenario(by("delivery", *cell))
        ledger.equal("tire demand", size, [owed, delivered], [self.next_period(owed), demand, by("surplus", *cell)])

    def collection(self) -> None:
        d, by, ledger, site, size = self.d, self.by, self.ledger, self.d.facilities, self.used
        returned = by("collection", "source", "tire", "period")
        arising = self.limits(lambda *key: d.used_tires.get(key, 0), d.sources, d.tires)
        ledger.at_most("used-tire supply", size, [returned], [arising])
        if d.settings["satisfaction"] == "collected":
            rate = d.settings["base_return_rate"] + sum(option.influence for option in self.on)
            ledger.at_most("willingness", size, [returned], [[(key, rate * amount) for key, amount in arising]])
        nationwide = self.limits(lambda *key: d.tire_terms[key].used_nationwide, d.tires)
        ledger.at_most("nationwide limit", size, [by("collection", "tire", "period")], [nationwide])
        lane = ("centre", "tire", "period")
        ledger.equal("return balance", size, [by("collection", *lane)], [by("haul", *lane)])
        taken, centres = by("collection", "centre", "period"), d.sites("distribution", "collection", "hybrid")
        most = self.limits(lambda c, _: site[c].return_max * self.is_open[c], centres)
        ledger.at_most("return capacity", size, [taken], [most])
        least = self.limits(lambda c, _: site[c].return_min * self.is_open[c], centres)
        ledger.at_most("return minimum", size, [least], [taken])

    def recycling(self) -> None:
        d, by, ledger, size, plants = self.d, self.by, self.ledger, self.tonnes, self.d.sites("recycling")
        hauled = by("haul", "recycler", "tire", "period")
        ledger.at_most("closed recycler", self.used, [[p for p in hauled if not self.is_open[p[0][1]]]], [])
        stockpile = self.limits(lambda r, *key: d.tire_terms[key].stockpile * self.is_open[r], plants, d.tires)
        recovered = [
            ((run, plant, material, period), d.yields.get((tire, material, d.facilities[plant].route), 0) * amount)
            for (run, plant, tire, period), amount in (*hauled, *stockpile)
            for material in d.materials
        ]
        ledger.equal("recycling", size, [by("sales", "recycler", "material", "period")], [recovered])
        output = by("sales", "recycler", "period")
        cells = product(self.scenarios, plants)
        capacity = self.each_period(((s, r), d.capacity.get((r, None, s), 0) * self.is_open[r]) for s, r in cells)
        stretch = self.each_period(by("recycler_stretch", "recycler"))
        ledger.at_most("recycler capacity", size, [self.in_each_scenario(output)], [capacity, stretch])
        ceiling = self.limits(
            lambda r, _: (1 + d.facilities[r].stretch) * d.largest_capacity.get((r, None), 0) * self.is_open[r], plants
        )
        ledger.at_most("recycler ceiling", size, [output], [ceiling])
        cell = ("buyer", "material", "period")
        demand = [((s, *key), amount) for (*key, s), amount in d.material_demand.items() if s in d.probability]
        sold = self.in_each_scenario(by("sales", *cell))
        ledger.at_most("material demand", size, [sold], [demand, by("material_surplus", *cell)])

    def amounts(self) -> Iterator[tuple[str, str, float]]:
        """Every item of profit, penalty, collection and distance: its kind, its scenario or ALL, and its amount."""
        d, q, settings, km = self.d, self.result.quantities, self.d.settings, cache(self.d.km)
        tires, materials, lost = d.tire_terms, d.material_terms, 1 - settings["surplus_price_share"]
        at = {name: site.place for name, site in d.facilities.items()}
        yield "opening", ALL, -sum(d.facilities[name].fixed_cost for name in self.result.open_facilities)
        yield "crm_options", ALL, -sum(option.cost for option in self.on)
        for s, _, tire, period, n in q["production"]:
            yield "production", s, -n * tires[tire, period].production_cost
        for s, _, tire, period, n in q["stock"]:
            yield "holding", s, -n * tires[tire, period].holding_cost
        for s, factory, centre, tire, period, n in q["supply"]:
            yield "freight", s, -n * km(at[factory], at[centre]) * tires[tire, period].supply_freight
        for s, centre, customer, tire, period, n in q["delivery"]:
            yield "tire_sales", s, n * tires[tire, period].price
            yield "freight", s, -n * km(at[centre], customer) * tires[tire, period].delivery_freight
        for s, source, centre, tire, period, n in q["collection"]:
            yield "collected", s, n
            yield "distance", s, n * km(source, at[centre])
            if d.free_tire_option in self.result.active_options:
                yield "free_tires", s, -n * tires[tire, period].price / settings["beta"]
        for s, centre, plant, tire, period, n in q["haul"]:
            yield "freight", s, -n * km(at[centre], at[plant]) * tires[tire, period].return_freight
        for s, plant, buyer, material, period, n in q["sales"]:
            yield "material_sales", s, n * materials[material, period].price
            yield "recycling", s, -n * materials[material, period].recycling_cost
            yield "freight", s, -n * km(at[plant], buyer) * materials[material, period].freight
        for s, _, tire, period, n in q["backlog"]:
            following = d.periods[min(d.periods.index(period) + 1, len(d.periods) - 1)]
            rise = tires[tire, following].price - tires[tire, period].price
            yield "backorders", s, -n * max(tires[tire, period].backorder_cost, lost * rise)
        for s, _, tire, period, n in q["surplus"]:
            yield "tire_sales", s, -n * lost * tires[tire, period].price
            yield "penalties", s, n * settings["tire_surplus_penalty"]
        for s, _, material, period, n in q["material_surplus"]:
            yield "material_sales", s, -n * lost * materials[material, period].price
            yield "penalties", s, n * settings["material_surplus_penalty"]
        yield from (("penalties", s, n * settings["factory_stretch_penalty"]) for s, *_, n in q["factory_stretch"])
        yield from (("penalties", s, n * settings["recycling_stretch_penalty"]) for s, _, n in q["recycler_stretch"])

    def figures(self) -> None:
        d, plan, result, odds = self.d, self.plan, self.result, self.d.probability
        sums = {
            kind: dict.fromkeys((ALL, *odds), 0.0) for kind in (*PROFIT_LINES, "penalties", "collected", "distance")
        }
        for kind, scenario, amount in self.amounts():
            sums[kind][scenario] += amount
        found = {kind: {s: parts[ALL] + parts[s] for s in odds} for kind, parts in sums.items()}
        mean = {kind: sum(odds[s] * found[kind][s] for s in odds) for kind in found}
        profit = sum(mean[line] for line in PROFIT_LINES)
        deviation = sum(odds[s] * abs(sum(found[line][s] for line in PROFIT_LINES) - profit) for s in odds)
        share = mean["collected"] / d.used_nationwide if d.used_nationwide else 0.0
        values = {
            "profit": profit - d.settings["risk_aversion"] * deviation - mean["penalties"],
            "satisfaction": share if d.settings["satisfaction"] == "collected" else sum(o.influence for o in self.on),
            "distance": mean["distance"],
        }
        turnover = sum(abs(mean[kind]) for kind in (*PROFIT_LINES, "penalties"))
        turnover += self.used * max(terms.price for terms in d.tire_terms.values())
        sizes = {"profit": turnover, "satisfaction": 1.0, "distance": values["distance"] + 100 * self.used}

        def agree(name: str, size: float, claimed: float, recomputed: float, *key: str) -> None:
            self.ledger.equal(name, size / 100, [[(key, claimed)]], [[(key, recomputed)]])

        for s in odds:
            agree("penalties", turnover, result.penalties[s], found["penalties"][s], s)
            for line in PROFIT_LINES:
                agree("profit line", turnover, result.profit_lines[line][s], found[line][s], line, s)
        agree("robust profit", turnover, plan.robust_profit, values["profit"])
        agree("satisfaction", 1, plan.satisfaction, values["satisfaction"])
        agree("return distance", sizes["distance"], plan.return_distance, values["distance"])
        for goal, limit in result.aim.limits:
            shortfall = DIRECTION[goal] * (limit - values[goal])
            self.ledger.at_most(f"limit on {goal}", sizes[goal], [[((), shortfall)]], [])

        # The solver's own objective must match too: this is what catches a model that was scaled wrongly.
        if result.aim.objective == "goals":
            goals = targets_of(plan).items()
            objective = sum(t.score(values[goal]) + TIE_BREAK * t.gap(values[goal]) for goal, t in goals)
            size = sum((sizes[goal] + abs(t.best)) / abs(t.worst - t.best) for goal, t in goals)
        else:
            parts = ((result.aim.objective, 1.0), *result.aim.bonus)
            objective = -sum(DIRECTION[goal] * worth * values[goal] for goal, worth in parts)
            size = sum(worth * sizes[goal] for goal, worth in parts)
        agree("the solver's objective", size * 10, result.objective, objective)


def audit(plan: Solved) -> None:
    """Raises `AuditError` unless the plan is feasible and all its figures follow from its quantities."""
    check = _Audit(plan)
    faults = list(check.misplaced())
    if not faults:
        check.forward_chain()
        check.collection()
        check.recycling()
        check.figures()
        faults = check.ledger.faults()
    if faults:
        raise AuditError(f"The plan failed its audit and is not shown: {listing(faults, 8)}.")
