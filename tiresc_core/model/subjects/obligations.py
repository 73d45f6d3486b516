"""The law: shares of the tires, by mass, that must or may be collected, reused, recycled, burnt or dumped.

A member of a collective scheme pays a fee for each tire in their place. `Inputs.obligations` is then empty.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from ...case.inputs import Inputs, Obligation, RouteTerms
from ..algebra import Account, Expression, Key, Rows, Subject, Terms, Variable, rule, weighted
from ..bounds import HEADROOM
from ..declarations import Assumption, RuleKind
from ..parts import Operations
from ..plants import tire_tonnes
from .routes import hauls

WHOLE_CASE = ""  # in a row's key, in place of a region
_AXES = ("scenario", "obligation", "region", "side", "period")

MassTerms = list[tuple[float, Variable]]  # tonnes for each tire of a variable


class Requirement(NamedTuple):
    """One side of an obligation, in one scenario and period."""

    key: Key  # by `_AXES`
    obligation: Obligation
    scenario: str
    period: str
    share: float
    is_minimum: bool


def _requirements(model: Operations, inputs: Inputs, *, fined: bool) -> Iterator[Requirement]:
    """Those with a fine, or those that must be met. With a fine of 0, an obligation is neither."""
    for (name, period, region), obligation in inputs.obligations.items():
        is_wanted = bool(obligation.fine) if fined else obligation.fine is None
        if not is_wanted:
            continue
        for side, share in (("at_least", obligation.at_least), ("at_most", obligation.at_most)):
            if share is None:
                continue
            for scenario in model.scenarios:
                key = scenario, name, region or WHOLE_CASE, side, period
                yield Requirement(key, obligation, scenario, period, share, is_minimum=side == "at_least")


def obligation_of(inputs: Inputs, key: Mapping[str, str]) -> Obligation:
    """The obligation behind a row, given the row's key by axis."""
    return inputs.obligations[key["obligation"], key["period"], key["region"] or None]


def fixed_base(inputs: Inputs, obligation: Obligation, scenario: str, period: str) -> float | None:
    """The tonnes that an obligation is a share of. None where that is what the plan collects."""
    if obligation.tonnes is not None:
        return obligation.tonnes
    if obligation.of == "collected":
        return None

    def tires_of(tire: str) -> float:
        if obligation.of == "sold":
            towns = obligation.towns or inputs.customers
            return sum(inputs.tire_demand.get((town, tire, period, scenario), 0) for town in towns)
        factor = inputs.factors[scenario].used_tires
        if obligation.towns is None:
            return factor * inputs.tire_terms[tire, period].used_nationwide
        return factor * sum(inputs.used_tires.get((town, tire, period), 0) for town in obligation.towns)

    return sum(tires_of(tire) * tire_tonnes(inputs, tire, period) for tire in inputs.tires)


def share_counted(obligation: Obligation, route: RouteTerms) -> float:
    """The share of a haul's mass that counts. A route's `fuel_share` is energy, whatever the rest counts as."""
    if "collected" in obligation.counts:
        return 1.0
    share = 0.0
    if route.counts_as in obligation.counts:
        share += 1 - route.fuel_share
    if "energy" in obligation.counts:
        share += route.fuel_share
    return share


def _collected(model: Operations, inputs: Inputs, period: str, towns: tuple[str, ...] | None) -> MassTerms:
    """From these towns, or from all."""
    terms = []
    for tire in inputs.tires:
        if towns is None:
            lanes = model.collected("tire", "period")[tire, period]
        else:
            by_source = model.by("collection", "source", "tire", "period")
            lanes = [lane for town in towns for lane in by_source[town, tire, period]]
        mass = tire_tonnes(inputs, tire, period)
        terms += [(mass, lane) for lane in lanes]
    return terms


