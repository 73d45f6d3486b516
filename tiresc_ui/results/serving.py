"""The tab "Cost to serve": what each town earns and costs."""

import pandas as pd
import streamlit as st

from tiresc_core.plan.export import to_csv
from tiresc_core.plan.measures import has_masses, total
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.tables import money_unit
from tiresc_core.views.charts.serving import margin_chart
from tiresc_core.views.summary import SPREADING_RULE, collection_sentence, horizon, serving_sentence

from ..file_names import plan_file
from ..widgets import chart, download, say


def _short_headers(plan: Plan) -> dict[str, str]:
    """The columns of figures that are shown, each with a header short enough for all to fit side by side."""
    unit, headers = money_unit(plan), {}
    if total(plan, "delivery"):
        headers["Delivered (tires)"] = "Tires delivered"
        headers[f"Cost per tire delivered ({unit})"] = "Cost per tire"
        headers[f"Margin per tire delivered ({unit})"] = "Margin per tire"
    if total(plan, "collection") and has_masses(plan):
        headers["Collected (tonnes)"] = "Tonnes collected"
        headers[f"Net cost per tonne collected ({unit})"] = "Net cost per tonne"
    elif total(plan, "collection"):
        headers["Collected (tires)"] = "Tires collected"
        headers[f"Net cost per tire collected ({unit})"] = "Net cost per used tire"
    headers[f"Profit ({unit})"] = "Profit"
    return headers


def _grid(table: pd.DataFrame, headers: dict[str, str]) -> None:
    """A grid and not a table of text, so that a click on a header sorts by it."""
    names = table[["Town", "Region"]].dropna(axis="columns", how="all")
    figures = table[list(headers)].rename(columns=headers)
    formats = {}
    for header, column in figures.items():
        has_cents = column.abs().max() < 1000
        formats[str(header)] = st.column_config.NumberColumn(format="%,.2f" if has_cents else "%,.0f")
    st.dataframe(names.join(figures), hide_index=True, column_config=formats, placeholder="")


def cost_to_serve(plan: Plan) -> None:
    if total(plan, "delivery"):
        chart(margin_chart(plan), "margins")
    else:
        say(serving_sentence(plan))
    if collecting := collection_sentence(plan):
        say(collecting)
    table = plan.table("cost_to_serve")
    scope = f"Expected over {horizon(plan)}"
    if plan.case.currency:
        scope += f", in {plan.case.currency}"
    say(f"{scope}, with the lowest margin first. The towns' profits add up to the plan's.", "quiet")
    _grid(table, _short_headers(plan))
    say(SPREADING_RULE, "quiet")
    help = "Every town, unrounded, with its part of each line of profit."
    download("Download as CSV", lambda: to_csv(table), plan_file("cost to serve", ".csv"), help)
