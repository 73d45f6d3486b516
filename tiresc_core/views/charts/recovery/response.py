"""How the free-tire offer's influence falls as more tires are asked for it."""

import numpy as np
import plotly.graph_objects as go

from ....plan.measures import offer_influence
from ....plan.plan import Plan
from ....plan.solved import plan_inputs
from ....words import exact, percent
from ...cards import whom_options_win
from ...style import BLUE, ORANGE, Chart, new_figure


def _sentence(plan: Plan, beta: float | None) -> str:
    if beta is None:
        return "The plan leaves the offer off."
    inputs = plan_inputs(plan)
    won = f"{percent(offer_influence(inputs, beta))} of {whom_options_win(plan)}"
    if inputs.settings.choose_beta == "yes":
        return f"The plan chooses β = {exact(beta)}, where the offer wins {won}."
    verb = "wins" if plan.beta else "would win"
    return f"At β = {exact(beta)}, the offer {verb} {won}."


def response_chart(plan: Plan) -> Chart:
    """For a case with a free-tire option and a `beta_response`."""
    inputs = plan_inputs(plan)
    given = dict(inputs.beta_response)
    is_chosen = inputs.settings.choose_beta == "yes"
    beta = plan.beta if is_chosen else inputs.settings.beta
    right_end = 1.25 * max(*given, beta or 0)
    betas = sorted({*given, *np.linspace(1, right_end, 61).tolist()})
    traces = [
        go.Scatter(x=betas, y=[offer_influence(inputs, one) for one in betas], line_color=BLUE, mode="lines"),
        go.Scatter(x=list(given), y=list(given.values()), marker={"color": BLUE, "size": 9}, mode="markers"),
    ]
    if beta is not None:
        how = "Chosen" if is_chosen else "Set"
        star = go.Scatter(
            x=[beta],
            y=[offer_influence(inputs, beta)],
            text=[f"{how}: β = {exact(beta)}"],
            mode="markers+text",
            textposition="top right",
            marker={"symbol": "star", "size": 18, "color": ORANGE},
            cliponaxis=False,
        )
        traces.append(star)
    xaxis = {"title": {"text": "Tires returned for one free tire (β)"}, "rangemode": "tozero"}
    yaxis = {"title": {"text": "Influence of the offer"}, "tickformat": ".0%", "rangemode": "tozero"}
    layout = {"xaxis": xaxis, "yaxis": yaxis, "showlegend": False, "margin": {"t": 40}}
    figure = new_figure("How customers respond to the free tire", traces, 280, **layout)
    figure.update_traces(hovertemplate="β = %{x:,.0f}: %{y:.0%}<extra></extra>")
    return Chart(figure, _sentence(plan, beta))
