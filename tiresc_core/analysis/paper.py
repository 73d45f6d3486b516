"""The published results beside those of `iran-paper`, computed live, with how much each match proves."""

from collections import Counter
from typing import NamedTuple

from ..case.case import inputs_of
from ..case.files.reading import load_case
from ..plan.measures import totals
from ..solve.control import Control
from ..solve.plans import solve_case
from ..statuses import SiteStatus
from ..words import listing, percent, short

CITATION = (
    "Yadollahinia, Teimoury and Paydar, “Tire forward and reverse supply chain design considering customer "
    "relationship management”, Resources, Conservation & Recycling 138 (2018) 215–228, "
    "doi:10.1016/j.resconrec.2018.07.018"
)
INDEPENDENT, FITTED, NOT_REPRODUCED, NOT_COMPARED = "Reproduced", "Fitted", "Not reproduced", "Not compared"


class Claim(NamedTuple):
    topic: str
    paper: str
    here: str
    verdict: str
    meaning: str


def claims(control: Control) -> list[Claim]:
    case = load_case("iran-paper")
    plan = solve_case(case, control)
    at_20 = solve_case(case.with_settings(beta=20), control)
    at_19 = solve_case(case.with_settings(beta=19), control)
    free = solve_case(case.with_status(dict.fromkeys(inputs_of(case).candidates, SiteStatus.OPTIONAL)), control)
    low, middle, high = plan.profit_by_scenario.values()
    made = totals(plan, "production", "period", "tire")
    turns_on = "A" in at_20.active_options and "A" not in at_19.active_options
    free_tire = "Turns on" if turns_on else "Does not turn on"
    recycled = totals(plan, "sales", "period")
    assert plan.goal_score is not None
    return [
        Claim(
            "Differences between the scenarios' profits",
            "8,868,000 and 74,112,000 (Table 10, × 10)",
            f"{low - middle:,.0f} and {middle - high:,.0f}",
            INDEPENDENT,
            "Given the output in Table 12, no assumption enters. It tests the backlog equations.",
        ),
        Claim(
            "Tires made in a year",
            "3.7 M car and 1.2 M truck (Table 12)",
            f"{short(made['1', 'car'])} car and {short(made['1', 'truck'])} truck",
            FITTED,
            "The factory's ceiling was set to match.",
        ),
        Claim(
            "Tonnes recycled in each year",
            "68,038 and 68,032 (Table 12, where two Isfahan steel cells look swapped)",
            listing(f"{recycled[period,]:,.0f}" for period in ("1", "2")),
            FITTED,
            "The stockpile was set to match. The split between the plants differs.",
        ),
        Claim(
            "Options, satisfaction f2 and goal score f4",
            "B to F on; f2 = 0.05333; f4 = 0.1666 (Table 9)",
            f"{listing(plan.active_options)} on; f2 = {plan.satisfaction:.5f}; f4 = {plan.goal_score:.5f}",
            FITTED,
            "The options' influence was set to match.",
        ),
        Claim(
            "The free tire",
            "Turns on at β = 20, and f2 rises 25% to 0.06667",
            f"{free_tire} at β = 20, and f2 rises "
            f"{percent(at_20.satisfaction / plan.satisfaction - 1)} to {at_20.satisfaction:.5f}",
            FITTED,
            "It follows from the fitted values.",
        ),
        Claim(
            "What the free tire costs",
            "f′1 rises by 306.8 M (× 10)",
            f"Robust profit falls by {(plan.robust_profit - at_20.robust_profit) / 1e6:.1f} M",
            FITTED,
            "Partly fitted; the same direction, within 4%. The paper reads the rise as 12.5% more profit, but f′1 is "
            "what it minimises.",
        ),
        Claim(
            "Expected profit",
            "2.0105 bn (Table 10, × 10)",
            f"{plan.expected_profit / 1e9:.4f} bn",
            FITTED,
            "The prices were set to come close.",
        ),
        Claim(
            "The network",
            "Both distribution centres converted; Tehran collection, Mashhad hybrid and both recyclers open",
            f"Pinned to the paper's. Set free, it opens {listing(free.open_facilities, 8)}",
            NOT_REPRODUCED,
            "Left to itself, the model prefers Isfahan's centres to Mashhad.",
        ),
        Claim(
            "Robust profit",
            "f′1 = 2.4526 bn, which is a robust profit of −2.45 bn",
            f"{plan.robust_profit / 1e9:+.3f} bn",
            NOT_REPRODUCED,
            "The paper's penalties or risk aversion must be far larger than they are read here.",
        ),
        Claim(
            "Return distance f3",
            "9,900",
            short(plan.return_distance),
            NOT_REPRODUCED,
            "The paper does not print its distances.",
        ),
        Claim(
            "Figures 5 to 8",
            "f4 against each weight; profit by scenario",
            "The same kinds of chart, on the Trade-offs and Sensitivity pages",
            NOT_COMPARED,
            "The paper's figures were not available.",
        ),
    ]


def verdict(found: list[Claim]) -> str:
    tally = Counter(claim.verdict for claim in found)
    return (
        f"The paper does not print all that is needed to solve it. Of its results, {tally[INDEPENDENT]} is reproduced "
        f"independently, {tally[FITTED]} rest on values that were fitted to them, and "
        f"{tally[NOT_REPRODUCED]} are not reproduced."
    )
