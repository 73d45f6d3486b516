"""Running a case's named what-ifs, and trying each network that they give in each future.

In: a case with what-ifs. Out: a `WhatIfStudy`. First the case and each what-if get their best plan. A plan's choices
and design make a network, and a what-if's other changes make a future. Then each network is solved in each future with
its design fixed. Its regret there is the profit that the best of these networks would have earned more, and the safest
network is the one whose worst regret is least (Savage's minimax regret). It needs no odds on the futures.
"""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Unpack

import pandas as pd

from ..case.case import Case, tables_of
from ..case.what_ifs import BASE, Change, choices, future, runnable, what_ifs_of, with_changes
from ..errors import CaseError
from ..plan.measures import broken_rules
from ..plan.measures.rules import Breach
from ..plan.plan import Plan
from ..solve.job import digest
from ..statuses import SolveStatus
from . import proof
from .challenges import without_limits
from .designs import design_of, with_design
from .study import Point, Runner, SolveOptions, Study, Trial, point_row

__all__ = ["BASE", "Network", "Outcome", "Safest", "WhatIfStudy", "fingerprint", "run_what_ifs"]

_NO_REGRET = 1e-7  # of the profit: the solver's noise
# Choices that a fixed design leaves without effect, so they tell no two networks apart.
_SPENT_CHOICES = ("status", "site_limits", "beta", "choose_beta")


@dataclass(frozen=True)
class Outcome:
    """One network in one future."""

    plan: Plan | None
    status: SolveStatus
    problem: str  # why there is no plan
    broken: tuple[Breach, ...]  # the rules that the network cannot meet there
    regret: float | None = None  # against the most profitable network there that breaks no rule

    @property
    def expected_profit(self) -> float | None:
        return self.plan.expected_profit if self.plan else None


@dataclass(frozen=True)
class Network:
    """A design with the choices that go with it, and how it fares."""

    names: tuple[str, ...]  # of the plans that gave it
    plan: Plan  # the first of them
    outcomes: Mapping[str, Outcome]  # by future, as far as they are solved
    worst_regret: float | None  # None unless it has a plan in every future

    @property
    def name(self) -> str:
        return " = ".join(self.names)


@dataclass(frozen=True)
class Safest:
    """Of the networks that break a rule in the fewest futures, the one whose worst regret is least."""

    network: Network
    worst_regret: float
    worst_future: str | None  # None if it has no regret anywhere
    insurance_cost: float  # the profit that it gives up against Base's network, if nothing changes
    is_clear: bool  # False if its lead on the next network is within the solves' gaps, or a solve failed
    passed_over: tuple[Network, ...]  # they have less regret, but break a rule in more futures


@dataclass(frozen=True)
class WhatIfStudy:
    """The plans of a case's what-ifs and their networks in each future, or those found so far."""

    case: Case  # with the goal levels that were held
    plans: Mapping[str, Point]  # Base first
    futures: tuple[str, ...]  # Base first
    networks: tuple[Network, ...]  # identical ones are merged
    skipped: Mapping[str, str] = field(default_factory=dict)  # why each what-if that could not be run was not
    done: int = 0  # solves, of `total` known so far
    total: int = 0
    complete: bool = False

    @property
    def safest(self) -> Safest | None:
        """None until all is solved, or if no network has a plan in every future."""
        return _safest(self.networks) if self.complete else None

    def table(self) -> pd.DataFrame:
        """A row for each network in each future."""
        rows = []
        for network in self.networks:
            for name, outcome in network.outcomes.items():
                broken = dict.fromkeys(breach.name or breach.rule for breach in outcome.broken)
                first = {"Network": network.name, "Future": name, "Regret": outcome.regret}
                rows.append(first | {"Broken rules": "; ".join(broken)} | point_row(_as_point(outcome)))
        return pd.DataFrame(rows)

    def to_dict(self) -> dict[str, Any]:
        """What `tiresc whatifs --json` prints. A merged network appears under each of its names."""
        by_name = {name: network for network in self.networks for name in network.names}
        networks = {}
        for name in self.plans:
            outcomes = by_name[name].outcomes if name in by_name else {}
            networks[name] = {there: _outcome_dict(outcome) for there, outcome in outcomes.items()}
        plans = {name: point.to_dict() for name, point in self.plans.items()}
        return {"plans": plans, "networks": networks}


def _as_point(outcome: Outcome) -> Point:
    return Point({}, outcome.plan, outcome.status, outcome.problem)


def _outcome_dict(outcome: Outcome) -> dict[str, Any]:
    broken = [breach._asdict() for breach in outcome.broken]
    return {**_as_point(outcome).to_dict(), "regret": outcome.regret, "broken_rules": broken}


def _with_regrets(rivals: Mapping[str, Outcome]) -> dict[str, Outcome]:
    """The outcomes of one future, by network. A profit that is earned by breaking a rule is no yardstick."""
    solved = {name: outcome.plan.expected_profit for name, outcome in rivals.items() if outcome.plan}
    lawful = [profit for name, profit in solved.items() if not rivals[name].broken]
    best = max(lawful or solved.values(), default=0.0)
    outcomes = dict(rivals)
    for name, profit in solved.items():
        regret = best - profit
        outcomes[name] = replace(rivals[name], regret=regret if regret > _NO_REGRET * abs(best) else 0.0)
    return outcomes


def _broken_futures(network: Network) -> int:
    return sum(bool(outcome.broken) for outcome in network.outcomes.values())


