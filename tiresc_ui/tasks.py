"""Work that goes on in the background while a page is drawn, or left."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import streamlit as st

from tiresc_core.errors import SolverError, TireSCError

T = TypeVar("T")


class Task(Generic[T]):
    """`key` says what the work is for. The work reports through `report`, and should end when `stop` is set."""

    def __init__(self, key: Any, work: "Callable[[Task[T]], T]") -> None:
        self.key, self.started = key, time.monotonic()
        self.stop, self._ended = threading.Event(), threading.Event()
        self.progress: Any = None
        self.result: T | None = None
        self.error: TireSCError | None = None
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: "Callable[[Task[T]], T]") -> None:
        try:
            self.result = work(self)
        except TireSCError as error:
            self.error = error
        except Exception as error:
            logging.getLogger(__name__).exception("A background task failed")
            self.error = SolverError(f"TireSC ran into a fault of its own ({error}). Your edits are kept.")
        finally:
            self._ended.set()

    def report(self, progress: object) -> None:
        self.progress = progress

    @property
    def is_done(self) -> bool:
        return self._ended.is_set()

    def wait(self, seconds: float) -> bool:
        """Waits until the task is this old, unless a newer widget value ends the run first."""
        while not self.is_done and time.monotonic() < self.started + seconds:
            self._ended.wait(0.03)
            st.session_state.get("session")  # Streamlit can interrupt a run only inside one of its own calls
        return self.is_done
