"""The law: shares of the tires, by mass, that must or may be collected, reused, recycled, burnt or dumped."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ..case.inputs import Inputs, Obligation, RouteTerms
from .algebra import Account, Expression, Key, Rows, Subject, Terms, rule, weighted
from .parts import Operations
from .routes import treated
from .volumes import ROOM

_SIGNS = {"at_least": -1, "at_most": 1}


def fixed_base(d: Inputs, duty: Obligation, scenario: str, period: str) -> float | None:
    """In tonnes. None where the base is what is collected."""
    if duty.tonnes is not None or duty.of == "collected":
        return duty.tonnes
    terms = {tire: d.tire_terms[tire, period] for tire in d.tires}
    if duty.of == "sold":
        tires = {t: sum(d.tire_demand.get((town, t, period, scenario), 0) for town in d.customers) for t in d.tires}
    else:
        tires = {t: terms[t].used_nationwide * d.factors[scenario].used_tires for t in d.tires}
    return sum(count * terms[tire].mass_kg / 1000 for tire, count in tires.items())


def counted(duty: Obligation, route: RouteTerms) -> float:
    """The share of a haul's mass that counts."""
    if "collected" in duty.counts:
        return 1.0
    return (1 - route.fuel_share) * (route.counts_as in duty.counts) + route.fuel_share * ("energy" in duty.counts)


def _duties(m: Operations, d: Inputs, *, fined: bool) -> Iterator[tuple[Key, Obligation]]:
    for (name, period), duty in d.obligations.items():
        for side in _SIGNS if (bool(duty.fine) if fined else duty.fine is None) else ():
            if getattr(duty, side) is not None:
                yield from (((scenario, name, side, period), duty) for scenario in m.scenarios)


def _breaches(m: Operations, d: Inputs, *, fined: bool) -> Iterator[tuple[Key, Expression, float]]:
    """For each duty, the tonnes by which it is missed: an expression, and a constant to add."""
    hauls: dict[str, list[tuple[float, RouteTerms, Any]]] = defaultdict(list)
    for tire, period, route, hauled in treated(m, d) if d.obligations else ():
        hauls[period].append((d.tire_terms[tire, period].mass_kg / 1000, route, hauled))
    for key, duty in _duties(m, d, fined=fined):
        scenario, _, side, period = key
        share, sign, base = getattr(duty, side), _SIGNS[side], fixed_base(d, duty, scenario, period)
        of_collected = 0 if base is not None else min(share, 1) if side == "at_most" else share
        terms = ((sign * mass * (counted(duty, route) - of_collected), lane) for mass, route, lane in hauls[period])
        yield key, weighted(terms), -sign * share * (base or 0)


def _in_reach(m: Operations, d: Inputs, period: str) -> float:
    return ROOM * sum(d.tire_terms[tire, period].mass_kg / 1000 * m.most.collectable[tire, period] for tire in d.tires)


def _variables(m: Operations, d: Inputs) -> None:
    m.add("missed", "scenario obligation side period", (key for key, _ in _duties(m, d, fined=True)), "mass")
    m.certain["missed"] = {}


@rule("scenario", "obligation", "side", "period", kind="waived")
def obligation(m: Operations, d: Inputs) -> Rows:
    """An obligation without a fine is met."""
    for key, breach, constant in _breaches(m, d, fined=False):
        if constant > -_in_reach(m, d, key[-1]) or not constant:
            yield key, breach <= -constant


@rule("scenario", "obligation", "side", "period")
def fined_obligation(m: Operations, d: Inputs) -> Rows:
    """The tonnes short or over are fined."""
    for key, breach, constant in _breaches(m, d, fined=True):
        most = _in_reach(m, d, key[-1])
        m.certain["missed"][key] = max(constant - most, 0)
        yield key, breach - m.missed[key] <= -min(max(constant, -most), most)


def _fines(m: Operations, d: Inputs) -> Terms:
    for key, missed in m.missed.items():
        scenario, name, _, period = key
        fine = d.obligations[name, period].fine or 0.0
        yield scenario, period, -fine, missed
        yield scenario, period, -fine * m.certain["missed"][key], None


OPERATIONS = Subject(_variables, (obligation, fined_obligation), (Account("fines", _fines),))
