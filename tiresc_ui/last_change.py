"""The strip that says what the last change did, and lists what lies over the case.

Its words for the change and its figures come from the same two outcomes, so they cannot speak of different changes.
"""

import html
from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from tiresc_core.analysis.comparison import aim_in_words
from tiresc_core.case.case import Case, settings_of, tables_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.edits.differences import differences
from tiresc_core.case.what_ifs import Change, apply_changes
from tiresc_core.plan.solved import result_of
from tiresc_core.views import changes
from tiresc_core.views.networks import network_change
from tiresc_core.words import count, listing, ltr, sentence, uncapitalised
from tiresc_core.workspace import Draft
from tiresc_core.workspace.overlay import ODDS, describe_in, same_target
from tiresc_core.workspace.solving import DraftSolver

from .data.changes import change_list
from .jobs import quietly
from .session import Outcome, session
from .sidebar.slider_list import Slider, all_sliders, moved_percentages
from .sidebar.tipping import why_nothing_changed
from .widgets import say

_MOST_NAMED = 2
_MOST_LETTERS = 110  # of the edits, or the strip would push the map down


@lru_cache(maxsize=8)
def _edits(before: Case, after: Case) -> list[str]:
    """Each in words or, where that is long, only the tables that they are in."""
    old, new = tables_of(before), tables_of(after)
    texts = [difference.text for difference in differences(old, new)]
    if sum(map(len, texts[:_MOST_NAMED])) <= _MOST_LETTERS:
        return texts
    edited = (table for name, table in TABLES.items() if name != "assumed" and old[name] != new[name])
    return [f"Edited {listing(uncapitalised(table.label) for table in edited)}"]


def _changed_rows(before: Draft, after: Draft) -> tuple[list[Change], list[Change]]:
    """The rows of the overlay that are new, and those that were taken back."""
    new = [row for row in after.overlay if row not in before.overlay]
    gone = [row for row in before.overlay if not any(same_target(row, other) for other in after.overlay)]
    if any(row.input == ODDS for row in new):  # the earlier odds gave way to these
        gone = [row for row in gone if row.input != ODDS]
    return new, gone


def _moved_slider(before: Draft, after: Draft) -> tuple[Slider, float] | None:
    """The slider and its old value, if nothing else was changed."""
    new, gone = _changed_rows(before, after)
    if len(new + gone) != 1 or before.tables != after.tables or before.limits != after.limits:
        return None
    added = [*moved_percentages(before), *moved_percentages(after)]
    old_values = {slider.key: slider.value for slider in all_sliders(before, added)}
    for slider in all_sliders(after, added):
        if same_target(slider.change(slider.value), (new + gone)[0]) and slider.key in old_values:
            return slider, old_values[slider.key]
    return None


def _what_was_changed(before: Draft, after: Draft) -> str:
    assert before.case and after.case and after.request
    if moved := _moved_slider(before, after):
        slider, was = moved
        label = f"Odds of {slider.label}" if slider.input == ODDS else slider.label
        return f"{label}: {slider.text(was)} → {slider.text(slider.value)}"
    new, gone = _changed_rows(before, after)
    parts = []
    if before.limits != after.limits:
        parts.append(f"Solved for {aim_in_words(after.request.aim, settings_of(after.request.case).satisfaction)}")
    if before.tables != after.tables:
        parts += _edits(before.case, after.case)
    if after.what_if and (new or gone):
        parts.append(f"The what-if “{after.what_if}”")
    elif gone and not after.overlay:
        parts.append("Back to Base")
    else:
        parts += [describe_in(after.tables, row) for row in new]
        parts += [f"Taken back: {describe_in(before.tables, row)}" for row in gone]
    text = "; ".join(parts[:_MOST_NAMED])
    return f"{text} and {len(parts) - _MOST_NAMED} more" if len(parts) > _MOST_NAMED else text


