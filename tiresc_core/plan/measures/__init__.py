"""The amounts that tables, charts, maps and sentences read off a plan. One module for each subject."""

from .carbon import Source, co2_by_source, has_co2, net_co2
from .flows import Headline, ends_are_sites, headline, lanes, total, totals, unit_of
from .money import (
    END,
    Appraisal,
    Cash,
    NetCost,
    appraisal,
    cash_by_line,
    cash_flow,
    expected_lines,
    is_yardstick,
    net_cost,
)
from .obligations import Standing, standings
from .response import influences, offer_influence, return_rate
from .routes import RouteFlow, has_masses, has_routes, route_flows, routes_worked, tonnes_collected, unsold_output
from .rules import Breach, broken_rules
from .sites import Opening, Use, capacity_use, decision, has_timing, is_open, network, openings
from .trouble import Alert, alerts

__all__ = [
    "END",
    "Alert",
    "Appraisal",
    "Breach",
    "Cash",
    "Headline",
    "NetCost",
    "Opening",
    "RouteFlow",
    "Source",
    "Standing",
    "Use",
    "alerts",
    "appraisal",
    "broken_rules",
    "capacity_use",
    "cash_by_line",
    "cash_flow",
    "co2_by_source",
    "decision",
    "ends_are_sites",
    "expected_lines",
    "has_co2",
    "has_masses",
    "has_routes",
    "has_timing",
    "headline",
    "influences",
    "is_open",
    "is_yardstick",
    "lanes",
    "net_co2",
    "net_cost",
    "network",
    "offer_influence",
    "openings",
    "return_rate",
    "route_flows",
    "routes_worked",
    "standings",
    "tonnes_collected",
    "total",
    "totals",
    "unit_of",
    "unsold_output",
]
