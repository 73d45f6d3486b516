"""Which plans to set side by side: the open case's, its what-ifs', and saved ones."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from tiresc_core.analysis.comparison import MOST_PLANS, extreme_plans
from tiresc_core.case.rows import settings_in
from tiresc_core.case.what_ifs import BASE
from tiresc_core.plan.measures import is_yardstick
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.store import Entry, Store

from .. import what_ifs
from ..jobs import computed
from ..session import session
from ..widgets import errors_shown

_TODAY = "Today"
_CURRENT = "Current plan"
_RICHEST = "Most profitable"
_MOST_SAVED_BY_DEFAULT = 3


class Choice(NamedTuple):
    plans: dict[str, Plan]  # the baseline first
    existing: dict[str, tuple[str, ...]]  # by plan: the sites that were forced open as its case was loaded
    unsolved: list[str]  # picked, but with no plan yet


def _live_names() -> list[str]:
    """The plans that come from the case as it stands."""
    by_collection = settings_in(session().tables).satisfaction == "collected"
    names = [_TODAY, _RICHEST, _CURRENT, "Collects most" if by_collection else "Most satisfying"]
    current = session().current
    if current and current.is_final and not is_yardstick(current.today, current.plan):
        names.remove(_TODAY)
    return names


def _live_plans(wanted: list[str]) -> dict[str, Plan]:
    current = session().current
    if current is None:
        return {}
    plans = {_CURRENT: current.plan}
    if current.today:
        plans[_TODAY] = current.today
    if set(wanted) - {_TODAY, _CURRENT}:
        case = current.plan.case
        label = "Find the most profitable plan and the one that collects most"
        plans |= computed("extremes", case, label, partial(extreme_plans, case), on_request=session().is_slow) or {}
    return plans


def _what_if_plans(taken: list[str]) -> dict[str, Plan]:
    """Base first. Results that are out of date are of another forecast, so they are not offered."""
    results = what_ifs.results()
    if results is None or results.is_out_of_date or not results.study.complete:
        return {}
    plans = {}
    for name, point in results.study.plans.items():
        if point.plan:
            plans[f"{name} (what-if)" if name in taken else name] = point.plan
    return plans


def _is_of_this_case(entry: Entry) -> bool:
    shown = session().outcome
    return shown is not None and entry.case_name == shown.plan.case.name


def _saved_by_label(entries: list[Entry], taken: list[str]) -> dict[str, Entry]:
    """A plan of another case says so."""
    labelled = {}
    for entry in entries:
        label = entry.name
        if not _is_of_this_case(entry) and entry.case_name not in label:
            label += f" ({entry.case_name})"
        labelled[f"{label} (saved)" if label in taken else label] = entry
    return labelled


def _default(of_what_ifs: list[str], saved: dict[str, Entry], live: list[str]) -> list[str]:
    """Only ever plans of the open case: its what-ifs, or else its last saved plans, or else the live ones."""
    if BASE in of_what_ifs and len(of_what_ifs) > 1:
        return of_what_ifs[:MOST_PLANS]
    newest_first = [label for label, entry in saved.items() if _is_of_this_case(entry)]
    recent = newest_first[:_MOST_SAVED_BY_DEFAULT][::-1]
    if len(recent) > 1:
        return recent
    if recent:
        return [name for name in (_TODAY, *recent, _CURRENT) if name in live or name in recent]
    return live


def chosen_plans(entries: list[Entry]) -> Choice:
    live = _live_names()
    of_what_ifs = _what_if_plans(live)
    saved = _saved_by_label(entries, [*live, *of_what_ifs])
    offered = [*of_what_ifs, *saved, *live]
    left, right = st.columns([3, 1])
    picked = left.multiselect(
        "Plans to compare",
        offered,
        _default(list(of_what_ifs), saved, live),
        key=f"compared {hash((session().draft.title, *offered))}",  # a new offer starts from its own default
        max_selections=MOST_PLANS,
        help="Two to six: what-ifs that are run, saved plans of any case, and plans of the case as it stands.",
        persist_state="session",
    )
    baseline = right.selectbox("Baseline", picked, help="The differences are counted from this plan.")

    plans = of_what_ifs | _live_plans([name for name in picked if name in live])
    existing = dict.fromkeys(plans, session().draft.existing)
    for label in picked:
        if label in saved:
            with errors_shown():
                opened = Store().open(saved[label].id)
                plans[label], existing[label] = opened.plan, opened.existing
    in_order = sorted(picked, key=lambda name: name != baseline)
    solved = {name: plans[name] for name in in_order if name in plans}
    return Choice(solved, existing, [name for name in picked if name not in plans])
