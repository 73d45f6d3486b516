"""A case without some of its candidate sites. Their lanes are most of a large model, so it is built far sooner.

Each plan of such a case is a plan of the whole case, with those sites closed.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

from ..case.case import Case, inputs_of
from ..case.inputs import Inputs
from ..statuses import SiteStatus
from ..terms import Aim
from .job import is_large

_MOST_SITES_KEPT = 0.3  # of all: with more, it pays to share the whole model with other solves


def sites_to_keep(inputs: Inputs, aim: Aim, wanted: Iterable[str]) -> frozenset[str]:
    """Those wanted, and each one without which a rule or a cost of the case would change."""
    kept = {*wanted, *dict(aim.opens), *inputs.sites("factory", "distribution")}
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
    return frozenset(kept)


def with_sites(inputs: Inputs, kept: Collection[str]) -> Inputs:
    site_limits = {}
    for group, limit in inputs.site_limits.items():
        site_limits[group] = limit._replace(sites=tuple(name for name in limit.sites if name in kept))
    facilities = {name: site for name, site in inputs.facilities.items() if name in kept}
    return replace(inputs, facilities=facilities, site_limits=site_limits)


def sites_in_model(case: Case, aim: Aim) -> frozenset[str] | None:
    """For a lenient solve of a large case, such as today's: the few sites that can be open. None means all.

    Every site that is left out is forced closed, so no plan is lost, and a bound holds for the whole case. Other solves
    keep such sites: a planner may release one next, and the reason for a case with no plan may have to name one.
    """
    if not (aim.lenient and is_large(case)):
        return None
    inputs = inputs_of(case)
    can_open = (name for name, site in inputs.facilities.items() if site.status is not SiteStatus.CLOSED)
    kept = sites_to_keep(inputs, aim, can_open)
    return kept if len(kept) < _MOST_SITES_KEPT * len(inputs.facilities) else None
