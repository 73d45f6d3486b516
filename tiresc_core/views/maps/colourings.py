"""The figures by which a map can colour its towns: their cost to serve, and how their regions meet their targets.

A colouring has a `label` for the list of choices, a `note` and a `unit` for the caption, a `legend`, and by the
number of each town that it covers, that town's colour and a line for its tooltip.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...plan.measures import TownAccount, cost_to_serve, has_masses, regional_standings
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import amount, money, multiplied_out, percent, period_name
from ..style import GAIN, LOSS
from ..summary import losing_towns, towns_lose
from .scene import Key

_BLUES = ("#DEEBF7", "#9ECAE1", "#4292C6", "#08519C")  # from Cynthia Brewer's ColorBrewer, light to dark
_PURPLES = ("#EFEDF5", "#BCBDDC", "#807DBA", "#54278F")
_SCOPE = "expected over the whole horizon"


class Colouring(NamedTuple):
    label: str
    note: str
    unit: str
    legend: list[Key]
    colours: dict[str, str]  # by town, like `tips`
    tips: dict[str, str]


def _dot(colour: str, label: str) -> Key:
    return {"state": "dot", "colour": colour, "label": label}


def _graded(values: Mapping[str, float], shades: Sequence[str], currency: str) -> tuple[dict[str, str], list[Key]]:
    """Each town's colour, and the legend. The classes are quantiles of the values as they are printed, so two towns
    with the same figure never differ in colour, and one extreme town does not leave the others all alike."""
    printed = {town: amount(values[town], currency) for town in sorted(values, key=values.__getitem__)}
    steps = list(dict.fromkeys(printed.values()))
    classes: dict[str, list[str]] = {}  # the steps of each shade
    for rank, step in enumerate(steps):
        middle = (rank + 0.5) / len(steps)
        classes.setdefault(shades[int(middle * len(shades))], []).append(step)

    shade_of = {step: shade for shade, members in classes.items() for step in members}
    legend = []
    for shade, members in classes.items():
        legend.append(_dot(shade, members[0] if len(members) == 1 else f"{members[0]} to {members[-1]}"))
    return {town: shade_of[text] for town, text in printed.items()}, legend


def _unit(plan: Plan, per: str) -> str:
    return f"{multiplied_out(plan.case.currency)[1] or 'Money'} a {per}, {_SCOPE}"


def _margins(plan: Plan, accounts: list[TownAccount]) -> Colouring:
    currency, losers = plan.case.currency, [account.town for account in losing_towns(plan)]
    margins = {account.town: account.margin_per_tire for account in accounts if account.margin_per_tire is not None}
    earning = {town: margin for town, margin in margins.items() if town not in losers}
    colours, legend = _graded(earning, _BLUES, currency)
    tips = dict.fromkeys(losers, "Gets no tires, and still costs money")
    tips |= {town: f"Margin: {money(margin, currency)} a tire" for town, margin in margins.items()}
    note = "No town loses money on new tires"
    if losers:
        note = f"{towns_lose(len(losers))} money on new tires"
        colours |= dict.fromkeys(losers, LOSS)
        legend.insert(0, _dot(LOSS, "Loses money"))
    return Colouring("Margin per tire", note, _unit(plan, "tire"), legend, colours, tips)


def _costs(plan: Plan, label: str, note: str, per: str, costs: Mapping[str, float | None]) -> Colouring:
    known = {town: cost for town, cost in costs.items() if cost is not None}
    colours, legend = _graded(known, _PURPLES, plan.case.currency)
    tips = {town: f"{label}: {money(cost, plan.case.currency)}" for town, cost in known.items()}
    return Colouring(label, note, _unit(plan, per), legend, colours, tips)


def _collection_costs(plan: Plan, accounts: list[TownAccount]) -> Colouring:
    note = "Net cost of collecting and treating, after sales of material"
    if has_masses(plan):
        per_tonne = {account.town: account.net_cost_per_tonne for account in accounts}
        return _costs(plan, "Net cost per tonne", note, "tonne", per_tonne)
    per_tire = {account.town: account.net_cost_per_tire for account in accounts}
    return _costs(plan, "Net cost per used tire", note, "tire", per_tire)


def _regional_targets(plan: Plan) -> Colouring:
    obligations = plan_inputs(plan).obligations
    colours, tips = {}, {}
    for standing in reversed(regional_standings(plan)):  # a town ends up with the target that it stands worst on
        reached = f"{percent(standing.share or 0)} in {period_name(standing.period)}"
        for town in obligations[standing.obligation, standing.period, standing.region].towns or ():
            colours[town] = LOSS if standing.missed else GAIN
            tips[town] = f"{standing.name}: {standing.outcome}, with {reached}"
    legend = [_dot(LOSS, "Region misses a target"), _dot(GAIN, "Region meets its targets")]
    return Colouring("Regional targets", "Regional targets", "In the worst period and scenario", legend, colours, tips)


def colourings(plan: Plan, towns: Sequence[str]) -> list[dict[str, Any]]:
    """Those that cover a town of this plan. `towns` are the scene's, in its order."""
    accounts = cost_to_serve(plan).towns
    delivery_costs = {account.town: account.cost_per_tire for account in accounts}
    every = [
        _margins(plan, accounts),
        _costs(plan, "Cost per tire", "All costs of a tire delivered", "tire", delivery_costs),
        _collection_costs(plan, accounts),
        _regional_targets(plan),
    ]
    number_of = {town: number for number, town in enumerate(towns)}
    shown = []
    for label, note, unit, legend, colours, tips in every:
        if colours:
            figures = {number_of[town]: {"colour": colours[town], "text": tips[town]} for town in colours}
            shown.append({"label": label, "note": note, "unit": unit, "legend": legend, "towns": figures})
    return shown
