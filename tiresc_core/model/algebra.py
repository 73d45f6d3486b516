"""What a subject of the model is made of: quantities, rules and accounts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Var
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ..case.inputs import Inputs

Expression = Any
Key = tuple[Any, ...]
Rows = Iterator[tuple[Key, Any]]  # the key and the relation of each row of a rule
# A scenario (or ALL), a period (or END), an amount per unit, and the variable. With no variable, the amount is certain.
Terms = Iterator[tuple[str, str | None, float, Any]]
END = None  # in place of a period: the end of the horizon


def total(variables: Iterable[Any]) -> Expression:
    return LinearExpression(list(variables))


def weighted(terms: Iterable[tuple[float, Any]]) -> Expression:
    """Σ coefficient × variable. Several times faster than Pyomo's operators on long sums."""
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]])


class Rule(NamedTuple):
    name: str
    axes: tuple[str, ...]
    rows: Callable[..., Rows]
    kind: str  # firm; waived, for one that a lenient solve drops; or cut, for one that no whole design breaks


def rule(*axes: str, kind: str = "firm") -> Callable[[Callable[..., Rows]], Rule]:
    """Names what each part of a row's key is."""
    return lambda rows: Rule(rows.__name__, axes, rows, kind)


class Account(NamedTuple):
    """A line of profit, the penalties, a goal or a sum of CO₂. Several can post to one name.

    `factor` multiplies all its terms in a scenario. It is read at each solve, so what it reads needs no new model.
    """

    name: str
    terms: Callable[..., Terms]
    factor: Callable[[Inputs, str], float] = lambda d, scenario: 1.0


def scenario_factor(kind: str) -> Callable[[Inputs, str], float]:
    return lambda d, scenario: getattr(d.factors[scenario], kind)


@dataclass(frozen=True)
class Subject:
    """One module's share of the design, or of each set of operations."""

    variables: Callable[..., None] = lambda m, d: None
    rules: tuple[Rule, ...] = ()
    accounts: tuple[Account, ...] = ()


class _Groups(dict[Key, list[Any]]):
    def __missing__(self, key: Key) -> list[Any]:
        return []


class Part:
    """A Pyomo model that knows the axes and the unit of its variables. They are its attributes."""

    def __init__(self) -> None:
        self.model = ConcreteModel()
        self.axes: dict[str, tuple[str, ...]] = {}
        self.units: dict[str, str | None] = {}  # new or used tires, tonnes of material, or the mass of used tires
        self.certain: dict[str, dict[Key, float]] = {}  # what every plan has of a quantity, on top of its variable
        self._grouped: dict[tuple[str, ...], dict[Key, list[Any]]] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self.model, name)

    def add(
        self, name: str, axes: str, keys: Iterable[Any], unit: str | None = None, domain: Any = NonNegativeReals
    ) -> None:
        self.model.add_component(name, Var(list(keys), domain=domain))
        self.axes[name], self.units[name] = tuple(axes.split()), unit

    def by(self, name: str, *axes: str) -> dict[Key, list[Any]]:
        """The variables of a quantity, by two or more of its axes. A key that has none gives an empty list."""
        if (name, *axes) not in self._grouped:
            pick, groups = itemgetter(*map(self.axes[name].index, axes)), _Groups()
            for key, variable in self.model.component(name).items():
                groups.setdefault(pick(key), []).append(variable)
            self._grouped[name, *axes] = groups
        return self._grouped[name, *axes]

    def add_rows(self, rule: Rule, d: Inputs) -> dict[Key, Any]:
        """Adds a rule's rows, and returns them by key."""
        relations = dict(rule.rows(self, d))
        if not relations:
            return {}
        rows = Constraint(range(len(relations)), rule=dict(enumerate(relations.values())))
        self.model.add_component(f"{rule.name}_rule", rows)
        return dict(zip(relations, rows.values(), strict=True))
