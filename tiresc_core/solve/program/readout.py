"""From the values of a compiled network's columns to the decisions, quantities and accounts of a `Result`."""

from collections import defaultdict
from typing import Any

import numpy as np

from ...case.inputs import Inputs
from ...model.algebra import Key
from ...model.subjects.crm import chooses_beta
from ...model.subjects.zones import is_single_sourced, last_changes
from ...terms import PROFIT_LINES, QUANTITIES, Zone
from .compiled import Compiled
from .linear import Array
from .totals import discounts, factors

_NOISE = 1e-9  # in scaled units
_NOISE_IF_PROHIBITIVE = 1e-6

Quantities = dict[str, tuple[tuple[Any, ...], ...]]


def _settle_excesses(x: Array, compiled: Compiled) -> None:
    """Sets each variable that measures a row's excess to just that. Where profit is not the aim, nothing else does."""
    columns = {(family.name, family.part): family for family in compiled.columns}
    for rows in compiled.rules:
        if rows.rule and rows.rule.excess:
            span = columns[rows.rule.excess, rows.part].span
            x[span] = 0
            excess = compiled.rows[rows.span] @ x - compiled.row_upper[rows.span]
            x[span] = excess * compiled.row_unit[rows.span] / compiled.unit[span]


def cleaned(x: Array, compiled: Compiled, is_prohibitive: Array) -> Array:
    """The network's columns without the solver's noise. At a prohibitive cost, even a little noise would be dear."""
    x = x[: len(compiled.unit)].copy()
    x[: compiled.binaries] = np.round(x[: compiled.binaries])
    _settle_excesses(x, compiled)
    noise = np.where(is_prohibitive, _NOISE_IF_PROHIBITIVE, _NOISE)
    return np.where(x > noise, x, 0.0)


def _quantities(x: Array, compiled: Compiled) -> Quantities:
    """In the case's units, and to 13 digits. Each key starts with its scenario, or ALL."""
    found: dict[str, dict[Key, float]] = {name: defaultdict(float) for name in QUANTITIES}
    for family in compiled.columns:
        if family.name not in QUANTITIES:
            continue
        amounts = x[family.span] * compiled.unit[family.span]
        members = np.flatnonzero(amounts)
        keys = compiled.keys(family, members)
        if "scenario" not in family.axes:
            keys = [(compiled.runs[family.part], *key) for key in keys]
        found[family.name].update(zip(keys, amounts[members].tolist(), strict=True))

    quantities = {}
    for name, by_key in found.items():
        for key, amount in compiled.certain.get(name, {}).items():
            by_key[key] += amount
        quantities[name] = tuple((*key, float(f"{amount:.13g}")) for key, amount in by_key.items())
    return quantities


def _accounts(x: Array, compiled: Compiled, inputs: Inputs) -> dict[str, Array]:
    """Each account, with a row for each scenario, and a column for each period and for the end of the horizon."""
    height, width = len(inputs.probability) + 1, len(inputs.periods) + 1
    x = np.r_[x, 1.0]  # a certain amount has the last column
    accounts: dict[str, Array] = defaultdict(lambda: np.zeros((height - 1, width)))
    for postings in compiled.postings:
        cells = postings.scenario.astype(int) * width + postings.period
        sums = np.bincount(cells, postings.amount * x[postings.column], height * width).reshape(height, width)
        own, shared = sums[:-1], sums[-1]
        accounts[postings.account.name] += (own + shared) * factors(postings, inputs)[:, None]
    return accounts


def _chosen(x: Array, compiled: Compiled, name: str) -> list[Key]:
    return [key for key, column in compiled.design_columns(name).items() if x[column]]


def _timing(x: Array, compiled: Compiled, inputs: Inputs) -> tuple[dict[str, str], dict[str, str]]:
    """The first period of each site that is open at the end, and the first closed one of each that closes."""
    opens_in: dict[str, str] = {}
    closes_in: dict[str, str] = {}
    for (site, period), column in compiled.design_columns("open").items():  # in time order
        if x[column]:
            opens_in.setdefault(site, period)
        elif inputs.facilities[site].existing:
            closes_in.setdefault(site, period)
    return {site: period for site, period in opens_in.items() if site not in closes_in}, closes_in


def _beta(x: Array, compiled: Compiled, inputs: Inputs, options: tuple[str, ...]) -> float | None:
    if inputs.free_tire_option not in options:
        return None
    if chooses_beta(inputs):
        ((beta,),) = _chosen(x, compiled, "beta")
        return float(beta)
    return inputs.settings.beta


def _zones(quantities: Quantities, changes: set[str], inputs: Inputs) -> tuple[Zone, ...]:
    """From the flows, since the binary of a town that is not served means nothing.

    A zone holds from one change of the network to the next, also in a period in which nothing flows.
    """
    if not is_single_sourced(inputs):
        return ()
    last_change = last_changes(changes, inputs)
    carried: dict[Key, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for _, centre, customer, _, period, tires in quantities["delivery"]:
        carried["delivery", customer, last_change[period]][centre] += tires
    for _, source, centre, _, period, tires in quantities["collection"]:
        carried["collection", source, last_change[period]][centre] += tires

    zones = []
    for (flow, town, since), by_centre in carried.items():
        centre = max(by_centre, key=by_centre.__getitem__)  # any other has only noise
        zones += [(flow, town, period, centre) for period in inputs.periods if last_change[period] == since]
    return tuple(sorted(zones))


def read_out(x: Array, compiled: Compiled, inputs: Inputs) -> dict[str, Any]:
    """The fields of a `Result` that follow from the network's columns."""
    accounts = _accounts(x, compiled, inputs)
    quantities = _quantities(x, compiled)
    opens_in, closes_in = _timing(x, compiled, inputs)
    options = tuple(option for (option,) in _chosen(x, compiled, "on"))
    odds = np.array(list(inputs.probability.values()))

    def by_scenario(amounts: Array) -> dict[str, Any]:
        return dict(zip(inputs.probability, amounts.tolist(), strict=True))

    def expected(name: str) -> float:
        return float(odds @ accounts[name].sum(axis=1))

    profit_lines, cash = {}, {}
    for line in PROFIT_LINES:
        profit_lines[line] = by_scenario(accounts[line] @ discounts(inputs) + 0.0)  # adding 0 turns −0 into 0
        cash[line] = {scenario: tuple(amounts) for scenario, amounts in by_scenario(accounts[line]).items()}

    return {
        "open_facilities": tuple(opens_in),
        "active_options": options,
        "opens_in": opens_in,
        "closes_in": closes_in,
        "zones": _zones(quantities, {*opens_in.values(), *closes_in.values()}, inputs),
        "beta": _beta(x, compiled, inputs, options),
        "quantities": quantities,
        "profit_lines": profit_lines,
        "cash": cash,
        "penalties": by_scenario(accounts["penalties"].sum(axis=1)),
        "satisfaction": expected("satisfaction"),
        "return_distance": expected("distance"),
        "co2_emitted": expected("co2_emitted"),
        "co2_avoided": expected("co2_avoided"),
    }
