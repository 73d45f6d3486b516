"""Errors in the table `goals`."""

from ....errors import Problem
from ....words import exact
from ...catalogue import GOALS
from ...goals import DIRECTION
from ..parse import Parsed


def levels_and_weights_make_sense(parsed: Parsed) -> None:
    weightless = set()
    for index, row in parsed.whole_rows("goals"):
        goal, best, worst = row["goal"], row["best"], row["worst"]
        if best is not None and worst is not None and DIRECTION[goal] * (best - worst) < 0:
            side = "above" if DIRECTION[goal] > 0 else "below"
            message = f"the best {goal}, {exact(best)}, must be {side} the worst, {exact(worst)}; swap them"
            parsed.error("goals", index, "best", best, message)
        if row["weight"] == 0:
            weightless.add(goal)
    if len(weightless) == len(GOALS):
        parsed.errors.append(Problem("all three weights are 0; raise at least one", "goals", None, "weight", 0.0))
