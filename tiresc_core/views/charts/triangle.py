"""The triangle of weightings: which network wins where."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from ...analysis.study import Point, Study
from ...analysis.tradeoffs.weights import weight_shares
from ...case.case import settings_of
from ...case.catalogue import GOALS
from ...plan.plan import Plan
from ...words import capitalised, count, percent
from ..networks import design, network_change, satisfaction_label
from ..style import GREY, SERIES, Chart, faded, new_figure, plain
from ..summary import hover_text
from ..unproven_points import so_far

# Networks differ by shape as well as colour. The last symbol serves all that are left.
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "hexagon", "triangle-down", "x")

Solved = tuple[Point, Plan]


def _markers(name: str, members: Sequence[Solved], number: int) -> go.Scatterternary:
    weightings = [[point.details[f"{goal}_weight"] for goal in GOALS] for point, _ in members]
    hovers = []
    for weights, (_, plan) in zip(weightings, members, strict=True):
        hovers.append(hover_text(plan, "Weights " + " / ".join(map(percent, weights))))
    profit, satisfaction, distance = zip(*weightings, strict=True)
    return go.Scatterternary(
        a=profit,
        b=satisfaction,
        c=distance,
        name="<br>".join(map(plain, textwrap.wrap(name, 54))),
        mode="markers",
        marker={"size": 19, "color": SERIES[number], "symbol": _SYMBOLS[number]},
        hovertext=hovers,
        hoverinfo="text",
        cliponaxis=False,
    )


def _own_weights(study: Study) -> go.Scatterternary:
    profit, satisfaction, distance = weight_shares(study.case).values()
    return go.Scatterternary(
        a=[profit],
        b=[satisfaction],
        c=[distance],
        name="Your weights",
        mode="markers",
        marker={"symbol": "star", "size": 17, "color": "#fff", "line": {"color": "#000", "width": 1.5}},
        cliponaxis=False,
        hoverinfo="skip",
    )


def _corners(study: Study) -> dict[str, Any]:
    """Blank lines keep each corner's title clear of the marker on it."""
    satisfaction = satisfaction_label(settings_of(study.case)).lower()
    titles = {
        "aaxis": "Only profit<br>&nbsp;<br>&nbsp;",
        "baxis": f" <br>Only {satisfaction}",
        "caxis": " <br>Only short trips",
    }
    look = {"showticklabels": False, "ticks": "", "gridcolor": faded(GREY, 0.3), "linecolor": GREY}
    return {axis: {"title": {"text": title}, **look} for axis, title in titles.items()}


def triangle(study: Study) -> Chart:
    """Networks are told apart by their sites alone."""
    current = study.current
    assert current is not None
    solved = [(point, point.plan) for point in study.points if point.plan]
    wins = Counter(design(plan).sites for _, plan in solved)
    own_sites = design(current).sites
    ranked = sorted(wins, key=lambda sites: (sites != own_sites, -wins[sites]))
    groups = [[sites] for sites in ranked[: len(_SYMBOLS) - 1]]
    if rest := ranked[len(_SYMBOLS) - 1 :]:
        groups.append(rest)

    traces = []
    for number, group in enumerate(groups):
        members = [(point, plan) for point, plan in solved if design(plan).sites in group]
        if len(group) > 1:
            name = f"{len(group)} other networks"
        else:
            _, example = members[0]
            name = capitalised(network_change(current, example, options=False)) or "The current network"
        traces.append(_markers(name, members, number))
    figure = new_figure(
        "Which network wins under each weighting",
        [*traces, _own_weights(study)],
        470,
        ternary={**_corners(study), "bgcolor": "rgba(0,0,0,0)", "domain": {"x": [0.05, 0.55]}},
        legend={"orientation": "v", "x": 0.62, "y": 1, "yanchor": "top", "font": {"size": 12}},
        margin={"b": 64, "t": 84},
    )
    share = percent(wins[own_sites] / len(solved))
    winners = "1 network wins" if len(wins) == 1 else f"{len(wins)} networks win"
    tried = count(len(solved), "weighting")
    words = f"The current network wins {share} of the {tried} tried; in all, {winners} somewhere."
    return Chart(figure, so_far(study, words))
