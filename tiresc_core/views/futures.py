"""Which network should we build? Each what-if's network in each future, and the one that is regretted least."""

import html
from typing import NamedTuple

import pandas as pd

from ..analysis.futures.what_ifs import Network, Outcome, Safest, WhatIfStudy
from ..analysis.proof import is_within_gaps, open_gap
from ..case.what_ifs import BASE
from ..plan.measures import Trouble, alerts, headline
from ..plan.solved import result_of
from ..statuses import SolveStatus
from ..words import amount, capitalised, listing, ltr, money, multiplied_out, percent
from .networks import network_change
from .summary import NO_GOOD_PLAN
from .unproven_points import WITHIN_GAPS

QUESTION = "Which network should we build?"
CORNER = "Network ↓   Future →"
WORST_REGRET = "Worst regret"
_NOISE = 1e-6  # of the profit
_NOTABLE_SHARE = 0.005  # of the used tires
STYLE = """
.futures :is(th, td) { overflow-wrap: break-word; }
.futures:has(th:nth-child(9)) :is(th, td) { overflow-wrap: anywhere; }
.futures td { white-space: nowrap; }
.futures small { white-space: normal; display: block; font-size: 0.85em; font-weight: 400; opacity: 0.75; }
.futures .best { font-weight: 700; }
.futures .trouble { color: var(--bad, #c25400); font-weight: 600; opacity: 1; }
.futures .safest { background: rgba(86, 180, 233, 0.22); }
"""


class Cell(NamedTuple):
    """One network in one future."""

    profit: str
    regret: str = ""
    trouble: str = ""  # the rules that it breaks there
    is_best: bool = False

    @property
    def text(self) -> str:
        remarks = "; ".join(filter(None, (self.regret, self.trouble)))
        return f"{self.profit} ({remarks})" if remarks else self.profit


class Row(NamedTuple):
    name: str
    difference: str  # from Base's network
    cells: list[Cell]  # in the order of the study's futures
    worst_regret: str
    is_safest: bool


def _is_unsure(study: WhatIfStudy, future: str, regret: float) -> bool:
    """Whether a regret is smaller than the gaps of the solves in that future."""
    outcomes = [network.outcomes.get(future) for network in study.networks]
    plans = [outcome.plan for outcome in outcomes if outcome and outcome.plan]
    return is_within_gaps(regret, *plans)


def _broken_rules(outcome: Outcome) -> str:
    assert outcome.plan is not None
    briefs = [alert.brief for alert in alerts(outcome.plan) if alert.kind is Trouble.BROKEN_RULE]
    return listing(briefs, 3) or "breaks a rule"


def _cell(study: WhatIfStudy, network: Network, future: str) -> Cell:
    outcome = network.outcomes.get(future)
    if outcome is None:
        return Cell("…")
    if outcome.plan is None:
        if outcome.status == SolveStatus.INFEASIBLE:
            return Cell("–", trouble="cannot work")
        return Cell("–", regret="not solved")
    if result_of(outcome.plan).is_fallback:
        return Cell("–", regret=NO_GOOD_PLAN.lower())
    currency, regret = study.case.currency, outcome.regret
    profit = amount(outcome.plan.expected_profit, currency)
    if outcome.broken:
        lost = f"regret {amount(regret, currency)}" if regret else ""
        return Cell(profit, lost, _broken_rules(outcome))
    if regret is None or len(study.networks) == 1:
        return Cell(profit)
    if regret <= _NOISE * abs(outcome.plan.expected_profit):
        return Cell(profit, "best", is_best=True)
    if _is_unsure(study, future, regret):
        return Cell(profit, f"{WITHIN_GAPS} best")
    return Cell(profit, f"regret {amount(regret, currency)}")


def _base_network(study: WhatIfStudy) -> Network | None:
    return next((network for network in study.networks if BASE in network.names), None)


def difference_from_base(study: WhatIfStudy, network: Network) -> str:
    """Such as "Opens Mashhad hybrid". Empty for Base's own network."""
    base = _base_network(study)
    if base is None or base is network:
        return ""
    return capitalised(network_change(base.plan, network.plan, rivals=True)) or "The same sites, run by other choices"


def rows(study: WhatIfStudy) -> list[Row]:
    safest = study.safest
    found = []
    for network in study.networks:
        cells = [_cell(study, network, future) for future in study.futures]
        worst = "–" if network.worst_regret is None else amount(network.worst_regret, study.case.currency)
        is_safest = safest is not None and safest.is_clear and safest.network.names == network.names
        found.append(Row(network.name, difference_from_base(study, network), cells, worst, is_safest))
    return found


def futures_table(study: WhatIfStudy) -> pd.DataFrame:
    """As plain text: a row for each network, and a column for each future."""
    texts = {row.name: [*(cell.text for cell in row.cells), row.worst_regret] for row in rows(study)}
    return pd.DataFrame.from_dict(texts, orient="index", columns=[*study.futures, WORST_REGRET])


def _element(tag: str, text: str, look: str = "", below: str = "") -> str:
    return f'<{tag} class="{look}">{html.escape(ltr(text))}{below}</{tag}>'


def _row_html(row: Row) -> str:
    cells = [_element("th", row.name, below=_element("small", row.difference))]
    for cell in row.cells:
        remarks = _element("small", cell.regret) + _element("small", cell.trouble, "trouble")
        cells.append(_element("td", cell.profit, "best" if cell.is_best else "", remarks))
    cells.append(_element("td", row.worst_regret, "best" if row.is_safest else ""))
    return _element("tr", "", "safest" if row.is_safest else "", "".join(cells))


