"""One tiny case for each constraint and each line of profit, with the answer worked out by hand."""

import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, TWO_PERIODS, forward, reverse, site, tire
from pytest import approx

import tiresc
from tiresc_core.plan.measures import expected_lines, total

TWO_SCENARIOS = [("low", 0.5), ("high", 0.5)]


def best(case):
    return tiresc.solve(case, objective="profit")


def lines(plan):
    return {name: round(amount, 6) for name, amount in expected_lines(plan).items() if abs(amount) > 1e-7}


def demand(*rows):
    return [("B", "car", *row) for row in rows]


@pytest.mark.parametrize("sourcing", ["split", "single"])
def test_surplus_that_pays_only_by_lifting_a_bad_scenario(sourcing):
    """A surplus tire earns 6 and is penalised 7. In the bad scenario it also narrows the spread, which is worth 3."""
    case = forward(
        scenarios=[("low", 0.5), ("high", 0.5)],
        tire_demand=demand((None, "low", 10), (None, "high", 100)),
        settings={
            "operations": "adaptive",
            "risk_aversion": 0.5,
            "surplus_price_share": 1,
            "tire_surplus_penalty": 7,
            "sourcing": sourcing,
        },
    )
    assert best(case).robust_profit == approx(600 - 0.5 * 90 * 7)


def test_sales_and_production():
    assert lines(best(forward())) == {"tire_sales": 1000, "production": -400}


def test_supply_and_delivery_freight():
    case = forward(
        facilities=[FACTORY, DEPOT | {"place": "C"}], tires=[tire(supply_freight=0.01, delivery_freight=0.1)]
    )
    assert lines(best(case))["freight"] == approx(-100 * (30 * 0.01 + 20 * 0.1))


def test_factory_balance_carries_stock_at_its_holding_cost():
    case = forward(
        periods=TWO_PERIODS,
        tires=[tire(holding_cost=1)],
        capacities=[("F", "car", None, 100)],
        tire_demand=demand(("1", None, 40), ("2", None, 160)),
    )
    assert lines(best(case)) == {"tire_sales": 2000, "production": -800, "holding": -60}


@pytest.mark.parametrize(("penalty", "made", "robust"), [(2, 90, 6 * 90 - 2 * 30), (7, 60, 6 * 60)])
def test_factory_stretch_is_used_up_to_the_ceiling_only_if_it_pays(penalty, made, robust):
    case = forward(
        facilities=[FACTORY | {"stretch": 0.5}, DEPOT],
        capacities=[("F", "car", None, 60)],
        settings={"factory_stretch_penalty": penalty},
    )
    plan = best(case)
    assert (total(plan, "production"), plan.robust_profit, plan.expected_profit) == approx((made, robust, 6 * made))


def test_stretch_is_charged_once_for_the_horizon():
    case = forward(
        periods=TWO_PERIODS,
        facilities=[FACTORY | {"stretch": 1}, DEPOT],
        capacities=[("F", "car", None, 60)],
        settings={"factory_stretch_penalty": 2},
    )
    assert best(case).robust_profit == approx(1200 - 2 * 40)


def test_the_ceiling_rests_on_the_largest_capacity():
    case = forward(
        scenarios=TWO_SCENARIOS,
        capacities=[("F", "car", "low", 50), ("F", "car", "high", 80)],
        settings={"factory_stretch_penalty": 1},
    )
    assert best(case).robust_profit == approx(6 * 80 - 0.5 * 30)


def test_a_factory_with_no_row_cannot_make_a_tire():
    case = forward(tires=[tire(), tire(name="truck")], tire_demand=[("B", "truck", None, None, 100)])
    assert best(case).expected_profit == 0


def test_a_distribution_centre_ships_up_to_its_maximum_without_opening():
    plan = best(forward(facilities=[FACTORY, DEPOT | {"forward_max": 70, "fixed_cost": 5}]))
    assert (plan.expected_profit, plan.open_facilities) == (approx(420), ())


