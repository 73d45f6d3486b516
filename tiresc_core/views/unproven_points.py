"""What an analysis may claim when some of its solves ran out of time."""

from dataclasses import replace

from ..analysis.study import Point, Study
from ..plan.solved import result_of


def _is_answer(point: Point) -> bool:
    return not result_of(point.plan).is_fallback if point.plan else point.status == "infeasible"


def answered(study: Study) -> Study:
    """Without the points that have no good plan yet. A chart would show them as impossible, or as opening nothing."""
    return replace(study, points=tuple(filter(_is_answer, study.points)))


def doubts(study: Study) -> str:
    """Empty where every point is proven, or proven to have no plan."""
    kept, every = answered(study).points, len(study.points)
    missing, unproven = every - len(kept), sum(point.status not in ("optimal", "infeasible") for point in kept)
    sentences = [f"Left out, with no good plan found yet: {missing} of {every} points."] * bool(missing)
    if unproven:
        sentences += [f"Not proven best: {unproven} of {every} points, so a difference shown may be the search's own."]
    return " ".join(sentences)
