"""The amounts that tables, charts, maps and sentences read off a plan. One module for each subject."""

from .flows import Headline, ends_are_sites, headline, lanes, total, totals, unit_of
from .money import expected_lines
from .sites import Use, capacity_use, decision, network

__all__ = [
    "Headline",
    "Use",
    "capacity_use",
    "decision",
    "ends_are_sites",
    "expected_lines",
    "headline",
    "lanes",
    "network",
    "total",
    "totals",
    "unit_of",
]
