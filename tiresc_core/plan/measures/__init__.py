"""The amounts that tables, charts, maps and sentences read off a plan. One module for each subject."""

from .capacity import Use, capacity_use, peak_use
from .carbon import Source, co2_by_source, has_co2, net_co2
from .flows import Headline, ends_are_sites, headline, lanes, total, totals, unit_of
from .freight import Movement, freight_by_leg, movements
from .money import END, Appraisal, Cash, appraisal, cash_by_line, cash_flow, expected_lines, has_fees, is_yardstick
from .obligations import Standing, regional_standings, standings, tightest
from .response import influences, offer_influence, return_rate
from .routes import RouteFlow, has_masses, has_routes, route_flows, routes_worked, tonnes_collected, unsold_output
from .rules import Breach, Rule, broken_rules
from .serving import CostToServe, NetCost, TownAccount, cost_to_serve, net_cost
from .sites import (
    Closing,
    Fate,
    Opening,
    Zone,
    closings,
    decision,
    fate,
    has_existing,
    has_timing,
    network,
    openings,
    zones,
)
from .trouble import Alert, Trouble, alerts, overloads

__all__ = [
    "END",
    "Alert",
    "Appraisal",
    "Breach",
    "Cash",
    "Closing",
    "CostToServe",
    "Fate",
    "Headline",
    "Movement",
    "NetCost",
    "Opening",
    "RouteFlow",
    "Rule",
    "Source",
    "Standing",
    "TownAccount",
    "Trouble",
    "Use",
    "Zone",
    "alerts",
    "appraisal",
    "broken_rules",
    "capacity_use",
    "cash_by_line",
    "cash_flow",
    "closings",
    "co2_by_source",
    "cost_to_serve",
    "decision",
    "ends_are_sites",
    "expected_lines",
    "fate",
    "freight_by_leg",
    "has_co2",
    "has_existing",
    "has_fees",
    "has_masses",
    "has_routes",
    "has_timing",
    "headline",
    "influences",
    "is_yardstick",
    "lanes",
    "movements",
    "net_co2",
    "net_cost",
    "network",
    "offer_influence",
    "openings",
    "overloads",
    "peak_use",
    "regional_standings",
    "return_rate",
    "route_flows",
    "routes_worked",
    "standings",
    "tightest",
    "tonnes_collected",
    "total",
    "totals",
    "unit_of",
    "unsold_output",
    "zones",
]
