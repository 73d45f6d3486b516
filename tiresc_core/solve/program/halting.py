"""The two ways in which a step of a solve ends without its answer."""

from collections.abc import Callable

ShouldHalt = Callable[[], bool]  # long steps ask it often, and raise `Halted` once it says yes


class Halted(Exception):
    """Time is up, or the planner pressed Stop."""


class Unsettled(Exception):
    """HiGHS could neither solve an LP nor prove that it has no solution."""


def never() -> bool:
    return False
