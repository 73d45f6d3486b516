"""How customers respond to the CRM options."""

from itertools import pairwise
from math import prod

from ...case.inputs import Inputs
from ..solved import Solved, plan_inputs


def offer_influence(inputs: Inputs, beta: float) -> float:
    """The free-tire option's influence at this β. The case must have that option.

    With a response curve it is flat below the first row, straight between rows, and falls as 1/β above the last.
    """
    curve = inputs.beta_response
    if not curve:
        return inputs.options[str(inputs.free_tire_option)].influence
    first_beta, first_influence = curve[0]
    if beta <= first_beta:
        return first_influence
    for (low, at_low), (high, at_high) in pairwise(curve):
        if beta <= high:
            return at_low + (at_high - at_low) * (beta - low) / (high - low)
    last_beta, last_influence = curve[-1]
    return last_influence * last_beta / beta


def influences(plan: Solved) -> dict[str, float]:
    """Of every option, on or off. That of the free-tire option is at the plan's β, or else at the case's."""
    inputs = plan_inputs(plan)
    by_option = {name: option.influence for name, option in inputs.options.items()}
    if inputs.free_tire_option:
        by_option[inputs.free_tire_option] = offer_influence(inputs, plan.beta or inputs.settings.beta)
    return by_option


def return_rate(plan: Solved) -> float:
    """The share of its used tires that a town would bring to a centre next door."""
    settings = plan_inputs(plan).settings
    if settings.satisfaction == "options":
        return 1.0
    active = [influence for name, influence in influences(plan).items() if name in plan.active_options]
    if settings.option_effects == "diminishing":
        holding_out = (1 - settings.base_return_rate) * prod(1 - influence for influence in active)
        return 1 - holding_out
    return min(1.0, settings.base_return_rate + sum(active))
