"""Running a case's named what-ifs, and trying each network that they give in each future.

In: a case with what-ifs. Out: a `WhatIfStudy`. First the case and each what-if get their best plan. A plan's choices
and design make a network, and a what-if's other changes make a future. Then each network is solved in each future with
its design fixed. `minimax_regret` judges the outcomes.
"""

import hashlib
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Unpack

import pandas as pd

from ...case.case import Case, tables_of
from ...case.what_ifs import BASE, Change, choices, future, runnable, what_ifs_of, with_changes
from ...errors import CaseError
from ...plan.measures import broken_rules
from ...plan.plan import Plan
from ...solve.job import digest
from ..designs import design_in, with_design
from ..study import Point, Runner, SolveOptions, Study, Trial, point_row
from .challenges import without_limits
from .minimax_regret import Network, Outcome, Safest, safest_of, with_regrets

# Choices that a fixed design leaves without effect, so they tell no two networks apart.
_SPENT_CHOICES = ("status", "site_limits", "beta", "choose_beta")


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
        return safest_of(self.networks) if self.complete else None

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
        return design_in(plan), digest(chosen, without=_SPENT_CHOICES)

    def _network_trial(self, name: str, plan: Plan, there: str) -> Trial:
        details = {"network": name, "future": there}
        changes = (*choices(self.changes[name]), *future(self.changes[there]))
        try:
            case, aim = with_design(with_changes(self.case, changes), without_limits(self.runner.aim), design_in(plan))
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
        by_future = {there: with_regrets(rivals) for there, rivals in by_future.items()}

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
