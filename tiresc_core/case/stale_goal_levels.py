"""Whether the goal levels that a case states belong to its network, or were set for another.

Only typed levels can be stale. Blank ones are worked out for the case at hand, so they never get a warning.
"""

import csv
from collections import Counter
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ..errors import Problem, ProblemCode
from ..resources import BUNDLED_CASES, DATA
from ..words import listing, short
from .catalogue import TABLES, Row, Tables
from .checks.parse import RawTable, parse
from .inputs import Inputs, spell_out
from .rows import records, to_rows

_VOLUME_FACTOR = 2  # a volume that changes by more than this has changed wholesale
_PRICE_FACTOR = 3
_OUT_OF_REACH = 20  # times what the network could reach, beyond which a level is not merely bold
_MEND = "leave the levels blank to have them worked out again"


class Network(NamedTuple):
    """As much of a case as its levels hang on. Towns go by position, so that new names change nothing."""

    towns: tuple[str, ...]
    sites: tuple[str, ...]
    tire_demand: float
    used_tires: float
    price: float


def _expected_demand(inputs: Inputs) -> float:
    return sum(inputs.probability[cell[-1]] * quantity for cell, quantity in inputs.tire_demand.items())


def network_in(inputs: Inputs) -> Network:
    spots = {town: f"{latitude:.1f} {longitude:.1f}" for town, (latitude, longitude) in inputs.places.items()}
    return Network(
        towns=tuple(spots.values()),
        sites=tuple(f"{site.role} {spots[site.place]}" for site in inputs.facilities.values()),
        tire_demand=_expected_demand(inputs),
        used_tires=sum(inputs.used_tires.values()),
        price=sum(terms.price for terms in inputs.tire_terms.values()) / len(inputs.tire_terms),
    )


def wholesale_change(old: Network, new: Network) -> str | None:
    """What makes `new` another network, if anything does."""
    parts = []
    for noun, was, now in (("towns", old.towns, new.towns), ("sites", old.sites, new.sites)):
        shared = (Counter(was) & Counter(now)).total()
        if 2 * shared < max(len(was), len(now)):
            parts.append(f"most {noun}")
    for noun, before, after, factor in (
        ("the demand for tires", old.tire_demand, new.tire_demand, _VOLUME_FACTOR),
        ("the number of used tires", old.used_tires, new.used_tires, _VOLUME_FACTOR),
        ("the prices", old.price, new.price, _PRICE_FACTOR),
    ):
        if max(before, after) > factor * min(before, after) * (1 + 1e-9):
            parts.append(noun)
    return f"{listing(parts)} changed wholesale" if parts else None


def typed_levels(tables: Tables) -> dict[str, Row]:
    """The best and worst level of each goal that has either."""
    levels = {row["goal"]: (row["best"], row["worst"]) for row in records(tables, "goals")}
    return {goal: pair for goal, pair in levels.items() if pair != (None, None)}


def _warning(cause: str) -> Problem:
    return Problem(f"the goal levels {cause}; {_MEND}", "goals", code=ProblemCode.STALE_LEVELS)


def is_about_levels(warning: Problem) -> bool:
    return warning.code is ProblemCode.STALE_LEVELS


def outgrown(old: Network, new: Network) -> list[Problem]:
    change = wholesale_change(old, new)
    return [_warning(f"were set before {change}, and may steer the plan wrongly")] if change else []


def _bundled_table(case: str, table: str) -> RawTable:
    path = DATA / case / f"{table}.csv"
    if not path.exists():
        return RawTable(())
    return RawTable(to_rows(table, csv.DictReader(path.read_text("utf-8").splitlines())))


@cache
def _bundled(case: str, tables: tuple[str, ...]) -> Tables:
    return parse({table: _bundled_table(case, table) for table in tables}).tables


def template_of(tables: Tables, inputs: Inputs) -> str | None:
    """The title of a bundled case whose levels were left in its workbook when another network was typed over it."""
    typed = typed_levels(tables)
    if not typed:
        return None
    for case, title in BUNDLED_CASES.items():
        levels = typed_levels(_bundled(case, ("goals",)))
        if any(typed.get(goal) == levels[goal] for goal in ("profit", "distance")):  # shares may agree by chance
            its_network = network_in(spell_out(_bundled(case, tuple(TABLES))))
            if wholesale_change(its_network, network_in(inputs)):
                return title
    return None


def _most_sold(inputs: Inputs) -> float:
    """A volume is the least of its limits, since any one of them may be typed as "unlimited"."""
    made = sum(capacity for (_, tire), capacity in inputs.largest_capacity.items() if tire)
    shipped = sum(site.forward_max for site in inputs.facilities.values())
    return min(_expected_demand(inputs), len(inputs.periods) * min(made, shipped))


def _most_collected(inputs: Inputs) -> float:
    taken = sum(site.return_max for site in inputs.facilities.values())
    return min(sum(inputs.used_tires.values()), len(inputs.periods) * taken)


def _most_from_a_used_tire(inputs: Inputs) -> float:
    """Every yield at the best price, the best gate fee that a plant pays, and the best subsidy."""
    best_price = max((material.price for material in inputs.material_terms.values()), default=0)
    gate_fee = max([0, *(-route.cost for route in inputs.routes.values())])
    subsidy = max([0, *(-terms.pickup_cost for terms in inputs.tire_terms.values())])
    return sum(inputs.yields.values()) * best_price + gate_fee + subsidy


def _out_of_reach(typed: dict[str, Row], inputs: Inputs) -> Iterator[str]:
    best_profit, _ = typed.get("profit", (None, None))
    _, worst_distance = typed.get("distance", (None, None))
    sold, collected = _most_sold(inputs), _most_collected(inputs)
    if best_profit:
        tires = inputs.tire_terms.values()
        revenue = sold * max(terms.price for terms in tires) + collected * _most_from_a_used_tire(inputs)
        margin = sold * min(terms.price - terms.production_cost for terms in tires)
        if best_profit > _OUT_OF_REACH * revenue > 0:
            yield f"the best profit, {short(best_profit)}, is far above all that it could sell, {short(revenue)}"
        elif 0 < best_profit * _OUT_OF_REACH < margin:
            yield f"the best profit, {short(best_profit)}, is far below its margin on new tires, {short(margin)}"
    if worst_distance:
        centres = {site.place for site in inputs.facilities.values() if site.return_max}
        longest_trip = max((inputs.km(town, centre) for town in inputs.sources for centre in centres), default=0)
        if worst_distance > _OUT_OF_REACH * collected * longest_trip > 0:
            yield f"the worst distance, {short(worst_distance)}, is far above the most that its tires could travel"


def foreign_levels(tables: Tables, inputs: Inputs) -> list[Problem]:
    """What can be told from a case alone, with no earlier one to compare it with."""
    if title := template_of(tables, inputs):
        return [_warning(f"are those of the bundled case '{title}', which is another network")]
    signs = listing(_out_of_reach(typed_levels(tables), inputs))
    return [_warning(f"seem to be for another network: {signs}")] if signs else []
