"""In words: what sites that are forced open must do and cannot, and what limits them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...model.crm import options_drive_returns
from ...model.volumes import ceiling
from ...words import listing, sentence, short
from .conflict import Conflicts, Shortfall

_DUTIES = {  # the rule, with its words for one site, for several, and for what is possible
    "return_minimum": ("needs {} tires", "need {} tires", "can be collected"),
    "intake_minimum": ("needs {} tonnes of tires", "need {} tonnes of tires", "can be brought there"),
    "forward_minimum": ("must ship {} new tires", "must ship {} new tires", "can be made and shipped"),
    "recycling": (
        "must recycle {} tonnes from its stockpile",
        "must recycle {} tonnes from their stockpiles",
        "can be recycled and sold",
    ),
}
_SUPPLY = "the number of used tires there are"
_LIMITS = {
    "nationwide_limit": _SUPPLY,
    **dict.fromkeys(("factory_ceiling", "forward_capacity"), "the factories' capacity"),
    "fit_for_route": "the share of tires that are fit for a route",
}


def apart(first: float, second: float) -> tuple[str, str]:
    """Two amounts in few digits, but enough to tell them apart."""
    return (short(first), short(second)) if short(first) != short(second) else (f"{first:,.10g}", f"{second:,.10g}")


def _site(key: dict[str, str]) -> str:
    return key.get("centre") or key["recycler"]


def _site_limits(conflicts: Conflicts, rule: str, name: str, is_open: bool) -> Iterator[str]:
    d = conflicts.inputs
    site = d.facilities[name]
    if site.status == "closed":
        yield f"{name} being forced closed"
    elif not is_open and site.role == "recycling" and any(terms.stockpile for terms in d.tire_terms.values()):
        yield f"{name} being unable to open and clear its stockpile"
    elif not is_open:
        return
    elif rule == "intake_capacity":
        yield f"the capacity of {name} ({short(site.intake_max or 0)} tonnes of tires a period)"
    elif rule == "recycler_ceiling" and ceiling(d, name) <= sum(d.used_tires.values()) + sum(
        t.stockpile for t in d.tire_terms.values()
    ):
        yield f"the capacity of {name} ({short(ceiling(d, name))} tonnes a period at full stretch)"
    elif rule == "return_capacity" and site.return_max * len(d.periods) < sum(d.used_tires.values()):
        yield f"the capacity of {name} ({short(site.return_max)} tires a period)"
    else:
        yield _SUPPLY


def _limits(conflicts: Conflicts, found: Shortfall) -> Iterator[str]:
    d, rows = conflicts.inputs, [conflicts.describe(row) for row in sorted(found.priced)]
    opened = {site for (site, _), at in conflicts.compiled.design_columns("open").items() if found.design[at] > 0.5}
    for rule, _, key in rows:
        if rule in _LIMITS:
            yield _LIMITS[rule]
        elif rule == "willingness":
            yield "the share of tires that customers are willing to return" if options_drive_returns(d) else _SUPPLY
        elif rule == "option_influence":
            yield from (f"option {name} being forced off" for name, o in d.options.items() if o.status == "off")
        elif rule in ("recycler_ceiling", "recycler_intake", "intake_capacity", "return_capacity"):
            yield from _site_limits(conflicts, rule, _site(key), _site(key) in opened)
    rules = {row.rule for row in rows}
    needs_tires = {"return_minimum", "intake_minimum", "obligation"}
    for needs, lacking, members in (
        ({"forward_minimum"}, "factory", d.sites("factory")),
        ({"forward_minimum"}, "tire customer", d.customers),
        (needs_tires, "town with used tires", d.sources),
        (needs_tires, "recycler", d.sites("recycling")),
        ({"recycling", *needs_tires}, "material buyer", d.buyers or not d.yields),
    ):
        if needs & rules and not members:
            yield f"there being no {lacking}"


def limited_by(conflicts: Conflicts, found: Shortfall) -> list[str]:
    limits = list(dict.fromkeys(_limits(conflicts, found)))
    return [sentence(f"this is limited by {listing(limits, 8)}")] if limits else []


def _shortfalls(conflicts: Conflicts, duties: dict[int, float], found: Shortfall) -> Iterator[str]:
    """For each kind of duty, who needs how much in the worst period, and how much is possible."""
    rows = {row: conflicts.describe(row) for row in duties if row in found.priced or found.amounts[row]}
    for rule, (one, several, possible) in _DUTIES.items():
        groups = defaultdict(list)
        for row, described in rows.items():
            if described.rule == rule:
                groups[described.run, described.key["period"]].append(row)
        lacks = {key: sum(found.amounts[row] for row in members) for key, members in groups.items()}
        if not any(lacks.values()):
            continue
        worst = max(lacks, key=lambda key: lacks[key])
        sites = list(dict.fromkeys(_site(rows[row].key) for row in groups[worst]))
        need = sum(duties[row] * conflicts.row_unit[row] for row in groups[worst])
        alike = {period for (_, period), lack in lacks.items() if np.isclose(lack, lacks[worst])}
        when = "a period" if len(alike) == len(conflicts.inputs.periods) else f"in period {worst[1]}"
        needed, most = apart(need, round(1 - lacks[worst] / need, 9) * need)
        who = f"is forced open and {one}" if len(sites) == 1 else f"are forced open and together {several}"
        yield f"{listing(sites, 12)} {who.format(needed)} {when}; at most {most} {possible}."


def unmet_duties(conflicts: Conflicts) -> list[str]:
    """Lets the duties fall short, as little as possible. The dual prices then name every rule that takes part."""
    matrix = conflicts.holding(conflicts.pins)
    # A duty is the coefficient of `open` in its row, where that is forced to 1.
    duty = matrix.rows[:, : matrix.binaries] @ matrix.lower[: matrix.binaries]
    duties = {row: duty[row] for row in conflicts.rows_of(*_DUTIES) if duty[row] > 0}
    freed = conflicts.rows_of("free_tires")
    matrix.row_upper[freed] = np.inf
    found = conflicts.shortfall(matrix, list(duties), np.array(list(duties.values()))) if duties else None
    if found is None or not any(found.amounts.values()):
        return []
    return [*_shortfalls(conflicts, duties, found), *limited_by(conflicts, found)]
