"""Charts and tables in the form that the report's template takes."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import plotly.io as pio

from ..style import PLOT_CONFIG, Chart

# In pixels. A chart's labels are laid out for a screen, so it is drawn that wide and then scaled to the page.
_DRAWN_WIDTH = 900
_PAGE_WIDTH = 700
_PAGE_HEIGHT = 900
_SCALE = _PAGE_WIDTH / _DRAWN_WIDTH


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
    height = min(layout["height"], round(_PAGE_HEIGHT / _SCALE))
    layout |= {"template": _template(), "width": _DRAWN_WIDTH, "height": height}
    config = PLOT_CONFIG | {"modeBarButtons": [["toImage"]], "toImageButtonOptions": {"scale": 2}}
    drawn = pio.to_html(data, config=config, include_plotlyjs=False, full_html=False, validate=False)
    scaled = f'<div style="width: {_DRAWN_WIDTH}px; transform: scale({_SCALE}); transform-origin: 0 0">{drawn}</div>'
    return Figure(f'<div style="height: {_SCALE * height:.0f}px; overflow: clip">{scaled}</div>', chart.sentence)
