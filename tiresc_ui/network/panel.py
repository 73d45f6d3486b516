"""The list beside the map: what is wrong with the plan, and what it decides."""

import html
from collections.abc import Callable, Collection, Iterator
from pathlib import Path

import streamlit as st

from tiresc_core.plan.measures import Alert, alerts
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import case_warnings, plan_inputs
from tiresc_core.views.networks import Decision, decisions
from tiresc_core.views.style import ROLES
from tiresc_core.words import count, ltr

from ..session import session

_SCRIPT = Path(__file__).with_name("panel.js").read_text(encoding="utf-8")


def _text(text: str) -> str:
    return html.escape(ltr(text))


def _row(decision: Decision, *, is_forced: bool) -> str:
    colour, kind, letter = ROLES[decision.role] if decision.role else ("", "CRM option", "✓" * decision.is_taken)
    look = f"{decision.role or 'option'} {'taken' if decision.is_taken else 'left'}"
    symbol = f'<span class="symbol {look}" style="--colour: {colour}" aria-hidden="true">{letter}</span>'
    forced = '<span class="tag">forced</span>' * is_forced
    about = kind + f" in {decision.place}" * bool(decision.place)
    target = f'data-table="{decision.table}" data-name="{html.escape(decision.name)}"'
    place = decision.place if decision.place and decision.place not in decision.label else ""
    label = f'<span>{_text(decision.label)} <span class="quiet">{_text(place)}</span>{forced}</span>'
    return f'<button {target} title="{_text(about)}. Click to see why.">{symbol}{label}</button>'


def _grouped(listed: list[Decision], forced: Collection[tuple[str, str]] = ()) -> Iterator[str]:
    for heading in dict.fromkeys(decision.heading for decision in listed):
        yield f"<h6>{_text(heading)}</h6>"
        yield from (_row(one, is_forced=one[:2] in forced) for one in listed if one.heading == heading)


def _folded(summary: str, body: str, look: str) -> str:
    return f'<details class="{look}"><summary>{_text(summary)}</summary>{body}</details>'


def _alert(alert: Alert) -> str:
    return _folded(alert.brief, f"<p>{_text(alert.text)}</p>", "alert")


def _contents(plan: Plan, existing: Collection[str]) -> Iterator[str]:
    if alerts(plan) or case_warnings(plan):
        yield '<section class="watch"><h5>Watch out</h5>'
        yield from map(_alert, alerts(plan))
        if warnings := case_warnings(plan):
            listed = "".join(f"<p>{_text(warning)}</p>" for warning in warnings[:50])
            yield _folded(f"{count(len(warnings), 'warning')} on the data", listed, "alert")
        yield "</section>"
    else:
        yield '<p class="clear">✓ No overload, shortage, unsold output or missed target.</p>'
    forced = session().forced
    every = decisions(plan, existing)
    shown = [one for one in every if one.is_taken or (one.table, one.name) in forced]
    yield '<h5>Decisions <span class="quiet">Click one to see why</span></h5>' * bool(every)
    yield from _grouped(shown, forced)
    if left := [one for one in every if one not in shown]:
        yield _folded(f"Not chosen: {len(left)}", "".join(_grouped(left)), "rest")
    if not (plan_inputs(plan).candidates or plan_inputs(plan).options):
        yield '<p class="quiet">The case has no site or option to decide on.</p>'


def panel(plan: Plan, existing: Collection[str], on_pick: Callable[[str, str], object]) -> None:
    def picked() -> None:
        if row := st.session_state.panel.get("pick"):
            on_pick(*row)

    view = st.components.v2.component("panel", html='<div class="panel"></div>', js=_SCRIPT, isolate_styles=False)
    view(key="panel", data="".join(_contents(plan, existing)), on_pick_change=picked)
