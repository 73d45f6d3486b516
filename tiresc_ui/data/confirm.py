"""Values to confirm: what TireSC supplied, the weightiest first, each with its editor."""

from functools import partial

import pandas as pd
import streamlit as st

from tiresc_core.analysis.sensitivity.assumptions import (
    SHIFT,
    Assumption,
    Effect,
    assumptions,
    effects,
    ranked,
    try_assumptions,
)
from tiresc_core.analysis.study import Study
from tiresc_core.case.edits.differences import name_of
from tiresc_core.case.marks import Value, confirm, with_numbers
from tiresc_core.solve.job import digest
from tiresc_core.words import count, listing, money

from ..session import session
from ..tasks import Task
from ..widgets import md, say
from .grids.columns import pixels
from .grids.live import ROW_PIXELS, announce, currency, height, make_edit, refuse, shown, typed

_JOB = "assumptions"
_FIRST_SHOWN = 10
_MOST_VARIABLES = 20_000  # a larger case is ranked when the planner asks


def _case_key() -> str | None:
    outcome = session().current
    return digest(outcome.plan.case) if outcome else None


def _rank() -> None:
    outcome, limit = session().current, session().time_limit
    if outcome is None:
        return
    if running := session().jobs.get(_JOB):
        running.stop.set()

    def work(task: Task[Study]) -> Study:
        return try_assumptions(outcome.plan, time_limit=limit, stop=task.stop, progress=task.report)

    session().jobs[_JOB] = Task(_case_key(), work)


def _ranks_unasked() -> bool:
    return session().draft.variable_count <= _MOST_VARIABLES


def leave_ranking() -> None:
    """Ends a ranking that started by itself, since its tens of solves would slow every slider.

    Its solves are cached, so it soon catches up when its tab is opened again.
    """
    jobs = session().jobs
    if _JOB in jobs and not jobs[_JOB].is_done and _ranks_unasked():
        jobs.pop(_JOB).stop.set()


def _so_far(task: Task[Study] | None) -> Study | None:
    if task is None:
        return None
    return task.result or task.progress


@st.fragment(run_every=1)
def _ranking(task: Task[Study], waiting: list[str]) -> None:
    """The list fills in as results come, but keeps its order, so that it does not move under the planner's hands."""
    study = _so_far(task)
    if task.is_done or not effects(study).keys().isdisjoint(waiting):
        st.rerun()
    done, total = (study.done, study.total) if study else (0, 0)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.progress(done / (total or 1), f"Ranking: tried {done} of {total} changes" if total else "Ranking")
        if st.button("Sort by what is known", disabled=not done, help="Put the list in order now."):
            st.session_state.ranking = effects(study)
            st.rerun()
        st.button("Stop ranking", on_click=task.stop.set, help="Keep what was found so far.")


def _offer(task: Task[Study] | None) -> None:
    study = _so_far(task)
    is_whole = study is not None and study.complete
    if task and is_whole and task.key == _case_key():
        return
    cause = "The ranking is from before your edits." if is_whole else "Not all lines are ranked yet."
    if task and task.error:
        cause = str(task.error)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.info(md(cause))
        help = "Solve the case twice for each line of the list."
        st.button("Rank again" if task else "Rank them", on_click=_rank, disabled=not session().current, help=help)


def _save(group: Assumption, texts: dict[Value, str | None], confirms: bool) -> None:
    try:
        numbers = {value: typed(text, value.field) for value, text in texts.items() if text != shown(value.number)}
    except ValueError as error:
        refuse(group.label, error)
        return
    tables = with_numbers(session().tables, numbers)
    label = "" if numbers else f"Confirmed: {group.label}"
    announce(make_edit(confirm(tables, group.values) if confirms else tables, label))


def _single(group: Assumption, key: str, label: str) -> None:
    text = shown(group.values[0].number)

    def save() -> None:
        if st.session_state[key] != text:  # on a slow machine, Streamlit reports a first value as a change
            _save(group, {group.values[0]: st.session_state[key]}, True)

    st.text_input(label, text, key=key, on_change=save, label_visibility="collapsed", width=150)


