"""Upper bounds on what can flow: the model's big-Ms, and the units that it is solved in.

Any limit may be typed as a huge number that means "unlimited". Such a number, times a binary that is only nearly 0,
would let tires through a closed site. So each rule takes the smaller of its own limit and a bound from here.

That loses no best plan, because each bound follows from the other rules: no more can be collected than the towns have,
and no more is worth shipping than is ordered. A bound that needs an `Assumption` is not used without it.
"""

import math
from collections import defaultdict
from itertools import product
from statistics import median_low

from ..case.inputs import Inputs
from .declarations import Assumption
from .lanes import FlowLanes
from .plants import ceiling, most_tires_treated, stockpile, total_yield

HEADROOM = 2  # a bound is this many times what other limits allow, so that it is never blamed for theirs
_WIDEST_RATIO = 1e6  # the most that the amounts of one kind are taken to differ
_LARGEST_UNIT = 100  # times an amount that the case speaks of
_UNITS_IN_A_TOWN = 10  # how many units a typical town has of one tire

TirePeriod = tuple[str, str]


def _surplus_can_pay(inputs: Inputs) -> bool:
    """Whether a tire that nobody ordered could earn more than it costs to make and its penalty."""
    # Penalties count at their odds, but risk aversion weighs a bad scenario's cash by up to 1 + 2 × 0.5 times its odds.
    # That matters where a scenario can make surplus for itself alone. It holds for any value of that slider.
    is_own_choice = inputs.is_adaptive and len(inputs.probability) > 1
    weight_of_cash = 2 if is_own_choice else 1
    best_factor = max(inputs.factors[scenario].tire_price for scenario in inputs.probability)
    for tire in inputs.tires:
        terms = [inputs.tire_terms[tire, period] for period in inputs.periods]
        best_price = inputs.settings.surplus_price_share * best_factor * max(one.price for one in terms)
        least_cost = min(one.production_cost for one in terms)
        if weight_of_cash * (best_price - least_cost) > inputs.settings.tire_surplus_penalty:
            return True
    return False


