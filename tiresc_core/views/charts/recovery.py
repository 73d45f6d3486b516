"""When sites open, where the tires go, whether that is legal, its CO₂, and how customers answer a free tire."""

import textwrap
from collections import Counter
from math import ceil

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from ...plan import measures
from ...plan.measures import Standing
from ...plan.plan import Plan
from ...plan.solved import plan_inputs
from ...words import amount, count, exact, listing, money, percent, period_name, period_word, short
from ..style import BLUE, GAIN, GREY, LOSS, ROLES, Axis, Chart, categories, dressed, new_figure, plain, series_colour

_PANELS_IN_A_ROW = 4


def route_colours(plan: Plan) -> dict[str, str]:
    return {route: series_colour(number) for number, route in enumerate(measures.routes_worked(plan))}


def _unsold(plan: Plan) -> str:
    return "".join(f" {alert.text}" for alert in measures.alerts(plan) if alert.kind == "unsold output")


def timeline_chart(plan: Plan) -> Chart:
    periods, currency, opened = plan_inputs(plan).periods, plan.case.currency, measures.openings(plan)
    bars = [
        go.Bar(
            name=label,
            orientation="h",
            y=[plain(opening.site) for opening in group],
            base=[periods.index(opening.period) - 0.5 for opening in group],
            x=[len(periods) - periods.index(opening.period) for opening in group],
            text=[plain(money(opening.cost, currency)) if opening.cost else "no investment" for opening in group],
            insidetextanchor="start",
            textangle=0,
            hovertext=[plain(f"{o.site}, in {o.town}, from {period_name(o.period)}") for o in group],
            hoverinfo="text",
            marker_color=colour,
        )
        for role, (colour, label, _) in ROLES.items()
        if (group := [opening for opening in opened if opening.role == role])
    ]
    ticks = {"tickvals": list(range(len(periods))), "ticktext": list(map(plain, periods)), "showgrid": False}
    xaxis = ticks | {"range": [-0.5, len(periods) - 0.5], "zeroline": False, "title": {"text": period_word(periods)}}
    yaxis = categories(top_down=True) | {"categoryarray": [plain(opening.site) for opening in opened]}
    title, height = "When each site opens, and what it costs to open", 150 + 27 * len(opened)
    figure = new_figure(title, bars, height, xaxis=xaxis, yaxis=yaxis, barmode="overlay", showlegend=True)
    steps = [
        f"{money(sum(o.cost for o in opened if o.period == period), currency)} for {count(sites, 'site')} in "
        + period_name(period)
        for period, sites in Counter(opening.period for opening in opened).items()
    ]
    return Chart(figure, f"The plan invests {listing(steps)}." if steps else "No site opens.")


def routes_chart(plan: Plan) -> Chart:
    periods, unit = plan_inputs(plan).periods, "tonnes" if measures.has_masses(plan) else "tires"
    flows = {(flow.route, flow.period): getattr(flow, unit) for flow in measures.route_flows(plan)}
    sums = {route: sum(flows[route, period] for period in periods) for route in measures.routes_worked(plan)}
    axis = Axis("Expected", unit, (sum(flows[route, period] for route in sums) for period in periods))
    traces = [
        go.Bar(
            name=plain(route.capitalize()),
            x=list(map(plain, periods)),
            y=axis(flows[route, period] for period in periods),
            text=[short(flows[route, period]) for period in periods],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hoverinfo="name+text",
            marker_color=colour,
        )
        for route, colour in route_colours(plan).items()
        if sums[route]
    ]
    for name, by_period in _by_obligation(plan).items():
        duties = {t: found for t, found in by_period.items() if found[0].counts == ("collected",) and found[0].at_least}
        if duties:
            least = [
                sum(plan_inputs(plan).probability[s.scenario] * (s.least or 0) for s in f) for f in duties.values()
            ]
            traces.append(_target_marks(f"Target: {name}", list(duties), axis(least), list(map(short, least))))
    title = f"{unit.capitalize()} treated, by route and {period_word(periods).lower()}"
    layout = {"xaxis": categories(period_word(periods)), "yaxis": axis.layout, "legend": {"traceorder": "normal"}}
    figure = new_figure(title, traces, 320, barmode="stack", showlegend=True, **layout)
    figure.update_layout(uniformtext={"mode": "hide", "minsize": 11})
    used = sorted(filter(sums.__getitem__, sums), key=lambda route: -sums[route])
    shares = listing(f"{percent(sums[route] / sum(sums.values()))} to {route}" for route in used)
    return Chart(
        figure, f"Of {short(sum(sums.values()))} {unit}, the plan sends {shares}." if used else "Nothing is treated."
    )


