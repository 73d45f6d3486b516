"""The decisions of the model, and the sets that they range over."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from pyomo.core import Binary, Constraint, NonNegativeIntegers, NonNegativeReals, Var
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ..case.catalogue import ROLES
from ..case.inputs import Inputs
from ..terms import ALL

Model = Any
Expression = Any
Rows = Iterator[tuple[tuple[Any, ...], Any]]  # a rule yields the index and the relation of each of its rows


class Sets:
    def __init__(self, inputs: Inputs) -> None:
        self.periods, self.tires, self.materials = inputs.periods, inputs.tires, inputs.materials
        self.customers, self.sources, self.buyers = inputs.customers, inputs.sources, inputs.buyers
        self.scenarios = tuple(inputs.probability)
        self.factories = inputs.sites("factory")
        self.hybrids = inputs.sites("hybrid")
        self.shippers = inputs.sites("distribution", "hybrid")
        self.takers = inputs.sites("distribution", "collection", "hybrid")
        self.recyclers = inputs.sites("recycling")
        self.previous = dict(zip(self.periods[1:], self.periods, strict=False))
        # Each set of operations with its probability, and the set that each scenario runs.
        self.operations = inputs.probability if inputs.is_adaptive else {ALL: 1.0}
        self.runs = {scenario: scenario if inputs.is_adaptive else ALL for scenario in self.scenarios}


def quantity(*sets: Iterable[Any]) -> Var:
    return Var(list(product(*sets)), domain=NonNegativeReals)


def total(variables: Iterable[Any]) -> Expression:
    return LinearExpression(list(variables))


def weighted(terms: Iterable[tuple[float, Any]]) -> Expression:
    """Σ coefficient × variable. Several times faster than Pyomo's operators on long sums."""
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]])


def add_rows(block: Model, name: str, rows: Rows) -> None:
    relations = dict(rows)
    block.add_component(name, Constraint(list(relations), rule=relations) if relations else Constraint([]))


def add_variables(m: Model, inputs: Inputs, s: Sets) -> None:
    m.open = Var(inputs.candidates, domain=Binary)
    m.on = Var(list(inputs.options), domain=Binary)
    m.open_count = Var(ROLES[1:], domain=NonNegativeIntegers)  # see cuts.py

    m.production = quantity(s.operations, s.factories, s.tires, s.periods)
    m.stock = quantity(s.operations, s.factories, s.tires, s.periods)
    m.supply = quantity(s.operations, s.factories, s.shippers, s.tires, s.periods)
    m.delivery = quantity(s.operations, s.shippers, s.customers, s.tires, s.periods)
    m.collection = quantity(s.operations, s.sources, s.takers, s.tires, s.periods)
    m.haul = quantity(s.operations, s.takers, s.recyclers, s.tires, s.periods)
    m.sales = quantity(s.operations, s.recyclers, s.buyers, s.materials, s.periods)
    m.rewarded = quantity(s.operations, s.tires, s.periods)  # the returns that earn free tires

    m.backlog = quantity(s.scenarios, s.customers, s.tires, s.periods)
    m.surplus = quantity(s.scenarios, s.customers, s.tires, s.periods)
    m.material_surplus = quantity(s.scenarios, s.buyers, s.materials, s.periods)
    m.factory_stretch = quantity(s.scenarios, s.factories, s.tires)
    m.recycler_stretch = quantity(s.scenarios, s.recyclers)

    m.return_rate = Var(domain=NonNegativeReals)
    m.reach = quantity(s.takers)  # see cuts.py
    m.open_and_on = quantity(s.takers, inputs.options)
