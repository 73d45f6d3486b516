"""Analyses that put the current plan to the test: regret, the stress test and "why not?"."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Unpack

from ...case.case import Case, edited, inputs_of, known_name, settings_of, tables_of
from ...case.catalogue import GOALS
from ...case.edits.scaling import INPUTS, scale
from ...case.inputs import Inputs
from ...case.rows import with_column
from ...plan.measures import totals
from ...plan.measures.carbon import emissions
from ...plan.measures.finance.money import discount_factors
from ...plan.plan import Plan
from ...plan.solved import goal_values, open_periods, plan_inputs, result_of
from ...solve.payoff import held
from ...statuses import OptionStatus, SiteStatus, SolveStatus
from ...terms import ALL, Aim
from ..designs import design_in, with_design
from ..study import Runner, Study, StudyOptions, Trial

_NO_REGRET = 1e-8  # of the profit: the solver's noise


def _other_goals_in(plan: Plan, scenario: str) -> tuple[tuple[str, float], ...]:
    """Limits that ask for the plan's satisfaction and distance in one scenario."""
    inputs = plan_inputs(plan)
    collected = distance = 0.0
    for (run, town, centre), tires in totals(plan, "collection", "scenario", "source", "centre").items():
        if run in (ALL, scenario):
            collected += tires
            distance += tires * inputs.km(town, inputs.facilities[centre].place)
    satisfaction = plan.satisfaction
    if inputs.settings.satisfaction == "collected":
        satisfaction = collected / (inputs.knowing(scenario).used_nationwide or 1)
    return held("satisfaction", satisfaction), held("distance", distance)


def _rivals_case(case: Case, plan: Plan, scenario: str) -> Case:
    """`max_co2` caps an expected value. In one scenario, a rival may emit as much as the plan does there."""
    cap = settings_of(case).max_co2
    if cap is None:
        return case
    net = sum(part.emitted - part.avoided for part in emissions(plan) if part.run in (ALL, scenario))
    _, as_the_plan = held("co2", net)
    return case.with_settings(max_co2=max(cap, as_the_plan))


def _regret_against(earned: float, rival: Plan) -> dict[str, float]:
    most = rival.robust_profit
    if rival.status != SolveStatus.OPTIMAL:
        most = max(most, earned)  # the plan itself is a possible answer, so an unproven rival cannot earn less
    lost = most - earned
    return {"best_profit": most, "regret": lost if abs(lost) > _NO_REGRET * abs(earned) else 0.0}


def regret(case: Case | Plan, **options: Unpack[StudyOptions]) -> Study:
    """In each scenario, what the plan earns against the best plan had that scenario been known (Figure 8).

    Profit is counted after penalties: with one scenario that is robust profit. The rival `same goals` must match the
    plan's satisfaction and distance, so its regret is the price of not knowing. The rival `most profit` need not.
    """
    runner = Runner(case, options)
    plan = runner.current()
    trials = []
    for scenario, profit in plan.profit_by_scenario.items():
        earned = profit - result_of(plan).penalties[scenario]
        rivals = {"same goals": _other_goals_in(plan, scenario), "most profit": ()}
        for rival, limits in rivals.items():
            trial = Trial(
                {"scenario": scenario, "rival": rival, "plan_profit": earned},
                partial(_rivals_case, runner.case, plan, scenario),
                Aim("profit", limits, scenario=scenario, lenient=runner.aim.lenient),
                partial(_regret_against, earned),
            )
            trials.append(trial)
    runner.run(trials)
    return runner.study()


def _shifted(case: Case, percent: float) -> Case:
    return case.scaled("tire_demand", percent).scaled("material_demand", percent)


def _disabled(case: Case, name: str) -> Case:
    """Factories and distribution centres ship whatever their status, so they are lost by losing their capacity."""
    role, tables = inputs_of(case).facilities[name].role, tables_of(case)
    if role == "factory":
        return edited(case, scale(tables, INPUTS["factory_capacity"], -100, {"facility": [name]}))
    if role == "distribution":
        return edited(case, with_column(tables, "facilities", "forward_max", {name: 0.0}))
    return case


def _with_dependants(inputs: Inputs, name: str) -> set[str]:
    """A site, and all that need it, directly or through another."""
    lost = {name}
    for other, site in inputs.facilities.items():
        if site.needs == name:
            lost |= _with_dependants(inputs, other)
    return lost


def _misbooked(plan: Plan, name: str) -> float:
    """The profit that a solve with the site closed from the start books wrongly, if the site is lost instead.

    A new site was paid for all the same. An existing one is not wound up or sold by being lost, though a closing that
    was planned still has to be paid for.
    """
    inputs = plan_inputs(plan)
    site = inputs.facilities[name]
    discount = dict(zip(inputs.periods, discount_factors(plan), strict=False))
    if not open_periods(plan, name) or site.role == "factory":
        return 0.0
    if not site.existing:
        return site.fixed_cost * discount[plan.opens_in[name]]
    planned = 0.0
    if name in plan.closes_in:
        planned = max(site.closing_cost, 0) * discount[plan.closes_in[name]]
    return planned - site.closing_cost * discount[inputs.periods[0]]


def _profit_after(misbooked: float, plan: Plan) -> dict[str, float]:
    return {"profit_after": plan.expected_profit - misbooked}


def without_limits(aim: Aim) -> Aim:
    """For a design that is put to a test, which may put a limit on a goal out of its reach."""
    return Aim(lenient=aim.lenient) if aim.limits else aim


