"""How a plan's money is spread over its towns, its flows and its legs of freight."""

import pandas as pd
import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, altered, forward, random_business, site, tire, weighed
from pytest import approx
from test_model_by_hand import best

import tiresc
from tiresc_core.plan.measures import cost_to_serve, expected_lines, freight_by_leg
from tiresc_core.plan.measures.finance.allocation import Allocation
from tiresc_core.plan.solved import result_of
from tiresc_core.terms import PROFIT_LINES
from tiresc_core.views.charts.money import cash_flow_chart, profit_waterfall
from tiresc_core.views.summary import collection_sentence, serving_sentence

ALL_MUST_RETURN = pd.DataFrame([{"obligation": "Law", "counts": "collected", "at_least": 1}])
TWO_TOWNS = [("B", "car", None, None, 100), ("C", "car", None, None, 50)]


def by_town(plan):
    return {account.town: account for account in cost_to_serve(plan).towns}


def test_a_town_bears_its_own_freight_and_its_share_of_the_warehouse():
    """Of a price of 10, production takes 4, handling 0.5 and rent 300 ÷ 150. Freight is 1 to B and 3 to C."""
    warehouse = site("W", "warehouse", forward_max=1000, running_cost=300, forward_handling=0.5, existing="yes")
    tires = [tire(delivery_freight=0.1, scheme_fee=1)]
    case = forward(facilities=[FACTORY, warehouse], tires=tires, tire_demand=TWO_TOWNS)
    plan = best(case.with_settings(compliance="scheme"))
    far, near = cost_to_serve(plan).towns
    assert (far.town, far.cost_per_tire, far.margin_per_tire, far.profit) == (
        "C",
        approx(10.5),
        approx(-0.5),
        approx(-25),
    )
    assert (near.town, near.margin_per_tire) == ("B", approx(1.5))
    assert serving_sentence(plan) == "1 town loses money on new tires: C (−0.5 a tire)."
    assert serving_sentence(best(case)).startswith(
        "No town loses money on new tires: the margin on a tire runs from 0.5"
    )


def test_a_warehouse_is_borne_only_by_the_towns_that_it_serves():
    sites = [FACTORY, DEPOT | {"forward_max": 100}, site("W", "warehouse", "C", forward_max=50, running_cost=100)]
    towns = by_town(best(forward(facilities=sites, tires=[tire(delivery_freight=0.1)], tire_demand=TWO_TOWNS)))
    assert (towns["B"].lines.get("running", 0), towns["C"].lines["running"]) == approx((0, -100))


def test_the_net_cost_of_a_tonne_collected():
    """A tonne is 100 tires. They yield 500 of crumb and bear 100 of the centre; pick-up is 100 in B and 300 in C."""
    case = weighed(
        facilities=[CENTRE | {"running_cost": 300}, PLANT],
        tires=[tire(mass_kg=10, pickup_freight=0.1)],
        used_tires=[("B", "car", None, 200), ("C", "car", None, 100)],
    )
    towns = by_town(best(case))
    assert (towns["B"].net_cost_per_tonne, towns["C"].net_cost_per_tonne) == approx((-300, -100))
    assert towns["B"].margin_per_tire is None
    dearer = best(case.scaled("freight", 100).with_table("obligations", ALL_MUST_RETURN))
    assert collection_sentence(dearer).startswith("Collecting costs money in 1 of 2 towns, most in C (200 a tonne).")


def test_a_town_that_loses_only_with_its_used_tires_is_named_apart():
    case = weighed(
        facilities=[FACTORY, DEPOT, CENTRE | {"running_cost": 2000}, PLANT],
        capacities=[("F", "car", None, 1000), ("R", None, None, 100)],
        tire_demand=TWO_TOWNS,
        obligations=[("Law", None, "collected", "arising", None, 1)],
    )
    assert serving_sentence(best(case)).endswith("With the cost of collecting there, 1 town loses money as well: B.")


def test_what_no_tire_bears_has_a_row_of_its_own():
    law = [("Law", None, "collected", "arising", None, 0.5, None, 70)]
    table = tiresc.today(weighed(obligations=law)).table("cost_to_serve")
    assert dict(zip(table["Town"], table["Profit (money)"], strict=True)) == approx({"B": 0, "(no town)": -70})


def test_the_parts_add_up_and_only_what_cannot_be_traced_is_shared():
    """The totals are the model's, and the parts are worked out from the flows. A slip in tracing a line would still add
    up, but would leave a rest of that line to be shared."""
    seen = set()
    for seed in range(20):
        try:
            plan = best(random_business(seed))
        except tiresc.NoPlanError:
            continue
        lines, table = expected_lines(plan), plan.table("cost_to_serve")
        noise = 1e-6 * sum(map(abs, lines.values()))
        assert table["Profit (money)"].sum() == approx(plan.expected_profit, abs=noise)
        for line, amount in lines.items():
            assert table[f"{PROFIT_LINES[line]} (money)"].sum() == approx(amount, abs=noise)
        assert sum(freight_by_leg(plan).values()) == approx(-lines["freight"], abs=noise)

        untraced = {line for line, amount in Allocation(plan).untraced.items() if abs(amount) > noise}
        assert untraced <= {"fines", "carbon", "crm_options"}, seed
        seen |= {line for line, amount in lines.items() if abs(amount) > noise}
    assert seen >= {"handling", "scheme_fees", "closing", "residual_value", "backorders", "holding", "treatment"}


def test_a_line_of_profit_added_later_shows_everywhere_and_is_shared(monkeypatch):
    plan = best(forward(tire_demand=TWO_TOWNS))
    monkeypatch.setitem(PROFIT_LINES, "levy", "Road levy")
    assert "Road levy" not in set(plan.table("profit_lines")["Line"])  # as in a plan that was stored before it
    result = result_of(plan)
    lines, cash = result.profit_lines | {"levy": {"s": -300.0}}, result.cash | {"levy": {"s": (-300.0, 0.0)}}
    levied = altered(plan, profit_lines=lines, cash=cash)

    assert {town: account.profit for town, account in by_town(levied).items()} == approx({"B": 400, "C": 200})
    assert levied.table("cost_to_serve")["Road levy (money)"].sum() == approx(-300)
    assert list(levied.table("cash_flow")["Road levy (money)"]) == [-300]
    assert "Road levy" in profit_waterfall(levied).figure.layout.xaxis.ticktext
    assert "It loses most in road levy (−300)" in cash_flow_chart(levied, plan).sentence


@pytest.mark.parametrize(
    ("tariffs", "paid"), [([], 150), ([("delivery", "A", "B", 30)], 45), ([("delivery", "B", "A", 30)], 150)]
)
def test_a_flow_carries_its_freight(tariffs, paid):
    """100 tires of 10 kg go 10 km at 0.1, or at 30 a tonne, and the scenario makes freight half as dear again."""
    scenarios = [{"scenario": "s", "probability": 1, "freight_factor": 1.5}]
    plan = best(forward(tires=[tire(delivery_freight=0.1, mass_kg=10)], tariffs=tariffs, scenarios=scenarios))
    for name in ("flows", "freight"):
        costs = plan.table(name).set_index("Kind")["Freight cost (money)"]
        assert costs.to_dict() == approx({"supply": 0, "delivery": paid})