@pytest.mark.parametrize(("cost", "profit", "opened"), [(100, 500, ("H",)), (700, 0, ())])
def test_a_hybrid_ships_only_when_open(cost, profit, opened):
    plan = best(forward(facilities=[FACTORY, site("H", "hybrid", forward_max=1000, fixed_cost=cost)]))
    assert (plan.expected_profit, plan.open_facilities) == (approx(profit), opened)


def test_a_forward_minimum_forces_surplus_at_its_share_of_the_price():
    hybrid = site("H", "hybrid", forward_min=150, forward_max=1000, status="open")
    plan = best(forward(facilities=[FACTORY, hybrid], settings={"surplus_price_share": 0.2, "tire_surplus_penalty": 3}))
    assert lines(plan) == {"tire_sales": 1000 + 50 * 2, "production": -600}
    assert plan.robust_profit == approx(500 - 3 * 50)


def test_backlog_carries_over_and_is_charged_each_period():
    case = forward(periods=TWO_PERIODS, tires=[tire(backorder_cost=1)], capacities=[("F", "car", None, 70)])
    assert lines(best(case))["backorders"] == -(30 + 60)


def test_delivering_late_never_pays():
    case = forward(
        periods=TWO_PERIODS,
        tires=[tire("1"), tire("2", price=15)],
        capacities=[("F", "car", None, 70)],
        tire_demand=demand(("1", None, 100)),
    )
    assert best(case).expected_profit == approx(600)


@pytest.mark.parametrize(
    ("operations", "expected", "robust"), [("fixed", 400, 400 - 0.1 * 200), ("adaptive", 480, 480 - 0.1 * 120)]
)
def test_risk_and_operations(operations, expected, robust):
    # Fixed: 100 are delivered, as each beyond 60 earns 5 on average and costs 4, and loses only 0.1 × 5 to risk.
    case = forward(
        scenarios=TWO_SCENARIOS,
        tires=[tire(price=10, production_cost=4)],
        tire_demand=demand((None, "low", 60), (None, "high", 100)),
        settings={"risk_aversion": 0.1, "operations": operations},
    )
    plan = best(case)
    assert (plan.expected_profit, plan.robust_profit) == approx((expected, robust))


def test_high_risk_aversion_serves_only_the_sure_demand():
    case = forward(
        scenarios=TWO_SCENARIOS,
        tire_demand=demand((None, "low", 60), (None, "high", 100)),
        settings={"risk_aversion": 0.5},
    )
    assert best(case).profit_by_scenario == approx({"low": 360, "high": 360})


def test_the_reverse_chain_and_its_costs():
    case = reverse(
        facilities=[CENTRE | {"fixed_cost": 7}, PLANT | {"place": "B", "fixed_cost": 11}],
        tires=[tire(return_freight=0.02)],
        materials=[("crumb", None, 50, 5, 0.1)],
    )
    plan = best(case)
    freight = 200 * 10 * 0.02 + 20 * 20 * 0.1
    assert lines(plan) == {"material_sales": 1000, "recycling": -100, "freight": -freight, "opening": -18}
    assert (plan.satisfaction, plan.return_distance) == approx((1, 2000))


@pytest.mark.parametrize(
    ("changes", "collected", "satisfaction"),
    [
        ({"tires": [tire(used_nationwide=150)]}, 150, 1),
        ({"tires": [tire(used_nationwide=400)]}, 200, 0.5),
        ({"facilities": [CENTRE | {"return_max": 120}, PLANT]}, 120, 0.6),
        ({"facilities": [CENTRE | {"return_min": 201}, PLANT]}, 0, 0),
        ({"facilities": [CENTRE, PLANT | {"status": "closed"}]}, 0, 0),
        ({"capacities": [("R", None, None, 8)]}, 80, 0.4),
        ({"capacities": [("R", None, None, 8)], "facilities": [CENTRE, PLANT | {"stretch": 0.5}]}, 120, 0.6),
        ({"settings": {"base_return_rate": 0.3}}, 60, 0.3),
        ({"settings": {"base_return_rate": 0.3, "satisfaction": "options"}}, 200, 0),
        ({"facilities": [DEPOT | {"return_max": 90}, PLANT]}, 90, 0.45),
    ],
)
def test_what_limits_collection(changes, collected, satisfaction):
    plan = best(reverse(**changes))
    assert (total(plan, "collection"), plan.satisfaction) == approx((collected, satisfaction))


