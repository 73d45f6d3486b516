"""How large the goals of a case can get, to weigh one against another in a tie-break."""

from typing import NamedTuple

from ..case.inputs import Inputs

_BONUS = 1e-5  # of the case's possible sales, for the whole range of another goal
_NO_SALES = 1.0  # in place of the money of a case in which nothing has a price
_ENOUGH_TOWNS = 200  # to sample the trips from
_NO_ROAD = 100  # times a short trip: a longer one was typed to mean "no road"


class GoalSizes(NamedTuple):
    """Rough upper limits, never 0.

    They come from the case and not from its goal levels, which a planner may have typed very close together. Each
    amount is the least of its limits, since any one of them may be typed as "unlimited".
    """

    money: float  # the most that the case can sell
    distance: float  # in tire-km, if every used tire made the longest trip

    @property
    def has_sales(self) -> bool:
        return self.money != _NO_SALES

    def tie_break(self) -> dict[str, float]:
        """A price on a unit of each other goal that is too slight to cost any profit to speak of."""
        return {"satisfaction": _BONUS * self.money, "distance": _BONUS * self.money / self.distance}


def _most_new_tires(inputs: Inputs) -> float:
    demand = sum(inputs.tire_demand.values()) / len(inputs.probability)
    made = sum(capacity for (_, tire), capacity in inputs.largest_capacity.items() if tire)
    shipped = sum(site.forward_max for site in inputs.facilities.values())
    return min(demand, len(inputs.periods) * min(made, shipped))


def _most_used_tires(inputs: Inputs) -> float:
    taken = len(inputs.periods) * sum(site.return_max for site in inputs.facilities.values())
    return min(sum(inputs.used_tires.values()), inputs.used_nationwide, taken)


def _longest_trip(inputs: Inputs) -> float:
    towns = inputs.sources[:: len(inputs.sources) // _ENOUGH_TOWNS + 1]
    trips = sorted(inputs.km(town, site.place) for town in towns for site in inputs.facilities.values())
    if not trips:
        return 0.0
    short, longest = trips[len(trips) // 4], trips[-1]
    return min(longest, _NO_ROAD * short) if short else longest


def goal_sizes(inputs: Inputs) -> GoalSizes:
    used = _most_used_tires(inputs)
    tonnes = used * len(inputs.materials) * max(inputs.yields.values(), default=0)
    tire_price = max(terms.price for terms in inputs.tire_terms.values())
    material_price = max((terms.price for terms in inputs.material_terms.values()), default=0)
    money = _most_new_tires(inputs) * tire_price + tonnes * material_price
    return GoalSizes(money or _NO_SALES, _longest_trip(inputs) * used or 1.0)
