"""Analyses that put the current plan to the test: regret, the stress test and "why not?"."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Unpack

from ..case.case import Case, build_case, inputs_of, tables_of
from ..case.catalogue import GOALS
from ..case.rows import with_column
from ..case.scaling import INPUTS, scale
from ..plan.measures import totals
from ..plan.plan import Plan
from ..plan.solved import goal_values, inputs_for, result_of
from ..solve.payoff import held
from ..terms import ALL, Aim
from .study import Runner, Study, StudyOptions, Trial


def _other_goals_in(plan: Plan, scenario: str) -> tuple[tuple[str, float], ...]:
    """Limits that ask for the plan's satisfaction and distance in one scenario."""
    d = inputs_for(plan)
    lanes = totals(plan, "collection", "scenario", "source", "centre").items()
    trips = [(n, d.km(town, d.facilities[centre].place)) for (s, town, centre), n in lanes if s in (ALL, scenario)]
    share = sum(n for n, _ in trips) / (d.used_nationwide or 1)
    satisfaction = share if d.settings["satisfaction"] == "collected" else plan.satisfaction
    return held("satisfaction", satisfaction), held("distance", sum(n * km for n, km in trips))


def regret(case: Case | Plan, **options: Unpack[StudyOptions]) -> Study:
    """In each scenario, what the plan earns against the best plan had that scenario been known (Figure 8).

    Profit is counted after penalties: with one scenario that is robust profit. The rival `same goals` must match the
    plan's satisfaction and distance, so its regret is the price of not knowing. The rival `most profit` need not.
    """
    runner = Runner(case, options)
    plan, trials = runner.current(), []

    def measure(earned: float, best: Plan) -> dict[str, float]:
        # The plan itself is a possible answer, so a rival that ran out of time cannot make the regret negative.
        most = max(best.robust_profit, earned) if best.status != "optimal" else best.robust_profit
        lost = 0.0 if abs(most - earned) <= 1e-8 * abs(earned) else most - earned
        return {"best_profit": most, "regret": lost}

    for scenario, profit in plan.profit_by_scenario.items():
        earned = profit - result_of(plan).penalties[scenario]
        for rival, limits in (("same goals", _other_goals_in(plan, scenario)), ("most profit", ())):
            details = {"scenario": scenario, "rival": rival, "plan_profit": earned}
            aim = Aim("profit", limits, scenario=scenario)
            trials.append(Trial(details, lambda: runner.case, aim, partial(measure, earned)))
    runner.run(trials)
    return runner.study()


def _shifted(case: Case, percent: float) -> Case:
    return case.scaled("tire_demand", percent).scaled("material_demand", percent)


def _without(case: Case, name: str) -> Case:
    role, tables = inputs_of(case).facilities[name].role, tables_of(case)
    if role == "factory":
        return build_case(scale(tables, INPUTS["factory_capacity"], -100, {"facility": [name]}))
    if role == "distribution":
        tables = with_column(tables, "facilities", "forward_max", {name: 0.0})
    return build_case(with_column(tables, "facilities", "status", {name: "closed"}))


def stress_test(
    case: Case | Plan, shifts: Iterable[float] = (-30, -15, 15, 30), **options: Unpack[StudyOptions]
) -> Study:
    """Keeps the design and lets operations adapt, while demand shifts by percentages or one facility is lost.

    The first point has no shock. `profit_after` is the expected profit with a lost site's opening cost still spent.
    """
    runner = Runner(case, options)
    plan = runner.current()
    d = inputs_for(plan)
    kept = runner.case.with_settings(operations="adaptive").with_status(
        {name: "open" if name in plan.open_facilities else "closed" for name in d.candidates},
        {name: "on" if name in plan.active_options else "off" for name in d.options},
    )
    aim = Aim() if runner.aim.limits else runner.aim  # a shock may well put a limit out of reach

    def trial(build: partial[Case], shift: float = 0, lost: str | None = None) -> Trial:
        sunk = d.facilities[lost].fixed_cost if lost in plan.open_facilities else 0
        details = {"demand_percent": shift, "lost": lost}
        return Trial(details, build, aim, lambda after: {"profit_after": after.expected_profit - sunk})

    running = [*d.sites("factory", "distribution"), *plan.open_facilities]
    runner.run(
        [trial(partial(_shifted, kept, shift), shift) for shift in dict.fromkeys((0, *shifts))]
        + [trial(partial(_without, kept, name), lost=name) for name in d.facilities if name in running]
    )
    return runner.study()


def why_not(case: Case | Plan, **options: Unpack[StudyOptions]) -> Study:
    """Reverses each decision on a site or an option in turn, and finds the best plan around it."""
    runner = Runner(case, options)
    plan = runner.current()
    d, now = inputs_for(plan), goal_values(plan)

    def changes(other: Plan) -> dict[str, float]:
        return {f"{goal}_change": goal_values(other)[goal] - now[goal] for goal in GOALS}

    trials = []
    for name in d.candidates:
        status = "closed" if name in plan.open_facilities else "open"
        build = partial(runner.case.with_status, {name: status})
        trials.append(Trial({"kind": d.facilities[name].role, "name": name, "forced": status}, build, runner.aim))
    for name in d.options:
        status = "off" if name in plan.active_options else "on"
        build = partial(runner.case.with_status, options={name: status})
        trials.append(Trial({"kind": "option", "name": name, "forced": status}, build, runner.aim))
    runner.run(replace(trial, measure=changes) for trial in trials)
    return runner.study()
