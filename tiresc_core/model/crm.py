"""What the customer-relationship options do: bring tires back, and give free ones away."""

from math import prod
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import Binary

from ..case.inputs import Inputs
from ..terms import ALL
from .algebra import Account, Rows, Subject, Terms, rule, total, weighted
from .parts import Design, Operations


class Choice(NamedTuple):
    """One way to run an option. Only the free-tire option can have several: one for each β."""

    name: str
    influence: float
    variable: Any


def chooses_beta(d: Inputs) -> bool:
    return d.settings.choose_beta == "yes"


def influence_of(d: Inputs, option: str) -> float:
    """At the β of the settings."""
    if option != d.free_tire_option or not d.beta_response:
        return d.options[option].influence
    betas, influences = zip(*d.beta_response, strict=True)
    beta = d.settings.beta
    return influences[-1] * betas[-1] / beta if beta > betas[-1] else float(np.interp(beta, betas, influences))


def choices(m: Design, d: Inputs) -> dict[str, list[Choice]]:
    """By option, with the free-tire option first."""
    found = {name: [Choice(name, influence_of(d, name), m.on[name])] for name in d.options}
    if d.free_tire_option is None:
        return found
    if chooses_beta(d):
        found[d.free_tire_option] = [Choice(repr(b), share, m.beta[repr(b)]) for b, share in d.beta_response]
    return {d.free_tire_option: found[d.free_tire_option]} | found


def options_drive_returns(d: Inputs) -> bool:
    return d.settings.satisfaction == "collected" and d.settings.base_return_rate < 1


def diminishes(d: Inputs) -> bool:
    return d.settings.option_effects == "diminishing"


def rate_with(d: Inputs, influences: list[float]) -> float:
    """The share of their tires that customers are willing to return, with options of these influences on."""
    base = d.settings.base_return_rate
    if not options_drive_returns(d):
        return 1.0
    return 1 - (1 - base) * prod(1 - share for share in influences) if diminishes(d) else min(1, base + sum(influences))


def strongest(m: Design, d: Inputs) -> list[float]:
    """Each option's largest influence, in the order of `choices`."""
    return [max(choice.influence for choice in ways) for ways in choices(m, d).values()]


def _decisions(m: Design, d: Inputs) -> None:
    m.add("on", "option", d.options, domain=Binary)
    m.add("beta", "choice", (repr(beta) for beta, _ in d.beta_response if chooses_beta(d)), domain=Binary)
    m.add("return_rate", "all", [ALL])
    winners = choices(m, d).items() if diminishes(d) and options_drive_returns(d) else ()
    m.add("held_out", "option choice", ((option, choice.name) for option, ways in winners for choice in ways))


@rule("all")
def one_beta(m: Design, d: Inputs) -> Rows:
    """While the offer is on, it has one β."""
    if chooses_beta(d):
        yield (ALL,), total(m.beta.values()) - m.on[d.free_tire_option] == 0


@rule("option", "choice", "side")
def diminishing_effect(m: Design, d: Inputs) -> Rows:
    """`held_out` is the share that still holds out when an option has its turn, or 0 while the option is off."""
    if not len(m.held_out):
        return
    most = least = left = 1 - d.settings.base_return_rate
    for option, ways in choices(m, d).items():
        turns = [m.held_out[option, choice.name] for choice in ways]
        yield (option, "", "left"), total(turns) + least * (1 - m.on[option]) - left <= 0
        for choice, turn in zip(ways, turns, strict=True):
            yield (option, choice.name, "on"), turn - most * choice.variable <= 0
        left = left - weighted((choice.influence, turn) for choice, turn in zip(ways, turns, strict=True))
        least *= 1 - max(choice.influence for choice in ways)


@rule("side")
def option_influence(m: Design, d: Inputs) -> Rows:
    """The share of their tires that customers are willing to return."""
    yield ("all",), total([m.return_rate[ALL]]) <= 1
    if options_drive_returns(d):
        won = weighted(
            (min(choice.influence, 1), m.held_out[option, choice.name] if diminishes(d) else choice.variable)
            for option, ways in choices(m, d).items()
            for choice in ways
        )
        yield ("options",), m.return_rate[ALL] - won <= d.settings.base_return_rate


def _costs(m: Design, d: Inputs) -> Terms:
    for name, option in d.options.items():
        yield ALL, d.periods[0], -option.cost, m.on[name]
        yield from ((ALL, period, -option.running_cost, m.on[name]) for period in d.periods)


def _summed_influence(m: Design, d: Inputs) -> Terms:
    """The paper's measure of satisfaction (10, 12)."""
    if d.settings.satisfaction == "options":
        yield from ((ALL, d.periods[0], way.influence, way.variable) for ways in choices(m, d).values() for way in ways)


def _offers(m: Operations, d: Inputs) -> list[Choice]:
    return choices(m.design, d)[d.free_tire_option] if d.free_tire_option is not None else []


def _rewards(m: Operations, d: Inputs) -> None:
    cells = [cell for cell, most in m.most.collectable.items() if most]
    m.add("rewarded", "choice tire period", ((way.name, *cell) for way in _offers(m, d) for cell in cells), "used")


@rule("choice", "side", "tire", "period")
def free_tires(m: Operations, d: Inputs) -> Rows:
    """While the offer is on, every return is rewarded; while it is off, none (46, 49–53)."""
    offers = _offers(m, d)
    rate_without = rate_with(d, strongest(m.design, d)[1:])
    for cell, rewards in list(m.by("rewarded", "tire", "period").items()):
        most = m.most.collectable[cell]
        most_without = min(most, rate_without * m.most.in_towns[cell])
        unrewarded = total(m.by("haul", "tire", "period")[cell]) - total(rewards)
        yield ("", "all while on", *cell), unrewarded <= most_without * (1 - m.design.on[d.free_tire_option])
        yield ("", "only returns", *cell), unrewarded >= 0
        for offer, rewarded in zip(offers, rewards, strict=True):
            yield (offer.name, "none while off", *cell), rewarded - most * offer.variable <= 0


def _rewards_at_new_price(m: Operations, d: Inputs) -> Terms:
    for (choice, tire, period), rewarded in m.rewarded.items():
        yield m.run, period, -d.tire_terms[tire, period].price / (float(choice) if chooses_beta(d) else 1), rewarded


def _per_free_tire(d: Inputs, scenario: str) -> float:
    return d.factors[scenario].tire_price / (1 if chooses_beta(d) else d.settings.beta)


DESIGN = Subject(
    _decisions,
    (one_beta, diminishing_effect, option_influence),
    (Account("crm_options", _costs), Account("satisfaction", _summed_influence)),
)
OPERATIONS = Subject(_rewards, (free_tires,), (Account("free_tires", _rewards_at_new_price, _per_free_tire),))
