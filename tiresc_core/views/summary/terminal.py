"""A plan, and a study of many, as the command line prints them."""

from collections import defaultdict
from collections.abc import Iterator

from ...analysis.study import Study
from ...case.case import Case, settings_of
from ...plan.measures import Fate, alerts, closings, fate, has_routes, has_timing, openings
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of, solver_notes
from ...statuses import SolveStatus
from ...words import amount, decimal, exact, money, multiplied_out, percent, period_name, short
from ..networks import options_on, satisfaction_label
from .goals import outside_levels
from .key_figures import NET_CO2, tiles
from .lead import recommendation
from .phrases import aligned, horizon
from .solving import NO_GOOD_PLAN, solver_status

Rows = Iterator[list[str]]  # each a label and its value


def _key_figures(plan: Plan) -> Rows:
    profit, *others = tiles(plan, None)
    yield ["Expected profit", f"{profit.value} over {horizon(plan)}"]
    if len(plan.profit_by_scenario) > 1:
        for scenario, earned in plan.profit_by_scenario.items():
            yield [f"  {scenario}", amount(earned, plan.case.currency)]
    for tile in others:
        yield [tile.label, tile.value]
        if tile.label == NET_CO2:
            yield ["  emitted", f"{short(plan.co2_emitted)} t"]
            yield ["  avoided", f"{short(plan.co2_avoided)} t"]


def _routes(plan: Plan) -> Rows:
    tonnes_by_route = plan.tonnes_by_route
    if tonnes_by_route and has_routes(plan):
        yield ["Tires treated", f"{short(sum(tonnes_by_route.values()))} t"]
        for route, tonnes in tonnes_by_route.items():
            if tonnes:
                yield [f"  {route}", f"{short(tonnes)} t"]


def _sites(plan: Plan) -> Rows:
    sites: dict[str, list[str]] = defaultdict(list)  # by label
    if has_timing(plan) and plan.open_facilities:
        for site in plan.open_facilities:
            if fate(plan, site) is Fate.KEPT:
                sites["Keeps"].append(site)
        for opening in openings(plan):
            sites[f"Opens in {period_name(opening.period)}"].append(opening.site)
    else:
        sites["Open sites"] = list(plan.open_facilities)
    for closing in closings(plan):
        label = f"Closes in {period_name(closing.period)}" if has_timing(plan) else "Closes"
        sites[label].append(closing.site)
    for label, names in sites.items():
        yield [label, "; ".join(names) or "none"]


def _options_and_goals(plan: Plan) -> Rows:
    inputs = plan_inputs(plan)
    if inputs.options:
        yield ["CRM options on", "; ".join(options_on(plan)) or "none"]
    if inputs.settings.satisfaction != "collected":
        yield ["Satisfaction", percent(plan.satisfaction)]
    robust = money(plan.robust_profit, plan.case.currency)
    yield ["Robust profit", f"{robust}, after the charge for risk and the penalties"]
    if plan.goal_score is not None:
        yield ["Goal score", f"{plan.goal_score:.5f} (0 is best)"]


def terminal_summary(plan: Plan, as_given: Case | None = None) -> str:
    """With the case `as_given`, nothing is said of goal levels that were blank in it."""
    blocks = [
        [plan.case.name, recommendation(plan, None)],
        [f"! {alert.text}" for alert in alerts(plan)],
        aligned([*_key_figures(plan), *_routes(plan), *_sites(plan), *_options_and_goals(plan)]),
        [solver_status(plan), *solver_notes(plan), *outside_levels(plan, as_given)],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _network(plan: Plan) -> str:
    first = plan_inputs(plan).periods[0]
    sites = [site if period == first else f"{site} ({period})" for site, period in plan.opens_in.items()]
    closed = [f"{closing.site} closes in {period_name(closing.period)}" for closing in closings(plan)]
    options = ", ".join(plan.active_options) or "none"
    network = "; ".join([", ".join(sites) or "no site", *closed, f"options {options}"])
    if plan.status == SolveStatus.OPTIMAL:
        return network
    if result_of(plan).is_fallback:
        return f"{network} ({NO_GOOD_PLAN.lower()})"
    remark = "unproven" if plan.gap is None else f"gap {decimal(plan.gap)}"
    return f"{network} ({remark})"


def _point_figures(plan: Plan) -> list[str]:
    return [
        amount(plan.expected_profit, plan.case.currency),
        amount(plan.robust_profit, plan.case.currency),
        percent(plan.satisfaction),
        short(plan.return_distance),
        "–" if plan.goal_score is None else f"{plan.goal_score:.4f}",
    ]


def study_summary(study: Study) -> str:
    """A line for each point of a sweep or frontier."""
    unit = multiplied_out(study.case.currency)[1] or "money"
    headers = [f"Profit ({unit})", "Robust profit", satisfaction_label(settings_of(study.case)), "Tire-km", "Score"]
    rows = [["", *headers, "Network"]]
    for number, point in enumerate(study.points, 1):
        label = exact(point.details.get("value", number))
        if point.plan is None:
            rows.append([label, *("–" for _ in headers), point.problem])
        else:
            rows.append([label, *_point_figures(point.plan), _network(point.plan)])
    return "\n".join(aligned(rows, numbers=range(1 + len(headers))))
