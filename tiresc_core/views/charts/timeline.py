"""When each site is open: a Gantt chart of those that are kept, opened and closed."""

from collections import defaultdict
from collections.abc import Collection

import plotly.graph_objects as go

from ...plan.measures import Fate, closings, fate, openings
from ...plan.plan import Plan
from ...plan.solved import open_periods, plan_inputs
from ...words import count, listing, money, period_name, period_word
from ..style import BLUE, GREY, ORANGE, ROLES, Chart, categories, new_figure, plain

_FATE_COLOURS = {Fate.CLOSED: ORANGE, Fate.KEPT: GREY, Fate.OPENED: BLUE}  # in the order of the chart's rows


def _start(plan: Plan, site: str) -> float:
    """On the axis a period has its number in the middle, so it starts half a step earlier."""
    periods = open_periods(plan, site)
    first = plan_inputs(plan).periods.index(periods[0]) if periods else 0
    return first - 0.5


def _bar_text(plan: Plan, site: str, what: Fate) -> str:
    if what is Fate.OPENED:
        cost = plan_inputs(plan).facilities[site].fixed_cost
        return money(cost, plan.case.currency) if cost else "no investment"
    return "kept" if what is Fate.KEPT else ""


def _bars(plan: Plan, name: str, colour: str, fates: dict[str, Fate]) -> go.Bar:
    sites = plan_inputs(plan).facilities
    return go.Bar(
        name=name,
        orientation="h",
        y=list(map(plain, fates)),
        base=[_start(plan, site) for site in fates],
        x=[len(open_periods(plan, site)) for site in fates],
        text=[plain(_bar_text(plan, site, what)) for site, what in fates.items()],
        insidetextanchor="start",
        textangle=0,
        hovertext=[plain(f"{site}: {ROLES[sites[site].role].label} in {sites[site].place}") for site in fates],
        hoverinfo="text",
        marker_color=colour,
    )


def _closing_marks(plan: Plan) -> go.Scatter:
    """A site that closes at once has no bar, so the cross is all that shows it."""
    closed, periods = closings(plan), plan_inputs(plan).periods
    texts = []
    for closing in closed:
        verb = "closes for" if closing.cost >= 0 else "is sold for"
        texts.append(plain(f"  {verb} {money(abs(closing.cost), plan.case.currency)}"))
    return go.Scatter(
        x=[periods.index(closing.period) - 0.5 for closing in closed],
        y=[plain(closing.site) for closing in closed],
        text=texts,
        mode="markers+text",
        textposition="middle right",
        marker={"symbol": "x", "size": 15, "color": ORANGE, "line": {"color": "#000", "width": 1}},
        cliponaxis=False,
        showlegend=False,
        hoverinfo="skip",
    )


def _sentence(plan: Plan, fates: dict[str, Fate]) -> str:
    costs: dict[str, list[float]] = defaultdict(list)  # by period
    for opening in openings(plan):
        if fates[opening.site] is Fate.OPENED:
            costs[opening.period].append(opening.cost)
    steps = [
        f"{money(sum(spent), plan.case.currency)} for {count(len(spent), 'site')} in {period_name(period)}"
        for period, spent in costs.items()
    ]
    sentences = [f"The plan invests {listing(steps)}." if steps else "No site opens."]
    if closed := [f"{closing.site} in {period_name(closing.period)}" for closing in closings(plan)]:
        sentences.append(f"It closes {listing(closed)}.")
    if kept := [site for site, what in fates.items() if what is Fate.KEPT]:
        sentences.append(f"It keeps {listing(kept, 4)}.")
    return " ".join(sentences)


def timeline_chart(plan: Plan, existing: Collection[str] = ()) -> Chart:
    """Bars are coloured by what happens to their site or, where all sites are new, by its role."""
    inputs = plan_inputs(plan)
    every_fate = {site: fate(plan, site, existing) for site in inputs.candidates}
    shown = [site for site, what in every_fate.items() if what is not Fate.UNUSED]
    shown.sort(key=lambda site: (list(_FATE_COLOURS).index(every_fate[site]), _start(plan, site)))
    fates = {site: every_fate[site] for site in shown}
    are_all_new = set(fates.values()) <= {Fate.OPENED}

    groups: dict[tuple[str, str], dict[str, Fate]] = defaultdict(dict)  # by the legend's name and colour
    for site, what in fates.items():
        role = ROLES[inputs.facilities[site].role]
        key = (role.label, role.colour) if are_all_new else (what.capitalize(), _FATE_COLOURS[what])
        groups[key][site] = what
    traces = [_bars(plan, name, colour, members) for (name, colour), members in groups.items()]
    if plan.closes_in:
        traces.append(_closing_marks(plan))

    xaxis = {
        "tickvals": list(range(len(inputs.periods))),
        "ticktext": list(map(plain, inputs.periods)),
        "range": [-0.55, len(inputs.periods) - 0.5],
        "title": {"text": period_word(inputs.periods)},
        "showgrid": False,
        "zeroline": False,
    }
    yaxis = categories(top_down=True) | {"categoryarray": list(map(plain, fates))}
    title = "When each site opens, and what it costs to open"
    if not are_all_new:
        title = "The sites that are closed, kept and opened, and what that costs"
    height = 150 + 27 * len(fates)
    figure = new_figure(title, traces, height, xaxis=xaxis, yaxis=yaxis, barmode="overlay", showlegend=True)
    return Chart(figure, _sentence(plan, fates))
