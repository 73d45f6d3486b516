"""Warnings, progress and Ctrl+C on the terminal."""

import json
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sized
from contextlib import contextmanager

from ..case.case import Case, inputs_of
from ..errors import ProblemCode
from ..words import count

_QUIET_SECONDS = 1.0  # a command that ends sooner shows no progress
_REWRITE_EVERY = 0.2  # seconds, on a terminal
_NEW_LINE_EVERY = 5.0  # seconds, in a file


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def warn(*cases: Case) -> None:
    """Each warning of these cases, once."""
    lines = []
    for case in cases:
        for warning in case.warnings:
            kind = "note" if warning.code is ProblemCode.TOWN_MATCH else "warning"
            lines.append(f"{kind}: {warning}")
    for line in dict.fromkeys(lines):
        print(line, file=sys.stderr)


def contents(case: Case) -> str:
    inputs = inputs_of(case)
    parts: dict[str, Sized] = {
        "town": inputs.places,
        "site": inputs.facilities,
        "tire": inputs.tires,
        "period": inputs.periods,
        "scenario": inputs.probability,
    }
    return ", ".join(count(len(names), noun) for noun, names in parts.items())


class StatusLine:
    """One line on stderr that rewrites itself, or an occasional new line where stderr is a file."""

    def __init__(self) -> None:
        self._is_live = sys.stderr.isatty()
        self._width = 0  # of the text that the next has to cover
        self._next = time.monotonic() + _QUIET_SECONDS

    def show(self, text: str, *, always: bool = False) -> None:
        if not always and time.monotonic() < self._next:
            return
        if self._is_live:
            print(text.ljust(self._width), end="\r", file=sys.stderr, flush=True)
            self._width = len(text)
            self._next = time.monotonic() + _REWRITE_EVERY
        else:
            print(text, file=sys.stderr, flush=True)
            self._next = time.monotonic() + _NEW_LINE_EVERY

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
