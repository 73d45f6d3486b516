"""The free-tire offer against β, and the least β at which the plan chooses it.

The plan is solved for a row of βs, and the break-even is then searched for among whole numbers. Where the offer's
influence is fixed, a larger β only makes it cheaper, so bisection finds it. Where influence falls with β, the offer can
turn on and off again, so ranges are split and ruled out, as in branch and bound.
"""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Unpack

from ...case.case import Case, edited, inputs_of, tables_of
from ...errors import CaseError
from ...plan.measures import offer_influence
from ...plan.plan import Plan
from ...statuses import OptionStatus, SolveStatus
from ..designs import at_beta
from ..study import Runner, Study, StudyOptions, Trial

_BETAS = (1, 2, 4, 8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100)
_FREE = 10**12  # a β at which free tires cost nothing to speak of
_MOST_SOLVES = 120


class _Unsettled(Exception):
    """A solve was stopped or cut short, so whether the offer is on is not known."""


class _BreakEvenSearch:
    def __init__(self, runner: Runner, offer: str) -> None:
        self.runner = runner
        self.offer = offer
        self.inputs = inputs_of(runner.case)
        self.case = runner.case.with_status(options={offer: OptionStatus.OPTIONAL})
        self.is_on: dict[float, bool] = {}  # by β, for those solved

    def _chooses_offer(self, trials: list[Trial], *, record: bool) -> list[bool]:
        """With no feasible plan at a β, no plan chooses the offer there."""
        points = self.runner.run(replace(trial, is_recorded=record) for trial in trials)
        if self.runner.study().total > _MOST_SOLVES:
            raise _Unsettled
        chosen = []
        for point in points:
            if point is None or point.status not in (SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE):
                raise _Unsettled
            chosen.append(point.plan is not None and self.offer in point.plan.active_options)
        return chosen

    def solve(self, *betas: float, record: bool = True) -> None:
        new = [float(beta) for beta in betas if beta not in self.is_on]
        trials = [Trial({"value": beta}, partial(at_beta, self.case, beta), self.runner.aim) for beta in new]
        self.is_on.update(zip(new, self._chooses_offer(trials, record=record), strict=True))

    def bisect(self) -> int | None:
        if not any(self.is_on.values()):
            self.solve(_FREE, record=False)
            if not self.is_on[_FREE]:
                return None
        while True:
            whole_and_on = [beta for beta, is_on in self.is_on.items() if is_on and beta % 1 == 0]
            high = int(min(whole_and_on, default=_FREE))
            lower_and_off = [beta for beta, is_on in self.is_on.items() if not is_on and beta < high]
            low = int(max(lower_and_off, default=0))
            if high - low <= 1:
                return high
            self.solve(min((low + high) // 2, 2 * low))  # doubling gets there sooner while `high` is huge

    def _could_be_on(self, low: int, high: int) -> bool:
        """Tries an offer at least as good as any from `low` to `high`: the most influence, at the least cost."""
        if any(is_on for beta, is_on in self.is_on.items() if low <= beta <= high):
            return True
        corners = [low, high, *(beta for beta, _ in self.inputs.beta_response if low < beta < high)]
        most_influence = max(offer_influence(self.inputs, beta) for beta in corners)
        tables = {**tables_of(self.case), "beta_response": ((float(high), most_influence),)}
        best_offer = partial(at_beta, edited(self.case, tables), high)
        (is_on,) = self._chooses_offer([Trial({}, best_offer, self.runner.aim)], record=False)
        return is_on

    def first_on(self, low: int, high: int) -> int | None:
        if low == high:
            self.solve(low)
            return low if self.is_on[low] else None
        if not self._could_be_on(low, high):
            return None
        middle = (low + high) // 2
        return self.first_on(low, middle) or self.first_on(middle + 1, high)


def _around(rows: list[float]) -> list[float]:
    """The rows of a response table, with whole numbers below, between and above them."""
    below = [rows[0] / 4, rows[0] / 2]
    between = [(low + high) / 2 for low, high in pairwise(rows)]
    above = [1.5 * rows[-1], 2 * rows[-1]]
    return [*rows, *(max(round(beta), 1) for beta in (*below, *between, *above))]


def beta_sweep(case: Case | Plan, **options: Unpack[StudyOptions]) -> Study:
    """The goals against β, with the free-tire option left to the solver.

    `findings["break_even"]` is the least whole β at which the plan chooses the offer, or None if it never does. It is
    missing if the search was stopped or a solve was cut short. With a `beta_response`, the search ends at the largest β
    swept, `findings["up_to"]`, and the offer may be off again above the break-even. With `choose_beta`,
    `findings["chosen"]` is the β that the plan picks for itself.
    """
    runner = Runner(case, {"prove": True, **options})  # only a proven plan says whether the offer is on
    inputs = inputs_of(runner.case)
    if inputs.free_tire_option is None:
        raise CaseError("The case has no free-tire option, so β changes nothing.")
    runner.arrange = lambda points: sorted(points, key=lambda point: point.details["value"])
    search = _BreakEvenSearch(runner, inputs.free_tire_option)
    rows = [beta for beta, _ in inputs.beta_response]
    usual = _around(rows) if rows else _BETAS
    betas = sorted({*usual, inputs.settings.beta})
    largest = math.ceil(betas[-1])
    if rows:
        runner.findings["up_to"] = largest
    if inputs.settings.choose_beta == "yes":
        runner.findings["chosen"] = runner.current().beta
    try:
        search.solve(*betas)
        if not runner.study().plans:
            raise _Unsettled
        break_even = search.first_on(1, largest) if rows else search.bisect()
        return runner.study(break_even=break_even)
    except _Unsettled:
        return runner.study()
