"""A plan's goals, capacity and periods."""

from collections import defaultdict

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ...case.case import settings_of
from ...case.catalogue import Tables
from ...case.rows import column_by_name, names, resolved
from ...plan.measures import Use, capacity_use, totals
from ...plan.plan import Plan
from ...plan.solved import goal_values, plan_inputs, targets_of
from ...words import listing, percent, period_name, period_word, short
from ..networks import goal_label
from ..style import GOAL_COLOURS, GREY, ROLES, Axis, Chart, categories, dressed, new_figure, plain, series_colour
from ..summary import goal_text


def goal_attainment(plan: Plan) -> Chart:
    values, targets = goal_values(plan), targets_of(plan)
    currency, labels = plan.case.currency, {goal: goal_label(goal, settings_of(plan.case)) for goal in targets}
    met = {goal: 1 - target.gap(values[goal]) for goal, target in targets.items()}
    bars = go.Bar(
        orientation="h",
        y=[
            f"<b>{labels[goal]}</b><br>worst {plain(goal_text(goal, t.worst, currency))}<br>"
            f"best {plain(goal_text(goal, t.best, currency))}"
            for goal, t in targets.items()
        ],
        x=list(met.values()),
        text=[plain(f"{goal_text(goal, values[goal], currency)}: {percent(share)} met") for goal, share in met.items()],
        marker_color=[GOAL_COLOURS[goal] for goal in met],
        hoverinfo="text",
    )
    extent = [min(0, *met.values()), max(1, *met.values()) * 1.02]
    axis = {"tickformat": ".0%", "range": extent, "title": {"text": "Of the way from the worst level to the best"}}
    figure = new_figure(
        "How far each goal is met", [bars], 280, margin={"t": 40}, xaxis=axis, yaxis=categories(top_down=True)
    )
    figure.add_vline(x=1, line={"color": GREY, "dash": "dot"})
    least = min(met, key=lambda goal: met[goal])
    return Chart(figure, f"Furthest from its best level is {labels[least].lower()}, at {percent(met[least])} met.")


def capacity_chart(plan: Plan) -> Chart:
    """Each limit in the period and scenario where it is tightest."""
    uses: dict[tuple[str, str], list[Use]] = defaultdict(list)
    for use in capacity_use(plan):
        if use.capacity:
            uses[use.site, use.duty].append(use)
    peaks = [max(found, key=lambda use: use.amount / use.capacity) for found in uses.values()]
    shares, labels = [use.amount / use.capacity for use in peaks], [plain(f"{u.site}: {u.duty}") for u in peaks]
    common = {"orientation": "h", "y": labels, "hoverinfo": "text"}
    within = go.Bar(
        x=[min(share, 1) for share in shares],
        marker_color=[ROLES[plan_inputs(plan).facilities[use.site].role][0] for use in peaks],
        text=[f"{short(use.amount)} of {short(use.capacity)} {use.unit}" for use in peaks],
        hovertext=[plain(f"In {period_name(use.period)}, scenario {use.scenario}") for use in peaks],
        showlegend=False,
        **common,
    )
    stretch = go.Bar(
        name="Stretch: use above capacity",
        x=[max(share - 1, 0) for share in shares],
        marker={"color": GREY, "pattern": {"shape": "/", "solidity": 0.5}},
        hovertext=[f"Ceiling: {short(use.ceiling)} {use.unit}" for use in peaks],
        **common,
    )
    axis = {"tickformat": ".0%", "title": {"text": "Use of capacity, in the tightest period and scenario"}}
    title, height = "Use of each facility against its capacity", 140 + 28 * len(peaks)
    figure = new_figure(title, [within, stretch], height, barmode="stack", xaxis=axis, yaxis=categories(top_down=True))
    figure.add_vline(x=1, line={"color": GREY, "dash": "dot"})
    stretched = dict.fromkeys(use.site for use, share in zip(peaks, shares, strict=True) if share > 1 + 1e-6)
    full = sum(share >= 1 - 1e-6 for share in shares)
    above = f"Above capacity in some scenario: {listing(stretched)}." if stretched else "No facility needs to stretch."
    return Chart(figure, f"{full} of {len(peaks)} limits are reached. {above}")


def period_chart(plan: Plan) -> Chart:
    d, quantities = plan_inputs(plan), ("production", "stock", "backlog", "surplus")
    figure = make_subplots(1, 4, subplot_titles=[name.capitalize() for name in quantities], horizontal_spacing=0.08)
    sums = {name: totals(plan, name, "tire", "period") for name in quantities}
    for column, name in enumerate(quantities, 1):
        axis = Axis("Expected", "tires", sums[name].values())
        for number, tire in enumerate(d.tires):
            amounts = [sums[name].get((tire, period), 0) for period in d.periods]
            bar = go.Bar(
                name=plain(tire),
                legendgroup=str(number),
                showlegend=column == 1,
                x=[plain(period) for period in d.periods],
                y=axis(amounts),
                hovertext=[plain(f"{tire}: {short(amount)} tires") for amount in amounts],
                hoverinfo="text",
                marker_color=series_colour(number),
            )
            figure.add_trace(bar, 1, column)
        extent = {"rangemode": "tozero"} if sums[name] else {"range": [0, 1], "tickvals": [0]}
        figure.update_yaxes(axis.layout | extent | ({} if column == 1 else {"title": None}), row=1, col=column)
    figure.update_xaxes(categories(period_word(d.periods)))
    dressed(
        figure,
        "Production, stock, backlog and surplus by period",
        380,
        barmode="stack",
        legend={"y": 1.12},
        margin={"t": 100},
    )
    owed = sum(amount for (_, period), amount in sums["backlog"].items() if period == d.periods[-1])
    made, spare = sum(sums["production"].values()), sum(sums["surplus"].values())
    words = f"{short(made)} tires are made; on average {short(owed)} are still owed at the end"
    return Chart(figure, f"{words}, and {short(spare)} are delivered beyond demand.")


def demand_chart(tables: Tables, table: str, label: str, unit: str) -> Chart:
    """The totals of a grid table, by period and scenario. The tables may be invalid."""
    periods = names(tables, "periods")
    sums: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(periods, 0.0))
    factors = {
        name: 1 if f is None else f for name, f in column_by_name(tables, "scenarios", f"{table}_factor").items()
    }
    every = factors if len(set(factors.values())) > 1 else {"All scenarios": next(iter(factors.values()), 1)}
    for (_, _, period, *scenario), row in resolved(tables, table).items():
        for name, factor in ({scenario[0]: factors.get(scenario[0], 1)} if scenario else every).items():
            if period in periods:
                sums[name][period] += (row[-1] or 0) * factor
    amounts = [amount for by_period in sums.values() for amount in by_period.values()]
    axis = Axis(label, unit, amounts)
    bars = [
        go.Bar(
            name=plain(scenario),
            x=[plain(period) for period in periods],
            y=axis(by_period.values()),
            text=[short(amount) for amount in by_period.values()],
            marker_color=series_colour(number),
            hoverinfo="name+text",
        )
        for number, (scenario, by_period) in enumerate(sums.items())
    ]
    figure = new_figure(f"{label} in all towns", bars, 300, xaxis=categories(period_word(periods)), yaxis=axis.layout)
    low, high = short(min(amounts, default=0)), short(max(amounts, default=0))
    return Chart(figure, f"The total {f'is {low}' if low == high else f'lies between {low} and {high}'} {unit}.")
