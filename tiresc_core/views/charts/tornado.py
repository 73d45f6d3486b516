"""The tornado: how far each main input moves profit, the largest on top."""

from typing import NamedTuple

import plotly.graph_objects as go

from ...analysis.proof import is_within_gaps
from ...analysis.study import Point, Study
from ...case.edits.scaling import MAIN_INPUTS
from ...plan.plan import Plan
from ...words import amount, listing, money, percent, uncapitalised
from ..networks import network_change
from ..style import BLUE, ORANGE, Axis, Chart, categories, new_figure, plain
from ..unproven_points import WITHIN_GAPS, so_far

_NETWORK_CHANGES = "◆"


class _Swing(NamedTuple):
    """One bar: what moving one input one way does."""

    profit: float = 0.0  # the change
    label: str = ""
    hover: str = "Not solved yet"
    changes_network: bool = False
    is_unsure: bool = False  # the change in profit is smaller than the gaps


def _swing(current: Plan, point: Point) -> _Swing:
    if point.plan is None:
        return _Swing(label="no plan", hover="No plan")
    profit = point.plan.expected_profit - current.expected_profit
    label = amount(profit, current.case.currency, signed=True)
    if is_within_gaps(profit, current, point.plan):
        return _Swing(profit, f"{WITHIN_GAPS} {label}", "Smaller than the solves' gaps", is_unsure=True)
    if change := network_change(current, point.plan):
        return _Swing(profit, f"{label} {_NETWORK_CHANGES}", change, changes_network=True)
    return _Swing(profit, label, "The same network")


def _reach(swings: list[_Swing]) -> float:
    return max(abs(swing.profit) for swing in swings)


def _sentence(rows: dict[str, list[_Swing]], size: float, currency: str) -> str:
    """`rows` has the largest first."""
    names = {name: uncapitalised(MAIN_INPUTS[name].label) for name in rows}
    unsure = [name for name, swings in rows.items() if any(swing.is_unsure for swing in swings)]
    findings = {name: [swing for swing in swings if not swing.is_unsure] for name, swings in rows.items()}
    reaches = {name: _reach(swings) for name, swings in findings.items() if swings}
    if unsure and not any(reaches.values()):
        return f"No {percent(size)} change moves profit by more than the solves' gaps. Allow each solve more time."
    leader = max(reaches, key=lambda name: reaches[name])
    most = money(reaches[leader], currency)
    sentences = [f"A {percent(size)} change in {names[leader]} moves profit most, by up to {most}."]
    if flipping := [names[name] for name, swings in rows.items() if any(swing.changes_network for swing in swings)]:
        sentences.append(f"The network changes with {listing(flipping)}.")
    elif not unsure:
        sentences.append("None of them changes the network.")
    if unsure:
        sentences.append(f"A change marked {WITHIN_GAPS} is smaller than the solves' gaps, and is no finding.")
    return " ".join(sentences)


def tornado_chart(study: Study) -> Chart:
    assert study.current is not None
    rows: dict[str, list[_Swing]] = {}  # down and up, by input
    for point in study.points:
        swings = rows.setdefault(point.details["input"], [_Swing(), _Swing()])
        side = 1 if point.details["percent"] > 0 else 0
        swings[side] = _swing(study.current, point)
    rows = {name: rows[name] for name in sorted(rows, key=lambda name: (-_reach(rows[name]), name))}

    size = abs(study.points[0].details["percent"]) / 100
    widest = max(map(_reach, rows.values()))
    axis = Axis("Change in profit", study.case.currency, [widest])
    bars = []
    for side, (change, colour) in enumerate([(-size, ORANGE), (size, BLUE)]):
        swings = [both[side] for both in rows.values()]
        bars.append(
            go.Bar(
                name=percent(change, signed=True),
                orientation="h",
                y=[MAIN_INPUTS[name].label for name in rows],
                x=axis(swing.profit for swing in swings),
                text=[swing.label for swing in swings],
                textposition="outside",
                constraintext="none",
                textfont_size=12,
                cliponaxis=False,
                hovertext=[plain(swing.hover) for swing in swings],
                hoverinfo="name+text",
                marker_color=colour,
            )
        )
    edge = 1.2 * widest or 1  # with room for the labels
    figure = new_figure(
        f"What moves profit most ({_NETWORK_CHANGES}: the network changes)",
        bars,
        130 + 32 * len(rows),
        xaxis=axis.layout | {"range": axis([-edge, edge])},
        yaxis=categories(top_down=True),
        bargap=0.15,
    )
    return Chart(figure, so_far(study, _sentence(rows, size, study.case.currency)))
