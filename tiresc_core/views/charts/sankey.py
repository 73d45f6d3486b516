"""Sankey diagrams of the two chains.

Plotly writes a node's label beside it and never moves one. So that none overprints, every label is one line, the gap
between two nodes is higher than a line, the figure grows with its fullest column, and the smallest members of a crowded
column are drawn as one. A long name is cut on the label, and whole on hovering.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import plotly.graph_objects as go

from ...plan.measures import has_masses, has_routes, headline, total, totals, unit_of
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...terms import QUANTITIES
from ...words import percent, short
from ..style import GREY, KINDS, ROLES, Chart, faded, new_figure, plain
from .recovery import route_colours

_MOST_IN_COLUMN = 10
_GAP = 18  # pixels between nodes
_LABEL_ROOM = 124  # letters across the whole figure, at its narrowest: the 900 pixels of the report
_PLURALS = {  # the columns are those of terms.QUANTITIES
    "factory": "factories",
    "centre": "centres",
    "recycler": "plants",
    "source": "towns",
    "customer": "towns",
    "buyer": "towns",
    "route": "routes",
}


class _Node(NamedTuple):
    column: str
    name: str


class _Leg(NamedTuple):
    kind: str  # of flow
    start: _Node
    end: _Node


@dataclass
class _Load:
    amount: float = 0.0  # in the flow's own unit
    width: float = 0.0


def _tire_widths(plan: Plan, kinds: tuple[str, ...]) -> dict[str, float]:
    """How wide a used tire is drawn: as the tonnes that it yields where those are drawn too, and else as its mass."""
    inputs = plan_inputs(plan)
    if "sales" in kinds:
        yields = dict.fromkeys(inputs.tires, 0.0)
        for (tire, *_), tonnes in inputs.yields.items():
            yields[tire] += tonnes
        return yields
    masses = {tire: inputs.tire_terms[tire, inputs.periods[0]].mass_kg for tire in inputs.tires}
    return masses if all(masses.values()) else dict.fromkeys(inputs.tires, 1.0)


def _shipments(plan: Plan, kinds: tuple[str, ...]) -> Iterator[tuple[_Leg, _Load]]:
    """Each lane's expected load of each product. Where a case has routes, a plant's tires go on to its route."""
    widths = _tire_widths(plan, kinds)
    facilities = plan_inputs(plan).facilities
    for kind in kinds:
        _, start_column, end_column, product_column, _ = QUANTITIES[kind]
        for (start, end, product), amount in totals(plan, kind, start_column, end_column, product_column).items():
            is_used_tire = kind in ("collection", "haul")
            load = _Load(amount, amount * widths[product] if is_used_tire else amount)
            destination = _Node(end_column, end)
            yield _Leg(kind, _Node(start_column, start), destination), load
            if kind == "haul" and has_routes(plan):
                yield _Leg(kind, destination, _Node("route", facilities[end].route)), load


def _merged_nodes(shipments: list[tuple[_Leg, _Load]]) -> dict[_Node, _Node]:
    """For the smallest nodes of each crowded column, the one node that stands for them."""
    sizes: dict[_Node, float] = defaultdict(float)
    for leg, load in shipments:
        sizes[leg.start] += load.width
        sizes[leg.end] += load.width
    merged: dict[_Node, _Node] = {}
    for column, plural in _PLURALS.items():
        nodes = sorted((node for node in sizes if node.column == column), key=lambda node: -sizes[node])
        if len(nodes) > _MOST_IN_COLUMN:
            smallest = nodes[_MOST_IN_COLUMN - 1 :]
            merged |= dict.fromkeys(smallest, _Node(column, f"{len(smallest)} other {plural}"))
    return merged


def _links(plan: Plan, kinds: tuple[str, ...]) -> dict[_Leg, _Load]:
    shipments = list(_shipments(plan, kinds))
    merged = _merged_nodes(shipments)
    links: dict[_Leg, _Load] = defaultdict(_Load)
    for (kind, start, end), load in shipments:
        link = links[_Leg(kind, merged.get(start, start), merged.get(end, end))]
        link.amount += load.amount
        link.width += load.width
    return links


def _throughputs(plan: Plan, links: dict[_Leg, _Load]) -> dict[_Node, tuple[float, str]]:
    """The amount and unit of what each node sends on or, at the end of the chain, of what it receives."""
    sent: dict[tuple[_Node, str], float] = defaultdict(float)
    received: dict[tuple[_Node, str], float] = defaultdict(float)
    for leg, load in links.items():
        sent[leg.start, unit_of(leg.kind)] += load.amount
        received[leg.end, unit_of(leg.kind)] += load.amount
    throughputs = {node: (amount, unit) for (node, unit), amount in [*received.items(), *sent.items()]}
    for route, tonnes in (plan.tonnes_by_route or {}).items():
        if _Node("route", route) in throughputs:
            throughputs[_Node("route", route)] = tonnes, "tonnes"
    return throughputs


def _colour(plan: Plan, node: _Node) -> str:
    if node.column == "route":
        return route_colours(plan).get(node.name, GREY)
    site = plan_inputs(plan).facilities.get(node.name)
    is_town = _PLURALS[node.column] == "towns"  # a town may share its name with a site
    return GREY if site is None or is_town else ROLES[site.role].colour


def _label(node: _Node, amount: float, unit: str, letters: int) -> str:
    figure = f"{short(amount)} t" if unit == "tonnes" else short(amount)
    room = letters - len(f": {figure}")
    name = node.name if len(node.name) <= room else f"{node.name[: room - 1].rstrip()}…"
    return plain(f"{name}: {figure}")


def _column_positions(columns: list[str]) -> dict[str, float]:
    """The last column is labelled to its left, so the last gap holds two labels and is twice as wide as the others."""
    positions = {column: number / len(columns) for number, column in enumerate(columns)}
    return positions | {columns[-1]: 1.0}


def _heights(links: dict[_Leg, _Load], nodes: list[_Node], plot_height: float) -> dict[_Node, float]:
    """The middle of each node, as a share of the plot's height. Plotly keeps a column's place only if given these."""
    inflow: dict[_Node, float] = defaultdict(float)
    outflow: dict[_Node, float] = defaultdict(float)
    for leg, load in links.items():
        outflow[leg.start] += load.width
        inflow[leg.end] += load.width
    sizes = {node: max(inflow[node], outflow[node]) for node in nodes}
    columns: dict[str, list[_Node]] = defaultdict(list)
    for node in sorted(nodes, key=lambda node: -sizes[node]):
        columns[node.column].append(node)

    def pixels_per_unit(members: list[_Node]) -> float:
        return (plot_height - _GAP * (len(members) - 1)) / (sum(sizes[node] for node in members) or 1)

    scale = min(map(pixels_per_unit, columns.values()))  # Plotly's own: the fullest column just fits
    middles = {}
    for members in columns.values():
        spare = plot_height - scale * sum(sizes[node] for node in members)
        gap = max(spare / len(members), _GAP)
        top = (spare - gap * (len(members) - 1)) / 2
        for node in members:
            middles[node] = (top + scale * sizes[node] / 2) / plot_height
            top += scale * sizes[node] + gap
    return middles


def _sankey(plan: Plan, title: str, kinds: tuple[str, ...]) -> go.Figure:
    links = _links(plan, kinds)
    throughputs = _throughputs(plan, links)
    nodes = list(throughputs)
    numbers = {node: number for number, node in enumerate(nodes)}
    columns = list(dict.fromkeys(node.column for leg in links for node in (leg.start, leg.end)))
    fullest = max(Counter(node.column for node in nodes).values())
    plot_height = max(240, 34 * fullest)
    across, down = _column_positions(columns), _heights(links, nodes, plot_height)
    letters = _LABEL_ROOM // len(columns)

    def link_colour(leg: _Leg) -> str:
        return faded(_colour(plan, leg.end) if leg.end.column == "route" else KINDS[leg.kind].colour, 0.35)

    def link_hover(leg: _Leg) -> str:
        return plain(f"{leg.start.name} → {leg.end.name}: {short(links[leg].amount)} {unit_of(leg.kind)}")

    diagram = go.Sankey(
        arrangement="fixed",
        node={
            "label": [_label(node, *throughputs[node], letters) for node in nodes],
            "customdata": [plain(f"{node.name}: {short(size)} {unit}") for node, (size, unit) in throughputs.items()],
            "color": [_colour(plan, node) for node in nodes],
            "x": [max(across[node.column], 1e-3) for node in nodes],  # Plotly takes 0 for "not given"
            "y": [max(down[node], 1e-3) for node in nodes],
            "pad": _GAP,
            "thickness": 14,
            "line": {"width": 0},
            "hovertemplate": "%{customdata}<extra></extra>",
        },
        link={
            "source": [numbers[leg.start] for leg in links],
            "target": [numbers[leg.end] for leg in links],
            "value": [load.width for load in links.values()],
            "color": [link_colour(leg) for leg in links],
            "customdata": [link_hover(leg) for leg in links],
            "hovertemplate": "%{customdata}<extra></extra>",
        },
        textfont={"size": 13, "weight": 500, "shadow": "none"},
    )
    margin = {"t": 44, "b": 16}
    return new_figure(title, [diagram], height=plot_height + sum(margin.values()), margin=margin)


def _reverse_chain(plan: Plan) -> Iterator[Chart]:
    figures, tires = headline(plan), total(plan, "collection")
    come_back = f"{short(tires)} used tires ({percent(figures.share_collected)}) come back"
    if has_routes(plan):
        if tires:
            title = "Used tires, from towns to treatment routes"
            if has_masses(plan):
                title += " (widths by mass)"
            yield Chart(_sankey(plan, title, ("collection", "haul")), f"{come_back} over the whole horizon.")
        if figures.tonnes:
            figure = _sankey(plan, "Recovered material, from plants to buyers", ("sales",))
            yield Chart(figure, f"The plants put out {short(figures.tonnes)} tonnes.")
    elif figures.tonnes:
        figure = _sankey(plan, "Used tires, from towns to tonnes of material sold", ("collection", "haul", "sales"))
        has_stockpiles = any(terms.stockpile for terms in plan_inputs(plan).tire_terms.values())
        joined = "and with the recyclers' stockpiles" if has_stockpiles else "and"
        yield Chart(figure, f"{come_back}, {joined} yield {short(figures.tonnes)} tonnes.")


def sankeys(plan: Plan) -> list[Chart]:
    """One for each chain that carries anything."""
    charts = list(_reverse_chain(plan))
    if delivered := total(plan, "delivery"):
        figure = _sankey(plan, "New tires, from factories to customers", ("supply", "delivery"))
        charts.append(Chart(figure, f"{short(delivered)} new tires reach customers over the whole horizon."))
    return charts
