"""First figures after a slider move, for a case whose model takes seconds to build.

Most of such a model is the lanes of sites that the last plan left closed. The same case without those sites is built
several times sooner, and each of its plans is a plan of the whole case. Its bound is not, so the preview has no gap.
"""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

from ..case.case import tables_of
from ..case.checks.size import variable_count
from ..case.inputs import Inputs
from ..statuses import SiteStatus, SolveStatus
from ..terms import Aim, Result
from .job import Effort, Job
from .optimisation import Optimisation
from .program.compiled import Compiled
from .program.halting import Halted, Unsettled

_SLOW_TO_BUILD = 150_000  # variables
_MOST_SITES_KEPT = 0.6  # of all: with more, the preview would save less time than it takes
_PATIENCE = 0.15  # of the time limit


def _sites_to_keep(inputs: Inputs, aim: Aim, last: Result) -> set[str]:
    """The last plan's, and each one without which a rule or a cost of the case would change."""
    kept = {*last.open_facilities, *dict(aim.opens), *inputs.sites("factory", "distribution")}
    for name, site in inputs.facilities.items():
        if site.existing or site.status is SiteStatus.OPEN:
            kept.add(name)
    for limit in inputs.site_limits.values():
        if limit.at_least:
            kept.update(limit.sites)
    kept &= inputs.facilities.keys()
    for name in list(kept):
        needed = inputs.facilities[name].needs
        while needed:
            kept.add(needed)
            needed = inputs.facilities[needed].needs
    return kept


def _with_sites(inputs: Inputs, kept: set[str]) -> Inputs:
    site_limits = {}
    for group, limit in inputs.site_limits.items():
        site_limits[group] = limit._replace(sites=tuple(name for name in limit.sites if name in kept))
    facilities = {name: site for name, site in inputs.facilities.items() if name in kept}
    return replace(inputs, facilities=facilities, site_limits=site_limits)


def preview(job: Job, inputs: Inputs) -> Result | None:
    """The last plan's design under the new numbers. None where nobody waits for it, or it would not come sooner."""
    if job.start is None or math.isinf(job.shows_after) or variable_count(tables_of(job.case)) < _SLOW_TO_BUILD:
        return None
    kept = _sites_to_keep(inputs, job.aim, job.start)
    if len(kept) > _MOST_SITES_KEPT * len(inputs.facilities):
        return None
    inputs, started = _with_sites(inputs, kept), time.monotonic()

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
