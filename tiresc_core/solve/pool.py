"""Worker processes. Each has an executor to itself, so a crash or a kill touches one solve only.

A worker keeps the model that it built last, and starting one takes over a second. So a job goes to the worker that has
its model, and waits a moment for one that is being cancelled sooner than start another.
"""

from __future__ import annotations

import gc
import logging
import os
import signal
import threading
import time
from collections.abc import Hashable
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

import loky
import psutil

from .. import logs
from .entry import run

if TYPE_CHECKING:  # a worker is started before a case's code is loaded
    from .job import Answer, Job

log = logging.getLogger(__name__)

CORES: int = loky.cpu_count()
_MOST_IDLE = max(CORES, 3)  # the three rows of a payoff table are solved at once
_HAND_OVER_SECONDS = 1.0  # the longest wait for a worker whose job was cancelled
_NICENESS = 8  # a sixth of the share that other programs get, so a busy machine still solves
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    # loky restarts a process that has grown by 300 MB, taking that for a leak. Here it is the model that is kept.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e15",
}


@dataclass(eq=False)
class _Worker:
    executor: Any
    model: Hashable = None  # the key of the model that it has built
    stop: threading.Event | None = None  # of the job that it is running


_idle: list[_Worker] = []  # the one used last comes last
_busy: list[_Worker] = []
_changed = threading.Condition()
_gives_way = threading.Event()


def _exit_with(parent_id: int) -> None:
    try:
        parent = psutil.Process(parent_id)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    finally:
        os._exit(1)


def _lower_own_priority(niceness: int) -> None:
    with suppress(psutil.Error):
        process = psutil.Process()
        process.nice(psutil.BELOW_NORMAL_PRIORITY_CLASS if psutil.WINDOWS else process.nice() + niceness)


def _prepare(parent_id: int, log_level: int, niceness: int) -> None:
    """Runs in a new worker."""
    if niceness:
        _lower_own_priority(niceness)  # first, since threads inherit it
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then asks for the best plan so far
    threading.Thread(target=_exit_with, args=(parent_id,), daemon=True).start()
    if log_level:
        logs.start(log_level)
    gc.set_threshold(200_000)  # a model is a great many small objects that all stay alive
    import_module(f"{__package__}.worker")
    # Pyomo's own lock is a named semaphore, which a killed worker would leak with a warning.
    vars(import_module("pyomo.common.dependencies"))["capture_output_lock"] = threading.Lock()
    gc.freeze()


def _start() -> _Worker:
    log.debug("Starting a solver process")
    arguments = os.getpid(), logs.level(), _NICENESS if _gives_way.is_set() else 0
    return _Worker(loky.ProcessPoolExecutor(1, initializer=_prepare, initargs=arguments, env=_ENVIRONMENT))


def give_way_to_the_screen() -> None:
    """Workers that start from now on run at a lower priority.

    A search takes every core of a small machine, and its first plan would then be drawn a second late.
    """
    _gives_way.set()


def warm_up(count: int = 1) -> None:
    """Starts workers now, so that their imports overlap with the caller's."""
    with _changed:
        while len(_idle) + len(_busy) < count:
            worker = _start()
            worker.executor.submit(int)  # loky starts the process with its first task
            _idle.insert(0, worker)


def _is_worth_waiting(model: Hashable) -> bool:
    """Whether a worker that is about to be free would serve better than any that is free now."""
    if any(worker.model == model for worker in _idle):
        return False
    cancelled = [worker for worker in _busy if worker.stop and worker.stop.is_set()]
    if _idle:
        return any(worker.model == model for worker in cancelled)
    return bool(cancelled)


def _take_idle(model: Hashable) -> _Worker | None:
    _changed.wait_for(lambda: not _is_worth_waiting(model), _HAND_OVER_SECONDS)
    if not _idle:
        return None
    with_model = [worker for worker in _idle if worker.model == model]
    worker = (with_model or _idle)[-1]
    _idle.remove(worker)
    return worker


class Lease:
    """One job on a worker of its own. `model` is a key that jobs share if they can use one built model."""

    def __init__(self, job: Job, model: Hashable, stop: threading.Event) -> None:
        with _changed:
            while True:
                idle = _take_idle(model)
                self._worker = idle or _start()
                try:
                    self.future: Future[Answer] = self._worker.executor.submit(run, job)
                    break
                except BrokenExecutor:
                    if idle is None:
                        raise
                    log.warning("A solver process died while it was idle")
            self._worker.model = model
            self._worker.stop = stop
            _busy.append(self._worker)

    def end(self) -> None:
        """Returns the worker for the next job, or kills it if it is still busy or has failed."""
        has_ended = self.future.done() and not self.future.cancelled()
        error = self.future.exception() if has_ended else None
        is_free = has_ended and error is None and not self.future.result().is_stuck
        doomed = []
        with _changed:
            _busy.remove(self._worker)
            if is_free and len(_idle) < _MOST_IDLE:
                _idle.append(self._worker)
            else:
                doomed.append(self._worker)
            if isinstance(error, BrokenExecutor):
                # What killed this worker may have killed the idle ones too, before their executors could notice.
                doomed += _idle
                _idle.clear()
            _changed.notify_all()
        for worker in doomed:
            log.debug("Ending a solver process")
            worker.executor.shutdown(wait=False, kill_workers=True)
