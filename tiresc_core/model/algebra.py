"""What a subject of the model is made of: quantities, rules and accounts."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from pyomo.core import ConcreteModel, Constraint, NonNegativeReals, Var
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ..case.inputs import Inputs
from .declarations import Assumption, Role, RuleKind

Expression = Any
Variable = Any
Key = tuple[Any, ...]


def total(variables: Iterable[Variable]) -> Expression:
    return LinearExpression(list(variables))


def weighted(terms: Iterable[tuple[float, Variable]]) -> Expression:
    """Σ coefficient × variable. Several times faster than Pyomo's operators on long sums."""
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]])


class Cause(Enum):
    """What stands behind the limit in a row. A case with no plan is explained from these."""

    SITE_CAPACITY = auto()
    FACTORY_CAPACITY = auto()
    USED_TIRES = auto()
    ROUTE_SHARE = auto()


class Limit(NamedTuple):
    amount: float
    cause: Cause


def tightest(*limits: Limit) -> Limit:
    """The least of several limits. A rule yields its cause with the row, so nobody has to guess later which one won."""
    return min(limits, key=attrgetter("amount"))


# The key and the relation of each row of a rule, and the cause of its limit where that could be one of several.
Rows = Iterator[tuple[Key, Any] | tuple[Key, Any, Cause]]


class Rule(NamedTuple):
    """A family of constraints, with one name in the code, the docs and a written model."""

    name: str
    axes: tuple[str, ...]  # what each part of a row's key is
    rows: Callable[..., Rows]
    kind: RuleKind = RuleKind.FIRM
    assumes: Assumption = Assumption.NONE  # the rule is left out unless every subject keeps this true
    tightens: str | None = None  # for a cut: the axis that names the site whose `open` it tightens
    never_merged: tuple[str, ...] = ()  # axes along which a sum of its rows would mean nothing
    excess: str | None = None  # a quantity, with the same keys, that only measures by how much each row is missed


def rule(*axes: str, **declared: Any) -> Callable[[Callable[..., Rows]], Rule]:
    """Makes a `Rule` of a function that yields its rows. `declared` takes the other fields of `Rule`."""
    return lambda rows: Rule(rows.__name__, axes, rows, **declared)


# A scenario (or ALL), a period (or END), an amount per unit, and the variable. With no variable, the amount is certain.
Terms = Iterator[tuple[str, str | None, float, Variable]]
END = None  # in place of a period: the end of the horizon


def _no_factor(inputs: Inputs, scenario: str) -> float:
    return 1.0


class Account(NamedTuple):
    """A line of profit, the penalties, a goal or a sum of CO₂. Several can post to one name.

    `factor` multiplies all its terms in a scenario. It is read at each solve, so what it reads needs no new model.
    """

    name: str
    terms: Callable[..., Terms]
    factor: Callable[[Inputs, str], float] = _no_factor


def scenario_factor(kind: str) -> Callable[[Inputs, str], float]:
    return lambda inputs, scenario: getattr(inputs.factors[scenario], kind)


def _no_variables(model: Any, inputs: Inputs) -> None:
    pass


@dataclass(frozen=True)
class Subject:
    """One module's share of the design, or of each set of operations."""

    variables: Callable[..., None] = _no_variables
    rules: tuple[Rule, ...] = ()
    accounts: tuple[Account, ...] = ()
    keeps: Assumption = Assumption.NONE
    replaces: tuple[str, ...] = ()  # the balances of other subjects that its own rules take over


class _Groups(dict[Key, list[Variable]]):
    """Unlike a `defaultdict`, it does not grow when it is asked for a key that it lacks."""

    def __missing__(self, key: Key) -> list[Variable]:
        return []


class Part:
    """A Pyomo model that knows the axes, the unit and the role of its quantities. They are its attributes."""

    def __init__(self, assumptions: Assumption) -> None:
        self.model = ConcreteModel()
        self.assumptions = assumptions
        self.axes: dict[str, tuple[str, ...]] = {}
        self.units: dict[str, str | None] = {}  # new or used tires, tonnes of material, or the mass of used tires
        self.roles: dict[str, Role] = {}
        self.certain: dict[str, dict[Key, float]] = {}  # what every plan has of a quantity, on top of its variable
        self.causes: dict[str, dict[Key, Cause]] = defaultdict(dict)  # by rule and row
        self._groups: dict[tuple[str, ...], dict[Key, list[Variable]]] = {}

    def __getattr__(self, name: str) -> Any:
        return getattr(self.model, name)

    def add(
        self,
        name: str,
        axes: str,
        keys: Iterable[Any],
        unit: str | None = None,
        domain: Any = NonNegativeReals,
        role: Role = Role.PLAIN,
    ) -> None:
        """Declares a quantity, with a variable for each key. `axes` names the parts of a key, between spaces."""
        self.model.add_component(name, Var(list(keys), domain=domain))
        self.axes[name] = tuple(axes.split())
        self.units[name] = unit
        self.roles[name] = role

    def by(self, name: str, *axes: str) -> dict[Key, list[Variable]]:
        """The variables of a quantity, grouped by two or more of its axes. A key that has none gives an empty list."""
        if (name, *axes) not in self._groups:
            group_of = itemgetter(*(self.axes[name].index(axis) for axis in axes))
            groups = _Groups()
            for key, variable in self.model.component(name).items():
                groups.setdefault(group_of(key), []).append(variable)
            self._groups[name, *axes] = groups
        return self._groups[name, *axes]

    def add_rows(self, rule: Rule, inputs: Inputs) -> dict[Key, Any]:
        """Adds a rule's rows, and returns them by key."""
        relations = {}
        for key, relation, *cause in rule.rows(self, inputs):
            relations[key] = relation
            if cause:
                self.causes[rule.name][key] = cause[0]
        if not relations:
            return {}
        rows = Constraint(range(len(relations)), rule=dict(enumerate(relations.values())))
        self.model.add_component(f"{rule.name}_rule", rows)
        return dict(zip(relations, rows.values(), strict=True))
