"""The second tab of Compare: any two to six plans, figure by figure."""

import pandas as pd
import streamlit as st

from tiresc_core.analysis import comparison
from tiresc_core.analysis.comparison import Plans
from tiresc_core.plan.store import Entry
from tiresc_core.views.charts import money as money_charts
from tiresc_core.views.comparison_table import BEST, alert_table, decision_grid, headline_key, headline_table
from tiresc_core.views.maps.layers import difference_map, plan_map
from tiresc_core.views.networks import network_change
from tiresc_core.views.verdict import verdict
from tiresc_core.words import sentence

from ..handouts import handouts
from ..widgets import bullets, chart, map_view, md, say, text_table
from .choosing import Choice, chosen_plans

# The long cell of an alert must not squeeze the other plans' columns.
_EVEN_COLUMNS = """<style>
.st-key-compared_figures table { table-layout: fixed; font-size: 0.9rem; }
.st-key-compared_figures th:first-child { width: 16rem; }
</style>"""


def _verdict(choice: Choice) -> None:
    cautions = comparison.cautions(choice.plans)
    cautions += [f"{name} is left out, because it has no plan yet." for name in choice.unsolved]
    if cautions:
        st.warning(md(" ".join(cautions)))
    first, *rest = verdict(choice.plans).sentences
    say(first, "lead")
    if rest:
        say(" ".join(rest))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        say(headline_key(choice.plans), "quiet")
        handouts(choice.plans, choice.existing)


def _figures(plans: Plans) -> None:
    alerts = alert_table(plans).rename(index=lambda label: f"⚠ {label}")
    st.html(_EVEN_COLUMNS)
    with st.container(key="compared_figures"):
        text_table(pd.concat([headline_table(plans), alerts]), marked=lambda cell, _: cell.endswith(BEST))


def _what_differs(plans: Plans) -> None:
    (_, baseline), *others = plans.items()
    left, right = st.columns([2, 3], gap="large")
    with left:
        st.subheader("What differs in the inputs", anchor=False)
        for name, plan in others:
            st.markdown(f"**{md(name)}**")
            bullets(comparison.input_differences(baseline, plan) or ["Nothing."])
    with right:
        st.subheader("What differs in the decisions", anchor=False)
        grid = decision_grid(plans)
        if grid.empty:
            say("Nothing: they open the same sites and run the same options.")
        else:
            text_table(grid, marked=lambda cell, row: cell != row[0])


def maps(plans: Plans, key: str) -> None:
    """In even rows, with one extent and one scale of line widths."""
    per_row = 2 if len(plans) in (1, 2, 4) else 3
    for number, (name, plan) in enumerate(plans.items()):
        if number % per_row == 0:
            columns = st.columns(per_row)
        with columns[number % per_row]:
            st.markdown(f"**{md(name)}**")
            map_view(plan_map(plan, among=plans.values(), legend=False), f"{key}_{number}", "330px")


def _against_baseline(plans: Plans) -> None:
    baseline_name, *others = plans
    st.subheader("From the baseline to one plan", anchor=False)
    help = "The plan for the map and the bridge below."
    name = st.selectbox("Plan", others, index=len(others) - 1, width=360, help=help)
    baseline, plan = plans[baseline_name], plans[name]
    change = network_change(baseline, plan, rivals=True) or "has the same sites and options"
    say(sentence(f"against {baseline_name}, {name} {change}"))
    map_view(difference_map(baseline, plan), "difference_map")
    if comparison.same_currency(plans):
        chart(money_charts.profit_bridge(baseline_name, baseline, name, plan), "bridge")
        chart(money_charts.scenario_comparison(plans), "scenarios")


def side_by_side_tab(entries: list[Entry]) -> None:
    choice = chosen_plans(entries)
    if len(choice.plans) < 2:
        st.info("Choose at least two plans that are solved.")
        return
    _verdict(choice)
    _figures(choice.plans)
    _what_differs(choice.plans)
    st.subheader("The networks, on one scale", anchor=False)
    maps(choice.plans, "compared_map")
    _against_baseline(choice.plans)
