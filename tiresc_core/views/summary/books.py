"""Whether the case's freight matches what was paid, in words."""

from ...case.case import Case
from ...plan.measures.finance.books import BooksCheck, LaneMatch, Match, compare_books
from ...words import amount, money, multiplied_out, percent, uncapitalised
from ..style import KINDS
from .phrases import aligned

NO_BOOKS = "The case has no shipment with what was paid for it. Add last year's to the table `shipments`."
CLOSE_ENOUGH = 0.005  # of what was paid
_MOST_LANES = 10


def is_matched(match: Match | LaneMatch) -> bool:
    return abs(match.modelled - match.paid) <= CLOSE_ENOUGH * abs(match.paid)


def difference(match: Match | LaneMatch) -> str:
    """Modelled against paid: +12%. Where nothing was paid there is no percentage."""
    return percent(match.modelled / match.paid - 1, signed=True) if match.paid else "–"


def books_sentence(check: BooksCheck, currency: str) -> str:
    modelled = sum(match.modelled for match in check.flows.values())
    paid = sum(match.paid for match in check.flows.values())
    totals = f"The case charges {money(modelled, currency)} for shipments that cost {amount(paid, currency)}."
    off = {flow: match for flow, match in check.flows.items() if not is_matched(match)}
    if not off:
        return f"{totals} Every flow matches the books in total."
    worst = max(off, key=lambda flow: abs(off[flow].modelled - off[flow].paid))
    excess = off[worst].modelled - off[worst].paid
    side = "dear" if excess > 0 else "cheap"
    return f"{totals} Furthest off is {uncapitalised(KINDS[worst].label)}: {amount(abs(excess), currency)} too {side}."


def books_summary(case: Case) -> str:
    """For the terminal: each flow, and the lanes that differ most."""
    check, currency = compare_books(case), case.currency
    if not check.flows:
        return NO_BOOKS

    def figures(match: Match | LaneMatch) -> list[str]:
        return [amount(match.modelled, currency), amount(match.paid, currency), difference(match)]

    unit = multiplied_out(currency)[1] or "money"
    headers = [f"Modelled ({unit})", f"Paid ({unit})", "Difference"]
    flows = [["Flow", *headers]] + [[flow, *figures(match)] for flow, match in check.flows.items()]
    lanes = [["Lanes that differ most", *headers]]
    lanes += [[f"{lane.flow}: {lane.start} → {lane.end}", *figures(lane)] for lane in check.lanes[:_MOST_LANES]]
    tables = ["\n".join(aligned(rows, numbers=range(1, 4))) for rows in (flows, lanes)]
    return "\n\n".join([f"{case.name}\n{books_sentence(check, currency)}", *tables])
