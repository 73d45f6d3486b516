"""What an analysis may claim while it runs, or when some of its solves ran out of time."""

from dataclasses import replace

from ..analysis.study import Point, Study
from ..plan.solved import result_of
from ..statuses import SolveStatus

WITHIN_GAPS = "≈"  # marks a difference that is smaller than the plans' gaps


def _is_answer(point: Point) -> bool:
    if point.plan is None:
        return point.status == SolveStatus.INFEASIBLE
    return not result_of(point.plan).is_fallback


def answered(study: Study) -> Study:
    """Without the points that have no good plan yet. A chart would show them as impossible, or as opening nothing."""
    return replace(study, points=tuple(filter(_is_answer, study.points)))


def doubts(study: Study) -> str:
    """Empty where every point is proven, or proven to have no plan."""
    points, answers = study.points, answered(study).points
    settled = (SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE)
    unproven = sum(point.status not in settled for point in answers)
    sentences = []
    if len(answers) < len(points):
        sentences.append(
            f"Left out, with no good plan found yet: {len(points) - len(answers)} of {len(points)} points."
        )
    if unproven:
        sentences.append(
            f"Not proven best: {unproven} of {len(points)} points, so a difference shown may be the search's own."
        )
    return " ".join(sentences)


def so_far(study: Study, finding: str) -> str:
    """A chart is drawn as the points come, and what it says may not last until the last one."""
    return finding if study.complete else f"From the points so far: {finding}"
