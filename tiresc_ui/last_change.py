"""The strip that says what the last change did and, where a slider did nothing, why."""

import html
from collections.abc import Callable
from functools import lru_cache

import streamlit as st

from tiresc_core.analysis.comparison import aim_in_words
from tiresc_core.analysis.tipping import tipping_point
from tiresc_core.case.case import Case, edited, settings_of, tables_of
from tiresc_core.case.edits.differences import differences
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import plan_inputs, result_of
from tiresc_core.solve.control import Control
from tiresc_core.solve.job import digest
from tiresc_core.views import changes
from tiresc_core.views.networks import network_change
from tiresc_core.words import count, exact, ltr, sentence

from .data.changes import change_list
from .jobs import quietly
from .session import Outcome, session, solve_draft
from .sidebar.sliders import Slider, sliders

_MOST_NAMED = 2


@lru_cache(maxsize=8)
def _edits(before: Case, after: Case) -> list[str]:
    return [difference.text for difference in differences(tables_of(before), tables_of(after))]


def _moved_slider(before: Outcome, now: Outcome) -> tuple[Slider, float] | None:
    """The slider and its old value, if nothing else was changed."""
    old = {slider.name: slider.value for slider in sliders(before.draft)}
    moved = [slider for slider in sliders(now.draft) if old.get(slider.name, slider.value) != slider.value]
    is_alone = len(_edits(before.plan.case, now.plan.case)) == 1 and before.draft.limits == now.draft.limits
    return (moved[0], old[moved[0].name]) if len(moved) == 1 and is_alone else None


def _what_was_changed(before: Outcome, now: Outcome) -> str:
    if moved := _moved_slider(before, now):
        slider, was = moved
        return f"{slider.label}: {exact(was)}{slider.unit} → {exact(slider.value)}{slider.unit}"
    edits = _edits(before.plan.case, now.plan.case)
    if before.draft.limits != now.draft.limits:
        edits = [f"Solved for {aim_in_words(now.request.aim, settings_of(now.plan.case).satisfaction)}", *edits]
    return "; ".join(edits[:_MOST_NAMED]) + f" and {len(edits) - _MOST_NAMED} more" * (len(edits) > _MOST_NAMED)


def _next_change(
    plan: Plan, slider: Slider, ways: list[list[float]], differs: Callable[[Plan], bool]
) -> list[float] | None:
    """Along the first of the `ways` that changes the plan, the first such value. None until that is known."""

    def varied(value: float) -> Case:
        return edited(plan.case, slider.set_in(tables_of(plan.case), value))

    def search(control: Control) -> list[float]:
        found = (tipping_point(plan, varied, way, differs, control) for way in ways)
        return next(([value] for value in found if value is not None), [])

    return (
        None if session().is_slow else quietly("tipping", (digest(plan.case), slider.name, tuple(ways[0][:1])), search)
    )


def _why_beta_does_nothing(plan: Plan, slider: Slider) -> str:
    d = plan_inputs(plan)
    if d.options[str(d.free_tire_option)].status == "off":
        return "The free-tire offer is forced off, so β does not matter."
    if plan.beta:
        return "No tire is collected, so none is given away."
    ways = [[beta for beta in slider.stops if beta > slider.value]]
    found = _next_change(plan, slider, ways, lambda other: other.beta is not None)
    if found is None:
        return "The free-tire offer stays off, so β does not matter."
    if found:
        return f"The offer stays off until β = {exact(found[0])}."
    return f"The offer stays off, from here up to β = {exact(slider.top)}."


def _why_nothing_changed(plan: Plan, slider: Slider, was: float) -> str:
    if slider.name == "beta":
        return _why_beta_does_nothing(plan, slider)
    ways = [[v for v in slider.stops if v > slider.value], [v for v in reversed(slider.stops) if v < slider.value]]
    found = _next_change(plan, slider, ways[:: 1 if slider.value > was else -1], lambda p: not changes.is_same(plan, p))
    if found is None:
        return "The same plan is still the best."
    if not found:
        return "The same plan is the best wherever this slider stands."
    side = "up" if found[0] > slider.value else "down"
    return f"The same plan is still the best; it changes when this goes {side} to {exact(found[0])}{slider.unit}."


def _figures(before: Plan, after: Plan) -> str:
    return f"profit {changes.profit_change(before, after)}; tires collected {changes.collection_change(before, after)}"


def _effect(before: Outcome, now: Outcome) -> str:
    if changes.is_same(before.plan, now.plan):
        moved = _moved_slider(before, now)
        return f"Nothing changes. {_why_nothing_changed(now.plan, *moved)}" if moved else "The plan stays as it was."
    decided = network_change(before.plan, now.plan)
    figures = "; ".join([_figures(before.plan, now.plan), *changes.side_effects(before.plan, now.plan)])
    troubles = changes.new_troubles(before.plan, now.plan)
    words = [f"the plan {decided}" if decided else "the decisions stay", figures, troubles]
    return " ".join(map(sentence, filter(None, words)))


def _origin(now: Outcome) -> Outcome | None:
    """The plan for the case as it was loaded. After a refresh it must be solved again."""
    loaded = now.draft.as_loaded()
    if session().origin is None and now.draft.steps and not session().is_slow:
        session().origin = quietly("origin", loaded.request, lambda control: solve_draft(loaded, control))
    return session().origin


def _lines(now: Outcome) -> list[str]:
    """As HTML."""
    before, origin, edits = session().previous, _origin(now), len(now.draft.steps)
    real = [one for one in (before, origin) if one and not result_of(one.plan).is_fallback]
    if not real or result_of(now.plan).is_fallback or not (what := _what_was_changed(real[0], now)):
        return []
    lines = [f"<b>{html.escape(ltr(what))}.</b> {html.escape(ltr(_effect(real[0], now)))}"]
    if origin in real and edits > 1 and not changes.is_same(origin.plan, real[0].plan):
        lines.append(f'<span class="quiet">All {edits} changes: {html.escape(_figures(origin.plan, now.plan))}.</span>')
    return lines


def strip(*, with_list: bool) -> None:
    now, edits = session().current, len(session().draft.steps) * with_list
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="last_change"):
        if lines := _lines(now) if now else []:
            st.html(f'<p class="change" role="status">{" ".join(lines)}</p>')
        if edits:
            help = "What was changed since the case was loaded, in order. Any one change can be removed."
            with st.popover(count(edits, "change"), key="change_list", type="tertiary", help=help):
                change_list()
