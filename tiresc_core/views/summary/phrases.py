"""Small phrases that several sentences share."""

from collections.abc import Collection

from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import count, money, percent, period_word, plural


def points(change: float) -> str:
    """A change of a share: +15 points."""
    number = percent(change, signed=True).removesuffix("%")
    return f"{number} {plural(abs(round(100 * change, 1)), 'point')}"


def goal_text(goal: str, value: float, currency: str, *, signed: bool = False) -> str:
    if goal == "satisfaction":
        return points(value) if signed else percent(value)
    unit = currency if goal == "profit" else "tire-km"
    return money(value, unit, signed=signed)


def horizon(plan: Plan) -> str:
    """5 years, or 2 periods."""
    periods = plan_inputs(plan).periods
    return count(len(periods), period_word(periods).lower())


def existing_sites(plan: Plan, sites: Collection[str]) -> str:
    """3 warehouses or, with another role among them, 3 existing sites."""
    roles = {plan_inputs(plan).facilities[site].role for site in sites}
    return count(len(sites), "warehouse" if roles == {"warehouse"} else "existing site")


def aligned(rows: list[list[str]], numbers: range = range(0)) -> list[str]:
    """A table for the terminal. The columns in `numbers` are set to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [
            cell.rjust(widths[column]) if column in numbers else cell.ljust(widths[column])
            for column, cell in enumerate(row)
        ]
        lines.append("  ".join(cells).rstrip())
    return lines
