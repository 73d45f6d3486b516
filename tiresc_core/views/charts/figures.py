"""The figures by which the analyses compare plans."""

from collections.abc import Callable
from typing import NamedTuple

from ...plan.measures import has_co2, headline, net_co2
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import amount, short
from ..networks import satisfaction_label
from ..style import BLUE, GREEN, ORANGE, PINK
from ..summary import points


class Figure(NamedTuple):
    label: str
    unit: str
    direction: int  # 1 where more is better, and -1 where less is
    colour: str
    read: Callable[[Plan], float | None]
    is_money: bool = False

    def change(self, before: Plan, after: Plan) -> float:
        """0 where either plan lacks the figure, or they differ only by noise."""
        was, now = self.read(before), self.read(after)
        if was is None or now is None or abs(now - was) <= 1e-6 * abs(was):
            return 0.0
        return now - was

    def change_text(self, change: float) -> str:
        if self.is_money:
            return amount(change, self.unit, signed=True)
        if self.unit == "share":
            return points(change)
        return short(round(change, 1), signed=True)


def main_figures(plan: Plan) -> list[Figure]:
    """Profit, collection and trips, and CO₂ where the case counts it."""
    figures = [
        Figure("Profit", plan.case.currency, 1, BLUE, lambda one: one.expected_profit, is_money=True),
        Figure(satisfaction_label(plan_inputs(plan).settings), "share", 1, GREEN, lambda one: one.satisfaction),
        Figure("Trip per returned tire", "km", -1, ORANGE, lambda one: headline(one).km_per_tire),
    ]
    if has_co2(plan):
        figures.append(Figure("Net CO₂", "tonnes", -1, PINK, net_co2))
    return figures
