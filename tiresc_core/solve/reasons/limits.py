"""In words: what holds a shortfall up."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from ...case.inputs import Inputs
from ...model.plants import ceiling, stockpile
from ...model.subjects.crm import options_drive_returns
from ...words import listing, short
from ..program.highs import Halted, Unsettled
from .conflict import Conflicts, Row, Shortfall
from .gaps import gaps

_MOST_NAMED = 8
_MOST_TRIED = 4  # closed sites, since each takes a solve
_CAPACITIES = ("recycler_ceiling", "recycler_intake", "intake_capacity", "return_capacity")
_SUPPLY = "the number of used tires there are"
_LIMITS = {
    "nationwide_limit": _SUPPLY,
    **dict.fromkeys(("factory_ceiling", "forward_capacity"), "the factories' capacity"),
    "fit_for_route": "the share of tires that are fit for a route",
}


def _capacity(d: Inputs, rule: str, name: str) -> str:
    """Of an open site. One that the model has cut down to what there is stands for the supply."""
    site, used = d.facilities[name], sum(d.used_tires.values())
    if rule == "intake_capacity":
        return f"the capacity of {name} ({short(site.intake_max or 0)} tonnes of tires a period)"
    if rule == "recycler_ceiling" and ceiling(d, name) <= used + sum(t.stockpile for t in d.tire_terms.values()):
        return f"the capacity of {name} ({short(ceiling(d, name))} tonnes a period at full stretch)"
    if rule == "return_capacity" and site.return_max * len(d.periods) < used:
        return f"the capacity of {name} ({short(site.return_max)} tires a period)"
    return _SUPPLY


def _unopened(conflicts: Conflicts, found: Shortfall, closed: dict[str, str]) -> Iterator[str]:
    """Of the closed sites that might help, each with a period: those that may not open, and those that cannot."""
    d, duties = conflicts.inputs, {}
    for name, period in closed.items():
        site = d.facilities[name]
        has_minimum = site.return_min or site.intake_min or (site.role == "hybrid" and site.forward_min)
        has_pile = site.role == "recycling" and any(stockpile(d, name, *cell) for cell in d.tire_terms)
        if not found.matrix.upper[conflicts.open_column(name, period)]:
            yield f"{name} being {'forced ' * (site.status == 'closed')}closed"
        elif has_minimum or has_pile:
            duties[name] = listing(["meet its minimum"] * bool(has_minimum) + ["clear its stockpile"] * has_pile)
    unable = defaultdict(list)
    with suppress(Halted, Unsettled):
        for name, duty in islice(duties.items(), _MOST_TRIED):
            if not conflicts.can_open(found, name, closed[name]):
                unable[duty].append(name)
    for duty, names in unable.items():
        yield f"{listing(names)} {'each ' * (len(names) > 1)}being unable to open and {duty}"


def _limits(conflicts: Conflicts, found: Shortfall, rows: Sequence[Row]) -> Iterator[str]:
    d, closed = conflicts.inputs, dict[str, str]()

    def is_open(site: str, period: str) -> bool:
        return bool(found.design[conflicts.open_column(site, period)] > 0.5)

    for row in rows:
        rule, _, key = row
        if rule in _LIMITS:
            yield _LIMITS[rule]
        elif rule == "willingness":
            yield "the share of tires that customers are willing to return" if options_drive_returns(d) else _SUPPLY
        elif rule == "option_influence":
            yield from (f"option {name} being forced off" for name, o in d.options.items() if o.status == "off")
        elif rule in _CAPACITIES and is_open(row.site, key["period"]):
            yield _capacity(d, rule, row.site)
        elif rule in _CAPACITIES:
            closed.setdefault(row.site, key["period"])
        elif rule == "site_limit" and key["side"] == "at_least":
            for name in d.site_limits[key["group"]].sites:
                if name in d.candidates and key["period"] in d.periods_of(name) and not is_open(name, key["period"]):
                    closed.setdefault(name, key["period"])
    yield from _unopened(conflicts, found, closed)


def limited_by(conflicts: Conflicts, found: Shortfall) -> list[str]:
    rows = [conflicts.describe(row) for row in sorted(found.priced)]
    limits = list(dict.fromkeys([*gaps(conflicts.inputs, rows), *_limits(conflicts, found, rows)]))
    return [f"This is limited by {'; and by '.join(limits[:_MOST_NAMED])}."] if limits else []
