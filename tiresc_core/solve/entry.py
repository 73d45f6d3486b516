"""The function that a caller hands to a worker."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .job import Answer, Job


def run(job: Job) -> Answer:
    """The entry point in a worker. Only there are Pyomo and HiGHS imported."""
    from .worker import work

    return work(job)
