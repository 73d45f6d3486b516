"""Analyses that put the current plan to the test: regret, the stress test and "why not?"."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Unpack

from ..case.case import Case, edited, inputs_of, known_name, settings_of, tables_of
from ..case.catalogue import GOALS
from ..case.edits.scaling import INPUTS, scale
from ..case.rows import with_column
from ..plan.measures import totals
from ..plan.measures.carbon import emissions
from ..plan.measures.money import discount_factors
from ..plan.plan import Plan
from ..plan.solved import goal_values, plan_inputs, result_of
from ..solve.payoff import held
from ..terms import ALL, Aim
from .beta import at_beta
from .study import Runner, Study, StudyOptions, Trial


def _other_goals_in(plan: Plan, scenario: str) -> tuple[tuple[str, float], ...]:
    """Limits that ask for the plan's satisfaction and distance in one scenario."""
    d = plan_inputs(plan)
    lanes = totals(plan, "collection", "scenario", "source", "centre").items()
    trips = [(n, d.km(town, d.facilities[centre].place)) for (s, town, centre), n in lanes if s in (ALL, scenario)]
    share = sum(n for n, _ in trips) / (d.knowing(scenario).used_nationwide or 1)
    satisfaction = share if d.settings.satisfaction == "collected" else plan.satisfaction
    return held("satisfaction", satisfaction), held("distance", sum(n * km for n, km in trips))


def _known(case: Case, plan: Plan, scenario: str) -> Case:
    """`max_co2` caps an expected value. In one scenario, a rival may emit as much as the plan does there."""
    cap = settings_of(case).max_co2
    net = sum(part.emitted - part.avoided for part in emissions(plan) if part.run in (ALL, scenario))
    return case if cap is None else case.with_settings(max_co2=max(cap, held("co2", net)[1]))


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
            aim = Aim("profit", limits, scenario=scenario, lenient=runner.aim.lenient)
            trials.append(Trial(details, partial(_known, runner.case, plan, scenario), aim, partial(measure, earned)))
    runner.run(trials)
    return runner.study()


def _shifted(case: Case, percent: float) -> Case:
    return case.scaled("tire_demand", percent).scaled("material_demand", percent)


def _without(case: Case, name: str) -> Case:
    role, tables = inputs_of(case).facilities[name].role, tables_of(case)
    if role == "factory":
        return edited(case, scale(tables, INPUTS["factory_capacity"], -100, {"facility": [name]}))
    if role == "distribution":
        tables = with_column(tables, "facilities", "forward_max", {name: 0.0})
    return edited(case, with_column(tables, "facilities", "status", {name: "closed"}))


def _with_design(case: Case, plan: Plan) -> Case:
    """The plan's sites, options and β. Site limits go: they could only forbid losing a site."""
    d = plan_inputs(plan)
    case = edited(case, {**tables_of(case), "site_limits": ()}).with_status(
        {name: "open" if name in plan.open_facilities else "closed" for name in d.candidates},
        {name: "on" if name in plan.active_options else "off" for name in d.options},
    )
    return at_beta(case, plan.beta) if plan.beta else case


def stress_test(
    case: Case | Plan, shifts: Iterable[float] = (-30, -15, 15, 30), **options: Unpack[StudyOptions]
) -> Study:
    """Keeps the design and its timing and lets operations adapt, while demand shifts or one facility is lost.

    The first point has no shock. `profit_after` is the expected profit with a lost site's opening cost still spent.
    Where a shock puts an obligation without a fine or `max_co2` out of reach, the point's plan shows them as broken.
    """
    runner = Runner(case, options)
    plan = runner.current()
    d, kept = plan_inputs(plan), _with_design(runner.case.with_settings(operations="adaptive"), plan)
    aim = Aim(lenient=runner.aim.lenient) if runner.aim.limits else runner.aim  # a shock may put a limit out of reach
    discount = dict(zip(d.periods, discount_factors(plan), strict=False))
    late = {name: period for name, period in plan.opens_in.items() if period != d.facilities[name].earliest}
    has_hard_rules = d.settings.max_co2 is not None or any(rule.fine is None for rule in d.obligations.values())

    def trial(build: partial[Case], shift: float = 0, lost: str | None = None) -> Trial:
        sunk = d.facilities[lost].fixed_cost * discount[plan.opens_in[lost]] if lost in plan.opens_in else 0
        timed = replace(aim, opens=tuple(opening for opening in late.items() if opening[0] != lost))
        return Trial(
            {"demand_percent": shift, "lost": lost},
            build,
            timed,
            lambda after: {"profit_after": after.expected_profit - sunk},
            otherwise=replace(timed, lenient=True) if has_hard_rules else None,
        )

    running = [*d.sites("factory", "distribution"), *plan.open_facilities]
    runner.run(
        [trial(partial(_shifted, kept, shift), shift) for shift in dict.fromkeys((0, *shifts))]
        + [trial(partial(_without, kept, name), lost=name) for name in d.facilities if name in running]
    )
    return runner.study()


def _other_choices(runner: Runner, plan: Plan, name: str) -> Iterator[Trial]:
    """A site reversed and, where the plan chose when to open it, a period earlier and later."""
    d, first = plan_inputs(plan), plan.opens_in.get(name)
    site, is_staged = d.facilities[name], d.settings.investment == "staged"
    others = tuple(opening for opening in runner.aim.opens if opening[0] != name)

    def details(forced: str, period: str | None) -> dict[str, str | None]:
        return {"kind": site.role, "name": name, "forced": forced} | ({"period": period} if is_staged else {})

    status = "closed" if first else "open"
    build = partial(runner.case.with_status, {name: status})
    yield Trial(details(status, None if first else site.earliest), build, replace(runner.aim, opens=others))
    if first and is_staged and site.status == "optional":
        for forced, step in (("earlier", -1), ("later", 1)):
            if d.periods.index(site.earliest) <= (at := d.periods.index(first) + step) < len(d.periods):
                aim = replace(runner.aim, opens=(*others, (name, d.periods[at])))
                yield Trial(details(forced, d.periods[at]), lambda: runner.case, aim)


def why_not(case: Case | Plan, *, only: str | Iterable[str] | None = None, **options: Unpack[StudyOptions]) -> Study:
    """Reverses each decision on a site or an option in turn, or `only` those named, and finds the best plan around it.

    With staged investment, it also opens each site that the plan chose a period earlier and a period later.
    """
    runner = Runner(case, options)
    d = inputs_of(runner.case)
    wanted = {*d.candidates, *d.options}
    if only is not None:
        known = (*d.candidates, *d.options)
        wanted = {known_name(name, known, "site or option") for name in ([only] if isinstance(only, str) else only)}
    plan = runner.current()
    now = goal_values(plan)

    def changes(other: Plan) -> dict[str, float]:
        return {f"{goal}_change": goal_values(other)[goal] - now[goal] for goal in GOALS}

    trials = [trial for name in d.candidates if name in wanted for trial in _other_choices(runner, plan, name)]
    for name in filter(wanted.__contains__, d.options):
        status = "off" if name in plan.active_options else "on"
        build = partial(runner.case.with_status, options={name: status})
        trials.append(Trial({"kind": "option", "name": name, "forced": status}, build, runner.aim))
    runner.run(replace(trial, measure=changes) for trial in trials)
    return runner.study()
