"""A plan's key figures as tiles, each with its change on today."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...plan.measures import (
    Appraisal,
    appraisal,
    closings,
    has_co2,
    headline,
    net_co2,
    net_cost,
    openings,
    standings,
)
from ...plan.measures.routes import share_collected_by_mass
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import amount, capitalised, money, percent, period_name, short
from ..style import plain
from .phrases import horizon, points
from .today import today_sentence, working_today

_MOST_TILES = 5  # in a row at 1280 pixels
_ROUNDING = 0.0005  # of a share as a tile shows it
_SITES_IN_A_LINE = 3
_MOST_SITES_ON_HOVER = 12
NET_CO2 = "Net CO₂"


class Tile(NamedTuple):
    label: str
    value: str
    change: str | None = None  # against today
    is_better: bool | None = None
    help: str = ""


class _Change(NamedTuple):
    text: str | None = None
    is_better: bool | None = None


def _change(
    plan: Plan,
    today: Plan | None,
    read: Callable[[Plan], float | None],
    in_words: Callable[[float], str],
    *,
    more_is_better: bool = True,
) -> _Change:
    """`read` gives None for a figure per returned tire where none is returned."""
    if today is None:
        return _Change()
    value, was = read(plan), read(today)
    if value is None:
        return _Change("none returned")
    if was is None:
        return _Change("none returned today")
    if abs(value - was) <= 1e-6 * abs(was):
        return _Change("same as today")
    return _Change(f"{in_words(value - was)} on today", (value > was) == more_is_better)


def _signed(unit: str, change: float) -> str:
    return f"{short(change, signed=True)} {unit}"


def _profit(plan: Plan, today: Plan | None) -> Tile:
    currency = plan.case.currency
    help = "The expected profit: each scenario's, weighted by its probability"
    if rate := plan_inputs(plan).settings.discount_rate:
        help += f", and discounted at {percent(rate)}"
    change = _change(plan, today, lambda one: one.expected_profit, partial(amount, currency=currency, signed=True))
    return Tile(f"Profit over {horizon(plan)}", money(plan.expected_profit, currency), *change, f"{help}.")


def _collection(plan: Plan, today: Plan | None) -> Tile:
    change = _change(plan, today, lambda one: headline(one).share_collected, points)
    help = "The share of all used tires that comes back."
    if standings(plan):
        help = "The share of all used tires that comes back, by number. Legal targets go by mass."
    return Tile("Used tires collected", percent(headline(plan).share_collected), *change, help)


def _trip(plan: Plan, today: Plan | None) -> Tile:
    km = headline(plan).km_per_tire
    change = _change(plan, today, lambda one: headline(one).km_per_tire, partial(_signed, "km"), more_is_better=False)
    help = "How far a used tire travels to its centre, on average."
    return Tile("Trip per returned tire", "–" if km is None else f"{short(km)} km", *change, help)


def _targets_missed(plan: Plan) -> int:
    return len({standing.obligation for standing in standings(plan) if standing.missed})


def _targets_today(plan: Plan, today: Plan | None) -> _Change:
    if today is None:
        return _Change()
    if plan_inputs(today).settings.compliance == "scheme":
        return _Change("today in the scheme")
    missed, was = _targets_missed(plan), _targets_missed(today)
    is_better = None if missed == was else missed < was
    if any(standing.is_broken for standing in standings(today)):
        return _Change(f"today breaks {was}", is_better)
    return _Change(f"today misses {was or 'none'}", is_better)


def _seems_short(plan: Plan) -> bool:
    """The share collected counts tires and the law weighs them, so 73% collected can meet a target of 75%."""
    asked = [standing.at_least or 0 for standing in standings(plan) if standing.counts == ("collected",)]
    return headline(plan).share_collected < max(asked, default=0) - _ROUNDING


def _targets(plan: Plan, today: Plan | None) -> Tile:
    missed = _targets_missed(plan)
    every = len({standing.obligation for standing in standings(plan)})
    if missed:
        value = f"{missed} of {every} missed"
    elif every > 1:
        value = f"All {every} met"
    else:
        value = "Met"
    help = "A target counts as missed if it is missed in any period, scenario or region."
    if (by_mass := share_collected_by_mass(plan)) is not None:
        help += f" Targets go by mass, and by mass the plan collects {percent(by_mass)}."
    if not missed and _seems_short(plan):
        value += " by mass"
    return Tile("Legal targets", value, *_targets_today(plan, today), help)


def _co2(plan: Plan, today: Plan | None) -> Tile:
    change = _change(plan, today, net_co2, partial(_signed, "t"), more_is_better=False)
    help = f"{short(plan.co2_emitted)} tonnes emitted, less {short(plan.co2_avoided)} avoided."
    return Tile(NET_CO2, f"{short(net_co2(plan))} t", *change, help)


def _material(plan: Plan, today: Plan | None) -> Tile:
    change = _change(plan, today, lambda one: headline(one).tonnes, partial(_signed, "t"))
    return Tile("Material recycled", f"{short(headline(plan).tonnes)} t", *change, f"Recovered over {horizon(plan)}.")


def _saying_what_today_is(tile: Tile, today: Plan | None) -> Tile:
    if today is None:
        return tile
    return tile._replace(help=f"{tile.help} {today_sentence(today)}")


def tiles(plan: Plan, today: Plan | None) -> list[Tile]:
    """Four or five figures: those of the subjects that the case has."""
    today = working_today(plan, today)
    subjects = [_profit, _collection, _trip]
    if standings(plan):
        subjects.append(_targets)
    if has_co2(plan):
        subjects.append(_co2)
    subjects.append(_material)
    return [_saying_what_today_is(tile_of(plan, today), today) for tile_of in subjects[:_MOST_TILES]]


def _investment(plan: Plan, found: Appraisal | None) -> Tile:
    currency = plan.case.currency
    spent = found.investment if found else sum(opening.cost for opening in openings(plan))
    closing_cost = sum(closing.cost for closing in closings(plan))
    remark = None
    if closing_cost > 0:
        remark = f"and {amount(closing_cost, currency)} to close sites"
    elif closing_cost < 0:
        remark = f"less {amount(-closing_cost, currency)} from sites sold"
    return Tile("Investment", money(spent, currency), remark, help="The cost of opening sites, not discounted.")


def _gain(plan: Plan, today: Plan, found: Appraisal) -> Tile:
    gain, rate = found.net_present_value, plan_inputs(plan).settings.discount_rate
    value = money(gain, plan.case.currency, signed=True)
    is_better = gain > 0 if abs(gain) > 1e-6 * abs(today.expected_profit) else None
    help = "The plan's profit less today's, with every line of profit and the residual value of the sites at the end."
    if rate:
        return Tile("Net present value", value, f"on today, at {percent(rate)}", is_better, help)
    return Tile("Gain on today", value, "not discounted", is_better, help)


def _payback(plan: Plan, found: Appraisal) -> Tile:
    inputs = plan_inputs(plan)

    def when(period: str | None) -> str:
        if period is None:
            return f"not in {horizon(plan)}"
        if period != inputs.periods[0]:
            return period_name(period)
        return f"within {period_name(period)}" if found.outlay > 0 else "at once"

    remark = None
    if inputs.settings.discount_rate and found.payback:
        remark = f"discounted: {when(found.discounted_payback)}"
    help = "From when the plan's cash so far is no longer behind today's. The residual value is left out."
    return Tile("Payback", capitalised(when(found.payback)), remark, help=help)


def _fees(plan: Plan, found: Appraisal) -> Tile:
    label = "Scheme fees saved" if found.fees_saved > 0 else "Scheme fees added"
    help = "The change in what the scheme is paid. It is part of the gain on today, and of the payback."
    return Tile(label, money(abs(found.fees_saved), plan.case.currency), f"over {horizon(plan)}", help=help)


def _net_cost(plan: Plan) -> Tile | None:
    cost = net_cost(plan)
    if cost is None:
        return None
    unit, value = ("tire", cost.per_tire) if cost.per_tonne is None else ("tonne", cost.per_tonne)
    noun = "cost" if value >= 0 else "earnings"
    help = "What collecting and treating costs after sales of material, with the sites, before fines and carbon."
    return Tile(f"Net {noun} per {unit} collected", money(abs(value), plan.case.currency), help=help)


def money_tiles(plan: Plan, today: Plan | None) -> list[Tile]:
    """Whether the plan pays."""
    today = working_today(plan, today)
    if today is None:
        shown = [_investment(plan, None), _profit(plan, None)]
    else:
        found = appraisal(plan, today)
        against_today = [_gain(plan, today, found), _payback(plan, found)]
        if found.fees_saved:
            against_today.append(_fees(plan, found))
        shown = [_investment(plan, found), *(_saying_what_today_is(tile, today) for tile in against_today)]
    if cost := _net_cost(plan):
        shown.append(cost)
    return shown


def hover_text(plan: Plan, heading: str = "") -> str:
    """The key figures and the network, as Plotly shows them over a point of a curve."""
    lines = [heading] if heading else []
    lines += [f"{tile.label}: {tile.value}" for tile in tiles(plan, None)]
    sites = plan.open_facilities[:_MOST_SITES_ON_HOVER]
    lines.append(f"Open: {', '.join(sites[:_SITES_IN_A_LINE]) or 'no site'}")
    for first in range(_SITES_IN_A_LINE, len(sites), _SITES_IN_A_LINE):
        lines.append(", ".join(sites[first : first + _SITES_IN_A_LINE]))
    if options := plan_inputs(plan).options:
        lines.append(f"CRM options: {len(plan.active_options)} of {len(options)} on")
    return "<br>".join(map(plain, lines))
