"""How far a plan gets from each goal's worst level to its best."""

import plotly.graph_objects as go

from ....plan.plan import Plan
from ....plan.solved import goal_values, plan_inputs, targets_of
from ....words import percent
from ...networks import goal_label
from ...style import GOAL_COLOURS, GREY, Chart, categories, new_figure, plain
from ...summary import goal_text


def goal_attainment(plan: Plan) -> Chart:
    settings, currency = plan_inputs(plan).settings, plan.case.currency
    met, ticks, texts = {}, [], []
    for goal, target in targets_of(plan).items():
        value = goal_values(plan)[goal]
        met[goal] = 1 - target.gap(value)
        worst, best = plain(goal_text(goal, target.worst, currency)), plain(goal_text(goal, target.best, currency))
        ticks.append(f"<b>{goal_label(goal, settings)}</b><br>worst {worst}<br>best {best}")
        texts.append(plain(f"{goal_text(goal, value, currency)}: {percent(met[goal])} met"))
    colours = [GOAL_COLOURS[goal] for goal in met]
    bars = go.Bar(orientation="h", y=ticks, x=list(met.values()), text=texts, marker_color=colours, hoverinfo="text")

    xaxis = {
        "tickformat": ".0%",
        "range": [min(0, *met.values()), 1.02 * max(1, *met.values())],
        "title": {"text": "Of the way from the worst level to the best"},
    }
    layout = {"xaxis": xaxis, "yaxis": categories(top_down=True), "margin": {"t": 40}}
    figure = new_figure("How far each goal is met", [bars], 280, **layout)
    figure.add_vline(x=1, line={"color": GREY, "dash": "dot"})
    least = min(met, key=met.__getitem__)
    label = goal_label(least, settings).lower()
    return Chart(figure, f"Furthest from its best level is {label}, at {percent(met[least])} met.")
