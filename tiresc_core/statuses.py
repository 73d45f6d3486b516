"""How a solve ends, and what a planner can force. Each member equals the text that files and JSON hold for it."""

from enum import StrEnum


class SolveStatus(StrEnum):
    OPTIMAL = "optimal"  # within the gap that was asked for
    TIME_LIMIT = "time_limit"
    STOPPED = "stopped"  # by the user, or by numbers that HiGHS cannot settle
    INFEASIBLE = "infeasible"
    FAILED = "failed"  # only of one point of an analysis; a single solve raises an error instead


class SiteStatus(StrEnum):
    OPTIONAL = "optional"
    OPEN = "open"
    CLOSED = "closed"


class OptionStatus(StrEnum):
    OPTIONAL = "optional"
    ON = "on"
    OFF = "off"
