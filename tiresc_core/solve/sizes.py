"""How large the goals of a case can get, to weigh one against another in a tie-break."""

from ..case.inputs import Inputs

BONUS = 1e-5  # of the case's possible sales, for the whole range of another goal
_ENOUGH_TOWNS = 200


def sizes(d: Inputs) -> tuple[float, dict[str, float]]:
    """About the most that the case can sell, and the span of the other two goals.

    They come from the case and not from its goal levels, which a planner may have typed very close together. Each
    amount is the least of its limits, since any one of them may be typed as "unlimited".
    """
    periods, scenarios, sites = len(d.periods), len(d.probability), d.facilities.values()
    made = sum(capacity for (_, tire), capacity in d.largest_capacity.items() if tire)
    new = min(sum(d.tire_demand.values()) / scenarios, periods * made, periods * sum(s.forward_max for s in sites))
    used = min(sum(d.used_tires.values()), d.used_nationwide, periods * sum(s.return_max for s in sites))
    tonnes = used * len(d.materials) * max(d.yields.values(), default=0)
    money = new * max(terms.price for terms in d.tire_terms.values())
    money += tonnes * max((terms.price for terms in d.material_terms.values()), default=0)
    some = d.sources[:: len(d.sources) // _ENOUGH_TOWNS + 1]
    trips = sorted(d.km(town, site.place) for town in some for site in sites) or [0.0]
    farthest = min(trips[-1], 100 * trips[len(trips) // 4] or trips[-1])  # a huge km may be typed for "no road"
    return money, {"satisfaction": 1.0, "distance": farthest * used}
