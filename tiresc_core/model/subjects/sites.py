"""Which sites are open and when: new ones open once, existing ones close once, within budgets and limits."""

from collections.abc import Iterator
from itertools import pairwise

from pyomo.core import Binary

from ...case.inputs import Inputs
from ...terms import ALL
from ..algebra import END, Account, Rows, Subject, Terms, Variable, rule, total, weighted
from ..declarations import Assumption, Axis, Role, RuleKind
from ..parts import Design, periods_by_stage


def _stages(model: Design, site: str) -> list[str]:
    """The periods in which a site can open or close."""
    return list(periods_by_stage(model.stages[site]))


def new_sites(inputs: Inputs) -> list[str]:
    return [site for site in inputs.candidates if not inputs.facilities[site].existing]


def _variables(model: Design, inputs: Inputs) -> None:
    decisions = [(site, stage) for site in inputs.candidates for stage in _stages(model, site)]
    model.add("open", "site period", decisions, domain=Binary, role=Role.SITE)
    # A variable of its own, so that a huge closing cost is a cost to avoid and not a huge gain for staying.
    closings = [(site, stage) for site, stage in decisions if inputs.facilities[site].existing]
    model.add("closes", "site period", closings)


def opening_terms(model: Design, site: str) -> Iterator[tuple[str, float, Variable]]:
    """A new site opens in a period if it is open then and was not before. Yields the period, a sign and a variable."""
    stages = _stages(model, site)
    for period in stages:
        yield period, 1.0, model.open[site, period]
    for before, period in pairwise(stages):
        yield period, -1.0, model.open[site, before]


@rule("site", "period")
def stays_open(model: Design, inputs: Inputs) -> Rows:
    """Once open, a new site stays open."""
    for site in new_sites(inputs):
        for before, period in pairwise(_stages(model, site)):
            yield (site, period), model.open[site, before] - model.open[site, period] <= 0


@rule("site", "period", never_merged=(Axis.PERIOD,))
def stays_closed(model: Design, inputs: Inputs) -> Rows:
    """An existing site starts open. `closes` is the fall in `open`, and is never negative, so it never opens again."""
    was_open: dict[str, Variable] = {}
    for (site, period), closes in model.closes.items():
        is_open = model.open[site, period]
        yield (site, period), is_open + closes == was_open.get(site, 1)
        was_open[site] = is_open


@rule("site", "period", kind=RuleKind.WAIVABLE)
def needs(model: Design, inputs: Inputs) -> Rows:
    """A site is open only while the site that it needs is."""
    for site in inputs.candidates:
        needed = inputs.facilities[site].needs
        if needed:
            # The needed site has no stage that this one lacks, from this one's earliest period on.
            for period in _stages(model, site):
                yield (site, period), model.open[site, period] - model.is_open(needed, period) <= 0


@rule("period", kind=RuleKind.WAIVABLE, never_merged=(Axis.PERIOD,))
def budget(model: Design, inputs: Inputs) -> Rows:
    """The sites that open in a period cost no more than its budget."""
    for period, most in inputs.budgets.items():
        can_open = [site for site in new_sites(inputs) if period in _stages(model, site)]
        costs = {site: inputs.facilities[site].fixed_cost for site in can_open}
        if sum(costs.values()) <= most:
            continue
        # A site that alone is beyond the budget need only be seen to be so: its cost may be a huge number for "never".
        affordable = sum(cost for cost in costs.values() if cost <= most)
        out_of_reach = 2 * (affordable + most) or 1.0
        spent = []
        for site, cost in costs.items():
            for when, sign, is_open in opening_terms(model, site):
                if when == period:
                    spent.append((sign * min(cost, out_of_reach), is_open))
        yield (period,), weighted(spent) <= most


@rule("group", "period", "side", kind=RuleKind.WAIVABLE, never_merged=(Axis.PERIOD,))
def site_limit(model: Design, inputs: Inputs) -> Rows:
    """The open sites of a role or group are within its limits, as far as they can be open yet."""
    for group, limit in inputs.site_limits.items():
        candidates = [site for site in limit.sites if site in model.stages]
        factories = len(limit.sites) - len(candidates)  # they always run
        for period in inputs.periods:
            members = [model.is_open(site, period) for site in candidates if period in model.stages[site]]
            least = min(limit.at_least - factories, len(members))
            if least > 0:
                yield (group, period, "at_least"), -total(members) <= -least
            if limit.at_most is not None and limit.at_most - factories < len(members):
                yield (group, period, "at_most"), total(members) <= limit.at_most - factories


def _opening(model: Design, inputs: Inputs) -> Terms:
    for site in new_sites(inputs):
        for period, sign, is_open in opening_terms(model, site):
            yield ALL, period, -sign * inputs.facilities[site].fixed_cost, is_open


def _closing(model: Design, inputs: Inputs) -> Terms:
    for (site, period), closes in model.closes.items():
        yield ALL, period, -inputs.facilities[site].closing_cost, closes


def _residual_value(model: Design, inputs: Inputs) -> Terms:
    """What is left of a new site's cost by straight-line depreciation, and what a kept site could still be sold for."""
    for name in inputs.candidates:
        site = inputs.facilities[name]
        if site.existing:
            sale_price = max(0.0, -site.closing_cost)
            yield ALL, END, sale_price, model.is_open(name, inputs.periods[-1])
        elif site.life:
            for period, sign, is_open in opening_terms(model, name):
                periods_open = len(inputs.periods) - inputs.periods.index(period)
                share_left = max(0.0, 1 - periods_open / site.life)
                yield ALL, END, sign * share_left * site.fixed_cost, is_open


def _running(model: Design, inputs: Inputs) -> Terms:
    for site, periods in model.stages.items():
        for period in periods:
            yield ALL, period, -inputs.facilities[site].running_cost, model.is_open(site, period)


DESIGN = Subject(
    variables=_variables,
    rules=(stays_open, stays_closed, needs, budget, site_limit),
    accounts=(
        Account("opening", _opening),
        Account("closing", _closing),
        Account("residual_value", _residual_value),
        Account("running", _running),
    ),
    keeps=Assumption.ALL,
)
