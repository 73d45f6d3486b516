"""What a change does to a plan, in money and tires."""

from math import isclose

from ..plan.measures import alerts, has_co2, headline, net_co2, total
from ..plan.plan import Plan
from ..plan.solved import expected, goal_values, plan_inputs, result_of, spread
from ..words import amount, listing, money, percent, sentence, short
from .networks import design, network_change
from .summary import points

_SAME = 1e-6
_MOST_TROUBLES = 3


def _differs(before: float, after: float, share: float = _SAME) -> bool:
    return not isclose(before, after, rel_tol=share, abs_tol=1e-6)


def is_same(before: Plan, after: Plan) -> bool:
    """The same decisions, profit, collection and trips."""
    figures = ((p.expected_profit, total(p, "collection"), p.return_distance) for p in (before, after))
    return design(before) == design(after) and not any(map(_differs, *figures))


def profit_change(before: Plan, after: Plan) -> str:
    """Such as "+578 bn rials, to 12.1 tn"."""
    currency, was, now = after.case.currency, before.expected_profit, after.expected_profit
    if not _differs(was, now):
        return "unchanged"
    return f"{money(now - was, currency, signed=True)}, to {amount(now, currency)}"


def collection_change(before: Plan, after: Plan) -> str:
    """Such as "−15 points, to 65%"."""
    was, now = (headline(plan).share_collected for plan in (before, after))
    if abs(now - was) >= 0.0005:
        return f"{points(now - was)}, to {percent(now)}"
    tires = total(before, "collection"), total(after, "collection")
    return f"{short(tires[1] - tires[0], signed=True)} tires" if _differs(*tires, 1e-4) else "unchanged"


def side_effects(before: Plan, after: Plan) -> list[str]:
    """Trips and CO₂ where they move by 1% or more, and what is newly wrong."""
    was, now = (headline(plan).km_per_tire for plan in (before, after))
    found = (
        [f"trips {short(round(now - was, 1), signed=True)} km a tire"]
        if was and now and _differs(was, now, 0.01)
        else []
    )
    if has_co2(after) and _differs(net_co2(before), net_co2(after), 0.01):
        found.append(f"net CO₂ {short(net_co2(after) - net_co2(before), signed=True)} t")
    return found


def new_troubles(before: Plan, after: Plan) -> str:
    """Empty if there are none. An alert can hold a comma, so semicolons part them."""
    known = {alert[:2] for alert in alerts(before)}
    new = [alert.brief for alert in alerts(after) if alert[:2] not in known]
    if len(new) > _MOST_TROUBLES:
        new[_MOST_TROUBLES - 1 :] = [f"and {len(new) - _MOST_TROUBLES + 1} more"]
    return f"watch out: {'; '.join(new)}" if new else ""


def price(before: Plan, after: Plan) -> str:
    """Such as "earns 578 bn rials more and collects 4.50 M fewer tires (−15 points)"."""
    profit, tires = (
        after.expected_profit - before.expected_profit,
        total(after, "collection") - total(before, "collection"),
    )
    earns, collects = "earns the same", "collects as many tires"
    if _differs(before.expected_profit, after.expected_profit):
        earns = f"earns {money(abs(profit), after.case.currency)} {'more' if profit > 0 else 'less'}"
    if _differs(total(before, "collection"), total(after, "collection"), 1e-4):
        share = headline(after).share_collected - headline(before).share_collected
        collects = f"collects {short(abs(tires))} {'more' if tires > 0 else 'fewer'} tires"
        collects += f" ({points(share)})" * (abs(share) >= 0.0005)
    return f"{earns} and {collects}"


def _hidden_reason(plan: Plan, other: Plan) -> str:
    """Why a plan is preferred to one that earns and collects at least as much."""
    if other.expected_profit <= plan.expected_profit or goal_values(other)["satisfaction"] < plan.satisfaction - _SAME:
        return ""
    penalties = (expected(one, result_of(one).penalties) for one in (plan, other))
    pairs = {
        "longer trips": (plan.return_distance, other.return_distance),
        "more overload or unsold output": tuple(penalties),
        "a wider spread between scenarios": (spread(plan), spread(other)),
    }
    reasons = [reason for reason, (mine, its) in pairs.items() if its > mine and _differs(mine, its, 1e-4)]
    return f" The plan passes it over for its {listing(reasons)}." if reasons else ""


def consequences(plan: Plan, other: Plan, name: str) -> str:
    """What else follows when the decision on `name` is changed, as sentences."""
    troubles, also = new_troubles(plan, other), network_change(plan, other, but=name)
    told = also and f"it also {also}", listing(side_effects(plan, other)), troubles
    text = " ".join(map(sentence, filter(None, told)))
    d = plan_inputs(plan)
    is_free = (d.facilities.get(name) or d.options[name]).status == "optional"
    unproven = " Not every plan was searched, so these figures are estimates." * (
        plan.status != "optimal" or other.status != "optimal"
    )
    return (text + (_hidden_reason(plan, other) if is_free and not unproven else "") + unproven).strip()
