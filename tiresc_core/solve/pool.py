"""Worker processes. Each has an executor to itself, so a crash or a kill touches one solve only."""

from __future__ import annotations

import gc
import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, Future
from importlib import import_module
from typing import TYPE_CHECKING, Any

import loky
import psutil

from .entry import run

if TYPE_CHECKING:  # a worker is started before a case's code is loaded
    from . import job as jobs

CORES: int = loky.cpu_count()
_MOST_IDLE = max(CORES, 3)
_idle: list[Any] = []
_lock = threading.Lock()


def _exit_with(parent: psutil.Process) -> None:
    try:
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    finally:
        os._exit(1)


def _prepare(parent_id: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which then asks for the best plan so far
    threading.Thread(target=lambda: _exit_with(psutil.Process(parent_id)), daemon=True).start()
    gc.set_threshold(200_000)  # a model is a great many small objects that all stay alive
    import_module(f"{__package__}.worker")
    # Pyomo's own lock is a named semaphore, which a killed worker would leak with a warning.
    vars(import_module("pyomo.common.dependencies"))["capture_output_lock"] = threading.Lock()
    gc.freeze()


def _start() -> Any:
    single = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    return loky.ProcessPoolExecutor(1, initializer=_prepare, initargs=(os.getpid(),), env=single)


def warm_up(count: int = 1) -> None:
    """Starts workers now, so that their imports overlap with the caller's."""
    with _lock:
        while len(_idle) < count:
            _idle.append(_start())
            _idle[-1].submit(int)


class Lease:
    """One job on a worker of its own. The worker used last is taken first, as it has the model built."""

    def __init__(self, job: jobs.Job) -> None:
        while True:
            with _lock:
                is_new = not _idle
                self._worker = _start() if is_new else _idle.pop()
            try:
                self.future: Future[jobs.Answer] = self._worker.submit(run, job)
                return
            except BrokenExecutor:  # it died while idle
                if is_new:
                    raise

    def end(self) -> None:
        """Returns the worker for the next job, or kills it if it is still busy or has failed."""
        future, doomed = self.future, [self._worker]
        has_ended = future.done() and not future.cancelled()
        error = future.exception() if has_ended else None
        with _lock:
            if isinstance(error, BrokenExecutor):
                # What killed this worker may have killed the idle ones too, before their executors could notice.
                doomed += _idle
                _idle.clear()
            elif has_ended and not error and not future.result().is_stuck and len(_idle) < _MOST_IDLE:
                _idle.append(doomed.pop())
        for worker in doomed:
            worker.shutdown(wait=False, kill_workers=True)