class FlowBounds:
    """For one set of operations, which serves these scenarios.

    Where surplus can pay, only capacity ends it. Unless `endless`, it is taken to end well before a huge capacity does.
    A plan that ships more than `runaway` shows that it does not, and the model is then built again as endless.
    """

    def __init__(
        self, inputs: Inputs, lanes: FlowLanes, scenarios: tuple[str, ...], assumptions: Assumption, *, endless: bool
    ) -> None:
        self._inputs, self._lanes = inputs, lanes
        self.deliverable = dict.fromkeys(inputs.tires, math.inf)  # by tire: demand beyond it is backlog in every plan
        self.shippable = math.inf  # by one centre in one period
        self.makeable = math.inf  # by one factory in one period
        self.runaway = math.inf
        follows_orders = Assumption.FLOWS_FOLLOW_ORDERS in assumptions
        self.surplus_can_pay = _surplus_can_pay(inputs) or not follows_orders
        self._bound_new_tires(scenarios, follows_orders=follows_orders, endless=endless)

        self._count_used_tires(scenarios)
        self.collectable: dict[TirePeriod, float] = {}  # by all centres together
        self.haulable: dict[TirePeriod, float] = {}  # to all plants together
        self._bound_used_tires(haul_equals_collection=Assumption.HAUL_EQUALS_COLLECTION in assumptions)
        self.output = {plant: self._most_output(plant) for plant in lanes.plants}  # tonnes in one period

    def _bound_new_tires(self, scenarios: tuple[str, ...], *, follows_orders: bool, endless: bool) -> None:
        inputs, shippers = self._inputs, self._lanes.shippers
        periods = len(inputs.periods)
        throughput = sum(inputs.facilities[centre].forward_max for centre in shippers)
        minimums = sum(inputs.facilities[centre].forward_min for centre in shippers)
        factories = inputs.sites("factory")
        made = {tire: sum(ceiling(inputs, factory, tire) for factory in factories) for tire in inputs.tires}
        all_made = sum(made.values())
        deliverable = {tire: HEADROOM * periods * min(made[tire], throughput) for tire in inputs.tires}

        ordered = 0.0  # over the horizon, since a backlog can be delivered in any later period
        for customer, tire, period in product(inputs.customers, inputs.tires, inputs.periods):
            demand = max(inputs.tire_demand.get((customer, tire, period, scenario), 0) for scenario in scenarios)
            ordered += min(demand, deliverable[tire])

        amounts = (ordered / periods or minimums, all_made, throughput)
        self._typical_new = min((amount for amount in amounts if amount), default=0.0)
        if endless:
            self._typical_new = max(self._typical_new, min(all_made, throughput) / _WIDEST_RATIO)
        if not follows_orders:
            return

        needed = ordered + minimums
        if self.surplus_can_pay and needed and not endless:
            self.runaway = _WIDEST_RATIO * needed
        worth_shipping = self.runaway if self.surplus_can_pay else needed
        self.deliverable = deliverable
        self.shippable = min(periods * all_made, HEADROOM * worth_shipping)
        self.makeable = HEADROOM * periods * min(throughput, len(shippers) * self.shippable)

    def _count_used_tires(self, scenarios: tuple[str, ...]) -> None:
        """One set of operations must fit the scenario with the fewest."""
        inputs = self._inputs
        factor = min(inputs.factors[scenario].used_tires for scenario in scenarios)
        self.arising = {key: factor * tires for key, tires in inputs.used_tires.items() if factor * tires}
        self.in_towns: dict[TirePeriod, float] = defaultdict(float)
        for (_, tire, period), tires in self.arising.items():
            self.in_towns[tire, period] += tires
        self.nationwide = {cell: factor * terms.used_nationwide for cell, terms in inputs.tire_terms.items()}

    def _bound_used_tires(self, *, haul_equals_collection: bool) -> None:
        inputs = self._inputs
        in_centres = sum(site.return_max for site in inputs.facilities.values())
        for tire, period in inputs.tire_terms:
            cell = tire, period
            collectable = min(self.in_towns[cell], self.nationwide[cell], HEADROOM * in_centres)
            rooms = [most_tires_treated(inputs, plant, tire, period) for plant in self._lanes.plants]
            if haul_equals_collection:
                # With no room at all nothing is collected anyway, and the rule at fault should be the one that says so.
                if sum(rooms):
                    collectable = min(collectable, HEADROOM * sum(rooms))
                self.haulable[cell] = collectable
            else:
                # Only the plants' own room is then sure. A plant has none only for a tire that no town returns.
                self.haulable[cell] = HEADROOM * sum(room for room in rooms if room < math.inf)
            self.collectable[cell] = collectable

    def _most_output(self, plant: str) -> float:
        inputs = self._inputs

        def tonnes(tire: str, period: str) -> float:
            tires = self.haulable[tire, period] + stockpile(inputs, plant, tire, period)
            return total_yield(inputs, plant, tire) * tires

        return max(sum(tonnes(tire, period) for tire in inputs.tires) for period in inputs.periods)

    def _unit_of_used_tires(self, otherwise: float) -> float:
        inputs = self._inputs
        in_all = sum(self.collectable[cell] + terms.stockpile for cell, terms in inputs.tire_terms.items())
        in_a_town = in_all / len(inputs.periods) / len(inputs.tires) / max(len(inputs.sources), 1)
        unit = in_a_town / _UNITS_IN_A_TOWN or otherwise

        # Where the supply is "unlimited", what is collected follows the buyers and the minimums instead.
        best_yield = max(inputs.yields.values(), default=0)
        for_buyers = [tonnes / best_yield for tonnes in inputs.material_demand.values() if tonnes and best_yield]
        minimums = [site.return_min for site in inputs.facilities.values() if site.return_min]
        for amounts in (for_buyers, minimums):
            if amounts:
                unit = min(unit, max(_LARGEST_UNIT * median_low(amounts), unit / _WIDEST_RATIO))
        return unit

    def units(self, inputs: Inputs) -> dict[str, float]:
        """A small but typical amount of each kind. Solving in these makes the case's own units irrelevant."""
        in_a_town = self._typical_new / len(inputs.tires) / max(len(inputs.customers), 1)
        new = in_a_town / _UNITS_IN_A_TOWN or 1.0
        used = self._unit_of_used_tires(otherwise=new)
        best_yield = max(inputs.yields.values(), default=0)
        heaviest = max(terms.mass_kg for terms in inputs.tire_terms.values()) / 1000
        return {"new": new, "used": used, "tonnes": used * (best_yield or 1), "mass": used * (heaviest or 1)}
