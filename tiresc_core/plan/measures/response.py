"""How customers respond to the CRM options."""

from itertools import pairwise
from math import prod

from ...case.inputs import Inputs
from ..solved import Solved, plan_inputs


def offer_influence(d: Inputs, beta: float) -> float:
    """The free-tire option's influence at this β. The case must have that option."""
    rows = d.beta_response
    if not rows:
        return d.options[str(d.free_tire_option)].influence
    if beta <= rows[0][0]:
        return rows[0][1]
    for (low, at_low), (high, at_high) in pairwise(rows):
        if beta <= high:
            return at_low + (at_high - at_low) * (beta - low) / (high - low)
    return rows[-1][1] * rows[-1][0] / beta


def influences(plan: Solved) -> dict[str, float]:
    """Of every option, on or off. That of the free-tire option is at the plan's β, or else at the case's."""
    d = plan_inputs(plan)
    found = {name: option.influence for name, option in d.options.items()}
    if d.free_tire_option:
        found[d.free_tire_option] = offer_influence(d, plan.beta or d.settings.beta)
    return found


def return_rate(plan: Solved) -> float:
    """The share of its used tires that a town would bring to a centre next door."""
    settings = plan_inputs(plan).settings
    on = [influence for name, influence in influences(plan).items() if name in plan.active_options]
    if settings.satisfaction == "options":
        return 1.0
    if settings.option_effects == "diminishing":
        return 1 - (1 - settings.base_return_rate) * prod(1 - influence for influence in on)
    return min(1.0, settings.base_return_rate + sum(on))
