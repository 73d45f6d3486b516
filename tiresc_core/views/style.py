"""One look for every chart and map: the palette (Okabe and Ito's, safe for colour-blind readers), axes and text."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from ..words import large_step, ltr, multiplied_out

BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
ORANGE = "#E69F00"
RED = "#D55E00"
PINK = "#CC79A7"
YELLOW = "#F0E442"
GREY = "#8A8F98"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW, GREY)
GAIN = BLUE
COST = ORANGE  # an ordinary cost or emission
LOSS = RED  # what needs action: a missed target, a town that loses money


class RoleLook(NamedTuple):
    colour: str
    label: str
    letter: str  # on the map


class FlowLook(NamedTuple):
    colour: str
    label: str


ROLES = {
    "factory": RoleLook(BLUE, "Factory", "F"),
    "warehouse": RoleLook(YELLOW, "Warehouse", "W"),
    "distribution": RoleLook(SKY, "Distribution centre", "D"),
    "hybrid": RoleLook(PINK, "Hybrid centre", "H"),
    "collection": RoleLook(ORANGE, "Collection centre", "C"),
    "recycling": RoleLook(GREEN, "Recycling plant", "R"),
}
KINDS = {
    "supply": FlowLook(BLUE, "New tires to centres"),
    "delivery": FlowLook(SKY, "New tires to customers"),
    "collection": FlowLook(ORANGE, "Used tires to centres"),
    "haul": FlowLook(PINK, "Used tires to recyclers"),
    "sales": FlowLook(GREEN, "Material to buyers"),
}
GOAL_COLOURS = {"profit": BLUE, "satisfaction": GREEN, "distance": ORANGE}
PLOT_CONFIG = {"displaylogo": False, "showSendToCloud": False, "modeBarButtonsToRemove": ["lasso2d", "select2d"]}


class Chart(NamedTuple):
    figure: go.Figure
    sentence: str  # plain text: what the figure shows


def plain(text: object) -> str:
    """Keeps Plotly from reading a user's text as markup, or as a field of a template."""
    return html.escape(ltr(str(text)), quote=False).replace("%{", "%&#123;")


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def series_colour(number: int) -> str:
    return SERIES[number % len(SERIES)]


class Axis:
    """A number axis whose ticks read 1.2 bn or 40 M. A currency such as "10,000 rials" is multiplied out.

    Give `layout` to the figure, and pass every value through the axis, which divides it by the ticks' step.
    """

    def __init__(self, title: str, unit: str, values: Iterable[float | None]) -> None:
        factor, unit = multiplied_out(unit)
        largest = max((abs(value) for value in values if value is not None), default=0)
        step, suffix = large_step(factor * largest)
        self.divisor = step / factor
        self.unit = unit or "money"
        self.layout: dict[str, Any]
        if unit == "share":
            self.layout = {"tickformat": ".1~%", "title": {"text": plain(title)}}
        else:
            self.layout = {
                "ticksuffix": suffix,
                "tickformat": ",~r" if suffix else ",~f",
                "title": {"text": plain(f"{title} ({self.unit})")},
            }

    def __call__(self, values: Iterable[float | None]) -> list[float | None]:
        return [None if value is None else value / self.divisor for value in values]


def categories(title: str = "", *, top_down: bool = False) -> dict[str, Any]:
    """The layout of an axis of names. Without it, Plotly would take the period 2030 for a number."""
    layout = {"type": "category", "title": {"text": title}, "automargin": True}
    if top_down:
        layout["autorange"] = "reversed"
    return layout


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Nested settings are merged too, so that a chart can change one margin and keep the others."""
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(value, Mapping) and isinstance(base.get(key), Mapping):
            merged[key] = _merged(base[key], value)
        else:
            merged[key] = value
    return merged


def _look(title: str, height: int) -> dict[str, Any]:
    top_left = {"x": 0, "xanchor": "left", "y": 1, "yanchor": "top", "pad": {"t": 8}}
    return {
        "title": {"text": f"<b>{plain(title)}</b>", "font": {"size": 16}, **top_left},
        "font": {"size": 13},
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 72, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
        "hoverlabel": {"align": "left"},
    }


def new_figure(title: str, traces: Sequence[Any] = (), height: int = 380, **layout: Any) -> go.Figure:
    """The layout is put together first, since Plotly takes several times as long to update one as to make it."""
    blank = {"template": "none", "xaxis": {"automargin": True}, "yaxis": {"automargin": True}}
    return go.Figure(list(traces), _merged(blank | _look(title, height), layout))


def dressed(figure: go.Figure, title: str, height: int, **layout: Any) -> go.Figure:
    """The same look for a figure of several panels."""
    figure.update_xaxes(automargin=True)
    figure.update_yaxes(automargin=True)
    return figure.update_layout(_merged(_look(title, height), layout))
