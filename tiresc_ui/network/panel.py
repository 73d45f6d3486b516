"""The list beside the map: what is wrong with the plan, and what it decides."""

import html
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

import streamlit as st

from tiresc_core.plan.measures import alerts
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import case_warnings, plan_inputs
from tiresc_core.views.networks import Decision, decisions
from tiresc_core.views.style import ROLES
from tiresc_core.views.summary import losing_towns, serving_sentence, towns_lose
from tiresc_core.words import count, listing

from ..session import session
from .markup import folded, paragraph, text

_SCRIPT = Path(__file__).with_name("panel.js").read_text(encoding="utf-8")
_STYLE = Path(__file__).with_name("panel.css").read_text(encoding="utf-8")
_MOST_WARNINGS = 50


def _symbol(plan: Plan, decision: Decision) -> str:
    """The marker that the map has for a site, or a tick for an option that runs."""
    look = "taken" if decision.is_taken else "left"
    if decision.role is None:
        kind, colour, letter = "option", "", "✓" if decision.is_taken else ""
    else:
        kind, colour, letter = decision.role, ROLES[decision.role].colour, ROLES[decision.role].letter
        if decision.name in plan.closes_in:
            look, letter = "shut", "×"
    return f'<span class="symbol {kind} {look}" style="--colour: {colour}" aria-hidden="true">{letter}</span>'


def _row(plan: Plan, decision: Decision, *, is_forced: bool) -> str:
    about = "CRM option" if decision.role is None else f"{ROLES[decision.role].label} in {decision.place}"
    label = text(decision.label)
    if decision.place and decision.place not in decision.label:
        label += f' <span class="quiet">{text(decision.place)}</span>'
    if is_forced:
        label += '<span class="tag">forced</span>'
    target = f'data-table="{decision.table}" data-name="{html.escape(decision.name)}"'
    contents = f"{_symbol(plan, decision)}<span>{label}</span>"
    return f'<button {target} title="{text(about)}. Click to see why.">{contents}</button>'


def _under_headings(plan: Plan, listed: list[Decision], forced: Collection[tuple[str, str]]) -> Iterator[str]:
    for heading in dict.fromkeys(decision.heading for decision in listed):
        yield f"<h6>{text(heading)}</h6>"
        for decision in listed:
            if decision.heading == heading:
                yield _row(plan, decision, is_forced=(decision.table, decision.name) in forced)


def _watch_out(plan: Plan) -> str:
    lines = [folded(alert.brief, paragraph(alert.text), "alert") for alert in alerts(plan)]
    if losers := [account.town for account in losing_towns(plan)]:
        brief = f"{towns_lose(len(losers))} money: {listing(losers, 3)}"
        lines.append(folded(brief, paragraph(f"{serving_sentence(plan)} Results has every town."), "alert"))
    look = "watch" if lines else "watch calm"
    if warnings := case_warnings(plan):
        listed = "".join(map(paragraph, warnings[:_MOST_WARNINGS]))
        lines.append(folded(f"{count(len(warnings), 'warning')} on the data", listed, "alert"))
    if not lines:
        return '<p class="clear">✓ No overload, shortage, missed target or town that loses money.</p>'
    return f'<section class="{look}"><h5>Watch out</h5>{"".join(lines)}</section>'


def _decisions(plan: Plan, existing: Collection[str]) -> Iterator[str]:
    inputs, forced = plan_inputs(plan), session().forced
    if not (inputs.candidates or inputs.options):
        yield '<p class="quiet">The case has no site or option to decide on.</p>'
        return
    shown: list[Decision] = []
    left_alone: list[Decision] = []
    for decision in decisions(plan, existing):
        if decision.is_taken or (decision.table, decision.name) in forced:
            shown.append(decision)
        else:
            left_alone.append(decision)
    yield '<h5>Decisions <span class="quiet">Click one to see why</span></h5>'
    yield from _under_headings(plan, shown, forced)
    if left_alone:
        yield folded(f"Not chosen: {len(left_alone)}", "".join(_under_headings(plan, left_alone, forced)), "rest")


def panel(plan: Plan, existing: Collection[str], on_pick: Callable[[str, str], object]) -> None:
    """`on_pick` gets the table and the name of the decision that is clicked."""

    def picked() -> None:
        if row := st.session_state.panel.get("pick"):
            on_pick(*row)

    view = st.components.v2.component(
        "panel", html='<div class="panel"></div>', css=_STYLE, js=_SCRIPT, isolate_styles=False
    )
    view(key="panel", data=_watch_out(plan) + "".join(_decisions(plan, existing)), on_pick_change=picked)
