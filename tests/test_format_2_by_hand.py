"""One tiny case for each rule and line of profit that format 2 added, with the answer worked out by hand.

They build on `reverse`: 200 used tires in town B, 10 km from the centre, each worth 5 as crumb. Here they weigh 10 kg.
"""

import pytest
from builders import CENTRE, KILN, PLANT, TWO_PERIODS, forward, kiln, site, tire, weighed
from pytest import approx
from test_model_by_hand import best, lines

import tiresc
from tiresc_core.plan.measures import total

STAGED = {"investment": "staged"}
RISK_NEUTRAL = {"risk_aversion": 0}


def collected(case):
    return total(best(case), "collection")


def test_pickup_and_its_freight():
    case = weighed(tires=[tire(mass_kg=10, pickup_cost=-1, pickup_freight=0.2)])
    assert lines(best(case)) == {"material_sales": 1000, "pickup": 200, "freight": -400}


def test_a_route_needs_no_yield_and_takes_its_fit_share():
    plan = best(kiln(max_share=0.3))
    assert lines(plan) == {"material_sales": 700, "treatment": 60 * 8}
    assert plan.tonnes_by_route == approx({"recycling": 1.4, "kiln": 0.6})


def test_a_route_takes_a_tire_only_in_the_periods_listed():
    routes = [("kiln", "car", "2", "energy", 0, -8)]
    assert lines(best(kiln(periods=TWO_PERIODS, routes=routes))) == {"material_sales": 1000, "treatment": 1600}


def test_reuse_routes_share_the_good_casings():
    plants = [site(route, "recycling", route=route, intake_max=9) for route in ("resale", "retread")]
    routes = [("resale", "car", None, "reuse", 0, -20, 0.1), ("retread", "car", None, "reuse", 0, -10, 0.4)]
    assert lines(best(weighed(facilities=[CENTRE, PLANT, *plants], routes=routes)))["treatment"] == 20 * 20 + 60 * 10


@pytest.mark.parametrize(("limits", "tonnes"), [({"intake_max": 0.5}, 0.5), ({"intake_min": 2.5}, 0)])
def test_intake_limits(limits, tonnes):
    assert best(kiln(facilities=[CENTRE, PLANT, KILN | limits])).tonnes_by_route["kiln"] == approx(tonnes)


def test_the_stockpile_goes_to_recycling_plants_and_counts_for_their_output_alone():
    plan = best(kiln(tires=[tire(mass_kg=10, stockpile=40)]))
    assert lines(plan) == {"material_sales": 200, "treatment": 1600}
    assert plan.tonnes_by_route == approx({"recycling": 0, "kiln": 2})


@pytest.mark.parametrize(
    ("changes", "tires"),
    [
        ({"distances": [("A", "B", None, "no")]}, 0),
        ({"distances": [("A", "B", None, "no"), ("B", "A", 10)]}, 200),
        ({"settings": {"max_return_km": 10}}, 200),
        ({"settings": {"max_return_km": 9.9}}, 0),
        ({"settings": {"half_return_km": 5}}, 50),
        ({"settings": {"half_return_km": 1.4}}, 0),
    ],
)
def test_lanes_and_reach(changes, tires):
    assert collected(weighed(**changes)) == approx(tires)


@pytest.mark.parametrize(("effects", "rate"), [("additive", 1), ("diminishing", 1 - 0.8 * 0.5 * 0.6)])
def test_the_effect_of_several_options(effects, rate):
    settings = {"base_return_rate": 0.2, "option_effects": effects}
    assert collected(weighed(crm_options=[("X", None, 1, 0.5), ("Y", None, 1, 0.4)], settings=settings)) == approx(
        200 * rate
    )


def offer(**settings):
    return weighed(
        crm_options=[("A", None, 0, 0.9, "yes")],
        beta_response=[(10, 0.6), (20, 0.4), (100, 0.3)],
        settings={"base_return_rate": 0, **settings},
    )


@pytest.mark.parametrize(("beta", "influence"), [(4, 0.6), (15, 0.5), (300, 0.1)])
def test_the_response_to_beta(beta, influence):
    assert best(offer(beta=beta)).expected_profit == approx(200 * influence * (5 - 10 / beta))


def test_the_plan_chooses_beta():
    plan = best(offer(choose_beta="yes", beta=1000))
    assert (plan.beta, plan.expected_profit) == approx((10, 200 * 0.6 * 4))


def test_discounting_running_costs_and_the_residual_value():
    case = weighed(
        periods=TWO_PERIODS,
        facilities=[CENTRE, PLANT | {"fixed_cost": 800, "running_cost": 100, "life": 4, "earliest": "2"}],
        crm_options=[{"option": "X", "cost": 30, "running_cost": 10, "influence": 0, "status": "on"}],
        settings={"discount_rate": 0.25},
    )
    expected = {
        "material_sales": 800,
        "opening": -640,
        "running": -80,
        "residual_value": 600 * 0.64,
        "crm_options": -48,
    }
    assert lines(best(case)) == expected


