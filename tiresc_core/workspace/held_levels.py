"""Goal levels that TireSC worked out, and how long they serve.

Levels scale the goals against each other, so two plans compare fairly only under the same ones. They are therefore
worked out for the case without its sliders, and held through every slider, what-if and small edit. Once the data has
moved far from what they were worked out for, they no longer apply, and the next solve works out new ones.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ..case.case import Case, network_of, settings_of
from ..case.goals import Levels
from ..case.stale_goal_levels import Network

_MOST_GROWTH = 1.3  # of volumes and prices, either way
_LEAST_SHARED = 0.85  # of towns, and of sites


class HeldLevels(NamedTuple):
    levels: Levels
    measure: str  # of satisfaction
    network: Network  # that they were worked out for
    is_proven: bool
    is_whole: bool = True  # False if time ran out before a goal had its best plan; those serve only until a restart

    @classmethod
    def of(cls, case: Case, levels: Levels, is_proven: bool, is_whole: bool) -> "HeldLevels":
        return cls(levels, settings_of(case).satisfaction, network_of(case), is_proven, is_whole)

    def fit(self, case: Case) -> bool:
        then, now = self.network, network_of(case)
        return (
            self.measure == settings_of(case).satisfaction
            and _are_mostly_shared(then.towns, now.towns)
            and _are_mostly_shared(then.sites, now.sites)
            and _are_near(then.tire_demand, now.tire_demand)
            and _are_near(then.used_tires, now.used_tires)
            and _are_near(then.price, now.price)
        )


def _are_mostly_shared(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    shared = (Counter(one) & Counter(other)).total()
    return shared >= _LEAST_SHARED * max(len(one), len(other))


def _are_near(one: float, other: float) -> bool:
    return max(one, other) <= _MOST_GROWTH * min(one, other)


def levels_in_force(held: Iterable[HeldLevels], case: Case) -> HeldLevels | None:
    """The oldest that fit, so that going back to earlier data also goes back to its plan."""
    return next((one for one in held if one.fit(case)), None)