def _several(group: Assumption, key: str) -> None:
    values = group.values

    def save(confirms: bool) -> None:
        edits = st.session_state[key]["edited_rows"]
        _save(group, {values[int(number)]: cells["value"] for number, cells in edits.items()}, confirms)

    label, help = f"Edit {len(values):,} values", "Type or paste your own."
    box = st.popover(label, key=f"open {key}", on_change="rerun", width=150, help=help)
    if not box.open:
        return
    with box, st.form(f"form {key}", border=False):
        with st.container(horizontal=True):  # above the grid, whose end may be out of view
            help = "Those that you left alone stay on the list."
            st.form_submit_button("Save", on_click=partial(save, False), type="primary", help=help)
            help = "Those that you left alone are right as they are."
            st.form_submit_button("Save, and confirm the rest", on_click=partial(save, True), help=help)
        labels = [name_of(value.key) for value in values]
        st.data_editor(
            pd.DataFrame({"of": labels, "value": [shown(value.number) for value in values]}),
            key=key,
            column_config={
                "of": st.column_config.TextColumn("For", disabled=True, width=pixels("For", labels)),
                "value": st.column_config.TextColumn("Value", alignment="right", width=130),
            },
            hide_index=True,
            width=max(pixels("For", labels) + 160, 300),
            height=height(min(len(values), 6)),
            row_height=ROW_PIXELS,
        )


def _effect(effect: Effect | None) -> str:
    if effect is None:
        return "Not ranked yet"
    findings = ["Profit stays", "the network stays"]
    if effect.profit >= 0.5:
        findings[0] = f"Moves profit by up to {money(effect.profit, currency())}"
    if effect.network:
        findings[1] = f"changes the network: {listing(effect.network, 3)}"
    if effect.has_failed:
        findings.append("one way, no plan was found")
    return "; ".join(findings)


def _details(group: Assumption) -> str:
    """What follows a line's label: the row of a single value, unless the label names it, and the unit."""
    first, *others = group.values
    details = ""
    if not others and first.table != "settings" and name_of(first.key) not in group.label:
        details += f", for {name_of(first.key)}"
    if first.field.unit:
        details += f" ({first.field.unit_in(currency())})"
    return details


def _line(number: int, group: Assumption, effect: Effect | None) -> None:
    field, key = group.values[0].field, f"assumed {group.label} {hash(group.values)}"
    what, why, editor = st.columns([3, 4, 3], vertical_alignment="center")
    what.markdown(f"{number}\\. **{md(group.label)}**{md(_details(group))}", help=md(field.help))
    with why:
        say(_effect(effect), "sentence" if effect and effect.network else "quiet")
    with editor, st.container(horizontal=True, wrap=False, horizontal_alignment="right"):
        if len(group.values) > 1:
            _several(group, key)
        else:
            _single(group, key, f"{field.label}, line {number}")
        st.button("Confirm", key=f"confirm {key}", on_click=_save, args=(group, {}, True), help="It is right as it is.")


def confirm_section() -> None:
    groups = assumptions(session().tables)
    if not groups:
        st.success("Every value that TireSC supplied has been edited or confirmed.")
        return
    say(
        f"{count(sum(len(group.values) for group in groups), 'value')} that TireSC supplied, still to be replaced or "
        f"confirmed. Each line is tried {SHIFT}% lower and higher, and those that matter most come first."
    )
    if _JOB not in session().jobs and _ranks_unasked():
        _rank()
    task = session().jobs.get(_JOB)
    is_running = task is not None and not task.wait(2)
    found = effects(_so_far(task))
    if not is_running:
        st.session_state.ranking = found
    lines = ranked(groups, st.session_state.get("ranking", {}))
    if not st.session_state.get("all_assumed"):
        lines = lines[:_FIRST_SHOWN]
    with st.container():
        if task and is_running:
            _ranking(task, [group.label for group in lines[:_FIRST_SHOWN] if group.label not in found])
        else:
            _offer(task)
    for number, group in enumerate(lines, 1):
        _line(number, group, found.get(group.label))
    if len(groups) > _FIRST_SHOWN:
        st.toggle(f"Show all {len(groups)} lines", key="all_assumed", help="Also those that matter less.")
