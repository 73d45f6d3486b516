"""The audit's comparisons, each with its tolerance, and the faults that they find."""

from collections.abc import Callable, Sequence
from statistics import fmean, median

from ..measures.flows import Amounts

TOLERANCE = 1e-6  # of the flows in a rule, and of a typical flow
ROUNDING = 1e-12  # of an amount that does not flow, such as a backlog. A plan holds 13 digits
_OUTLIER = 1000  # times the median


def typical(amounts: Sequence[float]) -> float:
    """The mean, but a few vast amounts do not raise it so far that the others would pass for noise."""
    if not amounts:
        return 0.0
    most = _OUTLIER * median(amounts)
    return fmean(min(amount, most) for amount in amounts)


class Ledger:
    """Collects faults. `size` is a typical flow, so that noise in a rule with next to no flow is no fault."""

    def __init__(self) -> None:
        self.faults: list[str] = []

    def check(self, rule: str, key: Sequence[str], excess: float, tolerance: float) -> None:
        if not excess <= tolerance:  # also where it is not a number
            place = ", ".join(filter(None, key))
            subject = f"{rule} ({place})" if place else rule
            self.faults.append(f"{subject} is off by {excess:,.6g}")

    def agree(self, rule: str, key: Sequence[str], claimed: float, found: float, tolerance: float) -> None:
        self.check(rule, key, abs(claimed - found), tolerance + TOLERANCE * abs(found))

    def balance(
        self, rule: str, size: float, left: Sequence[Amounts], right: Sequence[Amounts], *, flows: Amounts | None = None
    ) -> None:
        """For each key, the left amounts sum to the right ones. Give the `flows` where not all of the amounts are."""
        sums: dict[tuple[str, ...], float] = {}
        turnover: dict[tuple[str, ...], float] = {}
        for sign, side in ((1, left), (-1, right)):
            for postings in side:
                for key, amount in postings.items():
                    sums[key] = sums.get(key, 0.0) + sign * amount
                    turnover[key] = turnover.get(key, 0.0) + amount
        moved = turnover if flows is None else flows
        for key, difference in sums.items():
            tolerance = TOLERANCE * (moved.get(key, 0.0) + size) + ROUNDING * turnover[key]
            self.check(rule, key, abs(difference), tolerance)

    def at_most(self, rule: str, size: float, amounts: Amounts, limit: Callable[..., float]) -> None:
        """`limit` takes the key of each amount."""
        for key, amount in amounts.items():
            self.check(rule, key, amount - limit(*key), TOLERANCE * (2 * amount + size))

    def at_least(self, rule: str, size: float, amounts: Amounts, least: Amounts) -> None:
        for key, limit in least.items():
            amount = amounts.get(key, 0.0)
            self.check(rule, key, limit - amount, TOLERANCE * (2 * amount + size))
