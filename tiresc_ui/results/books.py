"""The tab "Our books": last year's freight as the case prices it and as it was paid, and two ways to align them.

It reads and edits the case's data, without the sliders, and needs no plan.
"""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from tiresc_core.case.case import Case
from tiresc_core.case.catalogue import Tables
from tiresc_core.case.edits.books import paid_lanes_as_tariffs, scale_to_books
from tiresc_core.plan.measures.finance.books import BooksCheck, LaneMatch, Match, compare_books
from tiresc_core.views.charts.serving import books_chart
from tiresc_core.views.style import KINDS
from tiresc_core.views.summary.books import difference, is_matched
from tiresc_core.words import percent

from ..session import session
from ..widgets import chart, data_table, errors_shown, say


def _edit(change: Callable[[Tables], Tables], label: str) -> None:
    with errors_shown():
        session().workspace.edit(change(session().tables), label)
        st.rerun()


def _flow_row(flow: str, match: Match) -> None:
    name = KINDS[flow].label
    if is_matched(match):
        say(f"✓ {name}: matches the books.")
        return
    if not match.modelled:
        say(f"{name}: the case charges nothing, so there is no rate to scale. Enter one, or take the paid lanes.")
        return
    factor = match.paid / match.modelled
    change = percent(factor - 1, signed=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        say(f"{name}: modelled {difference(match)} against paid.")
        help = f"Change this flow's rates and tariffs by {change} in every period. Undo takes it back."
        is_pressed = st.button(f"Scale to the books ({change})", key=f"scale {flow}", help=help)
    if is_pressed:
        _edit(partial(scale_to_books, flow=flow, factor=factor), f"Freight on {flow} scaled to the books: {change}")


def _lane_table(lanes: list[LaneMatch], unit: str) -> pd.DataFrame:
    rows = []
    for lane in lanes:
        excess = 0.0 if is_matched(lane) else lane.modelled - lane.paid  # or rounding would show as -0
        share = excess / lane.paid if lane.paid else None
        rows.append((KINDS[lane.flow].label, lane.start, lane.end, lane.modelled, lane.paid, excess, share))
    amounts = [f"Modelled ({unit})", f"Paid ({unit})", f"Difference ({unit})", "Difference (share)"]
    return pd.DataFrame(rows, columns=["Flow", "From", "To", *amounts]).astype(dict.fromkeys(amounts, float))


def _lanes(check: BooksCheck, currency: str) -> None:
    st.subheader("The lanes that differ most", anchor=False)
    if all(map(is_matched, check.lanes)):
        say("✓ Every paid lane matches the books.")
    else:
        help = (
            "Charge each of these lanes what was paid for it, by the tonne. Other lanes keep the rates per km, "
            "so scale those first. Undo takes it back."
        )
        if st.button("Take the paid lanes as tariffs", help=help):
            _edit(paid_lanes_as_tariffs, "The paid lanes taken as tariffs")
    data_table(_lane_table(check.lanes, currency or "money"), "modelled and paid freight")


def our_books(case: Case) -> None:
    check = compare_books(case)
    if not check.flows:
        say("Every paid shipment is on a lane that the case does not have, so there is nothing to compare.")
        return
    chart(books_chart(check, case.currency), "books")
    for flow, match in check.flows.items():
        _flow_row(flow, match)
    _lanes(check, case.currency)
