"""Rows that no real plan breaks, but that half-open sites do. They tighten the bounds that prove a plan best."""

from collections import defaultdict
from itertools import product

from pyomo.core import NonNegativeIntegers

from ..case.inputs import Inputs
from .algebra import Rows, Subject, rule, total, weighted
from .crm import choices, diminishes, options_drive_returns, rate_with, strongest
from .forward import orders
from .parts import Design, Operations
from .reverse import arising


def _kinds(d: Inputs) -> dict[str, list[str]]:
    """The sites that can stand in for each other."""
    kinds = defaultdict(list)
    for name in d.candidates:
        site = d.facilities[name]
        kinds[f"{site.role} {site.route}"].append(name)
    return {kind: sites for kind, sites in kinds.items() if len(sites) > 1}


def _spans(m: Design | Operations, site: str) -> dict[str, list[str]]:
    """The periods that each decision on a site holds for."""
    spans = defaultdict(list)
    for period, stage in m.stages[site].items():
        spans[stage].append(period)
    return spans


def _variables(m: Design, d: Inputs) -> None:
    m.add("open_count", "kind", _kinds(d), domain=NonNegativeIntegers)
    stages = [(centre, stage) for centre in m.lanes.takers for stage in _spans(m, centre) if options_drive_returns(d)]
    m.add("reach", "centre period", stages)
    m.add("open_and_on", "centre period option", ((*key, option) for key in stages for option in d.options))


@rule("kind", kind="cut")
def sites_per_kind(m: Design, d: Inputs) -> Rows:
    """Counts the open sites, so that the search can settle how many before it settles which."""
    for kind, sites in _kinds(d).items():
        yield (kind,), m.open_count[kind] == total(m.is_open(name, d.periods[-1]) for name in sites)


@rule("centre", "period", "option", "side", kind="cut")
def centre_reach(m: Design, d: Inputs) -> Rows:
    """A centre's reach is the return rate while it is open, and 0 while it is closed.

    An option never wins more than it would alone, so the sum of those gains holds for diminishing effects too.
    """
    base, highest, ways = rate_with(d, []), rate_with(d, strongest(m, d)), choices(m, d)
    share = 1 - base if diminishes(d) else 1
    for key, reach in m.reach.items():
        gains = [m.open_and_on[*key, option] for option in ways]
        yield (*key, "", "open"), reach - highest * m.open[key] <= 0
        yield (*key, "", "rate"), reach - base * m.open[key] - total(gains) <= 0
        for (option, options), most, gain in zip(ways.items(), strongest(m, d), gains, strict=True):
            yield (*key, option, "open"), gain - share * min(most, 1) * m.open[key] <= 0
            yield (*key, option, "on"), gain <= weighted((share * min(o.influence, 1), o.variable) for o in options)


@rule("source", "centre", "period", kind="cut")
def collection_lane(m: Operations, d: Inputs) -> Rows:
    """A centre collects no larger a share of a source's tires than its reach."""
    quantity, lanes = arising(m, d), m.by("collection", "source", "centre", "period")
    reach = m.design.reach if options_drive_returns(d) else m.design.open
    spans = {centre: _spans(m, centre) for centre in m.lanes.takers}
    for (source, centre), effort in m.lanes.effort.items():
        for stage, periods in spans[centre].items():
            if taken := [lane for period in periods for lane in lanes[source, centre, period]]:
                there = sum(quantity.get((source, tire, period), 0) for tire in d.tires for period in periods)
                yield (source, centre, stage), total(taken) <= there / effort * reach[centre, stage]


@rule("centre", "customer", "period", kind="cut")
def delivery_lane(m: Operations, d: Inputs) -> Rows:
    """A hybrid delivers no more than a customer's orders while it is open, apart from surplus and earlier backlog."""
    lanes, limits = m.by("delivery", "centre", "customer", "period"), {}
    spans = {centre: _spans(m, centre) for centre in d.sites("hybrid")}
    for centre, customer in m.lanes.delivery:
        for stage, periods in spans.get(centre, {}).items():
            if (customer, *periods) not in limits:
                cells = list(product(d.tires, periods))
                ordered, s = max((sum(orders(m, d, s, customer, *cell) for cell in cells), s) for s in m.scenarios)
                besides = [m.surplus[s, customer, *cell] for cell in cells]
                besides += [m.backlog[s, customer, tire, m.previous[stage]] for tire in d.tires if stage in m.previous]
                limits[customer, *periods] = ordered, besides
            ordered, besides = limits[customer, *periods]
            delivered = total(lane for period in periods for lane in lanes[centre, customer, period])
            yield (centre, customer, stage), delivered <= total([ordered * m.design.open[centre, stage], *besides])


DESIGN = Subject(_variables, (sites_per_kind, centre_reach))
OPERATIONS = Subject(rules=(collection_lane, delivery_lane))