def stress_test(
    case: Case | Plan, shifts: Iterable[float] = (-30, -15, 15, 30), **options: Unpack[StudyOptions]
) -> Study:
    """Keeps the design and its timing and lets operations adapt, while demand shifts or one facility is lost.

    The first point has no shock. With a lost site go the sites that need it, and zones are drawn anew. `profit_after`
    is the expected profit with a lost site's opening cost still spent, and with no cost or gain from closing it.
    Where a shock puts an obligation without a fine or `max_co2` out of reach, the point's plan shows it as broken.
    """
    runner = Runner(case, {**options, "prove": True})  # with the sites fixed, a proof costs next to nothing
    plan = runner.current()
    inputs, design, aim = plan_inputs(plan), design_in(plan), without_limits(runner.aim)
    adaptive = runner.case.with_settings(operations="adaptive")
    unlimited = edited(adaptive, {**tables_of(adaptive), "site_limits": ()})  # they could only forbid losing a site

    trials = []
    kept, timed = with_design(unlimited, aim, design)
    for shift in dict.fromkeys((0, *shifts)):
        details = {"demand_percent": shift, "lost": None}
        trials.append(Trial(details, partial(_shifted, kept, shift), timed, partial(_profit_after, 0.0)))
    for name, site in inputs.facilities.items():
        if site.role == "distribution" or open_periods(plan, name):
            lost = _with_dependants(inputs, name)
            rest, timed = with_design(unlimited, aim, design.without(lost))
            measure = partial(_profit_after, sum(_misbooked(plan, one) for one in lost))
            trials.append(Trial({"demand_percent": 0, "lost": name}, partial(_disabled, rest, name), timed, measure))
    if inputs.settings.max_co2 is not None or any(rule.fine is None for rule in inputs.obligations.values()):
        trials = [replace(trial, otherwise=replace(trial.aim, lenient=True)) for trial in trials]
    runner.run(trials)
    return runner.study()


class _Reversals:
    """The trials of "why not?"."""

    def __init__(self, runner: Runner, plan: Plan) -> None:
        self.case, self.aim = runner.case, runner.aim
        self.plan, self.inputs = plan, plan_inputs(plan)
        self.is_staged = self.inputs.settings.investment == "staged"

    def _changes(self, other: Plan) -> dict[str, float]:
        before, after = goal_values(self.plan), goal_values(other)
        return {f"{goal}_change": after[goal] - before[goal] for goal in GOALS}

    def _freed(self, name: str) -> Aim:
        """The plan's aim, without what it fixes about this site."""
        opens = tuple((site, period) for site, period in self.aim.opens if site != name)
        closes = tuple((site, period) for site, period in self.aim.closes if site != name)
        return replace(self.aim, opens=opens, closes=closes, zones=())

    def _site_trial(self, name: str, forced: str, period: str | None, case: Case, aim: Aim) -> Trial:
        site = self.inputs.facilities[name]
        details: dict[str, str | None] = {"kind": site.role, "name": name, "forced": forced}
        if self.is_staged:
            details["period"] = period
        was_free = site.status == SiteStatus.OPTIONAL and self._freed(name) == self.aim
        return Trial(details, lambda: case, aim, self._changes, relaxation=self.plan if was_free else None)

    def _neighbours(self, period: str, possible: tuple[str, ...]) -> Iterator[tuple[str, str]]:
        position = possible.index(period)
        if position > 0:
            yield "earlier", possible[position - 1]
        if position + 1 < len(possible):
            yield "later", possible[position + 1]

    def of_site(self, name: str) -> Iterator[Trial]:
        """The site reversed and, where the plan chose when to open or close it, a period earlier and later."""
        site, free = self.inputs.facilities[name], self._freed(name)
        if name in self.plan.open_facilities:
            status, period = SiteStatus.CLOSED, None
        else:
            status, period = SiteStatus.OPEN, site.earliest
        yield self._site_trial(name, status.value, period, self.case.with_status({name: status}), free)

        if not self.is_staged or site.status != SiteStatus.OPTIONAL:
            return
        if name in self.plan.closes_in:
            for way, period in self._neighbours(self.plan.closes_in[name], self.inputs.periods):
                aim = replace(free, closes=(*free.closes, (name, period)))
                yield self._site_trial(name, f"closed {way}", period, self.case, aim)
        elif name in self.plan.opens_in and not site.existing:
            for way, period in self._neighbours(self.plan.opens_in[name], self.inputs.periods_of(name)):
                aim = replace(free, opens=(*free.opens, (name, period)))
                yield self._site_trial(name, way, period, self.case, aim)

    def of_option(self, name: str) -> Trial:
        status = OptionStatus.OFF if name in self.plan.active_options else OptionStatus.ON
        was_free = self.inputs.options[name].status == OptionStatus.OPTIONAL
        return Trial(
            {"kind": "option", "name": name, "forced": status.value},
            partial(self.case.with_status, options={name: status}),
            self.aim,
            self._changes,
            relaxation=self.plan if was_free else None,
        )


def why_not(case: Case | Plan, *, only: str | Iterable[str] | None = None, **options: Unpack[StudyOptions]) -> Study:
    """Reverses each decision on a site or an option in turn, or `only` those named, and finds the best plan around it.

    With staged investment, it also moves each opening or closing that the plan chose by a period either way.
    """
    runner = Runner(case, options)
    inputs = inputs_of(runner.case)
    decisions = (*inputs.candidates, *inputs.options)
    if isinstance(only, str):
        only = [only]
    wanted = set(decisions) if only is None else {known_name(name, decisions, "site or option") for name in only}

    reversals = _Reversals(runner, runner.current())
    trials: list[Trial] = []
    for name in inputs.candidates:
        if name in wanted:
            trials += reversals.of_site(name)
    trials += [reversals.of_option(name) for name in inputs.options if name in wanted]
    runner.run(trials)
    return runner.study()
