"""A plan in words and headline figures, for the dashboard, the terminal and the report alike."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from ..analysis.comparison import aim_in_words
from ..analysis.study import Study
from ..case.case import settings_of
from ..plan.measures import (
    Opening,
    alerts,
    appraisal,
    has_co2,
    has_timing,
    headline,
    is_yardstick,
    net_co2,
    net_cost,
    openings,
    standings,
)
from ..plan.plan import Plan
from ..plan.solved import goal_values, plan_inputs, result_of, solver_notes, targets_of
from ..solve.control import Progress
from ..words import (
    amount,
    count,
    decimal,
    duration,
    exact,
    listing,
    money,
    multiplied_out,
    percent,
    period_name,
    period_word,
    sentence,
    short,
)
from .networks import goal_label, options_on, satisfaction_label
from .style import plain

NO_GOOD_PLAN = "No good plan found yet"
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
    return percent(change, signed=True).replace("%", " point" + "s" * (abs(round(change, 3)) != 0.01))


def working_today(plan: Plan, today: Plan | None) -> Plan | None:
    """Today, unless it has no network that could be compared with."""
    return today if today and is_yardstick(today, plan) else None


def horizon(plan: Plan) -> str:
    periods = plan_inputs(plan).periods
    return count(len(periods), period_word(periods).lower())


def _opens(plan: Plan, opened: list[Opening]) -> str:
    by_period, towns = Counter(o.period for o in opened), sorted({opening.town for opening in opened})
    if not opened:
        return ""
    if has_timing(plan) and len(by_period) <= 3:
        first, *later = by_period.items()
        steps = [f"{count(first[1], 'site')} in {period_name(first[0])}"]
        return "opens " + listing(steps + [f"{sites} more in {period_name(period)}" for period, sites in later])
    return f"opens {count(len(opened), 'site')}" + f" in {listing(towns)}" * (len(towns) <= 3)


def what_it_does(plan: Plan, existing: Collection[str] = ()) -> str:
    new = [opening for opening in openings(plan) if opening.site not in existing]
    opened = [opening for opening in new if opening.role != "distribution"]
    kept, converted = len(plan.open_facilities) - len(new), len(new) - len(opened)
    parts = [f"keeps {count(kept, 'site')}" * bool(kept), _opens(plan, opened)]
    parts += [f"converts {count(converted, 'distribution centre')}"] * bool(converted)
    parts += [f"runs {count(len(plan.active_options), 'CRM option')}"] * bool(plan.active_options)
    does = listing(filter(None, parts)) or "opens no site" + " and runs no CRM option" * bool(plan_inputs(plan).options)
    share = headline(plan).share_collected
    return f"{does} to collect {percent(share)} of used tires" if share else does


def recommendation(plan: Plan, today: Plan | None, subject: str = "This plan") -> str:
    """One sentence on what the plan does, and what that costs or earns against today."""
    does = f"{subject} {what_it_does(plan, today.open_facilities if today else ())}"
    currency, today = plan.case.currency, working_today(plan, today)
    if result_of(plan).is_fallback:
        return f"{NO_GOOD_PLAN}: opening nothing is only a fallback, and no advice. Allow more time."
    if today is None:
        outcome = "a loss" if plan.expected_profit < 0 else "a profit"
        return f"{does}, for {outcome} of {money(abs(plan.expected_profit), currency)}."
    change = plan.expected_profit - today.expected_profit
    if abs(change) <= 1e-6 * abs(today.expected_profit):
        return f"{does}; it earns the same as today."
    share = f", or {percent(abs(change) / today.expected_profit)}," if abs(change) < today.expected_profit else ""
    effect = f"{money(abs(change), currency)}{share} {'more' if change > 0 else 'less'}"
    return f"{does}; it earns {effect} than today."


def _targets_missed(plan: Plan) -> int:
    return len({standing.obligation for standing in standings(plan) if standing.missed})


def _targets_tile(plan: Plan, today: Plan | None) -> Tile:
    missed, every = _targets_missed(plan), len({standing.obligation for standing in standings(plan)})
    value = f"{missed} of {every} missed" if missed else f"All {every} met" if every > 1 else "Met"
    help = "A target counts as missed if it is missed in any period or scenario."
    if today is None:
        return Tile("Legal targets", value, None, None, help)
    was, is_broken = _targets_missed(today), any(standing.is_broken for standing in standings(today))
    change = f"today {'breaks' if is_broken else 'misses'} {was}" if was else "today misses none"
    return Tile("Legal targets", value, change, None if was == missed else missed < was, help)


def tiles(plan: Plan, today: Plan | None) -> list[Tile]:
    """Four or five figures: those of the subjects that the case has."""
    currency, today = plan.case.currency, working_today(plan, today)

    def against(
        read: Callable[[Plan], float | None], shown: Callable[[float], str], direction: int = 1
    ) -> tuple[str | None, bool | None]:
        if today is None:
            return None, None
        value, was = read(plan), read(today)
        if value is None or was is None:
            return "none returned" + " today" * (value is not None), None
        if abs(value - was) <= 1e-6 * abs(was):
            return "same as today", None
        return f"{shown(value - was)} on today", direction * (value - was) > 0

    def signed(unit: str) -> Callable[[float], str]:
        return lambda change: f"{short(change, signed=True)} {unit}"

    now, rate = headline(plan), settings_of(plan.case).discount_rate
    discounted = f", and discounted at {percent(rate)}" * bool(rate)
    found = [
        Tile(
            f"Profit over {horizon(plan)}",
            money(now.expected_profit, currency),
            *against(lambda p: p.expected_profit, lambda change: amount(change, currency, signed=True)),
            f"The expected profit: each scenario's, weighted by its probability{discounted}. "
            "Today is the case solved with every optional site closed and every CRM option off.",
        ),
        Tile(
            "Used tires collected",
            percent(now.share_collected),
            *against(lambda p: headline(p).share_collected, points),
            "The share of all used tires that comes back.",
        ),
        Tile(
            "Trip per returned tire",
            "–" if now.km_per_tire is None else f"{short(now.km_per_tire)} km",
            *against(lambda p: headline(p).km_per_tire, signed("km"), -1),
            "How far a used tire travels to its centre, on average.",
        ),
    ]
    if standings(plan):
        found.append(_targets_tile(plan, today))
    if has_co2(plan):
        help = f"{short(plan.co2_emitted)} tonnes emitted, less {short(plan.co2_avoided)} avoided."
        found.append(Tile("Net CO₂", f"{short(net_co2(plan))} t", *against(net_co2, signed("t"), -1), help))
    if len(found) < 5:
        change = against(lambda p: headline(p).tonnes, signed("t"))
        found.append(Tile("Material recycled", f"{short(now.tonnes)} t", *change, f"Recovered over {horizon(plan)}."))
    return found


def _payback(plan: Plan, today: Plan) -> list[Tile]:
    found, currency, periods = appraisal(plan, today), plan.case.currency, plan_inputs(plan).periods
    rate, gain = settings_of(plan.case).discount_rate, found.net_present_value

    def when(period: str | None) -> str:
        if period == periods[0]:
            return f"within {period_name(period)}" if found.investment > 0 else "at once"
        return "not in the horizon" if period is None else period_name(period)

    payback = f"Not in {horizon(plan)}" if found.payback is None else sentence(when(found.payback))[:-1]
    return [
        Tile(
            "Net present value" if rate else "Gain on today",
            money(gain, currency, signed=True),
            f"on today, at {percent(rate)}" if rate else "not discounted",
            gain > 0 if abs(gain) > 1e-6 * abs(today.expected_profit) else None,
            "The plan's profit less today's. It includes the residual value of the sites at the end.",
        ),
        Tile(
            "Payback",
            payback,
            f"discounted: {when(found.discounted_payback)}" if rate and found.payback else None,
            None,
            "From when the plan's cash so far is no longer behind today's. The residual value is left out.",
        ),
    ]


def money_tiles(plan: Plan, today: Plan | None) -> list[Tile]:
    """Whether the plan pays."""
    currency, today = plan.case.currency, working_today(plan, today)
    spent = appraisal(plan, today).investment if today else sum(opening.cost for opening in openings(plan))
    found = [Tile("Investment", money(spent, currency), None, None, "The cost of opening sites, not discounted.")]
    found += _payback(plan, today) if today else tiles(plan, None)[:1]
    if cost := net_cost(plan):
        unit, value = ("tire", cost.per_tire) if cost.per_tonne is None else ("tonne", cost.per_tonne)
        help = "What collecting and treating costs after sales of material, with the sites, before fines and carbon."
        label = f"Net {'cost' if value >= 0 else 'earnings'} per {unit} collected"
        found.append(Tile(label, money(abs(value), currency), None, None, help))
    return found


def hover_text(plan: Plan, heading: str = "") -> str:
    lines = [heading] * bool(heading) + [f"{tile.label}: {tile.value}" for tile in tiles(plan, None)]
    sites = list(plan.open_facilities)
    lines += [f"Open: {', '.join(sites[:3]) or 'no site'}"] + [
        ", ".join(sites[n : n + 3]) for n in range(3, min(len(sites), 12), 3)
    ]
    options = len(plan_inputs(plan).options)
    lines += [f"CRM options: {len(plan.active_options)} of {options} on"] * bool(options)
    return "<br>".join(map(plain, lines))


def room_to_improve(gap: float | None, objective: str) -> str:
    """The gap in plain words. On the goals, 100% is the way from their worst levels to their best."""
    if gap is None or gap > 1:
        return "it is not known yet how much better a plan could be"
    most = f"{decimal(100 * gap)}%" if gap >= 1e-4 else "0.01%"
    subject = {"goals": "the balance of the goals", "profit": "profit"}.get(objective, "it")
    return f"{subject} could improve by at most {most}"


def proof(plan: Plan) -> str:
    """How near the best the plan is known to be."""
    room = room_to_improve(plan.gap, result_of(plan).aim.objective)
    if plan.status != "optimal":
        return f"{'Stopped' if plan.status == 'stopped' else 'Cut short by the time limit'}: {room}."
    return "Proven optimal." if (plan.gap or 0) <= 1e-7 else f"Solved to the gap asked for: {room}."


def how_solved(plan: Plan) -> str:
    aim = aim_in_words(result_of(plan).aim, settings_of(plan.case).satisfaction)
    return f"Solved for {aim} in {duration(result_of(plan).seconds)}, and audited."


def solver_status(plan: Plan) -> str:
    return f"{proof(plan)} {how_solved(plan)}"


def outside_levels(plan: Plan) -> Iterator[str]:
    if result_of(plan).aim.objective == "goals" and not result_of(plan).is_fallback:
        for goal, target in targets_of(plan).items():
            value = goal_values(plan)[goal]
            if not -_LEVEL_MARGIN <= target.gap(value) <= 1 + _LEVEL_MARGIN:
                side, level = (
                    ("beats its best", target.best) if target.gap(value) < 0 else ("misses its worst", target.worst)
                )
                shown = (goal_text(goal, number, plan.case.currency) for number in (value, level))
                label = goal_label(goal, settings_of(plan.case)).replace("Tires", "the share")
                yield sentence(f"{label} ({next(shown)}) {side} level ({next(shown)})")


def _aligned(rows: list[tuple[str, str]]) -> list[str]:
    width = max(len(label) for label, _ in rows) + 2
    return [label.ljust(width) + value for label, value in rows]


def terminal_summary(plan: Plan) -> str:
    currency, (profit, *others) = plan.case.currency, tiles(plan, None)
    rows = [("Expected profit", f"{profit.value} over {horizon(plan)}")]
    if len(plan.profit_by_scenario) > 1:
        rows += [(f"  {scenario}", amount(earned, currency)) for scenario, earned in plan.profit_by_scenario.items()]
    for tile in others:
        rows.append((tile.label, tile.value))
        if tile.label == "Net CO₂":
            rows += [("  emitted", f"{short(plan.co2_emitted)} t"), ("  avoided", f"{short(plan.co2_avoided)} t")]
    if any(route != "recycling" for route in plan.tonnes_by_route or ()):
        by_route = (plan.tonnes_by_route or {}).items()
        rows += [("Tires treated", f"{short(sum(tonnes for _, tonnes in by_route))} t")]
        rows += [(f"  {route}", f"{short(tonnes)} t") for route, tonnes in by_route if tonnes]
    for period in plan_inputs(plan).periods if has_timing(plan) and plan.open_facilities else ():
        if sites := [opening.site for opening in openings(plan) if opening.period == period]:
            rows.append((f"Opens in {period_name(period)}", "; ".join(sites)))
    if not (has_timing(plan) and plan.open_facilities):
        rows.append(("Open sites", "; ".join(plan.open_facilities) or "none"))
    rows += [("CRM options on", "; ".join(options_on(plan)) or "none")] * bool(plan_inputs(plan).options)
    rows += [("Satisfaction", percent(plan.satisfaction))] * (settings_of(plan.case).satisfaction != "collected")
    rows += [("Robust profit", f"{money(plan.robust_profit, currency)}, after the charge for risk and the penalties")]
    rows += [] if plan.goal_score is None else [("Goal score", f"{plan.goal_score:.5f} (0 is best)")]
    wrong = [f"! {alert.text}" for alert in alerts(plan)]
    ending = [solver_status(plan), *solver_notes(plan), *outside_levels(plan)]
    blocks = [plan.case.name, recommendation(plan, None)], wrong, _aligned(rows), ending
    return "\n\n".join("\n".join(block) for block in blocks if block)


def progress_text(progress: Progress, *, carries_on: bool = False) -> str:
    left = "" if progress.left is None else f", at most {duration(max(round(progress.left), 1))} left"
    text = f"{progress.stage}: {duration(max(round(progress.elapsed), 1))} so far{left}"
    if progress.best is None or (progress.plan and result_of(progress.plan).is_fallback):
        return f"{text}. {'Carrying on from the last plan' if carries_on else NO_GOOD_PLAN}"
    return f"{text}. A plan is found; {room_to_improve(progress.gap, progress.objective)}"


def study_summary(study: Study) -> str:
    """A line for each point of a sweep or frontier."""
    currency, label = study.case.currency, satisfaction_label(settings_of(study.case))
    unit = multiplied_out(currency)[1] or "money"
    rows = [["", f"Profit ({unit})", "Robust profit", label, "Tire-km", "Score", "Network"]]
    for number, point in enumerate(study.points, 1):
        label, plan = exact(point.details.get("value", number)), point.plan
        if plan is None:
            rows.append([label, *"–" * 5, point.problem])
            continue
        first = plan_inputs(plan).periods[0]
        sites = (site + f" ({period})" * (period != first) for site, period in plan.opens_in.items())
        network = f"{', '.join(sites) or 'no site'}; options {', '.join(plan.active_options) or 'none'}"
        remark = f" ({NO_GOOD_PLAN.lower() if result_of(plan).is_fallback else 'cut short'})"
        figures = [amount(profit, currency) for profit in (plan.expected_profit, plan.robust_profit)]
        figures += [percent(plan.satisfaction), short(plan.return_distance)]
        score = "–" if plan.goal_score is None else f"{plan.goal_score:.4f}"
        rows.append([label, *figures, score, network + remark * (plan.status != "optimal")])
    widths = [max(len(row[column]) for row in rows) for column in range(6)]
    return "\n".join("  ".join([*map(str.rjust, row, widths), row[-1]]) for row in rows)
