"""A plan in words and headline figures, for the dashboard, the terminal and the report alike."""

from collections.abc import Iterator
from typing import NamedTuple

from ..analysis.comparison import aim_in_words
from ..analysis.study import Study
from ..plan.measures import headline
from ..plan.plan import Plan
from ..plan.solved import goal_values, inputs_for, result_of, targets_of
from ..plan.tables import GOAL_LABELS
from ..solve.control import Progress
from ..words import count, exact, listing, money, percent, sentence, short

_LEVEL_MARGIN = 0.001  # of the range: levels are often typed rounded


class Tile(NamedTuple):
    label: str
    value: str
    change: str | None  # against today
    is_better: bool | None
    help: str


def goal_text(goal: str, value: float, currency: str, *, signed: bool = False) -> str:
    if goal == "satisfaction":
        return points(value) if signed else percent(value)
    return money(value, currency if goal == "profit" else "tire-km", signed=signed)


def points(change: float) -> str:
    return percent(change, signed=True).replace("%", " points")


def what_it_does(plan: Plan) -> str:
    roles = {name: inputs_for(plan).facilities[name].role for name in plan.open_facilities}
    converted = [name for name, role in roles.items() if role == "distribution"]
    opened = [name for name in roles if name not in converted]
    towns = dict.fromkeys(inputs_for(plan).facilities[name].place for name in opened)
    parts = [f"opens {count(len(opened), 'site')}" + f" in {listing(towns)}" * (len(towns) <= 3)] * bool(opened)
    parts += [f"converts {count(len(converted), 'distribution centre')}"] * bool(converted)
    parts += [f"runs {count(len(plan.active_options), 'CRM option')}"] * bool(plan.active_options)
    share = headline(plan).share_collected
    does = listing(parts) or "opens no site and runs no CRM option"
    return f"{does} to collect {percent(share)} of used tires" if share else does


def recommendation(plan: Plan, today: Plan | None, subject: str = "This plan") -> str:
    """One sentence on what the plan does, and what that costs or earns against today."""
    currency = plan.case.currency
    if today is None:
        return f"{subject} {what_it_does(plan)}, for an expected profit of {money(plan.expected_profit, currency)}."
    change = plan.expected_profit - today.expected_profit
    if abs(change) <= 1e-6 * abs(today.expected_profit):
        return f"{subject} {what_it_does(plan)}; it earns the same as today."
    share = f", or {percent(abs(change) / today.expected_profit)}," if today.expected_profit > 0 else ""
    effect = f"{money(abs(change), currency)}{share} {'more' if change > 0 else 'less'}"
    return f"{subject} {what_it_does(plan)}; it earns {effect} than today."


def tiles(plan: Plan, today: Plan | None) -> list[Tile]:
    now, before = headline(plan), headline(today) if today else None
    currency = plan.case.currency
    horizon = f"over {count(len(inputs_for(plan).periods), 'period')}"

    def against(field: str, direction: int = 1) -> tuple[str | None, bool | None]:
        value, was = getattr(now, field), getattr(before, field, None)
        if before is None:
            return None, None
        if value is None:
            return "none returned", None
        if was is None:
            return "none returned today", None
        if abs(value - was) <= 1e-6 * abs(was):
            return "same as today", None
        change = points(value - was) if field == "share_collected" else short(value - was, signed=True)
        return f"{change} on today", direction * (value - was) > 0

    return [
        Tile(
            f"Profit ({currency})" if currency else "Profit",
            short(now.expected_profit),
            *against("expected_profit"),
            f"The expected profit {horizon}: each scenario's, weighted by its probability. Today is the case solved "
            "with every optional site closed and every CRM option off.",
        ),
        Tile(
            "Used tires collected",
            percent(now.share_collected),
            *against("share_collected"),
            "The share of all used tires that comes back.",
        ),
        Tile(
            "Trip per returned tire",
            "–" if now.km_per_tire is None else f"{short(now.km_per_tire)} km",
            *against("km_per_tire", -1),
            "How far a customer takes a used tire, on average.",
        ),
        Tile("Material recycled", f"{short(now.tonnes)} t", *against("tonnes"), f"Tonnes recovered {horizon}."),
    ]


