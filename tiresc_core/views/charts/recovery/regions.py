"""Which regions fall short of their targets."""

import plotly.graph_objects as go

from ....plan.measures import Standing, regional_standings
from ....plan.plan import Plan
from ....words import count, listing, percent, period_name
from ...style import GAIN, LOSS, Chart, categories, new_figure, plain
from .targets import TARGET_MARKER, standing_in_words

_MOST_BARS = 20


def _limit(standing: Standing) -> float:
    """The share that it is held to, or of two the one that it comes nearer."""
    limits = [limit for limit in (standing.at_least, standing.at_most) if limit is not None]
    return min(limits, key=lambda limit: abs(limit - (standing.share or 0)))


def _sentence(worst: list[Standing]) -> str:
    regions = {standing.region for standing in worst}
    missing: dict[str | None, Standing] = {}
    for standing in worst:
        if standing.missed:
            missing.setdefault(standing.region, standing)
    if not missing:
        return f"No region misses its target, of {count(len(regions), 'region')} that have one."
    details = [
        f"{region} ({percent(standing.share or 0)} against {percent(_limit(standing))})"
        for region, standing in missing.items()
    ]
    return f"A target is missed in {len(missing)} of {count(len(regions), 'region')}: {listing(details)}."


def _bar_text(standing: Standing) -> str:
    share = percent(standing.share or 0)
    return f"{share} ✗ in {period_name(standing.period)}" if standing.missed else share


def regions_chart(plan: Plan) -> Chart:
    """For a plan that has `regional_standings`."""
    worst = regional_standings(plan)
    shown = worst[:_MOST_BARS]
    names = [plain(standing.name) for standing in shown]
    bars = go.Bar(
        orientation="h",
        y=names,
        x=[standing.share for standing in shown],
        text=[plain(_bar_text(standing)) for standing in shown],
        insidetextanchor="start",
        textangle=0,
        hovertext=[plain(standing_in_words(plan, standing)) for standing in shown],
        hoverinfo="text",
        marker_color=[LOSS if standing.missed else GAIN for standing in shown],
    )
    marker = TARGET_MARKER | {"symbol": "diamond-tall"}
    targets = go.Scatter(y=names, x=list(map(_limit, shown)), mode="markers", marker=marker, hoverinfo="x")
    title = "Each region's target (◆) and what it reaches at its worst (blue: met, red: missed)"
    if len(shown) < len(worst):
        title += f": the {len(shown)} worst of {len(worst)}"
    xaxis = {"tickformat": ".0%", "rangemode": "tozero", "title": {"text": "Share collected, by mass"}}
    layout = {"xaxis": xaxis, "yaxis": categories(top_down=True), "showlegend": False, "margin": {"t": 40}}
    return Chart(new_figure(title, [bars, targets], 110 + 26 * len(shown), **layout), _sentence(worst))