def _safest(networks: Sequence[Network]) -> Safest | None:
    whole = [(network, network.worst_regret) for network in networks if network.worst_regret is not None]
    if not whole:
        return None
    fewest = min(_broken_futures(network) for network, _ in whole)
    eligible = [(network, regret) for network, regret in whole if _broken_futures(network) == fewest]
    # The sort is stable, so a tie goes to Base.
    (chosen, worst_regret), *others = sorted(eligible, key=lambda pair: pair[1])

    worst_future = None
    if worst_regret:
        worst_future = next(name for name, outcome in chosen.outcomes.items() if outcome.regret == worst_regret)
    base = next((network for network in networks if BASE in network.names), chosen)
    usual, insured = base.outcomes[BASE].expected_profit, chosen.outcomes[BASE].expected_profit
    insurance_cost = 0.0 if usual is None or insured is None else usual - insured
    # A network that was not solved somewhere could be safer still. One that is infeasible there could not.
    outcomes = [outcome for network in networks for outcome in network.outcomes.values()]
    is_clear = all(outcome.plan or outcome.status == SolveStatus.INFEASIBLE for outcome in outcomes)
    if is_clear and others:
        runner_up, next_regret = others[0]
        plans = [one.plan for network in (chosen, runner_up) for one in network.outcomes.values() if one.plan]
        is_clear = not proof.is_within_gaps(next_regret - worst_regret, *plans)
    passed_over = tuple(network for network, regret in whole if regret < worst_regret)
    return Safest(chosen, worst_regret, worst_future, insurance_cost, is_clear, passed_over)


class _Run:
    """One run of the what-ifs. The runner's points carry `what_if`, or `network` and `future`, in their details."""

    def __init__(
        self, subject: Case | Plan, options: SolveOptions, progress: Callable[[WhatIfStudy], object] | None
    ) -> None:
        self.progress = progress
        self.runner = Runner(subject, {**options, "progress": self._report})
        self.case = self.runner.case
        usable, problems = runnable(self.case)
        self.changes: dict[str, Sequence[Change]] = {BASE: (), **usable}
        self.futures = (BASE, *(name for name, changes in usable.items() if future(changes)))
        self.skipped = {str(problem.value): problem.message for problem in problems}
        self.groups: list[list[str]] = []  # the names of the plans that give each network

    def _report(self, study: Study) -> None:
        if self.progress:
            self.progress(self._assembled(study))

    def _plan_trial(self, name: str, base: Plan | None) -> Trial:
        case = partial(with_changes, self.case, self.changes[name])
        return Trial({"what_if": name}, case, self.runner.aim, start=base)

    def _identity(self, name: str, plan: Plan) -> Hashable:
        try:
            chosen = with_changes(self.case, choices(self.changes[name]))
        except CaseError:  # its choices are valid only with its other changes; its outcomes will say so
            return name
        return design_of(plan), digest(chosen, without=_SPENT_CHOICES)

    def _network_trial(self, name: str, plan: Plan, there: str) -> Trial:
        details = {"network": name, "future": there}
        changes = (*choices(self.changes[name]), *future(self.changes[there]))
        try:
            case, aim = with_design(with_changes(self.case, changes), without_limits(self.runner.aim), design_of(plan))
        except CaseError as error:
            return Trial(details, partial(_refuse, error), self.runner.aim)
        return Trial(details, lambda: case, aim, otherwise=replace(aim, lenient=True), start=plan)

    def solve(self, base: Plan | None) -> WhatIfStudy:
        names = list(self.changes)
        points = self.runner.run(self._plan_trial(name, base) for name in names)
        plans = {name: point.plan for name, point in zip(names, points, strict=True) if point and point.plan}

        groups: dict[Hashable, list[str]] = {}
        for name, plan in plans.items():
            groups.setdefault(self._identity(name, plan), []).append(name)
        self.groups = list(groups.values())

        # Future by future, since a worker keeps the model of the future that it built last.
        firsts = [group[0] for group in self.groups]
        self.runner.run(self._network_trial(name, plans[name], there) for there in self.futures for name in firsts)
        return self._assembled(self.runner.study())

    def _assembled(self, study: Study) -> WhatIfStudy:
        plans: dict[str, Point] = {}
        by_future: dict[str, dict[str, Outcome]] = {there: {} for there in self.futures}
        for point in study.points:
            if "what_if" in point.details:
                plans[point.details["what_if"]] = replace(point, details={})
            else:
                broken = tuple(broken_rules(point.plan)) if point.plan else ()
                outcome = Outcome(point.plan, point.status, point.problem, broken)
                by_future[point.details["future"]][point.details["network"]] = outcome
        by_future = {there: _with_regrets(rivals) for there, rivals in by_future.items()}

        networks = []
        for names in self.groups:
            plan = plans[names[0]].plan
            assert plan is not None
            outcomes = {there: rivals[names[0]] for there, rivals in by_future.items() if names[0] in rivals}
            regrets = [outcome.regret for outcome in outcomes.values() if outcome.regret is not None]
            worst_regret = max(regrets) if len(regrets) == len(self.futures) else None
            networks.append(Network(tuple(names), plan, outcomes, worst_regret))
        return WhatIfStudy(
            self.case, plans, self.futures, tuple(networks), self.skipped, study.done, study.total, study.complete
        )


def _refuse(error: CaseError) -> Case:
    raise error


def run_what_ifs(
    case: Case | Plan, *, progress: Callable[[WhatIfStudy], object] | None = None, **options: Unpack[SolveOptions]
) -> WhatIfStudy:
    """The best plan of the case and of each of its what-ifs, and each of their networks in each future.

    All use the case's goal levels, unless a what-if sets one.
    """
    return _Run(case, options, progress).solve(case if isinstance(case, Plan) else None)


def fingerprint(case: Case) -> str:
    """Differs between two cases if their what-ifs could come out differently."""
    return hashlib.sha256(repr((digest(case), what_ifs_of(tables_of(case)))).encode()).hexdigest()
