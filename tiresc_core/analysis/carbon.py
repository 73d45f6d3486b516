"""What less CO₂ costs: the most profit under each of a row of caps."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Unpack

from ..case.case import Case
from ..errors import CaseError
from ..plan.measures import co2_by_source, has_co2, net_co2, total
from ..plan.measures.carbon import TRANSPORT
from ..plan.plan import Plan
from ..solve.plans import cheapest
from ..terms import Aim
from .study import Point, Runner, Study, StudyOptions, Trial

_SAME = 1e-5  # of the tonnes emitted and avoided


def _rounded_up(tonnes: float, precision: float) -> float:
    digits = -math.floor(math.log10(precision))
    return round(math.ceil(tonnes * 10**digits) / 10**digits, digits)


def _efficient(points: Sequence[Point]) -> list[Point]:
    """From the least CO₂ up, each plan that earns more than those before it; then the points that have no plan."""
    kept, most = [], -math.inf
    for _, profit, point in sorted(
        ((net_co2(p.plan), p.plan.robust_profit, p) for p in points if p.plan), key=lambda entry: (entry[0], -entry[1])
    ):
        if profit - 1e-7 * abs(profit) > most:
            kept.append(point)
            most = profit
    return kept + [point for point in points if not point.plan]


def _least(richest: Plan, cleanest: Plan, noise: float) -> float:
    """The cleanest plan may sell no tires, to save their transport. The curve ends before that, if it can."""

    def forward(plan: Plan) -> float:
        return sum(s.emitted for s in co2_by_source(plan) if s.source in (TRANSPORT["supply"], TRANSPORT["delivery"]))

    serving = net_co2(cleanest) + max(forward(richest) - forward(cleanest), 0)
    holds_back = total(cleanest, "delivery") < (1 - _SAME) * total(richest, "delivery")
    return serving if holds_back and net_co2(richest) - serving > 10 * noise else net_co2(cleanest)


def co2_frontier(case: Case | Plan, *, steps: int = 8, **options: Unpack[StudyOptions]) -> Study:
    """Profit against net CO₂, from the plan that emits least to the most profitable one.

    Each point is the most profit under its `max_co2`, which takes the place of the case's own; the last has no cap.
    """
    if not 1 <= steps <= 100:
        raise CaseError(f"steps is {steps}; give a whole number from 1 to 100")
    runner = Runner(case, options)
    runner.arrange, aim = _efficient, cheapest(runner.case, None, None)

    def trial(cap: float | None, aim: Aim = aim) -> Trial:
        capped = partial(runner.case.with_settings, max_co2=cap)
        return Trial({"max_co2": cap}, capped, aim, lambda plan: {"net_co2": net_co2(plan)})

    richest = runner.needed(trial(None))
    if richest and not has_co2(richest):
        raise CaseError("The case has no CO₂ factors; give them in the routes table or the settings.")
    cleanest = runner.needed(trial(None, Aim("co2")), record=False)
    if richest and cleanest:
        noise = _SAME * max(plan.co2_emitted + plan.co2_avoided for plan in (richest, cleanest))
        least = _least(richest, cleanest, noise)
        if (span := net_co2(richest) - least) > 10 * noise:
            caps = [_rounded_up(least + span * step / steps, span / steps / 10) for step in range(1, steps)]
            runner.run(map(trial, [_rounded_up(least + noise / 10, noise), *caps]))
    return runner.study()
