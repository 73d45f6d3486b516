"""The plan in detail: flows, money, goals, capacity, periods and every table."""

import streamlit as st

from tiresc_core.plan.plan import Plan
from tiresc_core.plan.tables import RESULT_TABLES
from tiresc_core.views.charts import money as money_charts
from tiresc_core.views.charts import plan as plan_charts
from tiresc_core.views.charts.sankey import sankeys
from tiresc_core.views.summary import solver_status
from tiresc_ui import shell, status
from tiresc_ui.desk import desk
from tiresc_ui.handouts import handouts
from tiresc_ui.widgets import chart, data_table, lazy_tabs, say


def flows(plan: Plan) -> None:
    for number, shown in enumerate(sankeys(plan)):
        chart(shown, f"sankey_{number}")


def profit(plan: Plan) -> None:
    chart(money_charts.profit_waterfall(plan), "waterfall")
    chart(money_charts.scenario_profits(plan), "scenario_profits")


def goals(plan: Plan) -> None:
    chart(plan_charts.goal_attainment(plan), "goals_met")
    data_table(plan.table("goals"), "goals")


def tables(plan: Plan) -> None:
    labels = {name: name.replace("_", " ").capitalize() for name in RESULT_TABLES}
    name = st.pills(
        "Table",
        list(labels),
        default="facilities",
        required=True,
        format_func=labels.__getitem__,
        help="Each downloads as CSV.",
    )
    data_table(plan.table(str(name)), str(name))


shell.enter()
if outcome := status.banners():
    plan = outcome.plan
    with st.container(horizontal=True, vertical_alignment="center"):
        say(solver_status(plan), "quiet")
        name = desk().draft.suggested_name if desk().current else plan.case.name
        handouts({name: plan}, {name: outcome.request.existing})
    lazy_tabs(
        "results_tab",
        {
            "Flows": lambda: flows(plan),
            "Profit": lambda: profit(plan),
            "Goals": lambda: goals(plan),
            "Capacity": lambda: chart(plan_charts.capacity_chart(plan), "capacity"),
            "By period": lambda: chart(plan_charts.period_chart(plan), "periods"),
            "Tables": lambda: tables(plan),
        },
    )
