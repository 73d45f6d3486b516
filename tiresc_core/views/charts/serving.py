"""Where the money goes: the margin of each town, freight by leg, and the case's freight against the books."""

import plotly.graph_objects as go

from ...plan.measures import TownAccount, cost_to_serve, freight_by_leg, total, unit_of
from ...plan.measures.finance.books import BooksCheck
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import amount, money, percent, uncapitalised
from ..style import BLUE, GAIN, GREY, KINDS, LOSS, Axis, Chart, categories, new_figure, plain
from ..summary import books_sentence, horizon, serving_sentence

_MOST_TOWNS = 10  # so that the table of all towns starts on the same screen


def _town_hover(account: TownAccount, currency: str) -> str:
    margin, cost = money(account.margin_per_tire or 0, currency), amount(account.cost_per_tire or 0, currency)
    return plain(f"{account.town}: a margin of {margin} a tire, after costs of {cost}")


def margin_chart(plan: Plan) -> Chart:
    """For a plan that delivers tires."""
    currency = plan.case.currency
    served = [account for account in cost_to_serve(plan).towns if account.margin_per_tire is not None]
    shown = served[:_MOST_TOWNS]
    margins = [account.margin_per_tire for account in shown]
    axis = Axis("Margin per tire", currency, margins)
    bars = go.Bar(
        orientation="h",
        y=[plain(account.town) for account in shown],
        x=axis(margins),
        text=[amount(margin or 0, currency) for margin in margins],
        textangle=0,
        marker_color=[LOSS if account.loses_on_new_tires else GAIN for account in shown],
        hovertext=[_town_hover(account, currency) for account in shown],
        hoverinfo="text",
    )
    title = "Margin on a tire delivered, by town"
    if len(shown) < len(served):
        title += f": the {len(shown)} lowest of {len(served):,}"
    layout = {"xaxis": axis.layout, "yaxis": categories(top_down=True), "margin": {"t": 40}}
    figure = new_figure(title, [bars], 105 + 22 * len(shown), **layout)
    return Chart(figure, serving_sentence(plan))


def _freight_sentence(plan: Plan, costs: dict[str, float]) -> str:
    if not costs:
        return "The plan pays no freight."
    whole, dearest = sum(costs.values()), max(costs, key=costs.__getitem__)
    leg = uncapitalised(KINDS[dearest].label)
    spent = f"Freight costs {money(whole, plan.case.currency)} over {horizon(plan)}"
    return f"{spent}; {percent(costs[dearest] / whole)} of it moves {leg}."


def freight_chart(plan: Plan) -> Chart:
    currency = plan.case.currency
    costs = {kind: cost for kind, cost in freight_by_leg(plan).items() if cost}
    axis = Axis("Freight", currency, costs.values())
    hovers = [
        plain(f"{money(cost, currency)} for {total(plan, kind):,.0f} {unit_of(kind)}") for kind, cost in costs.items()
    ]
    bars = go.Bar(
        orientation="h",
        y=[KINDS[kind].label for kind in costs],
        x=axis(costs.values()),
        text=[amount(cost, currency) for cost in costs.values()],
        textangle=0,
        hovertext=hovers,
        hoverinfo="text",
        marker_color=[KINDS[kind].colour for kind in costs],
    )
    title = "Freight by leg"
    if plan_inputs(plan).settings.discount_rate:
        title += ", discounted"
    layout = {"xaxis": axis.layout, "yaxis": categories(top_down=True), "margin": {"t": 40}}
    return Chart(new_figure(title, [bars], 110 + 30 * len(costs), **layout), _freight_sentence(plan, costs))


def books_chart(check: BooksCheck, currency: str) -> Chart:
    modelled = [match.modelled for match in check.flows.values()]
    paid = [match.paid for match in check.flows.values()]
    axis = Axis("Freight", currency, modelled + paid)

    def bars(name: str, colour: str, values: list[float]) -> go.Bar:
        return go.Bar(
            name=name,
            orientation="h",
            y=[KINDS[flow].label for flow in check.flows],
            x=axis(values),
            text=[amount(value, currency) for value in values],
            textangle=0,
            hoverinfo="name+text",
            marker_color=colour,
        )

    traces = [bars("Modelled", BLUE, modelled), bars("Paid", GREY, paid)]
    layout = {"xaxis": axis.layout, "yaxis": categories(top_down=True)}
    figure = new_figure("Modelled and paid freight, by flow", traces, 130 + 60 * len(check.flows), **layout)
    return Chart(figure, books_sentence(check, currency))
