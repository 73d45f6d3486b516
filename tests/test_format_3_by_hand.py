"""One tiny case for each rule and line of profit that format 3 added, with the answer worked out by hand.

They build on `forward`, where 100 tires earn 6 each in town B, and on `weighed`, where 200 used tires of 10 kg in
town B earn 5 each. The second half corrupts such plans, to see that the audit refuses them.
"""

import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, TWO_PERIODS, altered, forward, site, tire, weighed
from pytest import approx
from test_model_by_hand import best, lines

import tiresc
from tiresc_core.errors import AuditError
from tiresc_core.plan.audit import audit
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import is_open, open_periods, result_of
from tiresc_core.solve.control import Control
from tiresc_core.solve.dispatch import optimise
from tiresc_core.terms import Aim

STAGED = {"investment": "staged"}
SINGLE = {"sourcing": "single"}
THREE_PERIODS = [("1",), ("2",), ("3",)]
REGIONS = [("A", 30, 50, "West"), ("B", 30.05, 50.05, "East"), ("C", 30.2, 50, None)]


def warehouse(name="W", place="A", **columns):
    return site(name, "warehouse", place, **{"forward_max": 1000} | columns)


def old_warehouse(name="W", place="A", **columns):
    return warehouse(name, place, existing="yes", **columns)


def demand_in(*periods, tires=100):
    return [("B", "car", period, None, tires) for period in periods]


def test_a_warehouse_ships_only_while_it_is_open():
    case = forward(facilities=[FACTORY, warehouse(fixed_cost=150, running_cost=50)])
    assert lines(best(case)) == {"tire_sales": 1000, "production": -400, "opening": -150, "running": -50}
    assert best(case.with_status({"W": "closed"})).robust_profit == 0


@pytest.mark.parametrize(("closing_cost", "closes_in", "profit"), [(30, {"W": "1"}, 570), (80, {}, 550)])
def test_a_site_closes_where_that_is_cheaper_than_its_rent(closing_cost, closes_in, profit):
    plan = best(forward(facilities=[FACTORY, DEPOT, old_warehouse(running_cost=50, closing_cost=closing_cost)]))
    assert (plan.closes_in, plan.robust_profit) == (closes_in, approx(profit))
    assert plan.opens_in == ({} if closes_in else {"W": "1"})


def test_a_site_that_costs_nothing_is_not_closed_for_nothing():
    assert best(forward(facilities=[FACTORY, DEPOT, old_warehouse()])).closes_in == {}


def test_a_huge_closing_cost_means_never():
    plan = best(forward(facilities=[FACTORY, DEPOT, old_warehouse(running_cost=50, closing_cost=1e17)]))
    assert (plan.closes_in, plan.robust_profit) == ({}, approx(550))


def closing_late():
    """The demand ends after the first period. Cash halves in worth with each period."""
    return forward(
        periods=THREE_PERIODS,
        facilities=[FACTORY, old_warehouse(running_cost=100, closing_cost=40)],
        tire_demand=demand_in("1"),
        settings=STAGED | {"discount_rate": 1},
    )


def test_a_site_closes_in_a_later_period():
    plan = best(closing_late())
    assert lines(plan) == {"tire_sales": 1000, "production": -400, "running": -100, "closing": -20}
    assert (plan.closes_in, plan.open_facilities, open_periods(plan, "W")) == ({"W": "2"}, (), ("1",))
    assert is_open(plan, "F", "3") and plan.to_dict()["closes_in"] == {"W": "2"}


def test_an_aim_fixes_when_a_site_closes():
    plan = optimise(closing_late().with_status({"W": "open"}), Aim("profit", closes=(("W", "3"),)), Control())
    assert plan.robust_profit == approx(600 - 100 - 50 - 10)


def test_a_closed_site_never_opens_again():
    sites = [FACTORY, old_warehouse(running_cost=100)]
    case = forward(periods=THREE_PERIODS, facilities=sites, tire_demand=demand_in("1", "3"), settings=STAGED)
    assert best(case).robust_profit == approx(1200 - 300)


def test_a_site_that_is_kept_could_still_be_sold():
    case = forward(facilities=[FACTORY, old_warehouse(closing_cost=-400)], settings={"discount_rate": 1})
    assert lines(best(case))["residual_value"] == approx(200)
    assert lines(best(case.with_status({"W": "closed"}))) == {"closing": 400}


def test_keeping_and_closing_count_in_no_budget():
    sites = [FACTORY, old_warehouse(), old_warehouse("Old", running_cost=90, closing_cost=20)]
    assert best(forward(periods=[("1", 0)], facilities=sites)).robust_profit == approx(580)


def test_a_second_line_needs_the_first_and_has_no_stockpile_of_its_own():
    sites = [CENTRE, PLANT | {"fixed_cost": 300}, site("R2", "recycling", needs="R")]
    case = weighed(
        facilities=sites,
        capacities=[("R", None, None, 1), ("R2", None, None, 100)],
        tires=[tire(mass_kg=10, stockpile=10)],
    )
    assert lines(best(case)) == {"material_sales": 1050, "opening": -300}


def test_handling():
    sites = [FACTORY | {"forward_handling": 1}, warehouse(forward_handling=0.5)]
    assert lines(best(forward(facilities=sites)))["handling"] == approx(-150)
    sites = [CENTRE | {"return_handling": 100}, PLANT | {"return_handling": -30}]
    assert lines(best(weighed(facilities=sites, tires=[tire(mass_kg=10, stockpile=50)])))["handling"] == approx(-140)


