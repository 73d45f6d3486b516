"""The whole network as one Pyomo model: all that stays the same while sliders move."""

from functools import cache
from statistics import fmean

from pyomo.core import ConcreteModel, Param

from ..case.inputs import Inputs
from ..terms import ALL
from . import crm, cuts, forward, profit, reverse
from .variables import Expression, Sets, add_rows, add_variables, weighted


class Network:
    """Variables, constraints and the expressions of the goals. Statuses, β and risk aversion are not built in."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.sets = inputs, Sets(inputs)
        m = self.model = ConcreteModel()
        m.beta = Param(mutable=True, initialize=inputs.settings["beta"])
        add_variables(m, inputs, self.sets)
        for rule in (*forward.RULES, *reverse.RULES, *crm.RULES, *cuts.RULES):
            add_rows(m, rule.__name__, rule(m, inputs, self.sets))
        self.cut_names = {rule.__name__ for rule in cuts.RULES}
        self.lines = profit.profit_lines(m, inputs)
        self.penalties = profit.penalties(m, inputs)
        self.satisfaction = self._satisfaction()
        self.distance = self._distance()

    def profit_part(self, scenario: str) -> Expression:
        """The profit that only this scenario has or, for ALL, that every scenario has."""
        return sum(line.get(scenario, 0) for line in self.lines.values())

    def expected_profit_less_penalties(self) -> Expression:
        own = (p * (self.profit_part(s) - self.penalties.get(s, 0)) for s, p in self.inputs.probability.items())
        return self.profit_part(ALL) + sum(own)

    def _satisfaction(self) -> Expression:
        """The share collected, or the summed influence of the options (10, 12)."""
        d, odds = self.inputs, self.sets.operations
        if d.settings["satisfaction"] == "options":
            return crm.influence(self.model, d)
        share = 1 / d.used_nationwide if d.used_nationwide else 0
        return weighted((odds[key[0]] * share, taken) for key, taken in self.model.collection.items())

    def _distance(self) -> Expression:
        """The tire-km that customers drive to return tires (11)."""
        d, odds, km = self.inputs, self.sets.operations, cache(self.inputs.km)
        return weighted(
            (odds[o] * km(source, d.facilities[centre].place), taken)
            for (o, source, centre, _, _), taken in self.model.collection.items()
        )

    def units(self) -> dict[str, float]:
        """A small but typical size of each variable. Solving in these makes the case's own units irrelevant."""
        d = self.inputs
        made = sum(d.largest_capacity.get((factory, tire), 0) for factory in self.sets.factories for tire in d.tires)
        ordered = sum(d.tire_demand.values()) / len(d.periods) / len(d.probability)
        returnable = fmean(reverse.collectable(d, *cell) + terms.stockpile for cell, terms in d.tire_terms.items())
        new = (ordered or made) / len(d.tires) / max(len(d.customers), 1) / 10 or 1.0
        used = returnable / max(len(d.sources), 1) / 10 or new
        tonnes = used * max(d.yields.values(), default=1) or used
        return {
            **dict.fromkeys(("production", "stock", "supply", "delivery", "backlog", "surplus"), new),
            **dict.fromkeys(("collection", "haul", "rewarded"), used),
            **dict.fromkeys(("sales", "material_surplus", "recycler_stretch"), tonnes),
            "factory_stretch": new,
        }
