"""The slides, in order. Five are always there; "join or build?" and the alternatives come where there are any."""

import io
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from ...analysis.comparison import Plans
from ...analysis.futures.what_ifs import WhatIfStudy
from ...analysis.scheme import JoinOrBuild
from ...plan.plan import Plan
from ..briefing.briefing import Briefing
from . import alternatives, money, plan_slides, targets
from .text import printable
from .theme import new_presentation

_LONGEST_PROPERTY = 255  # letters, by the file format


def _describe(presentation: Any, briefing: Briefing) -> None:
    """In place of the template's own author and dates."""
    properties = presentation.core_properties
    properties.title = printable(briefing.title)[:_LONGEST_PROPERTY]
    properties.author = properties.last_modified_by = "TireSC"
    properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)


def render_slides(
    plans: Plans,
    todays: Mapping[str, Plan | None],
    title: str | None = None,
    *,
    scheme: JoinOrBuild | None = None,
    what_ifs: WhatIfStudy | None = None,
) -> bytes:
    """A .pptx file. The arguments are those of a `Briefing`."""
    briefing = Briefing(plans, todays, title, scheme, what_ifs)
    presentation = new_presentation()
    plan_slides.decision(presentation, briefing)
    if scheme:
        alternatives.join_or_build(presentation, briefing, scheme)
    plan_slides.network(presentation, briefing)
    money.money_against_today(presentation, briefing)
    targets.targets_and_risks(presentation, briefing)
    if briefing.verdict:
        alternatives.plans_compared(presentation, briefing, briefing.verdict)
    elif what_ifs:
        alternatives.networks_in_futures(presentation, briefing, what_ifs)
    plan_slides.assumptions(presentation, briefing)
    _describe(presentation, briefing)
    out = io.BytesIO()
    presentation.save(out)
    return out.getvalue()
