"""Which towns lose money, in words."""

from ...plan.measures import TownAccount, cost_to_serve, has_masses
from ...plan.plan import Plan
from ...words import amount, count, listing, money

SPREADING_RULE = (
    "Sales, the last leg of freight, pick-up and scheme fees are a town's own. Production, other freight, handling, "
    "treatment, sales of material and a site's costs follow the tires: a town bears its share of those that pass. "
    "What no tire can be traced to is spread evenly: CRM options over all tires collected, and fines, carbon and "
    "any other cost over all tires delivered. Dropping a town would not save its part of these."
)


def losing_towns(plan: Plan) -> list[TownAccount]:
    """Those whose new tires cost more than they bring, the lowest margin first."""
    return [account for account in cost_to_serve(plan).towns if account.loses_on_new_tires]


def towns_lose(number: int) -> str:
    """1 town loses, or 3 towns lose."""
    return f"{count(number, 'town')} {'loses' if number == 1 else 'lose'}"


def _loss(account: TownAccount, currency: str) -> str:
    if account.margin_per_tire is None:
        return f"{account.town} (not served, {money(account.margin, currency)} in all)"
    return f"{account.town} ({money(account.margin_per_tire, currency)} a tire)"


def _new_tires(plan: Plan) -> str:
    currency = plan.case.currency
    if losers := losing_towns(plan):
        names = listing((_loss(account, currency) for account in losers), 5)
        return f"{towns_lose(len(losers))} money on new tires: {names}."
    towns = cost_to_serve(plan).towns
    margins = {account.town: account.margin_per_tire for account in towns if account.margin_per_tire is not None}
    if not margins:
        return "No new tire is delivered."
    lowest, highest = min(margins, key=margins.__getitem__), max(margins, key=margins.__getitem__)
    low, high = amount(margins[lowest], currency), amount(margins[highest], currency)
    if low == high:
        return f"No town loses money on new tires: a tire earns {money(margins[lowest], currency)}."
    span = f"from {low} in {lowest} to {money(margins[highest], currency)} in {highest}"
    return f"No town loses money on new tires: the margin on a tire runs {span}."


def serving_sentence(plan: Plan) -> str:
    words = _new_tires(plan)
    customers = [account for account in cost_to_serve(plan).towns if account.tires_delivered]
    tipped = [account.town for account in customers if account.profit < 0 and not account.loses_on_new_tires]
    if tipped:
        words += f" With the cost of collecting there, {towns_lose(len(tipped))} money as well: {listing(tipped, 5)}."
    return words


def collection_sentence(plan: Plan) -> str:
    """Where collecting costs more than its material brings. Empty where nothing is collected."""
    per = "tonne" if has_masses(plan) else "tire"
    costs = {}
    for account in cost_to_serve(plan).towns:
        cost = account.net_cost_per_tonne if per == "tonne" else account.net_cost_per_tire
        if cost is not None:
            costs[account.town] = cost
    if not costs:
        return ""
    dearest_first = sorted((town for town in costs if costs[town] > 0), key=costs.__getitem__, reverse=True)
    if not dearest_first:
        return "Collecting earns money in every town: a net cost below 0 is a gain."
    named = listing(f"{town} ({money(costs[town], plan.case.currency)} a {per})" for town in dearest_first[:3])
    words = f"Collecting costs money in {len(dearest_first)} of {count(len(costs), 'town')}, most in {named}."
    if len(dearest_first) < len(costs):
        words += " A net cost below 0 is a gain."
    return words
