"""The card of one site or CRM option: its use and cost, what deciding otherwise would do, and forcing it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from tiresc_core.analysis.futures.challenges import why_not
from tiresc_core.analysis.proof import is_finding
from tiresc_core.case.case import edited, tables_of
from tiresc_core.case.rows import column_by_name, with_column
from tiresc_core.errors import NoPlanError
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import plan_inputs, result_of
from tiresc_core.solve.control import Control
from tiresc_core.solve.dispatch import optimise
from tiresc_core.statuses import OptionStatus, SiteStatus, SolveStatus
from tiresc_core.views import cards, changes
from tiresc_core.views.charts.challenges import verdict
from tiresc_core.words import percent

from ..jobs import computed
from ..session import session
from ..widgets import bound, md
from .markup import paragraph, text

_FREE = "Plan decides"
_PRICE = "The price of forcing it"
_OVERLOADED = 1.0005  # of the capacity
Answers = list[tuple[str, str]]  # each a heading and its sentences


def _choices(table: str, name: str) -> dict[str, str]:
    """The label of each status."""
    if table == "crm_options":
        return {OptionStatus.OPTIONAL: _FREE, OptionStatus.ON: "On", OptionStatus.OFF: "Off"}
    if column_by_name(session().tables, table, "existing").get(name) == "yes":
        return {SiteStatus.OPTIONAL: _FREE, SiteStatus.OPEN: "Keep", SiteStatus.CLOSED: "Close"}
    return {SiteStatus.OPTIONAL: _FREE, SiteStatus.OPEN: "Open", SiteStatus.CLOSED: "Closed"}


def force_buttons(table: str, name: str, label: str = "Force it") -> None:
    choices = _choices(table, name)
    bound(
        st.segmented_control,
        md(label),
        f"force {table} {name}",
        session().status_of(table, name),
        partial(session().force, table, name),
        options=list(choices),
        format_func=choices.get,
        required=True,
        width="stretch",
        help="Leave the decision to the plan, or force it. To open a distribution centre is to convert it for returns.",
    )


def _meter(meter: cards.Meter) -> str:
    look = "meter over" if meter.share > _OVERLOADED else "meter"
    filling = f'<div style="width: {min(meter.share, 1):.1%}"></div>'
    return f'{paragraph(meter.text)}<div class="{look}" title="{percent(meter.share)}">{filling}</div>'


def _facts(card: cards.Card) -> str:
    parts = [
        f"<h5>{text(card.title)}</h5>",
        f'<p class="quiet">{text(card.kind)}. <b>{text(card.state)}.</b></p>',
        paragraph(" ".join(card.facts)),
    ]
    if card.meters:
        parts += ["<h6>At its busiest</h6>", *map(_meter, card.meters)]
    return f'<div class="card">{"".join(parts)}</div>'


def _if_free(plan: Plan, table: str, name: str, control: Control) -> Plan:
    tables = with_column(tables_of(plan.case), table, "status", {name: SiteStatus.OPTIONAL.value})
    return optimise(edited(plan.case, tables), result_of(plan).aim, control, start=result_of(plan))


def _answers(plan: Plan, table: str, name: str, is_forced: bool, control: Control) -> Answers:
    """Where forcing changes the plan, its price is also what the reversal would do, so that is not solved."""
    answers = []
    if is_forced:
        free = _if_free(plan, table, name, control)
        if changes.is_same(free, plan):
            answers.append((_PRICE, "None: the plan would decide the same."))
        elif is_finding(free, plan):
            return [(_PRICE, f"The plan {changes.price(free, plan)} than if it were free to decide.")]
        else:
            return [(_PRICE, "Too small to tell: the two plans differ by less than either could still improve.")]
    study = why_not(plan, only=name, time_limit=control.time_limit, stop=control.stop)
    if not study.complete:
        raise NoPlanError("Cancelled.", SolveStatus.STOPPED)
    return answers + [verdict(plan, point) for point in study.points]


def _the_other_way(plan: Plan, table: str, name: str) -> None:
    if not session().current or session().task:
        return
    work = partial(_answers, plan, table, name, (table, name) in session().forced)
    key, label = (plan, table, name), "Try it the other way"
    if answers := computed("card", key, label, work, on_request=session().is_slow, patience=0.6):
        sections = "".join(f"<h6>{text(heading)}</h6>{paragraph(words)}" for heading, words in answers)
        st.html(f'<div class="card">{sections}</div>')


def card(plan: Plan, today: Plan | None, table: str, name: str, close: Callable[[], None]) -> None:
    st.button("All decisions", icon=":material/arrow_back:", type="tertiary", on_click=close, help="Close this card.")
    is_site = table == "facilities"
    st.html(_facts(cards.site_card(plan, name, today) if is_site else cards.option_card(plan, name)))
    if is_site and name not in plan_inputs(plan).candidates:  # a factory is no decision
        return
    force_buttons(table, name)
    _the_other_way(plan, table, name)