def test_recycler_stretch_is_penalised():
    case = reverse(
        facilities=[CENTRE, PLANT | {"stretch": 1}],
        capacities=[("R", None, None, 15)],
        settings={"recycling_stretch_penalty": 20},
    )
    assert best(case).robust_profit == approx(1000 - 5 * 20)


def test_material_beyond_demand_earns_its_share_and_is_penalised():
    settings = {"surplus_price_share": 0.4, "material_surplus_penalty": 5}
    plan = best(reverse(material_demand=[("C", "crumb", None, None, 12)], settings=settings))
    assert (plan.expected_profit, plan.robust_profit) == approx((12 * 50 + 8 * 20, 760 - 8 * 5))


def test_only_an_open_recycler_gets_the_stockpile():
    case = reverse(
        facilities=[CENTRE, PLANT, site("R2", "recycling", status="closed")],
        capacities=[("R", None, None, 100), ("R2", None, None, 100)],
        tires=[tire(stockpile=50)],
    )
    assert total(best(case), "sales") == approx(25)


def test_a_closed_recycler_takes_nothing_however_tiny_the_yield():
    case = reverse(facilities=[CENTRE, PLANT | {"fixed_cost": 1e6}], yields=[("car", "crumb", 1e-12)])
    plan = tiresc.solve(case.with_levels({"profit": (0, -10), "satisfaction": (1, 0), "distance": (0, 1e9)}))
    assert (plan.satisfaction, plan.open_facilities) == (0, ())


def test_an_option_runs_only_if_its_returns_pay_for_it():
    options = [("cheap", None, 100, 0.2), ("dear", None, 300, 0.2)]
    plan = best(reverse(crm_options=options, settings={"base_return_rate": 0.5}))
    assert (plan.active_options, lines(plan)) == (("cheap",), {"material_sales": 700, "crm_options": -100})


@pytest.mark.parametrize(
    ("beta", "expected"), [(10, {"material_sales": 1000, "free_tires": -200}), (3, {"material_sales": 500})]
)
def test_free_tires_are_owed_on_every_return(beta, expected):
    case = reverse(crm_options=[("A", None, 0, 0.9, "yes")], settings={"base_return_rate": 0.5, "beta": beta})
    assert lines(best(case)) == expected


def test_satisfaction_by_options_sums_their_influence():
    options = [("A", None, 5, 0.1, "no", "on"), ("B", None, 5, 0.2, "no", "on"), ("C", None, 0, 0.4, "no", "off")]
    assert best(reverse(crm_options=options, settings={"satisfaction": "options"})).satisfaction == approx(0.3)


@pytest.mark.parametrize(
    ("changes", "km"),
    [
        ({"distances": [("A", "B", 10), ("B", "A", 99)]}, 99),
        (
            {"distances": [], "places": [("A", 0, 0), ("B", 0, 1), ("C", 0, 2)], "settings": {"road_factor": 2}},
            222.39016,
        ),
        ({"used_tires": [("A", "car", None, 200)], "settings": {"local_km": 4}}, 4),
    ],
)
def test_distances(changes, km):
    assert best(reverse(**changes)).return_distance == approx(200 * km)


def test_free_and_useless_decisions_stay_off():
    spare = site("spare", "collection", "C", return_max=0)
    plan = best(reverse(facilities=[CENTRE, PLANT, spare], crm_options=[("idle", None, 0, 0.1)]))
    assert (plan.open_facilities, plan.active_options) == (("C", "R"), ())
