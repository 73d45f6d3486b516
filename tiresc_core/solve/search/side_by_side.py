"""Runs the sides of a search at once. HiGHS releases the interpreter while it solves, so each side gets a core."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from ..program.halting import Halted, ShouldHalt


class SideBySide:
    """Each side must watch `should_halt`. It also says yes once another side has failed, so that the error surfaces."""

    def __init__(self, should_halt: ShouldHalt) -> None:
        self._is_over = should_halt
        self._has_failed = threading.Event()

    def should_halt(self) -> bool:
        return self._has_failed.is_set() or self._is_over()

    def run(self, first: Callable[[], None], *others: Callable[[], None]) -> None:
        """Returns when all have ended. The first runs on the caller's thread."""
        with ThreadPoolExecutor(max(len(others), 1)) as threads:
            running = [threads.submit(self._until_halted, side) for side in others]
            self._until_halted(first)
            for side in running:
                side.result()

    def _until_halted(self, side: Callable[[], None]) -> None:
        try:
            side()
        except Halted:
            pass
        except BaseException:
            self._has_failed.set()
            raise
