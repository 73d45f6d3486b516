"""Sankey diagrams of the two chains."""

from collections import defaultdict

import plotly.graph_objects as go

from ...plan.measures import ends_are_sites, headline, total, totals, unit_of
from ...plan.plan import Plan
from ...plan.solved import inputs_for
from ...terms import QUANTITIES
from ...words import percent, short
from ..style import GREY, KINDS, ROLES, Chart, faded, new_figure, plain

_MOST_TOWNS = 9  # in one column; the smallest are drawn as one
_ONE_LINE = ("collection", "delivery")  # these columns have many thin nodes
Node = tuple[str, str]  # "site" or the kind of flow that a town takes part in, and the name


def _town_names(plan: Plan, kind: str, column: str) -> dict[str, str]:
    sizes = totals(plan, kind, column)
    towns = [town for (town,) in sorted(sizes, key=lambda key: -sizes[key])]
    small = towns[_MOST_TOWNS - 1 :] if len(towns) > _MOST_TOWNS else []
    return {town: f"{len(small)} other towns" if town in small else town for town in towns}


def _sankey(plan: Plan, title: str, kinds: tuple[str, ...]) -> go.Figure:
    """Used tires are drawn as wide as the tonnes that they yield, so that tires and tonnes share one scale."""
    d = inputs_for(plan)
    tonnes = {tire: sum(d.yields.get((tire, material), 0) for material in d.materials) for tire in d.tires}
    links: dict[tuple[str, Node, Node], list[float]] = defaultdict(lambda: [0.0, 0.0])  # amount and width
    handled: dict[tuple[Node, str], float] = defaultdict(float)
    for kind in kinds:
        columns, are_sites = QUANTITIES[kind][1:4], ends_are_sites(kind)
        towns = {} if all(are_sites) else _town_names(plan, kind, columns[are_sites.index(False)])
        for (*ends, product), amount in totals(plan, kind, *columns).items():
            start, end = (
                ("site", e) if is_site else (kind, towns[e]) for e, is_site in zip(ends, are_sites, strict=True)
            )
            links[kind, start, end][0] += amount
            links[kind, start, end][1] += amount * (tonnes[product] if kind in ("collection", "haul") else 1)
            handled[start, kind] += amount
            handled[end, kind] += amount
    labels = {
        node: f"{short(amount)} {unit_of(kind)}"
        for (node, kind), amount in sorted(handled.items(), key=lambda i: kinds.index(i[0][1]))
    }
    number = {node: position for position, node in enumerate(labels)}
    diagram = go.Sankey(
        node={
            "label": [
                plain(f"{name}: {n}") if what in _ONE_LINE else f"{plain(name)}<br>{n}"
                for (what, name), n in labels.items()
            ],
            "color": [ROLES[d.facilities[name].role][0] if what == "site" else GREY for what, name in labels],
            "pad": 14,
            "thickness": 14,
            "line": {"width": 0},
            "hovertemplate": "%{label}<extra></extra>",
        },
        link={
            "source": [number[start] for _, start, _ in links],
            "target": [number[end] for _, _, end in links],
            "value": [width for _, width in links.values()],
            "color": [faded(KINDS[kind][0], 0.35) for kind, _, _ in links],
            "customdata": [
                plain(f"{a[1]} → {b[1]}: {short(n)} {unit_of(kind)}") for (kind, a, b), (n, _) in links.items()
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        },
        textfont={"size": 13, "shadow": "none"},
    )
    sites = sum(what == "site" for what, _ in labels)
    return new_figure(title, [diagram], height=max(400, 40 * sites), margin={"t": 44, "b": 16})


def sankeys(plan: Plan) -> list[Chart]:
    """One for each chain that carries anything."""
    charts, figures = [], headline(plan)
    if delivered := total(plan, "delivery"):
        figure = _sankey(plan, "New tires, from factories to customers", ("supply", "delivery"))
        charts.append(Chart(figure, f"{short(delivered)} new tires reach customers over the whole horizon."))
    if figures.tonnes:
        figure = _sankey(plan, "Used tires, from towns to tonnes of material sold", ("collection", "haul", "sales"))
        piled = " with the recyclers' stockpiles" * any(t.stockpile for t in inputs_for(plan).tire_terms.values())
        collected = f"{short(total(plan, 'collection'))} used tires ({percent(figures.share_collected)})"
        charts.append(Chart(figure, f"{collected} come back, and{piled} yield {short(figures.tonnes)} tonnes."))
    return charts
