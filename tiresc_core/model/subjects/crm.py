"""What the customer-relationship options do: bring tires back, and give free ones away.

Numbers in brackets are the paper's equations.
"""

from math import prod
from typing import NamedTuple

import numpy as np
from pyomo.core import Binary

from ...case.inputs import Inputs
from ...terms import ALL
from ..algebra import Account, Rows, Subject, Terms, Variable, rule, total, weighted
from ..declarations import Assumption
from ..parts import Design, Operations

_ANY_CHOICE = ""  # in the key of a row that is about a whole option


class Choice(NamedTuple):
    """One way to run an option. Only the free-tire option can have several: one for each β."""

    name: str
    influence: float
    variable: Variable  # the binary that is 1 if it is chosen


def chooses_beta(inputs: Inputs) -> bool:
    return inputs.settings.choose_beta == "yes"


def options_drive_returns(inputs: Inputs) -> bool:
    return inputs.settings.satisfaction == "collected" and inputs.settings.base_return_rate < 1


def diminishes(inputs: Inputs) -> bool:
    return inputs.settings.option_effects == "diminishing"


def _influence(inputs: Inputs, option: str) -> float:
    """At the β of the settings."""
    if option != inputs.free_tire_option or not inputs.beta_response:
        return inputs.options[option].influence
    betas, influences = zip(*inputs.beta_response, strict=True)
    beta = inputs.settings.beta
    if beta > betas[-1]:
        return influences[-1] * betas[-1] / beta
    return float(np.interp(beta, betas, influences))


def choices(model: Design, inputs: Inputs) -> dict[str, list[Choice]]:
    """By option, with the free-tire option first."""
    offer = inputs.free_tire_option
    found = {}
    for option in sorted(inputs.options, key=lambda name: name != offer):
        if option == offer and chooses_beta(inputs):
            found[option] = [Choice(repr(beta), share, model.beta[repr(beta)]) for beta, share in inputs.beta_response]
        else:
            found[option] = [Choice(option, _influence(inputs, option), model.on[option])]
    return found


def largest_influences(model: Design, inputs: Inputs) -> dict[str, float]:
    """By option, over its choices."""
    return {option: max(way.influence for way in ways) for option, ways in choices(model, inputs).items()}


def rate_with(inputs: Inputs, influences: list[float]) -> float:
    """The share of their tires that customers are willing to return, with options of these influences on."""
    if not options_drive_returns(inputs):
        return 1.0
    base = inputs.settings.base_return_rate
    if diminishes(inputs):
        return 1 - (1 - base) * prod(1 - influence for influence in influences)
    return min(1, base + sum(influences))


def lowest_rate(model: Design, inputs: Inputs) -> float:
    """The lowest return rate above 0 that any design can have."""
    rates = [rate_with(inputs, [])]
    for ways in choices(model, inputs).values():
        rates += [rate_with(inputs, [way.influence]) for way in ways]
    return min((rate for rate in rates if rate), default=1.0)


def _design_variables(model: Design, inputs: Inputs) -> None:
    model.add("on", "option", inputs.options, domain=Binary)
    betas = [repr(beta) for beta, _ in inputs.beta_response]
    model.add("beta", "choice", betas if chooses_beta(inputs) else (), domain=Binary)
    model.add("return_rate", "all", [ALL])
    held_out = []
    if diminishes(inputs) and options_drive_returns(inputs):
        held_out = [(option, way.name) for option, ways in choices(model, inputs).items() for way in ways]
    model.add("held_out", "option choice", held_out)


@rule("all")
def one_beta(model: Design, inputs: Inputs) -> Rows:
    """While the offer is on, it has one β."""
    if chooses_beta(inputs):
        yield (ALL,), total(model.beta.values()) - model.on[inputs.free_tire_option] == 0


@rule("option", "choice", "side")
def diminishing_effect(model: Design, inputs: Inputs) -> Rows:
    """The product Π (1 − influence × on), made linear by letting the options take turns.

    `held_out` is the share that still holds out when an option has its turn, or 0 while the option is off. The option
    wins its influence times that. Upper bounds suffice, since a plan can always collect less than customers offer.
    """
    if not len(model.held_out):
        return
    at_first = 1 - inputs.settings.base_return_rate
    left = at_first  # an expression: who holds out after the options so far
    least_left = at_first  # its value with all of them on. It only tightens the row
    for option, ways in choices(model, inputs).items():
        turns = {way.name: model.held_out[option, way.name] for way in ways}
        yield (option, _ANY_CHOICE, "left"), total(turns.values()) + least_left * (1 - model.on[option]) - left <= 0
        for way in ways:
            yield (option, way.name, "on"), turns[way.name] - at_first * way.variable <= 0
        left = left - weighted((way.influence, turns[way.name]) for way in ways)
        least_left *= 1 - max(way.influence for way in ways)


