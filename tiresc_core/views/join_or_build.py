"""Join a collective scheme or meet the law on our own: the answer in words, and the break-even fee of each tire."""

import pandas as pd

from ..analysis.scheme import JoinOrBuild
from ..case.case import tables_of
from ..case.marks import assumed
from ..plan.measures import expected_lines, headline
from ..plan.solved import plan_inputs
from ..words import amount, count, money, multiplied_out, percent
from .networks import network_change
from .summary import horizon

QUESTION = "Join or build?"
FEE_KEY = "The scheme is the cheaper way only while its fee is below the break-even fee."


def has_assumed_fee(found: JoinOrBuild) -> bool:
    return any(value.column == "scheme_fee" for value in assumed(tables_of(found.own.case)))


def _fines(found: JoinOrBuild) -> float:
    return -expected_lines(found.own).get("fines", 0)


def scheme_answer(found: JoinOrBuild) -> str:
    """A few words, such as "Leave the scheme"."""
    if not found.is_clear:
        return "Too close to call"
    is_member = plan_inputs(found.own).compliance_today == "scheme"
    if found.saving > 0:
        return "Leave the scheme" if is_member else "Stay out of the scheme"
    return "Stay in the scheme" if is_member else "Join the scheme"


def scheme_sentence(found: JoinOrBuild) -> str:
    """The answer, with what each way costs."""
    currency = found.own.case.currency
    fees = f"{money(found.fees, currency)} in fees over {horizon(found.own)}"
    if has_assumed_fee(found):
        fees = f"an assumed {fees}"
    own_cost = money(found.own_cost, currency) if found.own_cost > 0 else "nothing extra"
    if _fines(found):
        own_cost += ", fines included"
    words = f"{scheme_answer(found)}: meeting the law on our own costs {own_cost}, against {fees}."
    if found.is_clear or not found.doubt:
        return words
    return f"{words} The difference is smaller than the solves' gaps."


def scheme_notes(found: JoinOrBuild) -> list[str]:
    """What lies behind the answer."""
    own, scheme, currency = found.own, found.scheme, found.own.case.currency
    notes = []
    if found.is_clear:
        winner = "on our own" if found.saving > 0 else "in the scheme"
        notes.append(f"We earn {money(abs(found.saving), currency)} more {winner}.")
    collected, anyway = headline(own).share_collected, headline(scheme).share_collected
    notes.append(f"On our own we collect {percent(collected)} of used tires, and in the scheme {percent(anyway)}.")
    if change := network_change(scheme, own, options=False, rivals=True):
        notes.append(f"For that, the plan on our own {change}.")
    if fines := _fines(found):
        notes.append(f"Its cost includes {money(fines, currency)} of fines, where a fine is cheaper than the target.")
    notes.append("Both ways are planned for the most profit. A gain that both can have counts for neither.")
    if guesses := len(assumed(tables_of(own.case))):
        among_them = ", the fee among them" if has_assumed_fee(found) else ""
        notes.append(f"This rests on {count(guesses, 'assumed value')}{among_them}. Confirm them before you decide.")
    return notes


def fee_table(found: JoinOrBuild) -> pd.DataFrame:
    """A row for each tire that bears a fee. Above its break-even fee, the scheme is the dearer way."""
    currency = found.own.case.currency
    _, unit = multiplied_out(currency)
    per_tire = f"{unit or 'money'} a tire"
    rows = {}
    for tire, fee in found.fee.items():
        if fee:
            break_even = max(found.break_even_fee[tire], 0)  # no fee can be lower than none
            rows[tire] = [amount(fee, currency), amount(break_even, currency)]
    paid = "Fee assumed" if has_assumed_fee(found) else "Fee that we pay"
    return pd.DataFrame.from_dict(
        rows, orient="index", columns=[f"{paid} ({per_tire})", f"Break-even fee ({per_tire})"]
    )


def fee_phrase(found: JoinOrBuild) -> str:
    """The table in a few words. Every tire breaks even at the same share of its fee."""
    if found.own_cost <= 0:
        return "No fee is low enough."
    fees = {tire: fee for tire, fee in found.fee.items() if fee}
    if len(fees) > 1:
        return f"Break-even: {percent(found.own_cost / found.fees)} of each fee."
    ((tire, fee),) = fees.items()
    currency = found.own.case.currency
    return f"Break-even fee: {amount(found.break_even_fee[tire], currency)} a tire, against {amount(fee, currency)}."