def gap_text(gap: float | None, *, is_score: bool) -> str:
    if gap is None:
        return "unknown"
    return f"{gap:.2g}" if is_score else f"{100 * gap:.2g}%"


def solver_status(plan: Plan) -> str:
    result = result_of(plan)
    is_score = result.aim.objective == "goals"
    room = f"{'goal score' if is_score else 'profit'} could improve by at most {gap_text(plan.gap, is_score=is_score)}"
    if plan.status != "optimal":
        cause = "Stopped" if plan.status == "stopped" else "Cut short by the time limit"
        proof = f"{cause}: " + (
            "it is not known how much better a plan could be" if plan.gap is None else f"the {room}"
        )
    else:
        proof = "Proven optimal" if (plan.gap or 0) <= 1e-7 else f"Solved to the gap asked for: the {room}"
    return f"{proof}. Solved for {aim_in_words(result.aim)} in {result.seconds:.2g} s, and audited."


def outside_levels(plan: Plan) -> Iterator[str]:
    if result_of(plan).aim.objective == "goals":
        for goal, target in targets_of(plan).items():
            value = goal_values(plan)[goal]
            if not -_LEVEL_MARGIN <= target.gap(value) <= 1 + _LEVEL_MARGIN:
                side, level = (
                    ("beats its best", target.best) if target.gap(value) < 0 else ("misses its worst", target.worst)
                )
                shown = (goal_text(goal, number, "") for number in (value, level))
                yield sentence(f"{GOAL_LABELS[goal]} ({next(shown)}) {side} level ({next(shown)})")


def terminal_summary(plan: Plan) -> str:
    currency = plan.case.currency
    rows = [
        ("Expected profit", money(plan.expected_profit, currency)),
        *((f"  {scenario}", short(profit)) for scenario, profit in plan.profit_by_scenario.items()),
        *((GOAL_LABELS[goal], goal_text(goal, value, currency)) for goal, value in goal_values(plan).items()),
        *([] if plan.goal_score is None else [("Goal score", f"{plan.goal_score:.5f} (0 is best)")]),
        *((tile.label, tile.value) for tile in tiles(plan, None)[1:]),
        ("Open sites", ", ".join(plan.open_facilities) or "none"),
        ("CRM options on", ", ".join(plan.active_options) or "none"),
    ]
    width = max(len(label) for label, _ in rows) + 2
    table = [label.ljust(width) + value for label, value in rows]
    ending = [solver_status(plan), *plan.notes, *outside_levels(plan)]
    return "\n".join([plan.case.name, recommendation(plan, None), "", *table, "", *ending])


def progress_text(progress: Progress) -> str:
    text = f"{progress.stage}: {progress.elapsed:.0f} s"
    if progress.best is None:
        return f"{text}, no plan yet"
    is_score = progress.objective == "goals"
    best = f"goal score {progress.best:.4f}" if is_score else f"{progress.objective} {short(progress.best)}"
    return f"{text}, best {best}, gap {gap_text(progress.gap, is_score=is_score)}"


def study_summary(study: Study) -> str:
    """A line for each point of a sweep or frontier."""
    rows = [["", f"Robust profit ({study.case.currency or 'money'})", "Satisfaction", "Tire-km", "Score", "Network"]]
    for number, point in enumerate(study.points, 1):
        label, plan = exact(point.details.get("value", number)), point.plan
        if plan is None:
            rows.append([label, "–", "–", "–", "–", point.problem])
            continue
        network = f"{', '.join(plan.open_facilities) or 'no site'}; options {', '.join(plan.active_options) or 'none'}"
        score = "–" if plan.goal_score is None else f"{plan.goal_score:.4f}"
        figures = [short(plan.robust_profit), percent(plan.satisfaction), short(plan.return_distance), score]
        rows.append([label, *figures, network + " (cut short)" * (plan.status != "optimal")])
    widths = [max(len(row[column]) for row in rows) for column in range(5)]
    return "\n".join("  ".join([*map(str.rjust, row, widths), row[-1]]) for row in rows)
