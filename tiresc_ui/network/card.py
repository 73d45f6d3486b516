"""The card of one site or CRM option: its use and cost, what deciding otherwise would do, and forcing it."""

import html
from collections.abc import Callable
from functools import partial

import streamlit as st

from tiresc_core.analysis.challenges import why_not
from tiresc_core.case.case import edited, tables_of
from tiresc_core.case.rows import column_by_name, with_column
from tiresc_core.errors import NoPlanError
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import plan_inputs, result_of
from tiresc_core.solve.control import Control
from tiresc_core.solve.dispatch import optimise
from tiresc_core.views import cards, changes
from tiresc_core.views.charts.challenges import verdict
from tiresc_core.words import ltr, percent

from ..jobs import computed
from ..session import session
from ..widgets import bound, md

_CHOICES = {
    "facilities": {"optional": "Plan decides", "open": "Open", "closed": "Closed"},
    "crm_options": {"optional": "Plan decides", "on": "On", "off": "Off"},
}
_PRICE = "The price of forcing it"
Answers = list[tuple[str, str]]  # a heading and its sentences


def _force(table: str, name: str, status: str) -> None:
    session().workspace.edit(with_column(session().tables, table, "status", {name: status}))


def force_buttons(table: str, name: str, label: str = "Force it") -> None:
    status, choices = column_by_name(session().tables, table, "status").get(name), _CHOICES[table]
    help = "Leave the decision to the plan, or force it. To open a distribution centre is to convert it for returns."
    options = {"options": list(choices), "format_func": choices.get, "required": True, "help": help, "width": "stretch"}
    key, apply = f"force {table} {name}", partial(_force, table, name)
    bound(st.segmented_control, md(label), key, status or "optional", apply, **options)


def _facts(card: cards.Card) -> str:
    def text(words: str) -> str:
        return html.escape(ltr(words))

    meters = "".join(
        f'<p>{text(meter.text)}</p><div class="meter{" over" * (meter.share > 1.0005)}" title="{percent(meter.share)}">'
        f'<div style="width: {min(meter.share, 1):.1%}"></div></div>'
        for meter in card.meters
    )
    head = f'<h5>{text(card.title)}</h5><p class="quiet">{text(card.kind)}. <b>{text(card.state)}.</b></p>'
    busiest = "<h6>At its busiest</h6>" * bool(meters)
    return f'<div class="card">{head}<p>{text(" ".join(card.facts))}</p>{busiest}{meters}</div>'


def _answers(plan: Plan, table: str, name: str, is_forced: bool, control: Control) -> Answers:
    """Where forcing changes the plan, its price is also what the reversal would do."""
    price = []
    if is_forced:
        free = edited(plan.case, with_column(tables_of(plan.case), table, "status", {name: "optional"}))
        other = optimise(free, result_of(plan).aim, control, start=result_of(plan))
        if not changes.is_same(other, plan):
            return [(_PRICE, f"The plan {changes.price(other, plan)} than if it were free to decide.")]
        price = [(_PRICE, "None: the plan would decide the same.")]
    study = why_not(plan, only=name, time_limit=control.time_limit, stop=control.stop)
    if not study.complete:
        raise NoPlanError("Cancelled.", "stopped")
    return price + [verdict(plan, point) for point in study.points]


def card(plan: Plan, table: str, name: str, close: Callable[[], None]) -> None:
    st.button("All decisions", icon=":material/arrow_back:", type="tertiary", on_click=close, help="Close this card.")
    st.html(_facts((cards.site_card if table == "facilities" else cards.option_card)(plan, name)))
    if table == "facilities" and name not in plan_inputs(plan).candidates:
        return
    force_buttons(table, name)
    if not session().current or session().task:
        return
    work = partial(_answers, plan, table, name, (table, name) in session().forced)
    found = computed(
        "card", (plan, table, name), "Try it the other way", work, on_request=session().is_slow, patience=0.6
    )
    paragraphs = (f"<h6>{html.escape(ltr(head))}</h6><p>{html.escape(ltr(words))}</p>" for head, words in found or ())
    if found:
        st.html(f'<div class="card">{"".join(paragraphs)}</div>')
