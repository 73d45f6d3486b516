"""Work that goes on in the background while a page is drawn, or left."""

import threading
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import streamlit as st

from tiresc_core.errors import SolverError, TireSCError
from tiresc_core.logs import report_bug

T = TypeVar("T")
_GLANCE = 0.02  # seconds between looks at a task that is waited for


class Task(Generic[T]):
    """`key` says what the work is for. The work reports through `report`, and should end when `stop` is set."""

    def __init__(self, key: Any, work: "Callable[[Task[T]], T]") -> None:
        self.key = key
        self.started = time.monotonic()
        self.stop = threading.Event()
        self.progress: Any = None
        self.result: T | None = None
        self.error: TireSCError | None = None
        self._ended = threading.Event()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: "Callable[[Task[T]], T]") -> None:
        try:
            self.result = work(self)
        except TireSCError as error:
            self.error = error
        except Exception as error:
            self.error = SolverError(report_bug(error))
        finally:
            self._ended.set()

    def report(self, progress: object) -> None:
        self.progress = progress

    @property
    def is_done(self) -> bool:
        return self._ended.is_set()

    @property
    def age(self) -> float:
        return time.monotonic() - self.started

    def wait(self, seconds: float, until: Callable[[], bool] = lambda: False) -> bool:
        """Waits until the task is this old, unless a newer widget value ends the run first. Says if it is done."""
        while not self.is_done and self.age < seconds and not until():
            self._ended.wait(_GLANCE)
            st.session_state.get("session")  # Streamlit can interrupt a run only inside one of its own calls
        return self.is_done
