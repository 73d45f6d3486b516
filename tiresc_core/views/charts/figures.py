"""The figures by which the analyses compare plans."""

from collections.abc import Callable
from typing import NamedTuple

from ...case.case import settings_of
from ...plan.measures import has_co2, headline, net_co2
from ...plan.plan import Plan
from ...words import amount, short
from ..networks import satisfaction_label
from ..style import BLUE, GREEN, ORANGE, PINK
from ..summary import points


class Figure(NamedTuple):
    label: str
    unit: str
    direction: int  # 1 where more is better
    colour: str
    read: Callable[[Plan], float | None]

    def change(self, before: Plan, after: Plan) -> float:
        was, now = self.read(before), self.read(after)
        return 0.0 if was is None or now is None or abs(now - was) <= 1e-6 * abs(was) else now - was

    def change_text(self, change: float) -> str:
        if self.unit == "share":
            return points(change)
        return (
            amount(change, self.unit, signed=True) if self.label == "Profit" else short(round(change, 1), signed=True)
        )


def main_figures(plan: Plan) -> list[Figure]:
    """Profit, collection and trips, and CO₂ where the case counts it."""
    return [
        Figure("Profit", plan.case.currency, 1, BLUE, lambda one: one.expected_profit),
        Figure(satisfaction_label(settings_of(plan.case)), "share", 1, GREEN, lambda one: one.satisfaction),
        Figure("Trip per returned tire", "km", -1, ORANGE, lambda one: headline(one).km_per_tire),
        *[Figure("Net CO₂", "tonnes", -1, PINK, net_co2)] * has_co2(plan),
    ]
