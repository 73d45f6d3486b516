"""The free-tire offer against β, and the least β at which the plan chooses it."""

import math
from functools import partial
from itertools import pairwise
from typing import Unpack

from ..case.case import Case, edited, inputs_of, tables_of
from ..errors import CaseError
from ..plan.measures import offer_influence
from ..plan.plan import Plan
from .study import Runner, Study, StudyOptions, Trial

_BETAS = (1, 2, 4, 8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100)
_FREE = 10**12  # a β at which free tires cost nothing to speak of
_MOST_SOLVES = 120


class _Unsettled(Exception):
    """A solve was stopped or cut short, so whether the offer is on is not known."""


def at_beta(case: Case, beta: float) -> Case:
    """The case with this β, even if it would choose its own."""
    return case.with_settings(beta=beta, choose_beta="no")


class _Search:
    def __init__(self, runner: Runner, offer: str) -> None:
        self.runner, self.offer, self.d = runner, offer, inputs_of(runner.case)
        self.case = runner.case.with_status(options={offer: "optional"})
        self.is_on: dict[float, bool] = {}

    def _choices(self, trials: list[Trial], *, record: bool) -> list[bool]:
        points = self.runner.run(trials, record=record)
        # With no feasible plan at a β, no plan chooses the offer there.
        if self.runner.study().total > _MOST_SOLVES or not all(
            p and p.status in ("optimal", "infeasible") for p in points
        ):
            raise _Unsettled
        return [bool(point and point.plan and self.offer in point.plan.active_options) for point in points]

    def solve(self, *betas: float, record: bool = True) -> None:
        new = [float(beta) for beta in betas if beta not in self.is_on]
        trials = [Trial({"value": beta}, partial(at_beta, self.case, beta), self.runner.aim) for beta in new]
        self.is_on.update(zip(new, self._choices(trials, record=record), strict=True))

    def bisect(self) -> int | None:
        """With a fixed influence, a larger β only makes the offer cheaper."""
        if not any(self.is_on.values()):
            self.solve(_FREE, record=False)
            if not self.is_on[_FREE]:
                return None
        while True:
            high = int(min((beta for beta, on in self.is_on.items() if on and beta % 1 == 0), default=_FREE))
            low = int(max((beta for beta, on in self.is_on.items() if not on and beta < high), default=0))
            if high - low <= 1:
                return high
            self.solve(min((low + high) // 2, 2 * low))

    def _could_be_on(self, low: int, high: int) -> bool:
        """Tries an offer at least as good as any from `low` to `high`: the most influence, at the least cost."""
        corners = (low, high, *(beta for beta, _ in self.d.beta_response if low < beta < high))
        row = float(high), max(offer_influence(self.d, beta) for beta in corners)
        best = at_beta(edited(self.case, {**tables_of(self.case), "beta_response": (row,)}), high)
        return self._choices([Trial({}, lambda: best, self.runner.aim)], record=False)[0]

    def first_on(self, low: int, high: int) -> int | None:
        """Where influence moves with β, the offer can turn on and off again. A range is split until ruled out."""
        if low == high:
            self.solve(low)
            return low if self.is_on[low] else None
        is_possible = any(on for beta, on in self.is_on.items() if low <= beta <= high) or self._could_be_on(low, high)
        middle = (low + high) // 2
        return (self.first_on(low, middle) or self.first_on(middle + 1, high)) if is_possible else None


def _around(rows: list[float]) -> list[float]:
    """The rows of a response table, with whole numbers below, between and above them."""
    others = (
        rows[0] / 4,
        rows[0] / 2,
        *((low + high) / 2 for low, high in pairwise(rows)),
        1.5 * rows[-1],
        2 * rows[-1],
    )
    return [*rows, *(max(round(beta), 1) for beta in others)]


def beta_sweep(case: Case | Plan, **options: Unpack[StudyOptions]) -> Study:
    """The goals against β, with the free-tire option left to the solver.

    `findings["break_even"]` is the least whole β at which the plan chooses the offer, or None if it never does. It is
    missing if the search was stopped or a solve was cut short. With a `beta_response`, the search ends at the largest β
    swept, `findings["up_to"]`, and the offer may be off again above the break-even. With `choose_beta`,
    `findings["chosen"]` is the β that the plan picks for itself.
    """
    runner = Runner(case, options)
    d = inputs_of(runner.case)
    if d.free_tire_option is None:
        raise CaseError("The case has no free-tire option, so β changes nothing.")
    runner.arrange = lambda points: sorted(points, key=lambda point: point.details["value"])
    search, rows = _Search(runner, d.free_tire_option), [beta for beta, _ in d.beta_response]
    betas = sorted({*(_around(rows) if rows else _BETAS), d.settings.beta})
    if rows:
        runner.findings["up_to"] = math.ceil(betas[-1])
    if d.settings.choose_beta == "yes":
        runner.findings["chosen"] = runner.current().beta
    try:
        search.solve(*betas)
        if not runner.study().plans:
            raise _Unsettled
        return runner.study(break_even=search.first_on(1, math.ceil(betas[-1])) if rows else search.bisect())
    except _Unsettled:
        return runner.study()