def futures_html(study: WhatIfStudy) -> str:
    """For the dashboard and the report, which both add `STYLE`."""
    headings = "".join(_element("th", name) for name in (CORNER, *study.futures, WORST_REGRET))
    body = "".join(map(_row_html, rows(study)))
    return f'<table class="text-table futures"><tr>{headings}</tr>{body}</table>'


def futures_key(study: WhatIfStudy) -> str:
    """How to read the table."""
    _, unit = multiplied_out(study.case.currency)
    key = (
        f"Expected profit ({unit or 'money'}) of each network, with its sites fixed, in each future. "
        "Regret is how much more the best network that keeps the rules would earn there."
    )
    if any(len(network.names) > 1 for network in study.networks):
        key += " What-ifs joined by = have the same network."
    if any(WITHIN_GAPS in cell.regret for row in rows(study) for cell in row.cells):
        return f"{key} {WITHIN_GAPS}: the difference is smaller than the solves' gaps."
    return key


def network_label(network: Network) -> str:
    """A network goes by the first what-if that gave it."""
    return "the Base network" if BASE in network.names else f"the network of “{network.names[0]}”"


def _price_of_insurance(study: WhatIfStudy, safest: Safest) -> str:
    cost, currency = safest.insurance_cost, study.case.currency
    if BASE in safest.network.names:
        return "so there is no insurance to pay for"
    if abs(cost) <= _NOISE * abs(safest.network.plan.expected_profit):
        return "and that insurance costs nothing if nothing changes"
    if cost < 0:
        return f"and even if nothing changes it earns {amount(-cost, currency)} more than the Base network"
    return f"and that insurance costs {money(cost, currency)} if nothing changes"


def _breaks_rules(study: WhatIfStudy, network: Network) -> list[str]:
    """The futures in which it does, or cannot work at all."""
    return [f"“{future}”" for future in study.futures if _cell(study, network, future).trouble]


def insurance_sentence(study: WhatIfStudy) -> str:
    """Names the network whose worst regret is least, and what that costs if nothing changes."""
    safest = study.safest
    if safest is None:
        if study.complete:
            return "No network has a plan in every future, so none can be called the safest."
        return "Which network is safest is known once every one has been tried in every future."
    if len(study.networks) == 1:
        return "Every what-if leads to the Base network, so there is no insurance to pay for."
    label = capitalised(network_label(safest.network))
    if safest.worst_future is None:
        regret = "is the best in every future"
    else:
        worst = money(safest.worst_regret, study.case.currency)
        regret = f"has the least worst regret ({worst}, in the future “{safest.worst_future}”)"
    if safest.passed_over:
        regret += " of those that keep the rules most often"
    if not safest.is_clear:
        return f"No network is clearly the safest. {label} {regret}, but its lead is smaller than the solves' gaps."
    return f"{label} {regret}, {_price_of_insurance(study, safest)}."


def _other_collection(study: WhatIfStudy, network: Network) -> str:
    """Base may have been chosen for its other goals, of which regret knows nothing."""
    base = _base_network(study)
    if base is None or BASE not in base.outcomes:
        return ""
    usual, insured = base.outcomes[BASE].plan, network.outcomes[BASE].plan
    if usual is None or insured is None:
        return ""
    was, now = headline(usual).share_collected, headline(insured).share_collected
    if was - now < _NOTABLE_SHARE:
        return ""
    return f"Regret counts profit alone: it collects {percent(now)} of used tires, and the Base network {percent(was)}."


def _outearned_at_home(study: WhatIfStudy) -> list[str]:
    """The what-ifs whose own network is not the most profitable in their own future, which looks like a mistake."""
    found = []
    for network in study.networks:
        for future in study.futures:
            outcome = network.outcomes.get(future)
            if future not in network.names or outcome is None or outcome.plan is None or not outcome.regret:
                continue
            is_real = outcome.regret > _NOISE * abs(outcome.plan.expected_profit)
            if is_real and not _is_unsure(study, future, outcome.regret):
                found.append(f"“{future}”")
    return found


def futures_cautions(study: WhatIfStudy) -> list[str]:
    """What the sentence and the table leave out."""
    cautions = []
    if study.safest and (futures := _breaks_rules(study, study.safest.network)):
        cautions.append(f"It breaks a rule in {listing(futures)}.")
    if study.safest and (collection := _other_collection(study, study.safest.network)):
        cautions.append(collection)
    elif study.safest and (outearned := _outearned_at_home(study)):
        cautions.append(
            "Regret counts profit alone, while a plan also weighs collection, trips and risk. "
            f"So another network can earn more even in a plan's own future, as in {listing(outearned, 2)}."
        )
    if study.safest and len(study.futures) == 1:
        cautions.append("These what-ifs are all choices. Add one that moves demand or prices to try another future.")
    unproven = [f"“{name}”" for name, point in study.plans.items() if point.plan and open_gap(point.plan)]
    if unproven:
        cautions.append(f"Not proven best: {listing(unproven, 4)}. So a better network may exist for that future.")
    for name, point in study.plans.items():
        if point.plan is None:
            cautions.append(f"“{name}” has no plan. {point.problem}")
    return cautions
