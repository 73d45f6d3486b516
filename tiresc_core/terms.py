"""The names that the model and a plan share: the quantities, the lines of profit, and what a solve aims at."""

from dataclasses import dataclass, field
from typing import Any

from .statuses import SolveStatus

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_GAP = 1e-9  # small enough that the tie-break closes a useless site even where profit has weight 0
OBJECTIVES = ("goals", "profit")
ALL = ""  # in place of a scenario: the same in all of them

# The index of each quantity that a plan keeps.
QUANTITIES = {
    "production": ("scenario", "factory", "tire", "period"),
    "stock": ("scenario", "factory", "tire", "period"),
    "supply": ("scenario", "factory", "centre", "tire", "period"),
    "delivery": ("scenario", "centre", "customer", "tire", "period"),
    "collection": ("scenario", "source", "centre", "tire", "period"),
    "haul": ("scenario", "centre", "recycler", "tire", "period"),
    "sales": ("scenario", "recycler", "buyer", "material", "period"),
    "backlog": ("scenario", "customer", "tire", "period"),
    "surplus": ("scenario", "customer", "tire", "period"),
    "material_surplus": ("scenario", "buyer", "material", "period"),
    "factory_stretch": ("scenario", "factory", "tire"),
    "recycler_stretch": ("scenario", "recycler"),
}
FLOWS = ("supply", "delivery", "collection", "haul", "sales")

# Each line of profit, with its label. Result tables follow this order, so a new line goes at the end.
PROFIT_LINES = {
    "tire_sales": "Tire sales",
    "material_sales": "Material sales",
    "production": "Production",
    "recycling": "Recycling",
    "freight": "Freight",
    "opening": "Opening sites",
    "holding": "Holding stock",
    "backorders": "Backorders",
    "crm_options": "CRM options",
    "free_tires": "Free tires",
    "residual_value": "Residual value",
    "running": "Running sites",
    "pickup": "Pick-up",
    "treatment": "Treatment",
    "fines": "Fines",
    "carbon": "Carbon",
    "closing": "Closing sites",
    "handling": "Handling",
    "scheme_fees": "Scheme fees",
}

# Under single sourcing: a flow (delivery or collection), a town, a period, and the one centre that serves it then.
Zone = tuple[str, str, str, str]


@dataclass(frozen=True)
class Aim:
    """What a solve optimises, and what it must keep to beyond the case."""

    objective: str = "goals"  # or the name of one goal, or co2 for the least net CO₂
    limits: tuple[tuple[str, float], ...] = ()  # goals that must be at least this good
    bonus: tuple[tuple[str, float], ...] = ()  # what a unit of another goal is worth, to break ties
    scenario: str | None = None  # plan as if this scenario were certain
    opens: tuple[tuple[str, str], ...] = ()  # sites that must open in exactly this period, whatever their status
    # Drops the obligations without a fine, the site limits, the budgets, max_co2, sites' minimums and `needs`.
    lenient: bool = False
    closes: tuple[tuple[str, str], ...] = ()  # existing sites that must close in exactly this period
    zones: tuple[Zone, ...] = ()  # a town that is not listed for a period is free to get any centre


@dataclass(frozen=True)
class Result:
    """What a solve found, as plain values. With its case, it makes a `Plan`.

    To ask whether a site is open in a period, use `plan.solved.is_open`.
    """

    aim: Aim
    status: SolveStatus  # optimal, time_limit or stopped
    gap: float | None  # None until there is a bound
    objective: float  # the value that the solver minimised
    seconds: float
    open_facilities: tuple[str, ...]  # in the last period
    active_options: tuple[str, ...]
    quantities: dict[str, tuple[tuple[Any, ...], ...]]  # the index and amount of each entry above 0
    profit_lines: dict[str, dict[str, float]]  # discounted, by line and scenario
    penalties: dict[str, float]  # by scenario
    satisfaction: float
    return_distance: float
    notes: tuple[str, ...] = ()
    opens_in: dict[str, str] = field(default_factory=dict)  # the first period of each of `open_facilities`
    beta: float | None = None  # None while the free-tire offer is off
    # Not discounted, by line and scenario: an amount for each period, and a last one for the end of the horizon.
    cash: dict[str, dict[str, tuple[float, ...]]] = field(default_factory=dict)
    co2_emitted: float = 0.0  # expected tonnes
    co2_avoided: float = 0.0
    is_fallback: bool = False  # time ran out with nothing better than to change nothing, which may be a poor plan
    closes_in: dict[str, str] = field(default_factory=dict)  # each existing site that closes: its first closed period
    zones: tuple[Zone, ...] = ()  # of the towns that are served
