"""The function that a caller hands to a worker."""

from .job import Answer, Job


def run(job: Job) -> Answer:
    """The entry point in a worker. Only there are Pyomo and HiGHS imported."""
    from .worker import work

    return work(job)
