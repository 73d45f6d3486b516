"""How near the best a plan is known to be, in words."""

from ...statuses import SolveStatus
from ...words import decimal
from ..solved import Solved, result_of

_NO_GAP = 1e-7


def is_proven(plan: Solved) -> bool:
    return plan.status == SolveStatus.OPTIMAL and (plan.gap or 0) <= _NO_GAP


def room_to_improve(gap: float | None, objective: str) -> str:
    """On the goals, 100% is the way from their worst levels to their best."""
    if gap is None or gap > 1:
        return "it is not known yet how much better a plan could be"
    subject = {"goals": "the balance of the goals", "profit": "profit"}.get(objective, "it")
    return f"{subject} could improve by at most {decimal(100 * max(gap, 1e-4))}%"


def proof(plan: Solved) -> str:
    if is_proven(plan):
        return "Proven optimal."
    endings = {SolveStatus.OPTIMAL: "Solved to the gap asked for", SolveStatus.STOPPED: "Stopped"}
    ending = endings.get(plan.status, "Not proven best")
    return f"{ending}: {room_to_improve(plan.gap, result_of(plan).aim.objective)}."
