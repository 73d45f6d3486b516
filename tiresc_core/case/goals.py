"""The three goals: their direction, weights and aspiration levels."""

from collections.abc import Mapping
from typing import NamedTuple

from .catalogue import Tables
from .rows import records

DIRECTION = {"profit": 1, "satisfaction": 1, "distance": -1, "co2": -1}  # 1 where more is better
TIE_BREAK = 1e-4  # the weight of every gap, so that a goal of weight 0 is not thrown away for nothing

Levels = Mapping[str, tuple[float, float]]  # best and worst, by goal


class Target(NamedTuple):
    """One goal as the model sees it, with the weights divided by the sum of the three."""

    best: float
    worst: float
    weight: float
    aspiration_weight: float
    reward: float

    def gap(self, value: float) -> float:
        """0 at the best level and 1 at the worst."""
        return (value - self.best) / (self.worst - self.best)

    def deviations(self, value: float) -> tuple[float, float, float]:
        """The cheapest split of the gap into within + short − ahead.

        `within` is the part between the two levels. It costs the aspiration weight, so it is used only where that is
        no more than the weight, which `short` costs. `ahead` is how far the value beats the best level.
        """
        gap = self.gap(value)
        within = min(max(gap, 0.0), 1.0) if self.aspiration_weight <= self.weight else 0.0
        return within, max(gap - within, 0.0), max(-gap, 0.0)

    def score(self, value: float) -> float:
        within, short, ahead = self.deviations(value)
        return self.aspiration_weight * within + self.weight * short - self.reward * ahead


def spaced(goal: str, best: float, worst: float) -> tuple[float, float]:
    """The levels, with a worst that is too near the best moved 1% to the bad side."""
    if DIRECTION[goal] * (best - worst) > 1e-6 * max(abs(best), 1):
        return best, worst
    room = 0.01 * abs(best) if abs(best) > 1e-6 else 1
    return best, best - DIRECTION[goal] * room


def has_blank_levels(tables: Tables) -> bool:
    return any(goal["best"] is None or goal["worst"] is None for goal in records(tables, "goals"))


def filled_levels(tables: Tables, worked_out: Levels) -> Levels:
    """The typed levels, with each blank taken from `worked_out`."""
    levels = {}
    for row in records(tables, "goals"):
        goal, best, worst = row["goal"], row["best"], row["worst"]
        if best is not None and worst is not None:
            levels[goal] = best, worst
            continue
        if best is None:
            best = worked_out[goal][0]
        if worst is None:
            worst = worked_out[goal][1]
        levels[goal] = spaced(goal, best, worst)
    return levels


def targets(tables: Tables) -> dict[str, Target]:
    """The goals of a case that has no blank level."""
    rows = records(tables, "goals")
    total = sum(row["weight"] for row in rows)
    found = {}
    for row in rows:
        weight = row["weight"] / total
        aspiration = weight if row["aspiration_weight"] is None else row["aspiration_weight"] / total
        reward = min(weight, aspiration) if row["beyond_best"] == "reward" else 0.0
        found[row["goal"]] = Target(*spaced(row["goal"], row["best"], row["worst"]), weight, aspiration, reward)
    return found
