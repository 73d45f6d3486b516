"""Which sites open and when, within the budgets and the limits on their number."""

from collections.abc import Iterator
from itertools import pairwise

from pyomo.core import Binary

from ..case.inputs import Inputs
from ..terms import ALL
from .algebra import END, Account, Rows, Subject, Terms, rule, total, weighted
from .parts import Design


def _variables(m: Design, d: Inputs) -> None:
    keys = dict.fromkeys((site, stage) for site, stages in m.stages.items() for stage in stages.values())
    m.add("open", "site period", keys, domain=Binary)


def _openings(m: Design, site: str) -> Iterator[tuple[str, float, object]]:
    """A site opens in a period if it is open then and was not before: the period, a sign and a variable."""
    stages = list(dict.fromkeys(m.stages[site].values()))
    yield from ((period, 1.0, m.open[site, period]) for period in stages)
    yield from ((period, -1.0, m.open[site, before]) for before, period in pairwise(stages))


@rule("site", "period")
def stays_open(m: Design, d: Inputs) -> Rows:
    """Once open, a site stays open."""
    for site, stages in m.stages.items():
        for before, period in pairwise(dict.fromkeys(stages.values())):
            yield (site, period), m.open[site, before] - m.open[site, period] <= 0


@rule("year", kind="waived")
def budget(m: Design, d: Inputs) -> Rows:
    """The sites that open in a period cost no more than its budget."""
    for period, most in d.budgets.items():
        costs = {name: d.facilities[name].fixed_cost for name, stages in m.stages.items() if period in stages.values()}
        if sum(costs.values()) > most:
            # A site that alone is beyond the budget need only be seen to be so.
            beyond = 2 * sum(cost for cost in costs.values() if cost <= most) + 2 * most or 1.0
            spent = weighted(
                (sign * min(cost, beyond), variable)
                for name, cost in costs.items()
                for when, sign, variable in _openings(m, name)
                if when == period
            )
            yield (period,), spent <= most


@rule("group", "year", "side", kind="waived")
def site_limit(m: Design, d: Inputs) -> Rows:
    """The open sites of a role or group are within its limits, as far as they can be open yet."""
    for group, limit in d.site_limits.items():
        factories = sum(name not in m.stages for name in limit.sites)  # they always run
        for period in d.periods:
            members = [m.is_open(name, period) for name in limit.sites if period in m.stages.get(name, ())]
            if (least := min(limit.at_least - factories, len(members))) > 0:
                yield (group, period, "at_least"), -total(members) <= -least
            if limit.at_most is not None and limit.at_most - factories < len(members):
                yield (group, period, "at_most"), total(members) <= limit.at_most - factories


def _opening(m: Design, d: Inputs) -> Terms:
    for site in m.stages:
        for period, sign, variable in _openings(m, site):
            yield ALL, period, -sign * d.facilities[site].fixed_cost, variable


def _residual_value(m: Design, d: Inputs) -> Terms:
    for name in m.stages:
        if life := d.facilities[name].life:
            for period, sign, variable in _openings(m, name):
                left = max(0.0, 1 - (len(d.periods) - d.periods.index(period)) / life)
                yield ALL, END, sign * left * d.facilities[name].fixed_cost, variable


def _running(m: Design, d: Inputs) -> Terms:
    for site, stages in m.stages.items():
        for period in stages:
            yield ALL, period, -d.facilities[site].running_cost, m.is_open(site, period)


DESIGN = Subject(
    _variables,
    (stays_open, budget, site_limit),
    (Account("opening", _opening), Account("residual_value", _residual_value), Account("running", _running)),
)
