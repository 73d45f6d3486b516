"""Valid inequalities: rows that no real plan breaks, but that half-open sites do.

They tighten the LP relaxation, and so the bounds that prove a plan best. The two on lanes are the "strong" linking
constraints of facility location: one row for each town and site, beside the site's one row of capacity.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from pyomo.core import NonNegativeIntegers

from ...case.inputs import Inputs
from ..algebra import Expression, Key, Rows, Subject, Variable, rule, total, weighted
from ..declarations import Assumption, Role, RuleKind
from ..parts import Design, Operations, periods_by_stage
from .crm import choices, diminishes, largest_influences, options_drive_returns, rate_with
from .forward import always_ships, orders
from .reverse import arising

_NO_OPTION = ""  # in the key of a row that is about the centre alone
# The weights within a cut stay between these, so that its row is well scaled.
_LEAST_DISCOUNT = 0.1
_LARGEST_WEIGHT = 100.0


def _interchangeable_sites(inputs: Inputs) -> dict[str, list[str]]:
    """The sites that can stand in for each other, by their role and route."""
    kinds = defaultdict(list)
    for name in inputs.candidates:
        site = inputs.facilities[name]
        kinds[f"{site.role} {site.route}"].append(name)
    return {kind: sites for kind, sites in kinds.items() if len(sites) > 1}


def _variables(model: Design, inputs: Inputs) -> None:
    model.add("open_count", "kind", _interchangeable_sites(inputs), domain=NonNegativeIntegers, role=Role.COUNT)
    decisions = []
    if options_drive_returns(inputs):
        decisions = [(site, stage) for site, stage in model.open if site in model.lanes.takers]
    model.add("reach", "centre period", decisions)
    model.add("open_and_on", "centre period option", [(*key, option) for key in decisions for option in inputs.options])


@rule("kind", kind=RuleKind.CUT)
def sites_per_kind(model: Design, inputs: Inputs) -> Rows:
    """Counts the open sites, so that the search can settle how many before it settles which."""
    for kind, sites in _interchangeable_sites(inputs).items():
        yield (kind,), model.open_count[kind] == total(model.is_open(site, inputs.periods[-1]) for site in sites)


@rule("centre", "period", "option", "side", kind=RuleKind.CUT)
def centre_reach(model: Design, inputs: Inputs) -> Rows:
    """A centre's reach is the return rate while it is open, and 0 while it is closed.

    That product is bounded option by option: `open_and_on` is what an option adds if both it and the centre run.
    An option never wins more than it would alone, so the sum of those gains holds for diminishing effects too.
    """
    ways, largest = choices(model, inputs), largest_influences(model, inputs)
    base_rate = rate_with(inputs, [])
    highest_rate = rate_with(inputs, list(largest.values()))
    audience = 1 - base_rate if diminishes(inputs) else 1
    for key, reach in model.reach.items():
        is_open = model.open[key]
        gains = {option: model.open_and_on[*key, option] for option in ways}
        yield (*key, _NO_OPTION, "open"), reach - highest_rate * is_open <= 0
        yield (*key, _NO_OPTION, "rate"), reach - base_rate * is_open - total(gains.values()) <= 0
        for option, gain in gains.items():
            won = weighted((audience * min(way.influence, 1), way.variable) for way in ways[option])
            yield (*key, option, "open"), gain - audience * min(largest[option], 1) * is_open <= 0
            yield (*key, option, "on"), gain <= won


def _weights(inputs: Inputs, rates: dict[str, float]) -> dict[Key, float]:
    """By tire and period, about what a km costs, given each tire's freight rate. No weight rises with time.

    A lane's cut sums over tires and periods. Any weights above 0 keep it valid. Without these, a site that is open by
    a tenth could take all of a town's truck tires, which are a tenth of its tires but much more of its freight.
    """
    lowest_rate = min((rate for rate in rates.values() if rate), default=1.0)
    weights = {}
    for tire, rate in rates.items():
        for number, period in enumerate(inputs.periods):
            discount = max((1 + inputs.settings.discount_rate) ** -number, _LEAST_DISCOUNT)
            weights[tire, period] = min(max(rate / lowest_rate, 1), _LARGEST_WEIGHT) * discount
    return weights


@rule("source", "centre", "period", kind=RuleKind.CUT, assumes=Assumption.ALL, tightens="centre")
def collection_lane(model: Operations, inputs: Inputs) -> Rows:
    """A centre collects no larger a share of a source's tires than its reach.

    While it is open this follows from `willingness`, and while it is closed from `return_capacity`.
    """
    first_terms = {tire: inputs.tire_terms[tire, inputs.periods[0]] for tire in inputs.tires}
    rates = {tire: terms.pickup_freight for tire, terms in first_terms.items()}
    if not any(rates.values()):
        rates = {tire: terms.return_freight for tire, terms in first_terms.items()}
    weight = _weights(inputs, rates)

    tires, collection = arising(model, inputs), model.collection
    reach = model.design.reach if options_drive_returns(inputs) else model.design.open
    spans = {centre: periods_by_stage(model.stages[centre]) for centre in model.lanes.takers}
    for (source, centre), effort in model.lanes.effort.items():
        for stage, periods in spans[centre].items():
            cells = [cell for cell in product(inputs.tires, periods) if (source, *cell) in tires]
            if cells:
                collected = weighted((weight[cell], collection[source, centre, *cell]) for cell in cells)
                in_town = sum(weight[cell] * tires[source, *cell] for cell in cells)
                yield (source, centre, stage), collected <= weighted([(in_town / effort, reach[centre, stage])])


class DeliveryCut:
    """Over periods in a row, a lane carries at most its customer's orders × a binary, plus surplus and old backlog.

    With the binary at 1, that is the weighted sum of the customer's `tire_demand` rows: the backlogs in between drop
    out, since no weight rises with time. With the binary at 0, other rules leave the lane empty.
    """

    def __init__(self, model: Operations, inputs: Inputs) -> None:
        self._model, self._inputs = model, inputs
        rates = {tire: inputs.tire_terms[tire, inputs.periods[0]].delivery_freight for tire in inputs.tires}
        self._weight = _weights(inputs, rates)
        self._sides: dict[Key, tuple[float, list[tuple[float, Variable]]]] = {}

    def _orders_and_slack(self, customer: str, periods: Sequence[str]) -> tuple[float, list[tuple[float, Variable]]]:
        """Any scenario gives a valid row. The one with the most orders has the least surplus to loosen it."""
        model, inputs, weight = self._model, self._inputs, self._weight
        cells = list(product(inputs.tires, periods))

        def ordered_in(scenario: str) -> float:
            return sum(weight[cell] * orders(model, inputs, scenario, customer, *cell) for cell in cells)

        scenario = max(model.scenarios, key=ordered_in)
        slack = [(weight[cell], model.surplus[scenario, customer, *cell]) for cell in cells]
        if before := model.previous.get(periods[0]):
            for tire in inputs.tires:
                slack.append((weight[tire, periods[0]], model.backlog[scenario, customer, tire, before]))
        return ordered_in(scenario), slack

    def row(self, centre: str, customer: str, periods: Sequence[str], binary: Variable) -> Expression:
        if (customer, *periods) not in self._sides:
            self._sides[customer, *periods] = self._orders_and_slack(customer, periods)
        ordered, slack = self._sides[customer, *periods]
        delivery, cells = self._model.delivery, product(self._inputs.tires, periods)
        delivered = weighted((self._weight[cell], delivery[centre, customer, *cell]) for cell in cells)
        return delivered <= weighted([(ordered, binary), *slack])


@rule("centre", "customer", "period", kind=RuleKind.CUT, assumes=Assumption.ALL, tightens="centre")
def delivery_lane(model: Operations, inputs: Inputs) -> Rows:
    """A warehouse or hybrid delivers a customer's orders only while it is open."""
    cut = DeliveryCut(model, inputs)
    can_close = [centre for centre in model.lanes.shippers if not always_ships(inputs, centre)]
    spans = {centre: periods_by_stage(model.stages[centre]) for centre in can_close}
    for centre, customer in model.lanes.delivery:
        for stage, periods in spans.get(centre, {}).items():
            yield (centre, customer, stage), cut.row(centre, customer, periods, model.design.open[centre, stage])


DESIGN = Subject(variables=_variables, rules=(sites_per_kind, centre_reach), keeps=Assumption.ALL)
OPERATIONS = Subject(rules=(collection_lane, delivery_lane), keeps=Assumption.ALL)
