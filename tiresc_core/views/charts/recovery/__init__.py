"""Where the used tires go, whether that is legal, its CO₂, and how customers answer a free tire."""

from .carbon import co2_chart
from .regions import regions_chart
from .response import response_chart
from .routes import route_colours, routes_chart
from .targets import targets_chart, targets_sentence

__all__ = [
    "co2_chart",
    "regions_chart",
    "response_chart",
    "route_colours",
    "routes_chart",
    "targets_chart",
    "targets_sentence",
]
