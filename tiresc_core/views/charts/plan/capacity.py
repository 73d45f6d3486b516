"""Each limit of each site, in the period and scenario where it is tightest."""

import plotly.graph_objects as go

from ....plan.measures import Use, peak_use
from ....plan.plan import Plan
from ....plan.solved import plan_inputs
from ....words import listing, period_name, short
from ...style import GREY, ROLES, Chart, categories, new_figure, plain

_NOISE = 1e-6


def _sentence(peaks: list[Use]) -> str:
    full = [use for use in peaks if use.load >= 1 - _NOISE]
    reached = f"{len(full)} of {len(peaks)} limits are reached."
    if stretched := dict.fromkeys(use.site for use in peaks if use.load > 1 + _NOISE):
        return f"{reached} Above capacity in some scenario: {listing(stretched)}."
    return f"{reached} No facility needs to stretch."


def capacity_chart(plan: Plan) -> Chart:
    peaks, sites = peak_use(plan), plan_inputs(plan).facilities
    rows = {"orientation": "h", "y": [plain(f"{use.site}: {use.duty}") for use in peaks], "hoverinfo": "text"}
    within = go.Bar(
        x=[min(use.load, 1) for use in peaks],
        marker_color=[ROLES[sites[use.site].role].colour for use in peaks],
        text=[f"{short(use.amount)} of {short(use.capacity)} {use.unit}" for use in peaks],
        hovertext=[plain(f"In {period_name(use.period)}, scenario {use.scenario}") for use in peaks],
        showlegend=False,
        **rows,
    )
    stretch = go.Bar(
        name="Stretch: use above capacity",
        x=[max(use.load - 1, 0) for use in peaks],
        marker={"color": GREY, "pattern": {"shape": "/", "solidity": 0.5}},
        hovertext=[f"Ceiling: {short(use.ceiling)} {use.unit}" for use in peaks],
        **rows,
    )
    xaxis = {"tickformat": ".0%", "title": {"text": "Use of capacity, in the tightest period and scenario"}}
    layout = {"xaxis": xaxis, "yaxis": categories(top_down=True), "barmode": "stack"}
    figure = new_figure("Use of each facility against its capacity", [within, stretch], 140 + 28 * len(peaks), **layout)
    figure.add_vline(x=1, line={"color": GREY, "dash": "dot"})
    return Chart(figure, _sentence(peaks))
