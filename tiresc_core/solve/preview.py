"""First figures after a slider move, for a case whose model is slow to build.

They come from the same case without the sites that the last plan left closed, and with few lanes to each town. Each
plan of that is a plan of the whole case. Its bound is not, so the preview has no gap.
"""

import math
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from ..case.case import tables_of
from ..case.checks.size import variable_count
from ..case.inputs import Inputs
from ..model.lanes import FlowLanes, Lane
from ..statuses import SolveStatus
from ..terms import Result
from .fewer_sites import sites_to_keep, with_sites
from .job import Effort, Job
from .optimisation import Optimisation
from .program.compiled import Compiled
from .program.halting import Halted, Unsettled

_SLOW_TO_BUILD = 50_000  # variables
_NEAREST = 3
_PATIENCE = 0.15  # of the time limit


def _shortlist(inputs: Inputs, last: Result) -> dict[str, set[Lane]]:
    """The last plan's lanes to and from towns. Each town also gets its nearest centres, in case its own fill up."""
    lanes = FlowLanes(inputs)
    shortlist = {}
    for flow, town_end in (("delivery", 1), ("collection", 0)):
        km = getattr(lanes, flow)
        by_town = defaultdict(list)
        for lane in sorted(km, key=km.get):
            by_town[lane[town_end]].append(lane)
        shortlist[flow] = {lane for of_town in by_town.values() for lane in of_town[:_NEAREST]}
        shortlist[flow] |= {(start, end) for _, start, end, *_ in last.quantities.get(flow, ())}
    return shortlist


def preview(job: Job, inputs: Inputs) -> Result | None:
    """The last plan's design under the new numbers. None where nobody waits for it, or it would not come sooner."""
    if job.start is None or math.isinf(job.shows_after) or variable_count(tables_of(job.case)) < _SLOW_TO_BUILD:
        return None
    started = time.monotonic()
    inputs = with_sites(inputs, sites_to_keep(inputs, job.aim, job.start.open_facilities))
    inputs = replace(inputs, shortlist=_shortlist(inputs, job.start))

    def is_too_late() -> bool:
        return job.channel.is_stopped() or time.monotonic() - started > _PATIENCE * job.seconds

    def should_halt() -> bool:
        return optimisation.incumbent.best is not None or is_too_late()

    with suppress(Halted, Unsettled):
        compiled = Compiled(inputs, should_halt=is_too_late)
        optimisation = Optimisation(replace(job, known=(), effort=Effort.QUICK), compiled, inputs, should_halt)
        with ThreadPoolExecutor(1) as thread:  # HiGHS needs a thread of its own
            thread.submit(optimisation.run).result()
        if result := optimisation.result(SolveStatus.TIME_LIMIT, time.monotonic() - started):
            return replace(result, gap=None, is_fallback=False)
    return None