@pytest.mark.parametrize(("start", "end", "freight"), [("A", "B", 2 * 30), ("B", "A", 2 * 100)])
def test_a_tariff_replaces_the_rate_in_one_direction(start, end, freight):
    case = forward(
        scenarios=[{"scenario": "s", "probability": 1, "freight_factor": 2}],
        tires=[tire(mass_kg=10, delivery_freight=0.1)],
        tariffs=[("delivery", start, end, 30)],
    )
    assert lines(best(case))["freight"] == approx(-freight)


def test_a_scheme_is_paid_on_demand_and_lifts_the_law():
    case = forward(
        tires=[tire(mass_kg=10, scheme_fee=2)],
        capacities=[("F", "car", None, 50)],
        obligations=[{"obligation": "Law", "counts": "collected", "of": "sold", "at_least": 1, "fine": 700}],
    )
    assert lines(best(case)) == {"tire_sales": 500, "production": -200, "fines": -700}
    member = case.with_settings(compliance="scheme")
    assert lines(best(member)) == {"tire_sales": 500, "production": -200, "scheme_fees": -200}


def regional(region, **columns):
    """Town B's tires are out of reach, and town A has enough to meet the law for both."""
    return weighed(
        places=REGIONS,
        used_tires=[("A", "car", None, 300), ("B", "car", None, 100)],
        obligations=[{"obligation": "Law", "counts": "collected", "region": region, "at_least": 0.5} | columns],
        settings={"max_return_km": 1},
    )


@pytest.mark.parametrize(("region", "fines"), [(None, 0), ("West", 0), ("East", 50), ("each", 50)])
def test_each_region_answers_for_its_own_tires(region, fines):
    assert best(regional(region, fine=100)).robust_profit == approx(1500 - fines)


def two_small_warehouses(**changes):
    return forward(**{"facilities": [FACTORY, warehouse(forward_max=70), warehouse("W2", forward_max=60)]} | changes)


def test_one_centre_for_a_town():
    assert best(two_small_warehouses()).robust_profit == approx(600)
    plan = best(two_small_warehouses(settings=SINGLE))
    assert (plan.robust_profit, result_of(plan).zones) == (approx(420), (("delivery", "B", "1", "W"),))
    yards = [CENTRE | {"return_max": 150}, CENTRE | {"facility": "C2", "return_max": 120}, PLANT]
    assert best(weighed(facilities=yards, settings=SINGLE)).robust_profit == approx(750)


def test_an_aim_fixes_a_zone():
    aim = Aim("profit", zones=(("delivery", "B", "1", "W2"),))
    assert optimise(two_small_warehouses(settings=SINGLE), aim, Control()).robust_profit == approx(360)


def moving_zone(*more_sites):
    """The cheap warehouse can serve town B's first 50 tires, but not its next 100."""
    sites = [warehouse(forward_max=50, status="open"), warehouse("Dear", forward_handling=1, status="open")]
    return forward(
        periods=TWO_PERIODS,
        facilities=[FACTORY, *sites, *more_sites],
        tire_demand=demand_in("1", tires=50) + demand_in("2"),
        settings=SINGLE,
    )


def test_zones_change_only_when_a_site_opens_or_closes():
    assert best(moving_zone()).robust_profit == approx(150 * 5)
    unrelated = warehouse("Late", earliest="2", forward_max=1, fixed_cost=7)
    assert best(moving_zone(unrelated)).robust_profit == approx(50 * 6 + 100 * 5 - 7)


def test_today_may_break_a_minimum_and_a_need():
    sites = [FACTORY, old_warehouse(forward_min=500, needs="Other"), old_warehouse("Other", status="closed")]
    case = forward(facilities=sites).with_status({"W": "open"})
    assert optimise(case, Aim("profit", lenient=True), Control()).robust_profit == approx(600)
    with pytest.raises(tiresc.NoPlanError):
        best(case)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"closes_in": {}}, "neither kept nor closed"),
        ({"closes_in": {"W": "1"}}, "forward capacity"),
        ({"closes_in": {"W": "3"}}, r"profit line \(running"),
        ({"closes_in": {"W": "9"}}, "no period '9'"),
        ({"aim": Aim("profit", closes=(("W", "3"),))}, "does not close in 3"),
    ],
)
def test_the_audit_checks_a_closing(changes, fault):
    with pytest.raises(AuditError, match=fault):
        audit(altered(best(closing_late()), **changes))


@pytest.mark.parametrize(
    ("solved", "checked", "fault"),
    [
        (closing_late(), closing_late().with_settings(investment="once"), "closes late"),
        (closing_late(), closing_late().with_status({"W": "open"}), "is not open"),
        (two_small_warehouses(), two_small_warehouses(settings=SINGLE), "single sourcing of delivery"),
        (regional(None), regional("each"), r"obligation \(Law, East"),
        (
            forward(facilities=[FACTORY, warehouse(), warehouse("W2", fixed_cost=5)]),
            forward(facilities=[FACTORY, warehouse(needs="W2"), warehouse("W2", fixed_cost=5)]),
            "without 'W2'",
        ),
    ],
)
def test_the_audit_holds_a_plan_to_a_stricter_case(solved, checked, fault):
    with pytest.raises(AuditError, match=fault):
        audit(Plan(checked, result_of(best(solved))))


def test_the_audit_refuses_a_zone_that_moves_without_a_reason():
    plan = best(moving_zone(warehouse("Late", earliest="2", forward_max=1, fixed_cost=7)))
    always_open = {"W": "1", "Dear": "1"}
    with pytest.raises(AuditError, match="zone of B changes in 2"):
        audit(altered(plan, opens_in=always_open, open_facilities=tuple(always_open)))
