"""The parts of the Compare page: choosing the plans, and the views of a comparison."""

import pandas as pd
import streamlit as st

from tiresc_core.analysis import comparison
from tiresc_core.analysis.comparison import MOST_PLANS, Plans
from tiresc_core.case.rows import settings_in
from tiresc_core.plan.measures import is_yardstick
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.store import Entry, Store
from tiresc_core.views.charts import money as money_charts
from tiresc_core.views.comparison_table import BEST, alert_table, decision_grid, headline_table
from tiresc_core.views.maps.layers import difference_map, plan_map
from tiresc_core.views.networks import network_change
from tiresc_core.views.summary import solver_status
from tiresc_core.views.verdict import verdict
from tiresc_core.words import sentence

from ..handouts import handouts
from ..jobs import computed
from ..session import session
from ..widgets import bullets, chart, errors_shown, map_view, md, say, text_table

_TODAY, _CURRENT = "Today", "Current plan"
_EVEN_COLUMNS = """<style>
.st-key-compared_figures table { table-layout: fixed; font-size: 0.9rem; }
.st-key-compared_figures th:first-child { width: 16rem; }
</style>"""


def _live_plans(wanted: list[str]) -> dict[str, Plan]:
    """The plans that come from the current case."""
    current = session().current
    if current is None:
        return {}
    plans = {_CURRENT: current.plan} | ({_TODAY: current.today} if current.today else {})
    if set(wanted) - {_TODAY, _CURRENT}:
        case, label = current.plan.case, "Find the most profitable plan and the one that collects most"
        plans |= (
            computed("extremes", case, label, lambda c: comparison.extreme_plans(case, c), on_request=session().is_slow)
            or {}
        )
    return plans


def chosen_plans(entries: list[Entry]) -> Plans:
    """Lets the planner choose, and offers the hand-outs. The baseline comes first."""
    by_collection = settings_in(session().tables).satisfaction == "collected"
    live = [_TODAY, "Most profitable", _CURRENT, "Collects most" if by_collection else "Most satisfying"]
    if (current := session().current) and not is_yardstick(current.today, current.plan):
        live.remove(_TODAY)
    saved = {entry.name + " (saved)" * (entry.name in live): entry for entry in entries}
    recent = list(saved)[:3][::-1]
    default = recent if len(recent) > 1 else [_TODAY] * (_TODAY in live) + [*recent, _CURRENT] if recent else live
    left, right = st.columns([3, 1])
    picked = left.multiselect(
        "Plans to compare",
        [*saved, *live],
        default,
        key=f"compared {hash((*saved, *live))}",
        max_selections=MOST_PLANS,
        help="Two to six. Save a plan in the sidebar to add it here. The others come from the current case.",
        persist_state="session",
    )
    baseline = right.selectbox("Baseline", picked, help="The differences are counted from this plan.")
    plans, existing = (
        _live_plans([name for name in picked if name in live]),
        dict.fromkeys(live, session().draft.existing),
    )
    for name in picked:
        if name in saved:
            with errors_shown():
                opened = Store().open(saved[name].id)
                plans[name], existing[name] = opened.plan, opened.existing
    chosen = {name: plans[name] for name in sorted(picked, key=lambda name: name != baseline) if name in plans}
    if len(chosen) < 2:
        st.info("Choose at least two plans that are solved.")
        return {}
    cautions = comparison.cautions(chosen) + [
        f"{n}: {solver_status(p)}" for n, p in chosen.items() if p.status != "optimal"
    ]
    cautions += [f"{name} is left out, because it has no plan yet." for name in picked if name not in chosen]
    if cautions:
        st.warning(md(" ".join(cautions)))
    first, *rest = verdict(chosen).sentences
    say(first, "lead")
    if rest:
        say(" ".join(rest))
    with st.container(horizontal=True, vertical_alignment="center"):
        say(f"In brackets: the difference from {next(iter(chosen))}. {BEST} marks the best.", "quiet")
        handouts(chosen, existing)
    return chosen


def figures(plans: Plans) -> None:
    """With the alerts, whose long cells must not squeeze the other plans' columns."""
    table = pd.concat([headline_table(plans), alert_table(plans).rename(index="⚠ {}".format)])
    st.html(_EVEN_COLUMNS)
    with st.container(key="compared_figures"):
        text_table(table, marked=lambda cell, _: cell.endswith(BEST))


def what_differs(plans: Plans) -> None:
    (_, baseline), *others = plans.items()
    left, right = st.columns([2, 3], gap="large")
    with left:
        st.subheader("What differs in the inputs", anchor=False)
        for name, plan in others:
            st.markdown(f"**{md(name)}**")
            bullets(comparison.input_differences(baseline, plan) or ["Nothing."])
    with right:
        st.subheader("What differs in the decisions", anchor=False)
        if (grid := decision_grid(plans)).empty:
            say("Nothing: they open the same sites and run the same options.")
        else:
            text_table(grid, marked=lambda cell, row: cell != row[0])


def maps(plans: Plans) -> None:
    st.subheader("The networks, on one scale", anchor=False)
    names, per_row = list(plans), 3 if len(plans) in (3, 5, 6) else 2
    for first in range(0, len(names), per_row):
        for number, (column, name) in enumerate(zip(st.columns(per_row), names[first:], strict=False), first):
            with column:
                st.markdown(f"**{md(name)}**")
                map_view(plan_map(plans[name], among=plans.values(), legend=False), f"compared_map_{number}", "330px")


def against_baseline(plans: Plans) -> None:
    (baseline_name, baseline), *others = plans.items()
    st.subheader("From the baseline to one plan", anchor=False)
    name = st.selectbox(
        "Plan",
        [name for name, _ in others],
        len(others) - 1,
        width=360,
        help="The plan for the map and the bridge below.",
    )
    change = network_change(baseline, plans[name]) or "has the same sites and options"
    say(sentence(f"against {baseline_name}, {name} {change}"))
    map_view(difference_map(baseline, plans[name]), "difference_map")
    if comparison.same_currency(plans):
        chart(money_charts.profit_bridge(baseline_name, baseline, name, plans[name]), "bridge")
        chart(money_charts.scenario_comparison(plans), "scenarios")
