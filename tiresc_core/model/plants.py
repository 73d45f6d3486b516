"""What a factory or a plant can do in one period, by its own numbers alone."""

import math

from ..case.catalogue import RECYCLING
from ..case.inputs import Inputs


def tire_tonnes(inputs: Inputs, tire: str, period: str) -> float:
    """The mass of one tire."""
    return inputs.tire_terms[tire, period].mass_kg / 1000


def has_output_limit(inputs: Inputs, plant: str) -> bool:
    """A plant with an `intake_max` needs no row in `capacities`."""
    return inputs.facilities[plant].intake_max is None or (plant, None) in inputs.largest_capacity


def ceiling(inputs: Inputs, site: str, tire: str | None = None) -> float:
    """A factory's tires or a plant's tonnes of output, at full stretch."""
    if tire is None and not has_output_limit(inputs, site):
        return math.inf
    return (1 + inputs.facilities[site].stretch) * inputs.largest_capacity.get((site, tire), 0)


def yield_of(inputs: Inputs, plant: str, tire: str, material: str) -> float:
    """The tonnes of a material that a plant gets from one tire."""
    return inputs.yields.get((tire, material, inputs.facilities[plant].route), 0)


def total_yield(inputs: Inputs, plant: str, tire: str) -> float:
    return sum(yield_of(inputs, plant, tire, material) for material in inputs.materials)


def stockpile(inputs: Inputs, plant: str, tire: str, period: str) -> float:
    """The tires that an open plant gets without collection. A second line shares the pile of the site that it needs."""
    site = inputs.facilities[plant]
    if site.route != RECYCLING or site.needs:
        return 0.0
    return inputs.tire_terms[tire, period].stockpile


def most_tires_treated(inputs: Inputs, plant: str, tire: str, period: str) -> float:
    """How many of this tire a plant could take if it took no other."""
    site = inputs.facilities[plant]
    if (site.route, tire, period) not in inputs.routes:
        return 0.0
    most = math.inf
    mass = tire_tonnes(inputs, tire, period)
    if site.intake_max is not None and mass:
        most = site.intake_max / mass
    if output := total_yield(inputs, plant, tire):
        most = min(most, ceiling(inputs, plant) / output)
    return most
