"""Charts and tables in the form that the report's template takes."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import plotly.io as pio

from ..style import PLOT_CONFIG, Chart

_WIDTH = 700  # pixels: what A4 leaves for print
_USUAL_HEIGHT = 400  # on screen. A higher chart has a row for each of many things, and cannot be squeezed
_PRINTED_HEIGHT = 290  # three to a page
_PAGE_HEIGHT = 900


class Grid(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""


class Figure(NamedTuple):
    html: str
    sentence: str


def grid(frame: pd.DataFrame, corner: str = "") -> Grid:
    """With the index as its first column."""
    return Grid([corner, *frame.columns], list(frame.itertuples(name=None)))


@cache
def _template() -> dict[str, Any]:
    return pio.templates["plotly_white"].to_plotly_json()


def figure(chart: Chart) -> Figure:
    """Restyled as plain data: Plotly would check the whole template again for each figure."""
    data = chart.figure.to_dict()
    layout = data["layout"]
    is_sankey = any(trace["type"] == "sankey" for trace in data["data"])  # its labels need the height that it has
    highest = _PAGE_HEIGHT if is_sankey or layout["height"] > _USUAL_HEIGHT else _PRINTED_HEIGHT
    layout |= {"template": _template(), "width": _WIDTH, "height": min(layout["height"], highest)}
    layout["font"]["size"] = 11
    layout["title"]["font"]["size"] = 14
    config = PLOT_CONFIG | {"modeBarButtons": [["toImage"]], "toImageButtonOptions": {"scale": 2}}
    html = pio.to_html(data, config=config, include_plotlyjs=False, full_html=False, validate=False)
    return Figure(html, chart.sentence)
