"""Answers already found, so that an unchanged case is never solved twice, even by two tabs at once."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from .job import Answer

_MOST_ROWS = 2_000_000  # of plan quantities: about 300 MB


class Cache:
    def __init__(self) -> None:
        self._answers: OrderedDict[Hashable, tuple[Answer, float, int]] = OrderedDict()
        self._rows = 0
        self._busy: set[Hashable] = set()
        self._changed = threading.Condition()

    def get(self, key: Hashable, time_limit: float) -> Answer | None:
        """An answer that was cut short serves only a solve that has no more time than it had."""
        with self._changed:
            answer, had, _ = self._answers.get(key, (None, 0, 0))
            if answer is None or answer.status == "stopped" or (answer.status == "time_limit" and had < time_limit):
                return None
            self._answers.move_to_end(key)
            return answer

    def unfinished(self, key: Hashable) -> Answer | None:
        """The best plan and bound of a solve that was cut short, to carry on from."""
        with self._changed:
            return self._answers.get(key, (None,))[0]

    def put(self, key: Hashable, answer: Answer, time_limit: float) -> None:
        rows = 100 + (sum(map(len, answer.result.quantities.values())) if answer.result else 0)
        with self._changed:
            self._rows += rows - self._answers.pop(key, (None, 0, 0))[2]
            self._answers[key] = answer, time_limit, rows
            while self._rows > _MOST_ROWS:
                self._rows -= self._answers.popitem(last=False)[1][2]

    @contextmanager
    def turn(self, key: Hashable, check: Callable[[], None]) -> Iterator[None]:
        """Waits while someone else solves the same problem. `check` raises to give up."""
        with self._changed:
            while key in self._busy:
                check()
                self._changed.wait(0.1)
            self._busy.add(key)
        try:
            yield
        finally:
            with self._changed:
                self._busy.discard(key)
                self._changed.notify_all()

    def clear(self) -> None:
        with self._changed:
            self._answers.clear()
            self._rows = 0


CACHE = Cache()
