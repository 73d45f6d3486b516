"""How a plan stands against the law, in a row for each obligation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...plan.measures import Standing, Trouble, alerts, has_co2, standings, tightest, unsold_output
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import listing, money, percent, period_name, short
from .briefing import Briefing
from .lines import some

HEADINGS = ("Obligation", "Required", "Reached", "Outcome", "Expected fines")
_BASES = {"arising": "all used tires", "collected": "tires collected", "sold": "tires sold"}


class Target(NamedTuple):
    """One obligation, over all its periods, scenarios and regions."""

    name: str
    required: str
    reached: str
    outcome: str
    fines: str
    is_met: bool
    tightest: Standing

    @property
    def cells(self) -> list[str]:
        return [self.name, self.required, self.reached, self.outcome, self.fines]


def _span(shares: Iterable[float | None]) -> str:
    """Such as "50% to 59%". Empty where there is no share."""
    known = sorted(round(share, 6) for share in shares if share is not None)
    if not known:
        return ""
    low, high = percent(known[0]), percent(known[-1])
    return low if low == high else f"{low} to {high}"


def _required(plan: Plan, found: list[Standing]) -> str:
    limits = []
    if least := _span(standing.at_least for standing in found):
        limits.append(f"at least {least}")
    if most := _span(standing.at_most for standing in found):
        limits.append(f"at most {most}")
    bases = set()
    for standing in found:
        rule = plan_inputs(plan).obligations[standing.obligation, standing.period, standing.region]
        bases.add(_BASES[rule.of] if rule.tonnes is None else "a stated base")
    required = ", ".join(limits)
    return f"{required} of {bases.pop()}" if len(bases) == 1 else required


def _outcome(plan: Plan, found: list[Standing], regions: int) -> str:
    misses = [standing for standing in found if standing.missed]
    if not misses:
        return "Met"
    verb = "Broken" if any(standing.is_broken for standing in misses) else "Missed"
    if regions > 1:
        short_regions = dict.fromkeys(str(standing.region) for standing in misses)
        return f"{verb} in {listing(short_regions, 3)}"
    periods = list(dict.fromkeys(period_name(standing.period) for standing in misses))
    is_throughout = len(periods) == len(plan_inputs(plan).periods) > 1
    return f"{verb} in every period" if is_throughout else f"{verb} in {listing(periods, 3)}"


def _target(plan: Plan, found: list[Standing]) -> Target:
    regions = len({standing.region for standing in found})
    odds = plan_inputs(plan).probability
    fines = sum(odds[standing.scenario] * standing.fine for standing in found)
    return Target(
        name=f"{found[0].obligation} ({regions} regions)" if regions > 1 else found[0].name,
        required=_required(plan, found),
        reached=_span(standing.share for standing in found) or "–",
        outcome=_outcome(plan, found, regions),
        fines=money(fines, plan.case.currency) if fines else "–",
        is_met=not any(standing.missed for standing in found),
        tightest=tightest([standing for standing in found if standing.base] or found),
    )


def targets(plan: Plan) -> list[Target]:
    """Those that are missed come first. An obligation's regions share a row, apart from its row for the whole case."""
    groups: dict[tuple[str, bool], list[Standing]] = defaultdict(list)
    for standing in standings(plan):
        groups[standing.obligation, standing.region is None].append(standing)
    found = [_target(plan, group) for group in groups.values()]
    return sorted(found, key=lambda target: target.is_met)


def _co2(plan: Plan) -> str:
    words = f"CO₂: {short(plan.co2_emitted)} tonnes emitted and {short(plan.co2_avoided)} avoided"
    cap = plan_inputs(plan).settings.max_co2
    return f"{words}." if cap is None else f"{words}, under a net cap of {short(cap)}."


def target_lines(briefing: Briefing) -> Iterator[str]:
    """What the rows leave unsaid."""
    plan, today = briefing.plan, briefing.today
    if plan_inputs(plan).settings.compliance == "scheme":
        yield "The scheme meets the law for us, so the plan has no legal target of its own."
    elif not standings(plan):
        yield "The case sets no legal target for collection or recovery."
    elif today and plan_inputs(today).settings.compliance == "scheme":
        yield "Today the scheme meets these targets for us."
    if today:
        missed = [alert.brief for alert in alerts(today) if alert.kind in (Trouble.BROKEN_RULE, Trouble.MISSED_TARGET)]
        if missed:
            yield f"Today: {some(missed, 3)}."
    if has_co2(plan):
        yield _co2(plan)
    unsold = sum(unsold_output(plan).values())
    if unsold and (standings(plan) or plan.co2_avoided):
        yield f"These figures count {short(unsold)} tonnes of output that no buyer wants."
