"""Answers already found, so that an unchanged case is never solved twice, even by two tabs at once."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..statuses import SolveStatus
from .job import Answer, Effort

_MOST_ROWS = 2_000_000  # of plan quantities: about 300 MB
_ROWS_OF_ANY_ANSWER = 100  # stands for what an answer holds beside its quantities
_CHECK_EVERY = 0.05  # seconds


class _Entry(NamedTuple):
    answer: Answer
    seconds: float  # that its solve was allowed
    effort: Effort
    rows: int

    def serves(self, seconds: float, effort: Effort) -> bool:
        """Whether a new solve with this time and effort could do no better."""
        if self.answer.status in (SolveStatus.OPTIMAL, SolveStatus.INFEASIBLE):
            return True
        if self.answer.status == SolveStatus.STOPPED or effort > self.effort:
            return False
        return self.answer.is_settled or seconds <= self.seconds


class Cache:
    """Drops the answers that were used longest ago."""

    def __init__(self) -> None:
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._rows = 0
        self._busy: set[Hashable] = set()
        self._changed = threading.Condition()

    def get(self, key: Hashable, seconds: float, effort: Effort) -> Answer | None:
        with self._changed:
            entry = self._entries.get(key)
            if entry is None or not entry.serves(seconds, effort):
                return None
            self._entries.move_to_end(key)
            return entry.answer

    def latest(self, key: Hashable) -> Answer | None:
        """The best plan and bound known, even from a solve that was cut short."""
        with self._changed:
            entry = self._entries.get(key)
            return entry.answer if entry else None

    def put(self, key: Hashable, answer: Answer, seconds: float, effort: Effort) -> None:
        rows = _ROWS_OF_ANY_ANSWER
        if answer.result:
            rows += sum(len(entries) for entries in answer.result.quantities.values())
        with self._changed:
            if replaced := self._entries.pop(key, None):
                self._rows -= replaced.rows
            self._entries[key] = _Entry(answer, seconds, effort, rows)
            self._rows += rows
            while self._rows > _MOST_ROWS:
                _, oldest = self._entries.popitem(last=False)
                self._rows -= oldest.rows

    @contextmanager
    def turn(self, key: Hashable, check: Callable[[], None]) -> Iterator[None]:
        """Waits while someone else solves the same problem. `check` raises to give up."""
        with self._changed:
            while key in self._busy:
                check()
                self._changed.wait(_CHECK_EVERY)
            self._busy.add(key)
        try:
            yield
        finally:
            with self._changed:
                self._busy.discard(key)
                self._changed.notify_all()

    def clear(self) -> None:
        with self._changed:
            self._entries.clear()
            self._rows = 0


CACHE = Cache()