def _by_obligation(plan: Plan) -> dict[str, dict[str, list[Standing]]]:
    found: dict[str, dict[str, list[Standing]]] = {}
    for standing in measures.standings(plan):
        found.setdefault(standing.obligation, {}).setdefault(standing.period, []).append(standing)
    return found


def _target_marks(name: str, periods: list[str], heights: list[float | None], texts: list[str]) -> go.Scatter:
    marker = {"symbol": "diamond-wide", "size": 15, "color": "#fff", "line": {"color": "#000", "width": 1.5}}
    where = {"x": list(map(plain, periods)), "y": heights}
    return go.Scatter(name=plain(name), mode="markers", marker=marker, hovertext=texts, hoverinfo="name+text", **where)


def _tightest(found: list[Standing]) -> Standing:
    """The scenario that comes nearest to a limit, or goes furthest beyond it."""

    def room(s: Standing) -> float:
        sides = [s.reached - (s.least or 0)] * (s.least is not None) + [(s.most or 0) - s.reached] * (
            s.most is not None
        )
        return min(sides) / (s.base or 1)

    return min(found, key=room)


def _demand(found: list[Standing], of: str) -> str:
    """Such as "at least 50–59% of tires collected"."""
    sides = []
    for side in ("at_least", "at_most"):
        if shares := sorted({getattr(standing, side) for standing in found} - {None}):
            low = percent(shares[0]).replace("%", "–") * (len(shares) > 1)
            sides.append(f"{side.replace('_', ' ')} {low}{percent(shares[-1])}")
    return f"{', '.join(sides)} of {of}"


def targets_sentence(plan: Plan, today: Plan | None = None) -> str:
    def misses(one: Plan) -> list[measures.Alert]:
        return [alert for alert in measures.alerts(one) if alert.kind in ("missed target", "broken rule")]

    words = " ".join(alert.text for alert in misses(plan)) or "Every legal target is met, in every period and scenario."
    words += _unsold(plan)
    return words + (f" Today: {'; '.join(alert.brief for alert in misses(today))}." if today and misses(today) else "")