@rule("side")
def option_influence(model: Design, inputs: Inputs) -> Rows:
    """The share of their tires that customers are willing to return."""
    rate = model.return_rate[ALL]
    yield ("all",), total([rate]) <= 1
    if not options_drive_returns(inputs):
        return
    won = []
    for option, ways in choices(model, inputs).items():
        for way in ways:
            audience = model.held_out[option, way.name] if diminishes(inputs) else way.variable
            won.append((min(way.influence, 1), audience))
    yield ("options",), rate - weighted(won) <= inputs.settings.base_return_rate


def _option_costs(model: Design, inputs: Inputs) -> Terms:
    for name, option in inputs.options.items():
        yield ALL, inputs.periods[0], -option.cost, model.on[name]
        for period in inputs.periods:
            yield ALL, period, -option.running_cost, model.on[name]


def _summed_influence(model: Design, inputs: Inputs) -> Terms:
    """The paper's measure of satisfaction (10, 12)."""
    if inputs.settings.satisfaction == "options":
        for ways in choices(model, inputs).values():
            for way in ways:
                yield ALL, inputs.periods[0], way.influence, way.variable


def _offers(model: Operations, inputs: Inputs) -> list[Choice]:
    """The ways to run the free-tire option."""
    if inputs.free_tire_option is None:
        return []
    return choices(model.design, inputs)[inputs.free_tire_option]


def _operations_variables(model: Operations, inputs: Inputs) -> None:
    cells = [cell for cell, most in model.bounds.collectable.items() if most]
    rewarded = [(offer.name, *cell) for offer in _offers(model, inputs) for cell in cells]
    model.add("rewarded", "choice tire period", rewarded, "used")


@rule("choice", "side", "tire", "period")
def free_tires(model: Operations, inputs: Inputs) -> Rows:
    """rewarded = collected × on, made linear: every return while the offer is on, and else none (46, 49–53)."""
    offer_name, offers = inputs.free_tire_option, _offers(model, inputs)
    others = [share for option, share in largest_influences(model.design, inputs).items() if option != offer_name]
    rate_without_offer = rate_with(inputs, others)
    for cell, rewards in model.by("rewarded", "tire", "period").items():
        most = model.bounds.collectable[cell]
        most_without_offer = min(most, rate_without_offer * model.bounds.in_towns[cell])
        unrewarded = total(model.collected("tire", "period")[cell]) - total(rewards)
        is_off = 1 - model.design.on[offer_name]
        yield (_ANY_CHOICE, "all while on", *cell), unrewarded <= most_without_offer * is_off
        yield (_ANY_CHOICE, "only returns", *cell), unrewarded >= 0
        for offer, rewarded in zip(offers, rewards, strict=True):
            yield (offer.name, "none while off", *cell), rewarded - most * offer.variable <= 0


def _free_tire_cost(model: Operations, inputs: Inputs) -> Terms:
    """A new tire's price for every β returns. A β that is set goes in the factor, so that its slider is quick."""
    for (choice, tire, period), rewarded in model.rewarded.items():
        beta = float(choice) if chooses_beta(inputs) else 1.0
        yield model.run, period, -inputs.tire_terms[tire, period].price / beta, rewarded


def _free_tire_factor(inputs: Inputs, scenario: str) -> float:
    beta = 1.0 if chooses_beta(inputs) else inputs.settings.beta
    return inputs.factors[scenario].tire_price / beta


DESIGN = Subject(
    variables=_design_variables,
    rules=(one_beta, diminishing_effect, option_influence),
    accounts=(Account("crm_options", _option_costs), Account("satisfaction", _summed_influence)),
    keeps=Assumption.ALL,
)
OPERATIONS = Subject(
    variables=_operations_variables,
    rules=(free_tires,),
    accounts=(Account("free_tires", _free_tire_cost, _free_tire_factor),),
    keeps=Assumption.ALL,
)
