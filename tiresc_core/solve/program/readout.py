"""Between a plan's decisions and quantities, and the columns of a compiled network."""

from typing import Any

import numpy as np

from ...case.inputs import Inputs
from ...model.crm import chooses_beta
from ...terms import PROFIT_LINES, QUANTITIES, Result
from .compiled import Array, Compiled
from .totals import discounts, factors

_NOISE = 1e-9  # in scaled units
_NOISE_IF_PROHIBITIVE = 1e-6


def design_of(known: Result, compiled: Compiled, d: Inputs) -> Array:
    """The design nearest to that of another plan, which may be for an earlier state of the case."""
    design, order = np.zeros(compiled.binaries), {period: d.periods.index(period) for period in d.periods}
    last = {key[0]: key[1] for key in compiled.design_columns("open")}
    for (site, period), column in compiled.design_columns("open").items():
        is_due = period == last[site] or order[period] >= order.get(known.opens_in.get(site, ""), 0)
        design[column] = site in known.open_facilities and is_due
    for (option,), column in compiled.design_columns("on").items():
        design[column] = option in known.active_options
    if (betas := compiled.design_columns("beta")) and d.free_tire_option in known.active_options:
        design[betas[min(betas, key=lambda key: abs(float(key[0]) - (known.beta or 0)))]] = 1
    return design


def cleaned(x: Array, compiled: Compiled, is_prohibitive: Array) -> Array:
    """The network's columns without the solver's noise."""
    x = x[: len(compiled.unit)].copy()
    x[: compiled.binaries] = np.round(x[: compiled.binaries])
    # Where profit is not the aim, nothing keeps the tonnes fined down to the tonnes missed.
    columns, rules = (
        [f for f in found if f.name == name]
        for found, name in ((compiled.columns, "missed"), (compiled.rules, "fined_obligation"))
    )
    for missed, rule in zip(columns, rules, strict=True):
        if len(missed.codes):
            x[missed.span] = 0
            excess = compiled.rows[rule.span] @ x - compiled.row_upper[rule.span]
            x[missed.span] = excess * compiled.row_unit[rule.span] / compiled.unit[missed.span]
    return np.where(x > np.where(is_prohibitive, _NOISE_IF_PROHIBITIVE, _NOISE), x, 0.0)


def _quantities(x: Array, compiled: Compiled) -> dict[str, tuple[tuple[Any, ...], ...]]:
    found: dict[str, dict[tuple[str, ...], float]] = {name: {} for name in QUANTITIES}
    for family in (family for family in compiled.columns if family.name in QUANTITIES):
        amounts = x[family.span] * compiled.unit[family.span]
        members, run = np.flatnonzero(amounts), () if "scenario" in family.axes else (compiled.runs[family.part],)
        keys = (run + key for key in compiled.keys(family, members))
        found[family.name].update(zip(keys, amounts[members].tolist(), strict=True))
    for name in found:
        for key, amount in compiled.certain.get(name, {}).items():
            found[name][key] = found[name].get(key, 0.0) + amount
    return {name: tuple((*key, float(f"{n:.13g}")) for key, n in amounts.items()) for name, amounts in found.items()}


def _accounts(x: Array, compiled: Compiled, d: Inputs) -> dict[str, Array]:
    """Each account by scenario and period."""
    shape = len(d.probability) + 1, len(d.periods) + 1
    sums: dict[str, Array] = {}
    x = np.r_[x, 1.0]
    for postings in compiled.postings:
        cells = postings.scenario.astype(int) * shape[1] + postings.period
        grid = np.bincount(cells, postings.amount * x[postings.column], shape[0] * shape[1]).reshape(shape)
        name = postings.account.name
        sums[name] = sums.get(name, 0.0) + (grid[:-1] + grid[-1]) * factors(postings, d)[:, None]
    return sums


def read_out(x: Array, compiled: Compiled, d: Inputs) -> dict[str, Any]:
    """The fields of a `Result` that follow from the network's columns."""
    sums, odds = _accounts(x, compiled, d), np.array(list(d.probability.values()))
    chosen = {
        name: [key for key, at in compiled.design_columns(name).items() if x[at]] for name in ("open", "on", "beta")
    }
    opens_in: dict[str, str] = {}
    for site, period in chosen["open"]:
        opens_in.setdefault(site, period)
    options = tuple(option for (option,) in chosen["on"])
    beta = None
    if d.free_tire_option in options:
        beta = float(chosen["beta"][0][0]) if chooses_beta(d) else d.settings.beta

    def by_scenario(amounts: Array) -> dict[str, Any]:
        return dict(zip(d.probability, amounts.tolist(), strict=True))

    def expected(name: str) -> float:
        return float(odds @ sums[name].sum(axis=1))

    return {
        "open_facilities": tuple(opens_in),
        "active_options": options,
        "opens_in": opens_in,
        "beta": beta,
        "quantities": _quantities(x, compiled),
        "profit_lines": {line: by_scenario(sums[line] @ discounts(d) + 0.0) for line in PROFIT_LINES},
        "cash": {line: {s: tuple(row) for s, row in by_scenario(sums[line]).items()} for line in PROFIT_LINES},
        "penalties": by_scenario(sums["penalties"].sum(axis=1)),
        "satisfaction": expected("satisfaction"),
        "return_distance": expected("distance"),
        "co2_emitted": expected("co2_emitted"),
        "co2_avoided": expected("co2_avoided"),
    }
