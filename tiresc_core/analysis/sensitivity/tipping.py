"""How far a slider must move before the plan changes."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

from ...case.case import Case
from ...errors import NoPlanError
from ...plan.plan import Plan
from ...plan.solved import result_of
from ...solve.control import Control
from ...solve.dispatch import optimise
from ...statuses import SolveStatus


def tipping_point(
    plan: Plan,
    varied: Callable[[float], Case],
    values: Sequence[float],
    differs: Callable[[Plan], bool],
    control: Control,
) -> float | None:
    """The first of `values` whose plan `differs`, by bisection. None if the last does not, or there are none.

    It takes for granted that a plan which has tipped stays so further on.
    """

    def tips(value: float) -> bool:
        fresh = Control(control.time_limit, control.gap, stop=control.stop)
        other = optimise(varied(value), result_of(plan).aim, fresh, start=result_of(plan))
        if other.status != SolveStatus.OPTIMAL:
            raise NoPlanError("A solve was cut short, so it is not known where the plan changes.", other.status)
        return differs(other)

    if not (values and tips(values[-1])):
        return None
    return values[bisect_left(values, True, hi=len(values) - 1, key=tips)]
