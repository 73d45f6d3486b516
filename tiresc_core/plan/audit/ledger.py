"""Double-entry bookkeeping for the audit: amounts are posted to accounts, and each account must balance."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

TOLERANCE = 1e-6
Postings = Iterable[tuple[tuple[Any, ...], float]]


class Ledger:
    def __init__(self) -> None:
        self._accounts: dict[tuple[str, tuple[Any, ...]], int] = {}
        self._entries: list[tuple[int, float]] = []
        self._rules: dict[str, tuple[bool, float]] = {}

    def _post(self, rule: str, left: Iterable[Postings], right: Iterable[Postings]) -> None:
        accounts = self._accounts
        for sign, side in ((1, left), (-1, right)):
            for postings in side:
                self._entries += [(accounts.setdefault((rule, key), len(accounts)), sign * a) for key, a in postings]

    def equal(self, rule: str, size: float, left: Iterable[Postings], right: Iterable[Postings]) -> None:
        """For each key, the left postings sum to the right ones. `size` is a typical amount, for the tolerance."""
        self._rules[rule] = True, size
        self._post(rule, left, right)

    def at_most(self, rule: str, size: float, left: Iterable[Postings], right: Iterable[Postings]) -> None:
        self._rules[rule] = False, size
        self._post(rule, left, right)

    def faults(self) -> list[str]:
        entries = pd.DataFrame(self._entries, columns=["account", "amount"])
        entries["turnover"] = entries["amount"].abs()
        sums = entries.groupby("account").sum()
        names = list(self._accounts)
        rules = pd.DataFrame([self._rules[rule] for rule, _ in names], columns=["is_equality", "size"])
        excess = sums["amount"].mask(rules["is_equality"], sums["amount"].abs())
        broken = excess[~(excess <= TOLERANCE * (sums["turnover"] + rules["size"]))]
        return [
            f"{names[account][0]} ({', '.join(filter(None, names[account][1]))}) is off by {amount:,.6g}"
            for account, amount in broken.items()
        ]
