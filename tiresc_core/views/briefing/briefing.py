"""The subject of a report or a deck."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ...analysis.comparison import Plans
from ...analysis.futures.what_ifs import WhatIfStudy
from ...analysis.scheme import JoinOrBuild
from ...case.what_ifs import BASE
from ...plan.plan import Plan
from ..summary import recommendation, working_today
from ..verdict import Verdict, verdict


@dataclass(frozen=True)
class Briefing:
    """One plan, or several with the baseline first. Of several, the recommended one leads."""

    plans: Plans
    todays: Mapping[str, Plan | None]  # each plan's own today, where it has one
    typed_title: str | None = None
    scheme: JoinOrBuild | None = None  # for the baseline's case
    what_ifs: WhatIfStudy | None = None

    @cached_property
    def verdict(self) -> Verdict | None:
        return verdict(self.plans) if len(self.plans) > 1 else None

    @property
    def name(self) -> str:
        """Of the plan that leads."""
        return self.verdict.lead if self.verdict else next(iter(self.plans))

    @property
    def plan(self) -> Plan:
        return self.plans[self.name]

    @cached_property
    def today(self) -> Plan | None:
        """None where there is no working network to compare with."""
        return working_today(self.plan, self.todays.get(self.name))

    @property
    def existing(self) -> tuple[str, ...]:
        """The sites that today has."""
        today = self.todays.get(self.name)
        return today.open_facilities if today else ()

    @property
    def title(self) -> str:
        case = self.plan.case.name
        if self.typed_title and self.typed_title.strip():
            return self.typed_title.strip()
        if self.verdict:
            return f"{case}: {len(self.plans)} plans compared"
        if self.name == BASE:
            return case
        return self.name if case in self.name else f"{case}: {self.name}"

    @property
    def recommendation(self) -> str:
        subject = self.name if self.verdict else "This plan"
        return recommendation(self.plan, self.todays.get(self.name), subject)
