"""What a change does to a plan, in money and tires."""

from collections.abc import Callable
from math import isclose, isinf

from ..analysis.proof import doubt, is_within_gaps
from ..plan.measures import alerts, has_co2, headline, net_co2, total
from ..plan.plan import Plan
from ..plan.solved import expected, goal_values, plan_inputs, result_of, spread
from ..statuses import SiteStatus, SolveStatus
from ..words import amount, listing, money, percent, sentence, short
from .networks import design, network_change
from .summary import points

_SAME = 1e-6  # relative: the solver's own noise
_SLIGHT = 1e-4
_WORTH_SAYING = 0.01
_LEAST_POINTS = 0.0005  # a share that would be shown as 0.0 points
_MOST_TROUBLES = 3


def _differs(before: float, after: float, share: float = _SAME) -> bool:
    return not isclose(before, after, rel_tol=share, abs_tol=1e-6)


def is_same(before: Plan, after: Plan) -> bool:
    """The same decisions, profit, collection and trips."""
    return (
        design(before) == design(after)
        and not _differs(before.expected_profit, after.expected_profit)
        and not _differs(total(before, "collection"), total(after, "collection"))
        and not _differs(before.return_distance, after.return_distance)
    )


def profit_change(before: Plan, after: Plan) -> str:
    """Such as "+578 bn rials, to 12.1 tn"."""
    currency, was, now = after.case.currency, before.expected_profit, after.expected_profit
    if not _differs(was, now):
        return "unchanged"
    return f"{money(now - was, currency, signed=True)}, to {amount(now, currency)}"


def _share_gained(before: Plan, after: Plan) -> float:
    return headline(after).share_collected - headline(before).share_collected


def collection_change(before: Plan, after: Plan) -> str:
    """Such as "−15 points, to 65%"."""
    gained = _share_gained(before, after)
    if abs(gained) >= _LEAST_POINTS:
        return f"{points(gained)}, to {percent(headline(after).share_collected)}"
    was, now = total(before, "collection"), total(after, "collection")
    if _differs(was, now, _SLIGHT):
        return f"{short(now - was, signed=True)} tires"
    return "unchanged"


def _figures(before: Plan, after: Plan) -> str:
    return f"profit {profit_change(before, after)}; tires collected {collection_change(before, after)}"


def distance_from(base: Plan, plan: Plan) -> str:
    """The differences alone, such as "−1.32 tn rials, −3 points collected"."""
    if isinf(max(doubt(base), doubt(plan))):
        return "not checked yet"
    if too_close_to_call(base, plan):
        return "too close to call"
    parts = ["the same profit"]
    if _differs(base.expected_profit, plan.expected_profit):
        parts = [money(plan.expected_profit - base.expected_profit, plan.case.currency, signed=True)]
    if abs(_share_gained(base, plan)) >= _LEAST_POINTS:
        parts.append(f"{points(_share_gained(base, plan))} collected")
    return ", ".join(parts)


def too_close_to_call(before: Plan, after: Plan) -> str:
    """What to say in place of the figures where two plans differ by less than their gaps. Otherwise empty."""
    if not is_within_gaps(after.expected_profit - before.expected_profit, before, after):
        return ""
    room = max(doubt(before), doubt(after))
    if isinf(room):
        return "the change in profit follows once both plans are checked"
    currency = after.case.currency
    return f"too close to call: profit moves by less than the {money(room, currency)} that is not yet proven"


def side_effects(before: Plan, after: Plan) -> list[str]:
    """Trips and CO₂, where they move by 1% or more."""
    found = []
    was, now = headline(before).km_per_tire, headline(after).km_per_tire
    if was and now and _differs(was, now, _WORTH_SAYING):
        found.append(f"trips {short(round(now - was, 1), signed=True)} km a tire")
    if has_co2(after) and _differs(net_co2(before), net_co2(after), _WORTH_SAYING):
        found.append(f"net CO₂ {short(net_co2(after) - net_co2(before), signed=True)} t")
    return found


def new_troubles(before: Plan, after: Plan) -> str:
    """Empty if there are none. An alert can hold a comma, so semicolons part them."""
    known = {alert[:2] for alert in alerts(before)}  # its kind and its subject, without the amounts
    new = [alert.brief for alert in alerts(after) if alert[:2] not in known]
    if len(new) > _MOST_TROUBLES:
        named = new[: _MOST_TROUBLES - 1]
        new = [*named, f"and {len(new) - len(named)} more"]
    return f"watch out: {'; '.join(new)}" if new else ""


def effect(before: Plan, after: Plan) -> str:
    """What became of the decisions and the figures, as sentences."""
    decided = network_change(before, after)
    parts = [
        f"the plan {decided}" if decided else "the decisions stay",
        too_close_to_call(before, after) or "; ".join([_figures(before, after), *side_effects(before, after)]),
        new_troubles(before, after),
    ]
    return " ".join(sentence(part) for part in parts if part)


def _earns(before: Plan, after: Plan) -> str:
    if not _differs(before.expected_profit, after.expected_profit):
        return "earns the same"
    gain = after.expected_profit - before.expected_profit
    direction = "more" if gain > 0 else "less"
    return f"earns {money(abs(gain), after.case.currency)} {direction}"


def _collects(before: Plan, after: Plan) -> str:
    was, now = total(before, "collection"), total(after, "collection")
    if not _differs(was, now, _SLIGHT):
        return "collects as many tires"
    direction = "more" if now > was else "fewer"
    text = f"collects {short(abs(now - was))} {direction} tires"
    gained = _share_gained(before, after)
    return f"{text} ({points(gained)})" if abs(gained) >= _LEAST_POINTS else text


def price(before: Plan, after: Plan) -> str:
    """Such as "earns 578 bn rials more and collects 4.50 M fewer tires (−15 points)"."""
    return f"{_earns(before, after)} and {_collects(before, after)}"


def _hidden_reason(plan: Plan, other: Plan) -> str:
    """Why a plan is preferred to one that earns and collects at least as much."""
    if other.expected_profit <= plan.expected_profit or goal_values(other)["satisfaction"] < plan.satisfaction - _SAME:
        return ""
    costs: dict[str, Callable[[Plan], float]] = {
        "longer trips": lambda one: one.return_distance,
        "more overload or unsold output": lambda one: expected(one, result_of(one).penalties),
        "a wider spread between scenarios": spread,
    }
    reasons = []
    for reason, cost in costs.items():
        if cost(other) > cost(plan) and _differs(cost(plan), cost(other), _SLIGHT):
            reasons.append(reason)
    return f"the plan passes it over for its {listing(reasons)}" if reasons else ""


def consequences(plan: Plan, other: Plan, name: str) -> str:
    """What else follows when the decision on `name` is changed, as sentences."""
    parts = []
    if also := network_change(plan, other, but=name):
        parts.append(f"it also {also}")
    parts += [listing(side_effects(plan, other)), new_troubles(plan, other)]
    inputs = plan_inputs(plan)
    decision = inputs.facilities.get(name) or inputs.options[name]
    if plan.status != SolveStatus.OPTIMAL or other.status != SolveStatus.OPTIMAL:
        parts.append("not every plan was searched, so these figures are estimates")
    elif decision.status == SiteStatus.OPTIONAL:
        parts.append(_hidden_reason(plan, other))
    return " ".join(sentence(part) for part in parts if part)
