"""How much can actually flow.

Any limit may be typed as a huge number that means "unlimited". The model cuts such numbers down to these volumes, which
changes no plan, and solves in units that follow from them.
"""

import math
from collections import defaultdict
from itertools import product
from statistics import median_low

from ..case.catalogue import RECYCLING
from ..case.inputs import Inputs
from .lanes import Lanes

ROOM = 2  # a limit is cut to this many times what other limits allow, so that it is never blamed for theirs
_RUNAWAY = 1e6  # times: the most that the amounts of one kind are taken to differ
_SIGNAL = 100  # a unit is at most this many times an amount that the case speaks of


def has_output_limit(d: Inputs, plant: str) -> bool:
    return d.facilities[plant].intake_max is None or (plant, None) in d.largest_capacity


def ceiling(d: Inputs, site: str, tire: str | None = None) -> float:
    """A factory's tires or a plant's tonnes in a period, at full stretch."""
    if tire is None and not has_output_limit(d, site):
        return math.inf
    return (1 + d.facilities[site].stretch) * d.largest_capacity.get((site, tire), 0)


def recovered(d: Inputs, plant: str, tire: str) -> float:
    """The tonnes of all materials that a plant gets from one tire."""
    return sum(d.yields.get((tire, material, d.facilities[plant].route), 0) for material in d.materials)


def stockpile(d: Inputs, plant: str, tire: str, period: str) -> float:
    return d.tire_terms[tire, period].stockpile * (d.facilities[plant].route == RECYCLING)


def _plant_room(d: Inputs, plant: str, tire: str, period: str) -> float:
    site, mass, tonnes = d.facilities[plant], d.tire_terms[tire, period].mass_kg / 1000, recovered(d, plant, tire)
    if (site.route, tire, period) not in d.routes:
        return 0.0
    by_intake = site.intake_max / mass if site.intake_max is not None and mass else math.inf
    return min(by_intake, ceiling(d, plant) / tonnes if tonnes else math.inf)


def _surplus_can_pay(d: Inputs) -> bool:
    factor = d.settings.surplus_price_share * max(d.factors[s].tire_price for s in d.probability)
    for tire in d.tires:
        terms = [d.tire_terms[tire, period] for period in d.periods]
        margin = factor * max(t.price for t in terms) - min(t.production_cost for t in terms)
        if margin > d.settings.tire_surplus_penalty:
            return True
    return False


class Volumes:
    """For one set of operations, which serves these scenarios.

    Where surplus can pay, only capacity ends it. Unless `endless`, it is taken to end well before a huge capacity does.
    A plan that ships more than `runaway` shows that it does not.
    """

    def __init__(self, d: Inputs, lanes: Lanes, scenarios: tuple[str, ...], *, endless: bool) -> None:
        self._forward(d, lanes, scenarios, endless)
        self._reverse(d, lanes, min(d.factors[scenario].used_tires for scenario in scenarios))

    def _forward(self, d: Inputs, lanes: Lanes, scenarios: tuple[str, ...], endless: bool) -> None:
        count, through = len(d.periods), sum(d.facilities[centre].forward_max for centre in lanes.shippers)
        made = {tire: sum(ceiling(d, factory, tire) for factory in d.sites("factory")) for tire in d.tires}
        # Demand beyond this is backlog in every plan.
        self.deliverable = {tire: ROOM * count * min(most, through) for tire, most in made.items()}
        ordered = sum(
            min(max(d.tire_demand.get((*cell, s), 0) for s in scenarios), self.deliverable[cell[1]])
            for cell in product(d.customers, d.tires, d.periods)
        )
        least = sum(d.facilities[centre].forward_min for centre in lanes.shippers)
        can_pay = _surplus_can_pay(d)
        self.runaway = _RUNAWAY * (ordered + least) if can_pay and not endless and ordered + least else math.inf
        wanted = ROOM * (self.runaway if can_pay else ordered + least)
        self.shippable = min(count * sum(made.values()), wanted)  # by one centre in one period
        self.makeable = ROOM * count * min(through, len(lanes.shippers) * self.shippable)
        amounts = (ordered / count or least, sum(made.values()), through)
        self.new = min(amounts) or min(filter(None, amounts), default=0)
        if endless:
            self.new = max(self.new, min(amounts[1:]) / _RUNAWAY)

    def _reverse(self, d: Inputs, lanes: Lanes, factor: float) -> None:
        self.arising = {cell: factor * quantity for cell, quantity in d.used_tires.items() if factor * quantity}
        self.in_towns: dict[tuple[str, str], float] = defaultdict(float)
        for (_, tire, period), quantity in self.arising.items():
            self.in_towns[tire, period] += quantity
        self.nationwide = {cell: factor * terms.used_nationwide for cell, terms in d.tire_terms.items()}
        room = sum(site.return_max for site in d.facilities.values())
        self.plant_room = {
            (plant, *cell): _plant_room(d, plant, *cell) for plant in lanes.plants for cell in d.tire_terms
        }
        self.collectable = {}  # by tire and period
        for cell in d.tire_terms:
            there = min(self.in_towns[cell], self.nationwide[cell])
            in_plants = sum(self.plant_room[plant, *cell] for plant in lanes.plants)
            # With no room at all nothing is collected anyway, and the rule at fault should be the one that says so.
            self.collectable[cell] = min(there, ROOM * room, ROOM * in_plants or there)
        self.output = {
            plant: max(
                sum(
                    recovered(d, plant, tire) * (self.collectable[tire, period] + stockpile(d, plant, tire, period))
                    for tire in d.tires
                )
                for period in d.periods
            )
            for plant in lanes.plants
        }
        amounts = (self.collectable[cell] + terms.stockpile for cell, terms in d.tire_terms.items())
        self.used = sum(amounts) / len(d.periods)

    def units(self, d: Inputs) -> dict[str, float]:
        """A small but typical amount of each kind. Solving in these makes the case's own units irrelevant."""
        new = self.new / len(d.tires) / max(len(d.customers), 1) / 10 or 1.0
        used = self.used / len(d.tires) / max(len(d.sources), 1) / 10 or new
        # With no limit to speak of, what is collected follows the minimums and the buyers.
        most_yield, sites = max(d.yields.values(), default=0), d.facilities.values()
        bought = [tonnes / most_yield for tonnes in d.material_demand.values() if tonnes and most_yield]
        for amounts in (bought, [site.return_min for site in sites if site.return_min]):
            used = min(used, max(_SIGNAL * median_low(amounts or [used]), used / _RUNAWAY))
        mass = max(terms.mass_kg for terms in d.tire_terms.values()) / 1000
        return {
            "new": new,
            "used": used,
            "tonnes": used * max(d.yields.values(), default=1) or used,
            "mass": used * mass or used,
        }
