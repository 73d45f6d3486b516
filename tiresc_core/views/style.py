"""One look for every chart and map: the palette (Okabe and Ito's, safe for colour-blind readers), axes and text."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from ..words import ltr, multiplied_out

BLUE, SKY, GREEN, ORANGE, RED, PINK, YELLOW, GREY = (
    "#0072B2", "#56B4E9", "#009E73", "#E69F00", "#D55E00", "#CC79A7", "#F0E442", "#8A8F98",
)  # fmt: skip
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW, GREY)
GAIN, LOSS = BLUE, RED
ROLES = {  # colour, label and map letter
    "factory": (BLUE, "Factory", "F"),
    "distribution": (SKY, "Distribution centre", "D"),
    "hybrid": (PINK, "Hybrid centre", "H"),
    "collection": (ORANGE, "Collection centre", "C"),
    "recycling": (GREEN, "Recycling plant", "R"),
}
KINDS = {
    "supply": (BLUE, "New tires to centres"),
    "delivery": (SKY, "New tires to customers"),
    "collection": (ORANGE, "Used tires to centres"),
    "haul": (RED, "Used tires to recyclers"),
    "sales": (GREEN, "Material to buyers"),
}
GOAL_COLOURS = {"profit": BLUE, "satisfaction": GREEN, "distance": ORANGE}
PLOT_CONFIG = {"displaylogo": False, "showSendToCloud": False, "modeBarButtonsToRemove": ["lasso2d", "select2d"]}


class Chart(NamedTuple):
    figure: go.Figure
    sentence: str  # plain text: what the figure shows


def plain(text: object) -> str:
    """Keeps Plotly from reading a user's text as markup."""
    return html.escape(ltr(str(text)), quote=False).replace("%{", "%&#123;")


def faded(colour: str, opacity: float) -> str:
    return f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:], 16)},{opacity})"


def series_colour(number: int) -> str:
    return SERIES[number % len(SERIES)]


class Axis:
    """A number axis in thousands' steps, whose ticks read 1.2 bn or 40 M. A currency is multiplied out."""

    def __init__(self, title: str, unit: str, values: Iterable[float | None]) -> None:
        factor, unit = multiplied_out(unit)
        size = factor * max((abs(value) for value in values if value is not None), default=0)
        steps = ((1e12, " tn"), (1e9, " bn"), (1e6, " M"))
        step, suffix = next((step for step in steps if size >= step[0]), (1.0, ""))
        self.divisor, self.unit = step / factor, unit or "money"
        self.layout: dict[str, Any] = {"ticksuffix": suffix, "tickformat": ",~r" if suffix else ",~f"}
        if unit == "share":
            self.layout = {"tickformat": ".1~%"}
        self.layout["title"] = {"text": plain(f"{title} ({self.unit})" if unit != "share" else title)}

    def __call__(self, values: Iterable[float | None]) -> list[float | None]:
        return [None if value is None else value / self.divisor for value in values]


def categories(title: str = "", *, top_down: bool = False) -> dict[str, Any]:
    return {"type": "category", "title": {"text": title}, "automargin": True} | (
        {"autorange": "reversed"} if top_down else {}
    )


def _merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    shared = (key for key in over if isinstance(base.get(key), Mapping) and isinstance(over[key], Mapping))
    return {**base, **over, **{key: _merged(base[key], over[key]) for key in shared}}


def _look(title: str, height: int) -> dict[str, Any]:
    place = {"x": 0, "xanchor": "left", "y": 1, "yanchor": "top", "pad": {"t": 8}}
    return {
        "title": {"text": f"<b>{plain(title)}</b>", "font": {"size": 16}, **place},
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
    figure.update_xaxes(automargin=True).update_yaxes(automargin=True)
    return figure.update_layout(_merged(_look(title, height), layout))