def targets_chart(plan: Plan, today: Plan | None = None) -> Chart:
    """A panel for each obligation. Each bar is the scenario that stands worst."""
    d, by_name = plan_inputs(plan), _by_obligation(plan)
    worst = {name: [_tightest(found) for found in by_period.values()] for name, by_period in by_name.items()}
    bases = {"sold": "tires sold", "collected": "tires collected", "arising": "all used tires"}
    titles = []
    for name, (first, *_) in worst.items():
        rule = d.obligations[name, first.period, first.region]
        of = bases[rule.of] if rule.tonnes is None else "the tonnes set by law"
        titles.append(
            f"<b>{plain(textwrap.shorten(name, 30, placeholder='…') or name)}</b><br>{_demand(worst[name], of)}"
        )
    columns = min(len(worst), _PANELS_IN_A_ROW)
    rows = ceil(len(worst) / columns)
    figure = make_subplots(rows, columns, subplot_titles=titles, horizontal_spacing=0.06, vertical_spacing=0.4 / rows)
    for number, found in enumerate(worst.values()):
        cell = {"row": number // columns + 1, "col": number % columns + 1}
        hovers = [
            plain(f"{short(s.reached)} of {short(s.base)} tonnes in the scenario {s.scenario}: {s.outcome}")
            + plain(f", for a fine of {amount(s.fine, plan.case.currency)}") * bool(s.fine)
            for s in found
        ]
        bars = go.Bar(
            x=[plain(s.period) for s in found],
            y=[s.share or 0 for s in found],
            text=[f"{s.share or 0:.0%}" + "<br>✗" * bool(s.missed) for s in found],
            insidetextanchor="start",
            textangle=0,
            hovertext=hovers,
            hoverinfo="text",
            marker_color=[LOSS if s.missed else GAIN for s in found],
        )
        figure.add_trace(bars, **cell)
        for side in ("at_least", "at_most"):
            if limits := {s.period: getattr(s, side) for s in found if getattr(s, side) is not None}:
                texts = list(map(percent, limits.values()))
                figure.add_trace(_target_marks("Target", list(limits), list(limits.values()), texts), **cell)
    figure.update_xaxes(categories()).update_yaxes(tickformat=".0%", rangemode="tozero").update_annotations(
        font_size=13
    )
    figure.update_yaxes(title_text="Share by mass", col=1)
    scope = ", in the worst scenario" * (len(d.probability) > 1)
    title = f"Each legal target (◆) and what the plan reaches{scope} (blue: met, red: missed)"
    dressed(figure, title, 50 + 220 * rows, showlegend=False, margin={"t": 80})
    return Chart(figure, targets_sentence(plan, today))


def co2_chart(plan: Plan) -> Chart:
    sources, net = measures.co2_by_source(plan), measures.net_co2(plan)
    axis = Axis("Expected CO₂", "tonnes", (tonnes for s in sources for tonnes in (s.emitted, s.avoided, net)))
    series = {
        "Emitted": (LOSS, {s.source: s.emitted for s in sources if s.emitted}),
        "Avoided": (GAIN, {s.source: -s.avoided for s in sources if s.avoided}),
        "Net": (GREY, {"Net": net}),
    }
    bars = [
        go.Bar(
            name=name,
            orientation="h",
            y=list(map(plain, tonnes)),
            x=axis(tonnes.values()),
            text=[short(value, signed=True) for value in tonnes.values()],
            textangle=0,
            cliponaxis=False,
            hoverinfo="name+text",
            marker_color=colour,
        )
        for name, (colour, tonnes) in series.items()
    ]
    layout = {"xaxis": axis.layout, "yaxis": categories(top_down=True), "barmode": "relative"}
    figure = new_figure("CO₂ emitted and avoided, by source", bars, 170 + 28 * len(sources), **layout)
    balance = f"a net saving of {short(-net)}" if net < 0 else f"{short(net)} net"
    words = f"The plan emits {short(plan.co2_emitted)} tonnes of CO₂ and avoids {short(plan.co2_avoided)}: {balance}."
    return Chart(figure, f"{words} Making new tires is left out.{_unsold(plan) * bool(plan.co2_avoided)}")


def response_chart(plan: Plan) -> Chart:
    """For a case with a free-tire option and a `beta_response`."""
    d = plan_inputs(plan)
    rows, is_chosen = dict(d.beta_response), d.settings.choose_beta == "yes"
    beta = plan.beta or (None if is_chosen else d.settings.beta)
    top = 1.25 * max(*rows, beta or 0)
    betas = sorted({*rows, *(1 + (top - 1) * step / 60 for step in range(61))})
    traces = [
        go.Scatter(x=betas, y=[measures.offer_influence(d, b) for b in betas], line_color=BLUE, mode="lines"),
        go.Scatter(x=list(rows), y=list(rows.values()), marker={"color": BLUE, "size": 9}, mode="markers"),
    ]
    words = "The plan leaves the offer off."
    if beta:
        influence, label = measures.offer_influence(d, beta), f"{'Chosen' if is_chosen else 'Set'}: β = {exact(beta)}"
        star = {"marker": {"symbol": "star", "size": 18, "color": LOSS}, "textposition": "top right"}
        traces.append(go.Scatter(x=[beta], y=[influence], text=[label], mode="markers+text", cliponaxis=False, **star))
        whom = "those who still hold out" if d.settings.option_effects == "diminishing" else "all used tires"
        words = (
            f"{'The plan chooses' if is_chosen else 'At'} β = {exact(beta)}{', where' if is_chosen else ','} the offer"
        )
        words += (
            f" wins {percent(influence)} of {whom}." if plan.beta else f" would win {percent(influence)} of {whom}."
        )
    xaxis = {"title": {"text": "Tires returned for one free tire (β)"}, "rangemode": "tozero"}
    yaxis = {"title": {"text": "Influence of the offer"}, "tickformat": ".0%", "rangemode": "tozero"}
    layout = {"xaxis": xaxis, "yaxis": yaxis, "showlegend": False, "margin": {"t": 40}}
    figure = new_figure("How customers respond to the free tire", traces, 280, **layout)
    return Chart(figure.update_traces(hovertemplate="β = %{x:,.0f}: %{y:.0%}<extra></extra>"), words)
