"""Warnings, progress and Ctrl+C on the terminal."""

import signal
import sys
import threading
import time
from collections.abc import Iterator, Sized
from contextlib import contextmanager

from ..case.case import Case, inputs_of
from ..case.towns.locate import TownMatch
from ..words import count

_QUIET_SECONDS = 1.0


def warn(*cases: Case) -> None:
    warnings = (warning for case in cases for warning in case.warnings)
    for line in dict.fromkeys(f"{'note' if isinstance(w, TownMatch) else 'warning'}: {w}" for w in warnings):
        print(line, file=sys.stderr)


def contents(case: Case) -> str:
    d = inputs_of(case)
    parts: dict[str, Sized] = {
        "town": d.places,
        "site": d.facilities,
        "tire": d.tires,
        "period": d.periods,
        "scenario": d.probability,
    }
    return ", ".join(count(len(names), noun) for noun, names in parts.items())


class StatusLine:
    """One line on stderr that rewrites itself, or an occasional new line where stderr is a file."""

    def __init__(self) -> None:
        self._is_live, self._width = sys.stderr.isatty(), 0
        self._next = time.monotonic() + _QUIET_SECONDS

    def show(self, text: str, *, always: bool = False) -> None:
        if always or time.monotonic() >= self._next:
            self._next = time.monotonic() + (0.2 if self._is_live else 5)
            print(text.ljust(self._width), end="\r" if self._is_live else "\n", file=sys.stderr, flush=True)
            self._width = len(text) * self._is_live

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)


@contextmanager
def watched() -> Iterator[tuple[StatusLine, threading.Event]]:
    """A status line, and an event that the first Ctrl+C sets. A second one quits."""
    line, stop = StatusLine(), threading.Event()

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, interrupt)
    try:
        yield line, stop
    finally:
        signal.signal(signal.SIGINT, before)
        line.clear()
