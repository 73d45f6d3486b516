"""Naming networks, and the change from one to another."""

from ..plan.plan import Plan, inputs_for
from ..words import listing
from .style import plain
from .summary import tiles


def network_change(before: Plan, after: Plan, *, options: bool = True) -> str:
    """Such as "opens Mashhad hybrid and turns on A". Empty where the two have the same network."""
    verbs = [("opens", "closes", "open_facilities"), ("turns on option", "turns off option", "active_options")]
    parts = []
    for gain, loss, field in verbs if options else verbs[:1]:
        was, now = getattr(before, field), getattr(after, field)
        for verb, these, those in ((gain, now, was), (loss, was, now)):
            if changed := [name for name in these if name not in those]:
                parts.append(f"{verb}{'s' * (len(changed) > 1 and 'option' in verb)} {listing(changed, 4)}")
    return "; ".join(parts)


def hover_text(plan: Plan, heading: str = "") -> str:
    lines = [heading] * bool(heading) + [f"{tile.label}: {tile.value}" for tile in tiles(plan, None)[:3]]
    sites = list(plan.open_facilities)
    lines += [f"Open: {', '.join(sites[:3]) or 'no site'}"] + [", ".join(sites[n : n + 3]) for n in range(3, min(len(sites), 12), 3)]
    lines += [f"Options: {listing(plan.active_options) or 'none'}"] * bool(inputs_for(plan).options)
    return "<br>".join(map(plain, lines))


def satisfaction_label(plan_settings: dict[str, object]) -> str:
    return "Used tires collected" if plan_settings["satisfaction"] == "collected" else "Satisfaction"
