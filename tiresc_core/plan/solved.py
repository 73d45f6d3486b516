"""A solved case and its figures: all of a `Plan` but its tables, which are built on this."""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

from ..case.case import Case, inputs_of, plan_warnings, tables_of
from ..case.goals import Target, has_blank_levels, targets
from ..case.inputs import Inputs
from ..statuses import SolveStatus
from ..terms import Result

FALLBACK = "Time ran out with no good plan found yet: changing nothing is only a fallback. Allow more time."
Measure = TypeVar("Measure", bound=Callable[..., Any])


class Solved:
    """A case with what a solve found for it."""

    def __init__(self, _case: Case, _result: Result) -> None:
        self._case, self._result = _case, _result
        self._measured: dict[tuple[Any, ...], Any] = {}

    @property
    def case(self) -> Case:
        """The case that was solved, with any goal levels that were worked out filled in."""
        return self._case

    @property
    def status(self) -> SolveStatus:
        """`optimal` (within the gap asked for), `time_limit` or `stopped`."""
        return self._result.status

    @property
    def gap(self) -> float | None:
        """How much better any plan could be: absolute on the goal score, relative on profit. None with no bound."""
        return self._result.gap

    @property
    def open_facilities(self) -> tuple[str, ...]:
        """The sites open in the last period, converted distribution centres among them. Factories are not listed."""
        return tuple(sorted(self._result.open_facilities))

    @property
    def opens_in(self) -> dict[str, str]:
        """The first period of each open facility."""
        return dict(sorted(self._result.opens_in.items()))

    @property
    def closes_in(self) -> dict[str, str]:
        """Each existing site that closes, with the first period in which it is closed."""
        return dict(sorted(self._result.closes_in.items()))

    @property
    def active_options(self) -> tuple[str, ...]:
        return tuple(sorted(self._result.active_options))

    @property
    def beta(self) -> float | None:
        """The tires returned for one free tire, whether set or chosen by the plan. None while the offer is off."""
        return self._result.beta

    @property
    def profit_by_scenario(self) -> dict[str, float]:
        lines = self._result.profit_lines.values()
        return {scenario: sum(line[scenario] for line in lines) for scenario in self._inputs.probability}

    @property
    def expected_profit(self) -> float:
        return expected(self, self.profit_by_scenario)

    @property
    def robust_profit(self) -> float:
        """Expected profit, less the charge for its spread and the expected penalties."""
        risk = self._inputs.settings.risk_aversion * spread(self)
        return self.expected_profit - risk - expected(self, self._result.penalties)

    @property
    def satisfaction(self) -> float:
        return self._result.satisfaction

    @property
    def return_distance(self) -> float:
        """In tire-km."""
        return self._result.return_distance

    @property
    def co2_emitted(self) -> float:
        """Expected tonnes over the horizon."""
        return self._result.co2_emitted

    @property
    def co2_avoided(self) -> float:
        """Expected tonnes over the horizon."""
        return self._result.co2_avoided

    @property
    def levels(self) -> dict[str, tuple[float, float]] | None:
        """The best and worst level of each goal, or None where the plan has no goal score."""
        return {goal: (target.best, target.worst) for goal, target in targets_of(self).items()} or None

    @property
    def goal_score(self) -> float | None:
        """0 with every goal at its best level, 1 at its worst. None for a plan that maximised profit alone."""
        aim = self._result.aim
        is_for_profit_alone = aim.objective == "profit" and not (aim.limits or aim.bonus or aim.scenario)
        if is_for_profit_alone or not targets_of(self):
            return None
        values = goal_values(self)
        return sum(target.score(values[goal]) for goal, target in targets_of(self).items())

    @property
    def notes(self) -> tuple[str, ...]:
        """Cautions about how the plan was found, and then the warnings of its case."""
        return (*solver_notes(self), *case_warnings(self))

    @cached_property
    def _inputs(self) -> Inputs:
        return inputs_of(self._case).knowing(self._result.aim.scenario)

    @cached_property
    def _targets(self) -> dict[str, Target]:
        tables = tables_of(self._case)
        return {} if has_blank_levels(tables) else targets(tables)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._case, self._result)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Solved) and (self._case, self._result) == (other._case, other._result)

    def __hash__(self) -> int:
        return hash((self._case, self._result.aim, self._result.objective))

    def __repr__(self) -> str:
        opened = ", ".join(self.open_facilities) or "nothing"
        return f"<Plan for {self._case.name!r}: {self.status}, opens {opened}>"


def per_plan(measure: Measure) -> Measure:
    """Works a measure out once for each plan. Callers share the answer, so they must not change it."""

    @wraps(measure)
    def remembered(plan: Solved, *arguments: Any) -> Any:
        key = measure, *arguments
        if key not in plan._measured:
            plan._measured[key] = measure(plan, *arguments)
        return plan._measured[key]

    return cast(Measure, remembered)


def result_of(plan: Solved) -> Result:
    return plan._result


def is_open(plan: Solved, site: str, period: str) -> bool:
    """Whether a site is open in a period: the one way to ask, since sites open late and close early.

    A factory always is. For a distribution centre, open means converted to take returns.
    """
    inputs, result = plan._inputs, plan._result
    if inputs.facilities[site].role == "factory":
        return True
    now = inputs.periods.index(period)
    if site in result.closes_in:  # only existing sites close, so it was open until then
        return now < inputs.periods.index(result.closes_in[site])
    return site in result.opens_in and now >= inputs.periods.index(result.opens_in[site])


def open_periods(plan: Solved, site: str) -> tuple[str, ...]:
    """The periods in which a site is open, in time order."""
    return tuple(period for period in plan._inputs.periods if is_open(plan, site, period))


def solver_notes(plan: Solved) -> tuple[str, ...]:
    """The notes, without the warnings of the case."""
    if plan._result.is_fallback:
        return (FALLBACK, *plan._result.notes)
    return plan._result.notes


def case_warnings(plan: Solved) -> tuple[str, ...]:
    return tuple(str(warning) for warning in plan_warnings(plan.case))


def plan_inputs(plan: Solved) -> Inputs:
    return plan._inputs


def targets_of(plan: Solved) -> dict[str, Target]:
    """Empty where the case has blank levels."""
    return plan._targets


def expected(plan: Solved, by_scenario: dict[str, float]) -> float:
    odds = plan_inputs(plan).probability
    return sum(odds[scenario] * by_scenario[scenario] for scenario in odds)


def spread(plan: Solved) -> float:
    """The mean absolute deviation of profit."""
    mean = plan.expected_profit
    deviations = {scenario: abs(profit - mean) for scenario, profit in plan.profit_by_scenario.items()}
    return expected(plan, deviations)


def goal_values(plan: Solved) -> dict[str, float]:
    return {"profit": plan.robust_profit, "satisfaction": plan.satisfaction, "distance": plan.return_distance}
