"""The tab "Cost to serve": what each town earns and costs."""

from tiresc_core.plan.measures import has_masses, total
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.tables import money_unit
from tiresc_core.views.charts.serving import margin_chart
from tiresc_core.views.summary import SPREADING_RULE, serving_sentence

from ..widgets import chart, data_table, say


def _columns(plan: Plan) -> list[str]:
    """The download has the others too, and each town's part of every line of profit."""
    unit = money_unit(plan)
    columns = ["Town", "Region"]
    if total(plan, "delivery"):
        columns += ["Delivered (tires)", f"Cost per tire delivered ({unit})", f"Margin per tire delivered ({unit})"]
    if total(plan, "collection"):
        per = "tonne" if has_masses(plan) else "tire"
        columns += [f"Collected ({per}s)", f"Net cost per {per} collected ({unit})"]
    return [*columns, f"Profit ({unit})"]


def cost_to_serve(plan: Plan) -> None:
    if total(plan, "delivery"):
        chart(margin_chart(plan), "margins")
    else:
        say(serving_sentence(plan))
    say(f"{SPREADING_RULE} The towns' profits add up to the plan's. The map can show these figures too.", "quiet")
    data_table(plan.table("cost_to_serve"), "cost to serve", _columns(plan))
