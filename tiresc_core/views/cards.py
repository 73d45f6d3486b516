"""The facts on the card of a site or a CRM option."""

from typing import NamedTuple

from ..case.case import settings_of
from ..plan.measures import Use, capacity_use, has_timing, influences, total, totals
from ..plan.plan import Plan
from ..plan.solved import plan_inputs
from ..words import money, percent, period_name, period_word, short
from .networks import option_name
from .style import ROLES

_DUTIES = {"takes returns": ("takes", "used "), "ships": ("ships", "new ")}


class Meter(NamedTuple):
    text: str
    share: float  # of the capacity


class Card(NamedTuple):
    title: str
    kind: str
    state: str
    meters: list[Meter]  # each limit at its tightest
    facts: list[str]


def _costs(plan: Plan, verb: str, once: float, running: float) -> str:
    currency, period = plan.case.currency, period_word(plan_inputs(plan).periods).lower()
    if not running:
        return f"Costs {money(once, currency) if once else 'nothing'} to {verb}."
    return f"Costs {f'{money(once, currency)} to {verb}, and ' * bool(once)}{money(running, currency)} a {period}."


def _meters(plan: Plan, name: str) -> list[Meter]:
    peaks: dict[str, Use] = {}
    for use in capacity_use(plan):
        if use.site == name and use.capacity:
            peaks[use.duty] = max(peaks.get(use.duty, use), use, key=lambda one: one.amount / one.capacity)
    meters = []
    for duty, use in peaks.items():
        verb, what = ("makes", f"{duty[6:]} ") if duty.startswith("makes ") else _DUTIES.get(duty, (duty, ""))
        load = f"{short(use.amount)} of {short(use.capacity)} {what}{use.unit}"
        meters.append(Meter(f"{verb.capitalize()} {load}", use.amount / use.capacity))
    return meters


def site_card(plan: Plan, name: str) -> Card:
    site, period = plan_inputs(plan).facilities[name], plan.opens_in.get(name)
    kind = site.route.capitalize() if site.role == "recycling" and site.route != "recycling" else ROLES[site.role][1]
    verb = "convert" if site.role == "distribution" else "open"
    states = ("Ships new tires only", "Converted, to take returns") if verb == "convert" else ("Stays closed", "Opens")
    state = states[bool(period)] + (f" in {period_name(period)}" if period and has_timing(plan) else "")
    if site.role == "factory":
        return Card(name, f"{kind} in {site.place}", "Always runs", _meters(plan, name), [])
    taken = (totals(plan, "collection", "centre") | totals(plan, "haul", "recycler")).get((name,))
    facts = [f"Handles {percent(taken / total(plan, 'collection'))} of the tires collected."] if taken else []
    facts.append(_costs(plan, verb, site.fixed_cost, site.running_cost))
    return Card(name, f"{kind} in {site.place}", state, _meters(plan, name), facts)


def option_card(plan: Plan, name: str) -> Card:
    option, settings = plan_inputs(plan).options[name], settings_of(plan.case)
    whom = "those who still hold out" if settings.option_effects == "diminishing" else "all used tires"
    influence = percent(influences(plan)[name])
    effect = (
        f"Wins {influence} of {whom}." if settings.satisfaction == "collected" else f"Adds {influence} to satisfaction."
    )
    costs = _costs(plan, "start", option.cost, option.running_cost)
    costs += " Free tires are charged at their price." * (option.free_tire == "yes")
    state = "Runs" if name in plan.active_options else "Stays off"
    return Card(option_name(plan, name), "CRM option", state, [], [effect, costs])
