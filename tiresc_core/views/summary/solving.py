"""How a solve is going, and how it ended."""

from ...analysis.comparison import aim_in_words
from ...plan.measures.gap import proof, room_to_improve
from ...plan.plan import Plan
from ...plan.solved import plan_inputs, result_of
from ...solve.control import Progress
from ...words import duration

NO_GOOD_PLAN = "No good plan found yet"


def how_solved(plan: Plan) -> str:
    result = result_of(plan)
    aim = aim_in_words(result.aim, plan_inputs(plan).settings.satisfaction)
    return f"Solved for {aim} in {duration(result.seconds)}, and audited."


def solver_status(plan: Plan) -> str:
    return f"{proof(plan)} {how_solved(plan)}"


def _whole_seconds(seconds: float) -> str:
    return duration(max(round(seconds), 1))


def progress_text(progress: Progress, *, carries_on: bool = False) -> str:
    """`carries_on` is for a solve that continues an earlier one, whose plan is still on show."""
    clock = f"{progress.stage}: {_whole_seconds(progress.elapsed)} so far"
    if progress.left is not None:
        clock += f", at most {_whole_seconds(progress.left)} left"
    has_only_fallback = progress.plan is not None and result_of(progress.plan).is_fallback
    if progress.best is not None and not has_only_fallback:
        return f"{clock}. A plan is found; {room_to_improve(progress.gap, progress.objective)}"
    if carries_on:
        return f"{clock}. Carrying on from the last plan"
    return f"{clock}. {NO_GOOD_PLAN}"