def _effect(before: Outcome, now: Outcome, moved: tuple[Slider, float] | None) -> str:
    if before.draft.held_levels != now.draft.held_levels and before.draft.held_levels and now.draft.held_levels:
        # Under other goal levels, the difference would be partly theirs.
        return "The data has changed so much that the plan was made afresh."
    if not changes.is_same(before.plan, now.plan):
        return changes.effect(before.plan, now.plan)
    if not now.is_final:
        return "Nothing changes so far."
    if moved:
        return f"Nothing changes. {why_nothing_changed(now, *moved)}"
    return "The plan stays as it was."


def _base(now: Outcome) -> Outcome | None:
    """A visit that starts with its sliders moved has not solved Base yet."""
    own, base = session(), now.draft.base
    if own.base is None and base.request and not own.is_slow:
        solved = quietly("base", base.problem, lambda control: DraftSolver(base).run(control))
        if solved:
            own.live.remember(solved)
    return own.base


def _is_real(outcome: Outcome | None) -> bool:
    return outcome is not None and not result_of(outcome.plan).is_fallback


def _sentences(now: Outcome, with_revision: bool) -> list[tuple[str, str]]:
    """Each with the HTML tag that sets it off."""
    live = session().live
    base = None if now.draft.is_base else _base(now)
    before, first = live.previous or base, live.first_answer
    if not (_is_real(now) and first):
        return []
    found = []
    if before and _is_real(before) and (what := _what_was_changed(before.draft, first.draft)):
        found += [("b", f"{what}."), ("span", _effect(before, now, _moved_slider(before.draft, first.draft)))]
        if base and _is_real(base) and not changes.is_same(base.plan, before.plan):
            found.append(("small", f"Against Base: {changes.distance_from(base.plan, now.plan)}."))
    if with_revision and _is_real(first) and (revised := network_change(first.plan, now.plan, rivals=True)):
        found.append(("small", sentence(f"checking found a better plan than the first: it {revised}")))
    return found


def _take_back(row: Change) -> None:
    draft = session().draft
    session().workspace.change(draft.with_overlay(tuple(one for one in draft.overlay if one != row)))


def _write_into_case() -> None:
    draft = session().draft
    if draft.overlay and draft.request:
        label = "; ".join(describe_in(draft.tables, row) for row in draft.overlay)
        written = draft.with_tables(apply_changes(draft.tables, draft.overlay), label)
        session().workspace.change(replace(written, overlay=()))


def _overlay_list(draft: Draft) -> None:
    say("Over the case, whose data stays as it is", "lead")
    for number, row in enumerate(draft.overlay):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            say(describe_in(draft.tables, row))
            key, icon, help = f"take back {number} {row}", ":material/close:", "Keep only the others."
            st.button("Take back", key=key, on_click=partial(_take_back, row), type="tertiary", icon=icon, help=help)
    help = "Make these the case's own values, and so its Base. Assumed values that change then count as confirmed."
    st.button("Write into the case", on_click=_write_into_case, disabled=draft.request is None, help=help)


def strip(*, with_edits: bool, with_revision: bool) -> None:
    """`with_edits` lists the edits of the data too. `with_revision` is for a page that showed the first plan."""
    now, draft = session().current, session().draft
    sentences = _sentences(now, with_revision) if now else []
    edits = len(draft.steps) if with_edits and (sentences or draft.overlay) else 0
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", key="last_change"):
        if draft.overlay and not sentences:
            sentences = [("b", f"Over the case: {draft.plan_name}.")]
        if sentences:
            text = " ".join(f"<{tag}>{html.escape(ltr(words))}</{tag}>" for tag, words in sentences)
            st.html(f'<p class="change" role="status">{text}</p>')
        if draft.overlay or edits:
            label = count(len(draft.overlay), "change") if draft.overlay else count(edits, "edit")
            help = "What was changed. Any one can be taken back."
            with st.popover(label, key="change_list", type="tertiary", help=help):
                if draft.overlay:
                    _overlay_list(draft)
                if edits:
                    say("In the data", "lead")
                    change_list()
