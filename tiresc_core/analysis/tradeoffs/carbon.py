"""What less CO₂ costs: the most profit under each of a row of caps (the ε-constraint method, on one goal)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Unpack

from ...case.case import Case
from ...errors import CaseError
from ...plan.measures import co2_by_source, has_co2, net_co2, total
from ...plan.measures.carbon import TRANSPORT
from ...plan.plan import Plan
from ...solve.plans import cheapest
from ...terms import Aim
from ..study import Point, Runner, Study, StudyOptions, Trial, check_steps

_SAME = 1e-5  # of the tonnes emitted and avoided
_SAME_PROFIT = 1e-7  # relative
_WORTH_A_CURVE = 10  # times the noise: the least span of CO₂ that gets caps


def _rounded_up(tonnes: float, precision: float) -> float:
    digits = -math.floor(math.log10(precision))
    return round(math.ceil(tonnes * 10**digits) / 10**digits, digits)


def _efficient(points: Sequence[Point]) -> list[Point]:
    """From the least CO₂ up, each plan that earns more than those before it; then the points that have no plan."""
    solved = [(point, point.plan) for point in points if point.plan]
    solved.sort(key=lambda pair: (net_co2(pair[1]), -pair[1].robust_profit))
    kept, most = [], -math.inf
    for point, plan in solved:
        if plan.robust_profit - _SAME_PROFIT * abs(plan.robust_profit) > most:
            kept.append(point)
            most = plan.robust_profit
    return kept + [point for point in points if not point.plan]


def _new_tire_transport(plan: Plan) -> float:
    legs = TRANSPORT["supply"], TRANSPORT["delivery"]
    return sum(part.emitted for part in co2_by_source(plan) if part.source in legs)


def _tightest_cap(richest: Plan, cleanest: Plan, noise: float) -> float:
    """The cleanest plan may sell no tires, to save their transport. The curve ends before that, if it can."""
    saved = max(_new_tire_transport(richest) - _new_tire_transport(cleanest), 0)
    while_serving = net_co2(cleanest) + saved
    holds_back = total(cleanest, "delivery") < (1 - _SAME) * total(richest, "delivery")
    if holds_back and net_co2(richest) - while_serving > _WORTH_A_CURVE * noise:
        return while_serving
    return net_co2(cleanest)


def _caps(richest: Plan, cleanest: Plan, steps: int) -> list[float]:
    """Round numbers at even steps, from the tightest up."""
    noise = _SAME * max(plan.co2_emitted + plan.co2_avoided for plan in (richest, cleanest))
    tightest = _tightest_cap(richest, cleanest, noise)
    span = net_co2(richest) - tightest
    if span <= _WORTH_A_CURVE * noise:
        return []
    others = [_rounded_up(tightest + span * step / steps, span / steps / 10) for step in range(1, steps)]
    return [_rounded_up(tightest + noise / 10, noise), *others]


def _trial(case: Case, aim: Aim, cap: float | None) -> Trial:
    capped = partial(case.with_settings, max_co2=cap)
    return Trial({"max_co2": cap}, capped, aim, lambda plan: {"net_co2": net_co2(plan)})


def co2_frontier(case: Case | Plan, *, steps: int = 8, **options: Unpack[StudyOptions]) -> Study:
    """Profit against net CO₂, from the plan that emits least to the most profitable one.

    Each point is the most profit under its `max_co2`, which takes the place of the case's own; the last has no cap.
    """
    check_steps(steps, most=100)
    runner = Runner(case, options)
    runner.arrange = _efficient
    most_profit = cheapest(runner.case, None, None)

    least_co2 = replace(_trial(runner.case, Aim("co2"), None), is_recorded=False)
    richest, cleanest = runner.needed(_trial(runner.case, most_profit, None), least_co2)
    if richest and not has_co2(richest):
        raise CaseError("The case has no CO₂ factors; give them in the routes table or the settings.")
    if richest and cleanest:
        trials = [_trial(runner.case, most_profit, cap) for cap in _caps(richest, cleanest, steps)]
        runner.run(replace(trial, relaxation=richest) for trial in trials)
    return runner.study()
