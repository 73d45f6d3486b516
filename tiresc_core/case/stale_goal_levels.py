"""Whether goal levels belong to a network, or were worked out for another."""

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
from .rows import to_rows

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


def _expected_demand(d: Inputs) -> float:
    return sum(d.probability[cell[-1]] * quantity for cell, quantity in d.tire_demand.items())


def network_in(d: Inputs) -> Network:
    spots = {town: f"{latitude:.1f} {longitude:.1f}" for town, (latitude, longitude) in d.places.items()}
    return Network(
        towns=tuple(spots.values()),
        sites=tuple(f"{site.role} {spots[site.place]}" for site in d.facilities.values()),
        tire_demand=_expected_demand(d),
        used_tires=sum(d.used_tires.values()),
        price=sum(terms.price for terms in d.tire_terms.values()) / len(d.tire_terms),
    )


def wholesale_change(old: Network, new: Network) -> str | None:
    """What makes `new` another network, if anything does."""
    parts = [
        f"most {noun}"
        for noun, was, now in (("towns", old.towns, new.towns), ("sites", old.sites, new.sites))
        if 2 * (Counter(was) & Counter(now)).total() < max(len(was), len(now))
    ]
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
    at = TABLES["goals"].columns.index("best")
    return {row[0]: row[at : at + 2] for row in tables["goals"] if row[at : at + 2] != (None, None)}


def _warning(cause: str) -> Problem:
    return Problem(f"the goal levels {cause}; {_MEND}", "goals", code=ProblemCode.STALE_LEVELS)


def is_about_levels(warning: Problem) -> bool:
    return warning.code is ProblemCode.STALE_LEVELS


def outgrown(old: Network, new: Network) -> list[Problem]:
    change = wholesale_change(old, new)
    return [_warning(f"were set before {change}, and may steer the plan wrongly")] if change else []


def _bundled_table(case: str, table: str) -> RawTable:
    path = DATA / case / f"{table}.csv"
    return RawTable(to_rows(table, csv.DictReader(path.read_text("utf-8").splitlines() if path.exists() else ())))


@cache
def _bundled(case: str, tables: tuple[str, ...]) -> Tables:
    return parse({table: _bundled_table(case, table) for table in tables}).tables


def template_of(tables: Tables, d: Inputs) -> str | None:
    """The title of a bundled case whose levels were left in its workbook when another network was typed over it."""
    typed = typed_levels(tables)
    for case, title in BUNDLED_CASES.items() if typed else ():
        levels = typed_levels(_bundled(case, ("goals",)))
        is_left = any(typed.get(goal) == levels[goal] for goal in ("profit", "distance"))
        if is_left and wholesale_change(network_in(spell_out(_bundled(case, tuple(TABLES)))), network_in(d)):
            return title
    return None


def _out_of_reach(typed: dict[str, Row], d: Inputs) -> Iterator[str]:
    """Each volume is the least of its limits, since any one of them may be typed as "unlimited"."""
    demand, sites, periods = _expected_demand(d), d.facilities.values(), len(d.periods)
    made = sum(capacity for (_, tire), capacity in d.largest_capacity.items() if tire)
    sold = min(demand, periods * made, periods * sum(site.forward_max for site in sites))
    used = min(sum(d.used_tires.values()), periods * sum(site.return_max for site in sites))
    terms = d.tire_terms.values()
    per_used = sum(d.yields.values()) * max((material.price for material in d.material_terms.values()), default=0)
    per_used -= min([0, *(route.cost for route in d.routes.values())]) + min([0, *(t.pickup_cost for t in terms)])
    most = sold * max(t.price for t in terms) + used * per_used
    margin = sold * min(t.price - t.production_cost for t in terms)
    best = typed.get("profit", (None,))[0] or 0
    if best > _OUT_OF_REACH * most > 0:
        yield f"the best profit, {short(best)}, is far above all that it could sell, {short(most)}"
    elif 0 < best * _OUT_OF_REACH < margin:
        yield f"the best profit, {short(best)}, is far below its margin on new tires, {short(margin)}"
    if worst := typed.get("distance", (None, None))[1]:
        centres = {site.place for site in sites if site.return_max}
        farthest = used * max((d.km(town, centre) for town in d.sources for centre in centres), default=0)
        if worst > _OUT_OF_REACH * farthest > 0:
            yield f"the worst distance, {short(worst)}, is far above the most that its tires could travel"


def foreign_levels(tables: Tables, d: Inputs) -> list[Problem]:
    """What can be told from a case alone, with no earlier one to compare it with."""
    if title := template_of(tables, d):
        return [_warning(f"are those of the bundled case '{title}', which is another network")]
    signs = listing(_out_of_reach(typed_levels(tables), d))
    return [_warning(f"seem to be for another network: {signs}")] if signs else []
