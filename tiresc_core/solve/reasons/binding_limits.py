"""In words: the limits that hold a shortfall up.

They are the rows with a dual. Where a row's limit is the least of several, its rule has recorded which one won.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product

from ...case.inputs import Inputs
from ...model.algebra import Cause
from ...model.plants import ceiling, stockpile, tire_tonnes
from ...model.subjects.crm import options_drive_returns
from ...model.subjects.obligations import fixed_base, obligation_of
from ...model.subjects.routes import ALL_REUSE
from ...statuses import OptionStatus, SiteStatus
from ...words import listing, short
from ..program.halting import Halted, Unsettled
from .conflict import ConflictFinder, Row, Shortfall
from .missing_lanes import missing_lanes

_MOST_NAMED = 8
_MOST_TRIED = 4  # closed sites, since each takes a solve
_SUPPLY = "the number of used tires there are"
_ONLY_WHILE_OPEN = ("recycler_ceiling", "recycler_intake", "intake_capacity", "return_capacity")


def _site_capacity(inputs: Inputs, row: Row) -> str:
    site = inputs.facilities[row.site]
    amounts = {
        "forward_capacity": f"{short(site.forward_max)} new tires a period",
        "return_capacity": f"{short(site.return_max)} tires a period",
        "intake_capacity": f"{short(site.intake_max or 0)} tonnes of tires a period",
    }
    if row.rule == "recycler_ceiling":
        return f"the capacity of {row.site} ({short(ceiling(inputs, row.site))} tonnes a period at full stretch)"
    if row.rule in amounts:
        return f"the capacity of {row.site} ({amounts[row.rule]})"
    return f"the capacity of {row.site}"


def _route_share(inputs: Inputs, row: Row) -> str:
    route = row.key["route"] if "route" in row.key else inputs.facilities[row.site].route
    purpose = "reuse" if route == ALL_REUSE else route
    return f"the share of tires that are fit for {purpose}"


def _limits_in(inputs: Inputs, row: Row) -> Iterator[str]:
    """For a row that does not bind just because its site is closed."""
    if row.cause is Cause.SITE_CAPACITY:
        yield _site_capacity(inputs, row)
    elif row.cause is Cause.FACTORY_CAPACITY:
        yield "the factories' capacity"
    elif row.cause is Cause.ROUTE_SHARE:
        yield _route_share(inputs, row)
    elif row.rule == "willingness" and options_drive_returns(inputs):
        yield "the share of tires that customers are willing to return"
    elif row.rule == "willingness" or row.cause is Cause.USED_TIRES:
        yield _SUPPLY
    elif row.rule == "option_influence":
        for name, option in inputs.options.items():
            if option.status is OptionStatus.OFF:
                yield f"option {name} being forced off"


def _closed_sites_in(finder: ConflictFinder, shortfall: Shortfall, row: Row) -> list[str]:
    """The closed sites that would loosen a row by opening."""
    inputs = finder.inputs
    if row.rule in _ONLY_WHILE_OPEN:
        sites = [row.site]
    elif row.rule == "site_limit" and row.key["side"] == "at_least":
        sites = [site for site in inputs.site_limits[row.key["group"]].sites if site in inputs.candidates]
    else:
        return []
    period = row.key["period"]
    available = [site for site in sites if period in inputs.periods_of(site)]
    return [site for site in available if not shortfall.design[finder.open_column(site, period)]]


def _duties_of_opening(inputs: Inputs, name: str) -> list[str]:
    site, duties = inputs.facilities[name], []
    if site.return_min or site.intake_min or site.forward_min:
        duties.append("meet its minimum")
    if site.role == "recycling" and any(stockpile(inputs, name, *cell) for cell in inputs.tire_terms):
        duties.append("clear its stockpile")
    return duties


def _why_closed(finder: ConflictFinder, shortfall: Shortfall, closed: dict[str, str]) -> Iterator[str]:
    """Of the closed sites that might help, each with a period: those that may not open, and those that cannot.

    A site that could open is not named: the shortfall is the least there is, so opening it would not have helped.
    """
    inputs, to_try = finder.inputs, []
    for site, period in closed.items():
        may_open = shortfall.matrix.upper[finder.open_column(site, period)]
        if not may_open and inputs.facilities[site].status is SiteStatus.CLOSED:
            yield f"{site} being forced closed"
        elif not may_open:
            yield f"{site} being closed"
        elif _duties_of_opening(inputs, site):
            to_try.append(site)

    unable = defaultdict(list)
    with suppress(Halted, Unsettled):
        for site in to_try[:_MOST_TRIED]:
            if not finder.can_open(shortfall, site, closed[site]):
                unable[listing(_duties_of_opening(inputs, site))].append(site)
    for duties, sites in unable.items():
        subject = sites[0] if len(sites) == 1 else f"{listing(sites)} each"
        yield f"{subject} being unable to open and {duties}"


def _has_enough_tires(inputs: Inputs, row: Row) -> bool:
    """Whether an obligation's row would be met if every used tire were collected, and counted."""
    obligation, scenario, period = obligation_of(inputs, row.key), row.key["scenario"], row.key["period"]
    base = fixed_base(inputs, obligation, scenario, period)
    if base is None or obligation.at_least is None:
        return True
    scenarios = [scenario] if inputs.is_adaptive else inputs.probability
    factor = min(inputs.factors[name].used_tires for name in scenarios)
    tonnes = 0.0
    for town, tire in product(obligation.towns or inputs.sources, inputs.tires):
        tonnes += factor * inputs.used_tires.get((town, tire, period), 0) * tire_tonnes(inputs, tire, period)
    return tonnes >= obligation.at_least * base


def _is_supply_innocent(inputs: Inputs, rows: Sequence[Row]) -> bool:
    """More tires would help any route that gets only a share of them. That does not make their number the cause."""
    obligations = [row for row in rows if row.rule == "obligation"]
    return bool(obligations) and all(_has_enough_tires(inputs, row) for row in obligations)


def limited_by(finder: ConflictFinder, shortfall: Shortfall) -> list[str]:
    """One sentence, or none."""
    inputs = finder.inputs
    rows = [finder.describe(row) for row in sorted(shortfall.binding)]
    phrases = list(missing_lanes(inputs, rows))
    closed: dict[str, str] = {}
    for row in rows:
        if sites := _closed_sites_in(finder, shortfall, row):
            for site in sites:
                closed.setdefault(site, row.key["period"])
        else:
            phrases += _limits_in(inputs, row)
    phrases += _why_closed(finder, shortfall, closed)

    limits = list(dict.fromkeys(phrases))
    if _SUPPLY in limits and len(limits) > 1 and _is_supply_innocent(inputs, rows):
        limits.remove(_SUPPLY)
    if not limits:
        return []
    return [f"This is limited by {'; and by '.join(limits[:_MOST_NAMED])}."]
