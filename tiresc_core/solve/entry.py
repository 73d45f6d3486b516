"""The function that a caller hands to a worker. A Dask scheduler imports it too, so it imports little itself."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import TireSCError
from ..logs import describe
from ..statuses import SolveStatus

if TYPE_CHECKING:
    from .job import Answer, Job


def run(job: Job) -> Answer:
    """The entry point in a worker. Only there are Pyomo and HiGHS imported.

    A bug comes back as an answer with its traceback in text, since not every executor carries a traceback, and not
    every exception can be pickled. So whatever else a future raises is the failure of the process, not of the code.
    """
    from .job import Answer

    try:
        from .worker import work

        return work(job)
    except (TireSCError, MemoryError):
        raise
    except Exception as error:
        summary, trace = describe(error)
        return Answer(None, SolveStatus.FAILED, summary, traceback=trace)