@pytest.mark.parametrize(("settings", "opens_in"), [({}, "1"), (STAGED, "2")])
def test_a_staged_site_waits_for_its_tires(settings, opens_in):
    plant = PLANT | {"running_cost": 100}
    case = weighed(
        periods=TWO_PERIODS, facilities=[CENTRE, plant], used_tires=[("B", "car", "2", 200)], settings=settings
    )
    assert best(case).opens_in["R"] == opens_in


def test_a_budget_delays_an_opening():
    case = weighed(periods=[("1", 299), ("2", 300)], facilities=[CENTRE, PLANT | {"fixed_cost": 300}], settings=STAGED)
    assert (best(case).opens_in["R"], best(case).expected_profit) == ("2", approx(700))


def test_site_limits():
    grouped = [CENTRE, PLANT | {"group": "one"}, KILN | {"group": "one", "intake_max": 1}]
    assert best(kiln(facilities=grouped, site_limits=[("one", 0, 1)])).expected_profit == approx(1000)
    spare = site("X", "collection", fixed_cost=70, earliest="2")
    plan = best(weighed(periods=TWO_PERIODS, facilities=[CENTRE, PLANT, spare], site_limits=[("collection", 2)]))
    assert (plan.opens_in["X"], plan.expected_profit) == ("2", approx(1930))


@pytest.mark.parametrize(
    ("obligation", "burnt", "fines"),
    [
        (("energy", "collected", None, None, 0.25), 0.5, 0),
        (("material", "arising", None, 0.6), 0.8, 0),
        (("material", "arising", None, 0.6, None, 200), 2, -240),  # a tonne burnt earns 300 more than one recycled
        (("reuse+material", "arising", 5, 0.5, None, 400), 0, -200),
    ],
)
def test_obligations(obligation, burnt, fines):
    plan = best(kiln(obligations=[("Law", None, *obligation)]))
    assert (plan.tonnes_by_route["kiln"], lines(plan).get("fines", 0)) == approx((burnt, fines))


def test_the_fuel_share_counts_as_energy():
    routes = [("kiln", "car", None, "material", 0.5, -8)]
    plan = best(kiln(routes=routes, obligations=[("Cap", None, "energy", "collected", None, None, 0.2)]))
    assert plan.tonnes_by_route["kiln"] == approx(0.8)


def test_sold_is_the_demand_whether_delivered_or_not():
    law = ("Take-back", None, "collected", "sold", None, 0.5, None, 100)
    case = forward(tires=[tire(mass_kg=10)], capacities=[("F", "car", None, 10)], obligations=[law])
    assert lines(best(case))["fines"] == approx(-50)


def test_co2_and_its_price():
    settings = {"collection_co2": 5, "freight_co2": 1, "carbon_price": 100, "carbon_credit": 10}
    plan = best(weighed(routes=[("recycling", "car", None, None, 0, 0, 1, 2, 30)], settings=settings))
    emitted = (2 * 10 * 5 + 20 * 30 * 1 + 200 * 2) / 1000
    assert (plan.co2_emitted, plan.co2_avoided, lines(plan)["carbon"]) == approx((emitted, 6, 60 - 100 * emitted))


def test_the_cap_on_co2():
    plan = best(kiln(co2=10, settings={"max_co2": 0.5}))
    assert (plan.co2_emitted, plan.expected_profit) == approx((0.5, 50 * 8 + 150 * 5))


@pytest.mark.parametrize(
    ("operations", "profits", "share"), [("fixed", (500, 1000), 0.5), ("adaptive", (500, 3000), 1)]
)
def test_scenario_factors_on_the_reverse_chain(operations, profits, share):
    scenarios = [
        {"scenario": "low", "probability": 0.5, "used_tires_factor": 0.5},
        {"scenario": "high", "probability": 0.5, "used_tires_factor": 1.5, "material_price_factor": 2},
    ]
    plan = best(weighed(scenarios=scenarios, settings=RISK_NEUTRAL | {"operations": operations}))
    assert (*plan.profit_by_scenario.values(), plan.satisfaction) == approx((*profits, share))


def test_scenario_factors_on_the_forward_chain():
    scenario = {"scenario": "s", "probability": 1, "tire_demand_factor": 2, "tire_price_factor": 3, "freight_factor": 4}
    case = forward(scenarios=[scenario], tires=[tire(delivery_freight=0.1)])
    assert lines(best(case)) == {"tire_sales": 6000, "production": -800, "freight": -800}


def test_today_pays_its_fines_and_shows_the_other_rules_as_broken():
    case = weighed(
        obligations=[
            ("Fined", None, "collected", "arising", None, 0.5, None, 30),
            ("Hard", None, "material", "arising", None, 0.2),
        ],
        site_limits=[("recycling", 1)],
    )
    today = tiresc.today(case)
    assert today.expected_profit == approx(-30)
    assert today.table("notes").to_numpy().tolist() == [
        ["broken rule", "Hard is broken, by 0.4 tonnes."],
        ["broken rule", "The site limit of recycling is broken: 0 open, where at least 1 must be."],
        ["missed target", "Fined is missed, by 1 tonnes: fines of 30."],
    ]
    assert best(case).table("notes").empty
