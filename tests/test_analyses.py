"""The frontier, sweeps, regret, the stress test and "why not?"."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations, product

import pyomo.environ as pyo
import pytest
from builders import CENTRE, DEPOT, FACTORY, KILN, PLANT, forward, kiln, random_case, random_mix, reverse, site, weighed
from pytest import approx

import tiresc
from benchmarks.baseline import Transcription
from tiresc_core.plan.measures import broken_rules
from tiresc_core.solve.cache import CACHE


def goals(plan):
    return plan.robust_profit, plan.satisfaction, -plan.return_distance


@pytest.fixture(scope="module")
def lumpy():
    """Each centre takes an exact amount, so a design has one best plan and the frontier is a set of points."""
    sizes = {"X": ("B", 60, 500), "Y": ("A", 60, 350), "Z": ("C", 80, 1100)}
    centres = [site(n, "collection", p, return_min=q, return_max=q, fixed_cost=c) for n, (p, q, c) in sizes.items()]
    return reverse(facilities=[*centres, PLANT])


def test_the_frontier_agrees_with_enumerating_every_design(lumpy):
    every = set()
    for statuses in product(("open", "closed"), repeat=3):
        model = Transcription(lumpy.with_status(dict(zip("XYZ", statuses, strict=True))))
        assert model.minimise(-model.profit)
        every.add(
            tuple(round(pyo.value(v), 4) for v in (model.profit, model.satisfaction / model.per, -model.distance))
        )
    efficient = {a for a in every if not any(a != b and all(y >= x for x, y in zip(a, b, strict=True)) for b in every)}
    assert len(efficient) >= 6
    assert {tuple(round(value, 4) for value in goals(plan)) for plan in tiresc.frontier(lumpy).plans} == efficient


def test_the_frontier_finds_plans_that_no_weights_reach(lumpy):
    by_weights = {plan.open_facilities for plan in tiresc.weight_triangle(lumpy, steps=8).plans}
    assert {plan.open_facilities for plan in tiresc.frontier(lumpy).plans} > by_weights


def test_no_plan_of_irans_frontier_dominates_another(iran):
    study = tiresc.frontier(iran)
    assert len(study.plans) == len(study.points) >= 20
    for one, other in permutations(map(goals, study.plans), 2):
        assert any(b > a + 1e-7 * abs(a) for a, b in zip(one, other, strict=True))


@pytest.mark.parametrize(
    ("name", "values", "varied"),
    [
        ("beta", [80, 16, 60], lambda case, value: case.with_settings(beta=value)),
        ("operations", ["adaptive", "fixed"], lambda case, value: case.with_settings(operations=value)),
        ("freight", [50, -20], lambda case, value: case.scaled("freight", value)),
    ],
)
def test_each_sweep_point_equals_a_fresh_solve(iran, name, values, varied):
    study = tiresc.sweep(iran, name, values)
    CACHE.clear()
    assert [point.to_dict() for point in study.points] == [
        {"value": value, **tiresc.solve(varied(iran, value)).to_dict()} for value in values
    ]


def test_a_sweep_holds_blank_levels(iran, iran_plan):
    blank = iran.with_levels(dict.fromkeys(iran_plan.levels, (None, None)))
    assert [plan.levels for plan in tiresc.sweep(blank, "beta", [2, 90]).plans] == [tiresc.solve(blank).levels] * 2


def test_a_point_with_no_plan_is_marked_and_the_run_goes_on(iran):
    study = tiresc.sweep(iran.with_status({"Mashhad hybrid": "open"}), "used_tires", [-90, 0])
    assert [point.status for point in study.points] == ["infeasible", "optimal"]
    assert "Mashhad hybrid" in study.table()["Problem"][0]
    assert study.points[0].to_dict()["robust_profit"] is None


def test_a_bad_value_is_refused_before_any_solve(iran):
    with pytest.raises(tiresc.CaseError, match=r"0\.9 is too high"):
        tiresc.sweep(iran, "risk_aversion", [0.1, 0.9])


def test_results_arrive_one_by_one_and_a_stop_keeps_them(iran):
    stop, seen = threading.Event(), []

    def progress(study):
        seen.append(len(study.points))
        stop.set()

    study = tiresc.sweep(iran, "local_km", range(100, 400), progress=progress, stop=stop)
    assert seen[0] == 1 and not study.complete
    assert 1 <= len(study.plans) < 300


def test_any_executor_will_do(iran):
    CACHE.clear()
    with ThreadPoolExecutor(2) as executor:
        study = tiresc.sweep(iran, "beta", [59, 60], executor=executor)
    assert ["A" in plan.active_options for plan in study.plans] == [False, True]


def offer(influence, **changes):
    goals = [("profit", 1, None, 1000, 0), ("satisfaction", 0, None, 1, 0), ("distance", 0, None, 0, 1e9)]
    return reverse(
        crm_options=[("A", None, changes.get("cost", 0), influence, "yes")],
        goals=goals,
        settings={"base_return_rate": 0.5},
    )


@pytest.mark.parametrize(
    ("case", "least"),
    [
        (tiresc.load_case("iran-paper"), 20),
        (tiresc.load_case("iran-paper").with_status(options={"A": "off"}), 20),
        (offer(0.003), 336),  # 200 × 0.003 × 5 earned against 200 × 0.503 × 10 ÷ β given away: β > 335.3
        (offer(0.1, cost=500), None),
    ],
)
def test_the_break_even_beta(case, least):
    assert tiresc.beta_sweep(case).findings == {"break_even": least}


def test_beta_needs_a_free_tire_option():
    with pytest.raises(tiresc.CaseError, match="no free-tire option"):
        tiresc.beta_sweep(forward())


def test_the_other_two_weights_keep_their_proportion(iran):
    points = [point.details for point in tiresc.weight_sweep(iran, steps=2).points if point.details["goal"] == "profit"]
    assert [details["profit_weight"] for details in points] == [0, 0.3, 0.5, 1]
    assert [details["satisfaction_weight"] for details in points] == approx([5 / 7, 0.5, 2.5 / 7, 0])


def test_the_tornado_by_hand():
    profits = {
        (p.details["input"], p.details["percent"]): p.plan.robust_profit for p in tiresc.tornado(forward(), 10).points
    }
    assert {name for name, _ in profits} == {"tire_price", "production_cost", "tire_demand", "factory_capacity"}
    assert (profits["tire_price", 10], profits["production_cost", -10], profits["tire_demand", -10]) == approx(
        (700, 640, 540)
    )


def test_regret_by_hand():
    rows = [("B", "car", None, "low", 60), ("B", "car", None, "high", 100)]
    case = forward(scenarios=[("low", 0.5), ("high", 0.5)], tire_demand=rows, settings={"risk_aversion": 0})
    assert [point.details["regret"] for point in tiresc.regret(case).points] == approx([160, 160, 0, 0])


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 7, 8, 9, 10])
def test_regret_is_never_negative(seed):
    points = tiresc.regret(random_case(seed)).points
    assert points and all(point.details["regret"] >= 0 for point in points)


def test_the_stress_test_keeps_the_design(iran_plan):
    points = {(p.details["demand_percent"], p.details["lost"]): p for p in tiresc.stress_test(iran_plan, [-30]).points}
    assert points[-30, None].plan.open_facilities == iran_plan.open_facilities
    assert points[-30, None].plan.expected_profit < points[0, None].plan.expected_profit
    assert points[0, "Tehran factory"].status == "infeasible"
    lost = points[0, "Tehran recycling"]
    assert lost.details["profit_after"] == approx(lost.plan.expected_profit - 350_000)
    assert "Tehran distribution" not in set(points[0, "Tehran distribution"].plan.table("flows")["From"])


def test_why_not_reverses_each_decision_and_none_is_better(iran_plan):
    points = {point.details["name"]: point for point in tiresc.why_not(iran_plan).points}
    assert len(points) == 14
    assert all(point.plan.goal_score > iran_plan.goal_score for point in points.values())
    mashhad = points["Mashhad hybrid"]
    assert "Mashhad hybrid" not in mashhad.plan.open_facilities
    assert mashhad.details["satisfaction_change"] == approx(mashhad.plan.satisfaction - 0.8)


@pytest.mark.parametrize("table", ["material_demand", "used_tires"])
def test_an_unlimited_quantity_does_not_bend_the_cheapest_plan(iran, table):
    case = iran.with_table(table, iran.table(table).assign(quantity=1e12))
    richest = tiresc.solve(case, objective="profit").robust_profit
    assert tiresc.solve(case, objective="profit", min_satisfaction=0).robust_profit == approx(richest, rel=1e-5)


def richest(case):
    return tiresc.solve(case, objective="profit")


@pytest.fixture(scope="module")
def staged():
    """The plant costs 500 and 100 a period, and its tires, worth 1,000 a period, come from the second of three."""
    return richest(
        weighed(
            periods=[("1",), ("2",), ("3",)],
            facilities=[CENTRE | {"status": "open"}, PLANT | {"fixed_cost": 500, "running_cost": 100}],
            used_tires=[("B", "car", period, 200) for period in "23"],
            settings={"investment": "staged", "discount_rate": 0.25},
        )
    )


def test_why_not_opens_a_period_earlier_and_later(staged):
    changes = {
        (p.details["forced"], p.details["period"]): p.details["profit_change"]
        for p in tiresc.why_not(staged, only="R").points
    }
    assert changes == approx({("closed", None): -896, ("earlier", "1"): -200, ("later", "3"): -640})
    with pytest.raises(tiresc.CaseError, match="no site or option 'Z'"):
        tiresc.why_not(staged, only=["Z"])


def test_the_stress_test_keeps_the_timing_and_discounts_a_sunk_cost(staged):
    points = {point.details["lost"]: point for point in tiresc.stress_test(staged, []).points}
    assert points[None].plan.opens_in == {"C": "1", "R": "2"}
    assert (points[None].details["profit_after"], points["R"].details["profit_after"]) == approx((896, -400))


def test_a_loss_that_puts_the_law_out_of_reach_shows_it_as_broken():
    law = [("Law", None, "material", "arising", None, 0.5)]
    plan = richest(kiln(obligations=law, site_limits=[("recycling", 2)]))
    points = {point.details["lost"]: point.plan for point in tiresc.stress_test(plan, []).points}
    assert [breach.name for breach in broken_rules(points["R"])] == ["Law"]
    assert (broken_rules(points["K"]), points[None].expected_profit) == ([], approx(1300))


def test_the_break_even_beta_where_the_offer_turns_on_and_off_again():
    """It earns 200 × influence × (5 − 10 ÷ β) for 520, so it pays near the peak at 31 only: from 29, with 0.573."""
    case = reverse(
        crm_options=[("A", None, 520, 0, "yes")],
        beta_response=[(4, 0.1), (20, 0.45), (31, 0.6), (40, 0.1)],
        settings={"base_return_rate": 0, "choose_beta": "yes"},
    )
    study = tiresc.beta_sweep(richest(case))
    assert study.findings == {"break_even": 29, "up_to": 80, "chosen": 31}
    assert [plan.beta for plan in study.plans if plan.beta] == [29, 31]


def test_profit_against_co2():
    case = kiln(co2=10, facilities=[CENTRE, PLANT, KILN], settings={"max_co2": 1.2})
    points = tiresc.co2_frontier(case, steps=2).points
    assert [point.details["net_co2"] for point in points] == approx([0, 1, 2], abs=1e-4)
    assert [point.plan.expected_profit for point in points] == approx([1000, 1300, 1600], rel=1e-4)
    assert richest(case.with_settings(max_co2=points[1].details["max_co2"])).expected_profit == approx(1300)
    with pytest.raises(tiresc.CaseError, match="no CO₂ factors"):
        tiresc.co2_frontier(reverse())


def test_the_co2_curve_does_not_end_in_selling_nothing():
    case = kiln(
        co2=10,
        facilities=[FACTORY, DEPOT, CENTRE, PLANT, KILN],
        capacities=[("F", "car", None, 100), ("R", None, None, 100)],
        material_demand=[("A", "crumb", None, None, 100)],
        tire_demand=[("B", "car", None, None, 100)],
        settings={"freight_co2": 1},
    )
    cleanest = tiresc.co2_frontier(case, steps=1).plans[0]
    assert (cleanest.co2_emitted, cleanest.expected_profit) == approx((0.01, 1600), rel=0.01)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_analyses_on_random_mixes(seed):
    plan = tiresc.solve(random_mix(seed))
    assert all(point.details["regret"] >= 0 for point in tiresc.regret(plan).points)
    calm = tiresc.stress_test(plan, []).points[0].plan
    assert (calm.opens_in, calm.beta) == (plan.opens_in, plan.beta) and calm.goal_score <= plan.goal_score + 1e-3
