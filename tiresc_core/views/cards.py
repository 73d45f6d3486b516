"""The facts on the card of a site or a CRM option."""

from collections.abc import Iterator
from typing import NamedTuple

from ..case import marks
from ..case.case import tables_of
from ..case.catalogue import RECYCLING
from ..plan.measures import Use, has_timing, influences, peak_use, successors, total, totals
from ..plan.plan import Plan
from ..plan.solved import plan_inputs
from ..words import count, listing, money, percent, period_name, period_word, short, uncapitalised
from .networks import option_name
from .style import ROLES


class Meter(NamedTuple):
    text: str
    share: float  # of the capacity


class Card(NamedTuple):
    title: str
    kind: str
    state: str
    meters: list[Meter]  # each limit at its tightest
    facts: list[str]


def _per_period(plan: Plan, cost: float) -> str:
    return f"{money(cost, plan.case.currency)} a {period_word(plan_inputs(plan).periods).lower()}"


def _costs(plan: Plan, verb: str, once: float, running: float) -> str:
    parts = []
    if once:
        parts.append(f"{money(once, plan.case.currency)} to {verb}")
    if running:
        parts.append(_per_period(plan, running))
    if not parts:
        return f"Costs nothing to {verb}."
    return f"Costs {', and '.join(parts)}."


def _meter(use: Use) -> Meter:
    if use.duty.startswith("makes "):
        verb, what = "Makes", f"{use.duty.removeprefix('makes ')} tires"
    elif use.duty == "takes returns":
        verb, what = "Takes", "used tires"
    elif use.duty == "ships":
        verb, what = "Ships", "new tires"
    else:
        verb, what = use.duty.capitalize(), use.unit
    return Meter(f"{verb} {short(use.amount)} of {short(use.capacity)} {what}", use.load)


def site_state(plan: Plan, name: str) -> str:
    """Such as "Opens in 2030", "Is kept" or "Closes"."""
    site = plan_inputs(plan).facilities[name]
    if site.role == "factory":
        return "Always runs"
    if site.existing:
        period, changed, unchanged = plan.closes_in.get(name), "Closes", "Is kept"
    elif site.role == "distribution":
        period, changed, unchanged = plan.opens_in.get(name), "Converted, to take returns", "Ships new tires only"
    else:
        period, changed, unchanged = plan.opens_in.get(name), "Opens", "Stays closed"
    if period is None:
        return unchanged
    return f"{changed} in {period_name(period)}" if has_timing(plan) else changed


def _work(plan: Plan, name: str) -> Iterator[str]:
    if shipped := totals(plan, "delivery", "centre").get((name,)):
        towns = [town for centre, town in totals(plan, "delivery", "centre", "customer") if centre == name]
        yield f"Delivers {percent(shipped / total(plan, 'delivery'))} of new tires, to {count(len(towns), 'town')}."
    used_tires = totals(plan, "collection", "centre") | totals(plan, "haul", "recycler")
    if taken := used_tires.get((name,)):
        yield f"Handles {percent(taken / total(plan, 'collection'))} of the tires collected."


def _terms(plan: Plan, name: str) -> Iterator[str]:
    site, currency = plan_inputs(plan).facilities[name], plan.case.currency
    if site.role == "distribution":
        yield _costs(plan, "convert", site.fixed_cost, site.running_cost)
    elif site.existing and site.closing_cost < 0:
        yield f"Costs {_per_period(plan, site.running_cost)}, and would sell for {money(-site.closing_cost, currency)}."
    elif site.existing:
        rent = _per_period(plan, site.running_cost)
        yield f"Costs {rent} to keep, and {money(site.closing_cost, currency)} to close."
    elif site.role != "factory":
        yield _costs(plan, "open", site.fixed_cost, site.running_cost)
    if site.forward_handling:
        yield f"Handling costs {money(site.forward_handling, currency)} a new tire."
    if site.return_handling:
        verb = "costs" if site.return_handling > 0 else "earns"
        yield f"Handling {verb} {money(abs(site.return_handling), currency)} a tonne of used tires."
    if site.needs:
        yield f"Needs {site.needs}."


def _handover(plan: Plan, today: Plan, name: str) -> Iterator[str]:
    towns = successors(plan, today, name)
    if not towns:
        return
    takers = []
    for centre, number in towns.most_common():
        taker = centre or "no centre"
        takers.append(f"{taker} ({number})" if len(towns) > 1 else taker)
    whose = "Its town goes" if towns.total() == 1 else f"Its {towns.total()} towns go"
    yield f"{whose} to {listing(takers, 4)}."


def _assumptions(plan: Plan, table: str, name: str) -> Iterator[str]:
    """People act on a card, so it says which of its figures are TireSC's and not theirs."""
    values = [value for value in marks.assumed(tables_of(plan.case)) if (value.table, value.key) == (table, (name,))]
    if labels := [uncapitalised(value.field.label) for value in values]:
        yield f"Assumed, and not yet confirmed: {listing(labels, 8)}."


def site_card(plan: Plan, name: str, today: Plan | None = None) -> Card:
    """With `today`, the card of a site that closes says who takes over its towns."""
    site = plan_inputs(plan).facilities[name]
    kind = ROLES[site.role].label
    if site.role == "recycling" and site.route != RECYCLING:
        kind = site.route.capitalize()
    meters = [_meter(use) for use in peak_use(plan) if use.site == name]
    facts = list(_work(plan, name))
    if today and name in plan.closes_in:
        facts += _handover(plan, today, name)
    facts += [*_terms(plan, name), *_assumptions(plan, "facilities", name)]
    return Card(name, f"{kind} in {site.place}", site_state(plan, name), meters, facts)


def whom_options_win(plan: Plan) -> str:
    """What an option's influence is a share of."""
    is_diminishing = plan_inputs(plan).settings.option_effects == "diminishing"
    return "those who still hold out" if is_diminishing else "all used tires"


def option_card(plan: Plan, name: str) -> Card:
    inputs = plan_inputs(plan)
    option, influence = inputs.options[name], percent(influences(plan)[name])
    if inputs.settings.satisfaction == "collected":
        effect = f"Wins {influence} of {whom_options_win(plan)}."
    else:
        effect = f"Adds {influence} to satisfaction."
    costs = _costs(plan, "start", option.cost, option.running_cost)
    if name == inputs.free_tire_option:
        costs += " Free tires are charged at their price."
    state = "Runs" if name in plan.active_options else "Stays off"
    return Card(
        option_name(plan, name), "CRM option", state, [], [effect, costs, *_assumptions(plan, "crm_options", name)]
    )
