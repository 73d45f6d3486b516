"""Between the decisions of a plan, a case or an aim, and the binaries of a compiled network."""

from collections.abc import Iterator

import numpy as np

from ...case.inputs import Inputs
from ...statuses import OptionStatus, SiteStatus
from ...terms import Aim, Result
from .compiled import Compiled
from .linear import Array

Decision = tuple[str, str]  # site or option with its name, or ZONES
ZONES: Decision = ("zones", "")  # all that an aim fixes, as one


def _zone_columns(compiled: Compiled) -> Iterator[tuple[tuple[str, str, str], str, int]]:
    """The flow, town and period of each zone binary, then its centre and its column."""
    for (centre, customer, period), column in compiled.design_columns("delivery_zone").items():
        yield ("delivery", customer, period), centre, column
    for (source, centre, period), column in compiled.design_columns("collection_zone").items():
        yield ("collection", source, period), centre, column


def _forced_open(site: str, period: str, inputs: Inputs, aim: Aim) -> bool | None:
    """Whether a site must be open in a period. None where the solver decides."""
    position = inputs.periods.index
    if opens_in := dict(aim.opens).get(site):
        return position(period) >= position(opens_in)
    if closes_in := dict(aim.closes).get(site):
        return position(period) < position(closes_in)
    status = inputs.facilities[site].status
    if status is SiteStatus.OPTIONAL:
        return None
    return status is SiteStatus.OPEN


def forced_decisions(compiled: Compiled, inputs: Inputs, aim: Aim) -> dict[Decision, dict[int, float]]:
    """For each decision that the case or the aim takes from the solver, the value of each of its binaries."""
    forced: dict[Decision, dict[int, float]] = {}
    for (site, period), column in compiled.design_columns("open").items():
        is_open = _forced_open(site, period, inputs, aim)
        if is_open is not None:
            forced.setdefault(("site", site), {})[column] = float(is_open)

    for (option,), column in compiled.design_columns("on").items():
        status = inputs.options[option].status
        if status is OptionStatus.ON:
            forced["option", option] = {column: 1.0}
        elif status is OptionStatus.OFF:
            forced["option", option] = {column: 0.0}
            if option == inputs.free_tire_option:
                forced["option", option] |= dict.fromkeys(compiled.design_columns("beta").values(), 0.0)

    if aim.zones:
        centres = {(flow, town, period): centre for flow, town, period, centre in aim.zones}
        for town_in_period, centre, column in _zone_columns(compiled):
            if town_in_period in centres:
                forced.setdefault(ZONES, {})[column] = float(centre == centres[town_in_period])
    return forced


def status_quo(compiled: Compiled, inputs: Inputs) -> Array:
    """The design that changes nothing: existing sites stay, no other opens, and no option is on. It has no zones."""
    design = np.zeros(compiled.binaries)
    for (site, _), column in compiled.design_columns("open").items():
        design[column] = inputs.facilities[site].existing
    return design


def design_of(known: Result, compiled: Compiled, inputs: Inputs) -> Array:
    """The design nearest to that of another plan. That may be for an earlier state of the case, with other names."""
    design = np.zeros(compiled.binaries)
    position = {period: number for number, period in enumerate(inputs.periods)}
    opens = compiled.design_columns("open")
    last_stage = {key[0]: key[1] for key in opens}  # the keys are in time order
    for (site, period), column in opens.items():
        if site in known.closes_in:
            design[column] = position[period] < position.get(known.closes_in[site], 0)
        elif site in known.opens_in:
            # A site that opened later than it now can is better opened early than never.
            design[column] = period == last_stage[site] or position[period] >= position.get(known.opens_in[site], 0)

    for (option,), column in compiled.design_columns("on").items():
        design[column] = option in known.active_options
    betas = {float(beta): column for (beta,), column in compiled.design_columns("beta").items()}
    if betas and inputs.free_tire_option in known.active_options:
        nearest = min(betas, key=lambda beta: abs(beta - (known.beta or 0)))
        design[betas[nearest]] = 1

    zones = set(known.zones)
    for town_in_period, centre, column in _zone_columns(compiled):
        design[column] = (*town_in_period, centre) in zones
    return design
