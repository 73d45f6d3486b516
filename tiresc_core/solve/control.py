"""How a solve or an analysis is limited, watched and stopped."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

from ..errors import CaseError
from ..plan.plan import Plan
from ..terms import DEFAULT_GAP, DEFAULT_TIME_LIMIT


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. `best` is the best plan's value of `objective`; None until there is a plan."""

    stage: str
    objective: str  # goals (the goal score), profit, satisfaction or distance
    elapsed: float
    best: float | None
    gap: float | None
    left: float | None = None  # seconds until the time limit
    plan: Plan | None = None  # the best so far, audited; it can lag `best` by a moment


@dataclass(frozen=True)
class Control:
    """The time limit runs from `started`, over all the solves that share this control."""

    time_limit: float = DEFAULT_TIME_LIMIT
    gap: float = DEFAULT_GAP
    executor: Executor | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[Progress], object] | None = None
    started: float = field(default_factory=time.monotonic)

    def __post_init__(self) -> None:
        if not (math.isfinite(self.time_limit) and self.time_limit > 0):
            raise CaseError(f"the time limit is {self.time_limit:g}; give a number of seconds above 0")
        if not (math.isfinite(self.gap) and self.gap >= 0):
            raise CaseError(f"the gap is {self.gap:g}; give a number of 0 or more")

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return self.time_limit - self.elapsed

    def restarted(self) -> "Control":
        """For a further solve that gets the whole time limit to itself. Stop still ends it."""
        return replace(self, started=time.monotonic())
