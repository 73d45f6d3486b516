"""Sankey diagrams of the two chains."""

from collections import defaultdict

import plotly.graph_objects as go

from ...plan.measures import ends_are_sites, has_masses, has_routes, headline, total, totals, unit_of
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...terms import QUANTITIES
from ...words import percent, short
from ..style import GREY, KINDS, ROLES, Chart, faded, new_figure, plain
from .recovery import route_colours

_MOST_TOWNS = 9  # in one column; the smallest are drawn as one
_ONE_LINE = ("collection", "delivery")  # these columns have many thin nodes
Node = tuple[str, str]  # "site" or the kind of flow that a town takes part in, and the name


def _town_names(plan: Plan, kind: str, column: str) -> dict[str, str]:
    sizes = totals(plan, kind, column)
    towns = [town for (town,) in sorted(sizes, key=lambda key: -sizes[key])]
    small = towns[_MOST_TOWNS - 1 :] if len(towns) > _MOST_TOWNS else []
    return {town: f"{len(small)} other towns" if town in small else town for town in towns}


def _weights(plan: Plan, kinds: tuple[str, ...]) -> dict[str, float]:
    """How wide a used tire is drawn: as the tonnes that it yields where those are drawn too, and else as its mass."""
    d = plan_inputs(plan)
    if "sales" in kinds:
        return {tire: sum(tonnes for (one, *_), tonnes in d.yields.items() if one == tire) for tire in d.tires}
    masses = {tire: d.tire_terms[tire, d.periods[0]].mass_kg for tire in d.tires}
    return masses if all(masses.values()) else dict.fromkeys(d.tires, 1.0)


def _sankey(plan: Plan, title: str, kinds: tuple[str, ...]) -> go.Figure:
    """Where a case has routes, each plant's tires go on to its route."""
    d, widths, colours = plan_inputs(plan), _weights(plan, kinds), route_colours(plan)
    by_route = has_routes(plan) and "haul" in kinds
    links: dict[tuple[str, Node, Node], list[float]] = defaultdict(lambda: [0.0, 0.0])  # amount and width
    handled: dict[tuple[Node, str], float] = defaultdict(float)
    for kind in kinds:
        columns, are_sites = QUANTITIES[kind][1:4], ends_are_sites(kind)
        towns = {} if all(are_sites) else _town_names(plan, kind, columns[are_sites.index(False)])
        for (*ends, product), amount in totals(plan, kind, *columns).items():
            start, end = (
                ("site", e) if is_site else (kind, towns[e]) for e, is_site in zip(ends, are_sites, strict=True)
            )
            steps = [(start, end)]
            if by_route and kind == "haul":
                steps.append((end, ("route", d.facilities[end[1]].route)))
            for step in steps:
                links[kind, *step][0] += amount
                links[kind, *step][1] += amount * (widths[product] if kind in ("collection", "haul") else 1)
            for node in {node: None for step in steps for node in step}:
                handled[node, kind] += amount
    labels = {
        node: f"{short(amount)} {unit_of(kind)}"
        for (node, kind), amount in sorted(handled.items(), key=lambda i: kinds.index(i[0][1]))
    }
    for route, tonnes in (plan.tonnes_by_route or {}).items():
        if ("route", route) in labels:
            labels["route", route] = f"{short(tonnes)} tonnes"

    def colour(what: str, name: str) -> str:
        return ROLES[d.facilities[name].role][0] if what == "site" else colours[name] if what == "route" else GREY

    number = {node: position for position, node in enumerate(labels)}
    diagram = go.Sankey(
        node={
            "label": [
                plain(f"{name}: {n}") if what in _ONE_LINE else f"{plain(name)}<br>{n}"
                for (what, name), n in labels.items()
            ],
            "color": [colour(*node) for node in labels],
            "pad": 14,
            "thickness": 14,
            "line": {"width": 0},
            "hovertemplate": "%{label}<extra></extra>",
        },
        link={
            "source": [number[start] for _, start, _ in links],
            "target": [number[end] for _, _, end in links],
            "value": [width for _, width in links.values()],
            "color": [faded(colour(*end) if end[0] == "route" else KINDS[kind][0], 0.35) for kind, _, end in links],
            "customdata": [
                plain(f"{a[1]} → {b[1]}: {short(n)} {unit_of(kind)}") for (kind, a, b), (n, _) in links.items()
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        },
        textfont={"size": 13, "shadow": "none"},
    )
    sites = sum(what == "site" for what, _ in labels)
    return new_figure(title, [diagram], height=max(340, 40 * sites), margin={"t": 44, "b": 16})


def sankeys(plan: Plan) -> list[Chart]:
    """One for each chain that carries anything."""
    charts, figures, tires = [], headline(plan), total(plan, "collection")
    collected = f"{short(tires)} used tires ({percent(figures.share_collected)}) come back"
    if has_routes(plan):
        if tires:
            title = "Used tires, from towns to treatment routes" + " (widths by mass)" * has_masses(plan)
            charts.append(Chart(_sankey(plan, title, ("collection", "haul")), f"{collected} over the whole horizon."))
        if figures.tonnes:
            figure = _sankey(plan, "Recovered material, from plants to buyers", ("sales",))
            charts.append(Chart(figure, f"The plants put out {short(figures.tonnes)} tonnes."))
    elif figures.tonnes:
        figure = _sankey(plan, "Used tires, from towns to tonnes of material sold", ("collection", "haul", "sales"))
        piled = " with the recyclers' stockpiles" * any(t.stockpile for t in plan_inputs(plan).tire_terms.values())
        charts.append(Chart(figure, f"{collected}, and{piled} yield {short(figures.tonnes)} tonnes."))
    if delivered := total(plan, "delivery"):
        figure = _sankey(plan, "New tires, from factories to customers", ("supply", "delivery"))
        charts.append(Chart(figure, f"{short(delivered)} new tires reach customers over the whole horizon."))
    return charts
