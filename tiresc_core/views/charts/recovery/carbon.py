"""The CO₂ that a plan emits and avoids, by source."""

import plotly.graph_objects as go

from ....plan.measures import co2_by_source, net_co2
from ....plan.plan import Plan
from ....words import short
from ...style import COST, GAIN, GREY, Axis, Chart, categories, new_figure, plain
from .targets import unsold_caveat


def _sentence(plan: Plan) -> str:
    net = net_co2(plan)
    balance = f"a net saving of {short(-net)}" if net < 0 else f"{short(net)} net"
    words = f"The plan emits {short(plan.co2_emitted)} tonnes of CO₂ and avoids {short(plan.co2_avoided)}: {balance}."
    words += " Making new tires is left out."
    if plan.co2_avoided:
        words += unsold_caveat(plan)
    return words


def co2_chart(plan: Plan) -> Chart:
    sources = co2_by_source(plan)
    emitted = {source.source: source.emitted for source in sources if source.emitted}
    avoided = {source.source: -source.avoided for source in sources if source.avoided}
    axis = Axis("Expected CO₂", "tonnes", [*emitted.values(), *avoided.values(), net_co2(plan)])

    def bars(name: str, colour: str, tonnes: dict[str, float]) -> go.Bar:
        return go.Bar(
            name=name,
            orientation="h",
            y=list(map(plain, tonnes)),
            x=axis(tonnes.values()),
            text=[short(value, signed=True) for value in tonnes.values()],
            textangle=0,
            cliponaxis=False,
            hoverinfo="name+text",
            marker_color=colour,
        )

    traces = [bars("Emitted", COST, emitted), bars("Avoided", GAIN, avoided), bars("Net", GREY, {"Net": net_co2(plan)})]
    layout = {"xaxis": axis.layout, "yaxis": categories(top_down=True), "barmode": "relative"}
    figure = new_figure("CO₂ emitted and avoided, by source", traces, 170 + 28 * len(sources), **layout)
    return Chart(figure, _sentence(plan))
