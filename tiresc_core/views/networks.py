"""Naming networks, and the change from one to another."""

from collections import defaultdict

from ..plan.plan import Plan
from ..plan.solved import inputs_for
from ..words import listing
from .style import plain
from .summary import tiles


def network_change(before: Plan, after: Plan, *, options: bool = True) -> str:
    """Such as "opens Mashhad hybrid and turns on A". Empty where the two have the same network."""
    sites = inputs_for(before).facilities | inputs_for(after).facilities
    changed: dict[str, list[str]] = defaultdict(list)
    for side, (these, those) in enumerate(((after, before), (before, after))):
        for name in sorted({*these.open_facilities} - {*those.open_facilities}):
            verbs = ("converts", "does not convert") if sites[name].role == "distribution" else ("opens", "closes")
            changed[verbs[side]].append(name)
        if options and (switched := sorted({*these.active_options} - {*those.active_options})):
            changed[f"turns {('on', 'off')[side]} option{'s' * (len(switched) > 1)}"] = switched
    return "; ".join(f"{verb} {listing(names, 4)}" for verb, names in changed.items())


def hover_text(plan: Plan, heading: str = "") -> str:
    lines = [heading] * bool(heading) + [f"{tile.label}: {tile.value}" for tile in tiles(plan, None)[:3]]
    sites = list(plan.open_facilities)
    lines += [f"Open: {', '.join(sites[:3]) or 'no site'}"] + [
        ", ".join(sites[n : n + 3]) for n in range(3, min(len(sites), 12), 3)
    ]
    lines += [f"Options: {listing(plan.active_options) or 'none'}"] * bool(inputs_for(plan).options)
    return "<br>".join(map(plain, lines))


def satisfaction_label(plan_settings: dict[str, object]) -> str:
    return "Used tires collected" if plan_settings["satisfaction"] == "collected" else "Satisfaction"