def _breaches(model: Operations, inputs: Inputs, *, fined: bool) -> Iterator[tuple[Requirement, Expression, float]]:
    """For each requirement, the tonnes by which it is missed: an expression, and a constant to add.

    That is counted − share × base for a maximum, and its negative for a minimum.
    """
    if not inputs.obligations:
        return
    hauls_in = defaultdict(list)
    for haul in hauls(model, inputs):
        hauls_in[haul.period].append(haul)

    for requirement in _requirements(model, inputs, fined=fined):
        _, obligation, scenario, period, share, is_minimum = requirement
        if "collected" in obligation.counts:
            terms = _collected(model, inputs, period, obligation.towns)
        else:
            terms = []
            for haul in hauls_in[period]:
                tonnes = tire_tonnes(inputs, haul.tire, period) * share_counted(obligation, haul.route)
                terms.append((tonnes, haul.variable))

        base = fixed_base(inputs, obligation, scenario, period)
        if base is None:
            if not is_minimum and Assumption.HAUL_EQUALS_COLLECTION in model.assumptions:
                share = min(share, 1)  # no more than all can count, so a huge share for "unlimited" is as good as 1
            terms += [(-share * mass, lane) for mass, lane in _collected(model, inputs, period, None)]
        sign = -1 if is_minimum else 1
        yield requirement, weighted((sign * tonnes, lane) for tonnes, lane in terms), -sign * share * (base or 0)


def _out_of_reach(model: Operations, inputs: Inputs, period: str) -> float:
    """More tonnes than any plan can collect or haul in a period."""
    bounds = model.bounds
    tires = {tire: max(bounds.collectable[tire, period], bounds.haulable[tire, period]) for tire in inputs.tires}
    return HEADROOM * sum(count * tire_tonnes(inputs, tire, period) for tire, count in tires.items())


def _variables(model: Operations, inputs: Inputs) -> None:
    keys = [requirement.key for requirement in _requirements(model, inputs, fined=True)]
    model.add("missed", " ".join(_AXES), keys, "mass")
    model.certain["missed"] = {}


@rule(*_AXES, kind=RuleKind.WAIVABLE)
def obligation(model: Operations, inputs: Inputs) -> Rows:
    """An obligation without a fine is met."""
    for requirement, breach, constant in _breaches(model, inputs, fined=False):
        is_met_by_any_plan = constant < 0 and -constant >= _out_of_reach(model, inputs, requirement.period)
        if not is_met_by_any_plan:
            yield requirement.key, breach <= -constant


@rule(*_AXES, excess="missed")
def fined_obligation(model: Operations, inputs: Inputs) -> Rows:
    """The tonnes short or over are fined. Those that every plan misses may be huge, and are kept out of the row."""
    for requirement, breach, constant in _breaches(model, inputs, fined=True):
        most = _out_of_reach(model, inputs, requirement.period)
        model.certain["missed"][requirement.key] = max(constant - most, 0)
        within_reach = min(max(constant, -most), most)
        yield requirement.key, breach - model.missed[requirement.key] <= -within_reach


def _fines(model: Operations, inputs: Inputs) -> Terms:
    for key, obligation, scenario, period, *_ in _requirements(model, inputs, fined=True):
        fine = obligation.fine or 0.0
        yield scenario, period, -fine, model.missed[key]
        yield scenario, period, -fine * model.certain["missed"][key], None


def _scheme_fees(model: Operations, inputs: Inputs) -> Terms:
    """On demand, delivered or not, so that holding tires back saves no fee. No decision changes them."""
    if inputs.settings.compliance != "scheme":
        return
    for scenario, ((tire, period), terms) in product(model.scenarios, inputs.tire_terms.items()):
        sold = sum(inputs.tire_demand.get((town, tire, period, scenario), 0) for town in inputs.customers)
        yield scenario, period, -terms.scheme_fee * sold, None


OPERATIONS = Subject(
    variables=_variables,
    rules=(obligation, fined_obligation),
    accounts=(Account("fines", _fines), Account("scheme_fees", _scheme_fees)),
    keeps=Assumption.ALL,
)
