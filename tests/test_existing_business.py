"""Today, join or build, and the analyses on a case that has sites, fees and zones already. All worked out by hand."""

import json

import pytest
from builders import CENTRE, FACTORY, PLANT, TWO_PERIODS, forward, site, tire, weighed
from pytest import approx

import tiresc
from tiresc_core.analysis.circumstances import same_circumstances
from tiresc_core.analysis.comparison import aim_in_words
from tiresc_core.cli import main
from tiresc_core.plan.measures import broken_rules
from tiresc_core.plan.solved import result_of


def warehouse(name, place="A", **columns):
    return site(name, "warehouse", place, **{"forward_max": 1000} | columns)


def for_profit(case):
    return tiresc.solve(case, objective="profit")


def by(study, *names):
    return {tuple(point.details[name] for name in names): point for point in study.points}


@pytest.fixture(scope="module")
def two_warehouses():
    """Of a margin of 600, keeping Cheap costs 10 and closing Dear 20."""
    cheap = warehouse("Cheap", existing="yes", running_cost=10, closing_cost=7)
    dear = warehouse("Dear", existing="yes", running_cost=100, closing_cost=20)
    return forward(facilities=[FACTORY, cheap, dear, warehouse("New", fixed_cost=50)])


def with_fees(fee=2, **changes):
    """A margin of 600, and a law that asks for a centre that costs 150 and earns nothing."""
    base = {
        "facilities": [FACTORY, warehouse("W", existing="yes"), CENTRE | {"fixed_cost": 150}, PLANT],
        "tires": [tire(mass_kg=10, scheme_fee=fee)],
        "tire_demand": [("B", "car", None, None, 100)],
        "capacities": [("F", "car", None, 1000), ("R", None, None, 100)],
        "materials": [("crumb", None, 0)],
        "obligations": [{"obligation": "law", "counts": "collected", "of": "sold", "at_least": 0.5}],
    }
    return weighed(**base | changes)


def test_today_keeps_existing_sites_whatever_their_status(two_warehouses):
    today = tiresc.today(two_warehouses.with_status({"Dear": "closed"}))
    assert (today.open_facilities, today.closes_in) == (("Cheap", "Dear"), {})
    assert today.expected_profit == approx(490)


def test_today_follows_its_own_compliance():
    member = tiresc.today(with_fees().with_settings(compliance_today="scheme"))
    assert member.expected_profit == approx(400) and not broken_rules(member)
    alone = tiresc.today(with_fees())
    assert alone.expected_profit == approx(600) and [breach.name for breach in broken_rules(alone)] == ["law"]


def test_join_or_build():
    answer = tiresc.join_or_build(with_fees().with_settings(compliance="scheme"))
    assert (answer.own_profit, answer.scheme_profit, answer.fees, answer.own_cost) == approx((450, 400, 200, 150))
    assert answer.break_even_fee == approx({"car": 1.5}) and answer.is_clear


def test_at_the_break_even_fees_both_ways_earn_the_same():
    tires = [tire("1", mass_kg=10, scheme_fee=1), tire("2", mass_kg=10, scheme_fee=4)]
    case = with_fees(tires=tires, periods=TWO_PERIODS, settings={"discount_rate": 1})
    answer = tiresc.join_or_build(case)
    assert (answer.fees, answer.fee["car"]) == approx((300, 2))
    percent = 100 * (answer.break_even_fee["car"] / answer.fee["car"] - 1)
    assert tiresc.join_or_build(case.scaled("tires.scheme_fee", percent)).saving == approx(0, abs=1e-6)


@pytest.mark.parametrize(("changes", "lack"), [({"fee": 0}, "no scheme fee"), ({"obligations": []}, "no obligation")])
def test_join_or_build_is_refused(changes, lack):
    with pytest.raises(tiresc.CaseError, match=lack):
        tiresc.join_or_build(with_fees(**changes))


def test_the_commands_for_the_scheme_and_the_books(tmp_path, capsys):
    shipments = [{"flow": "delivery", "from": "A", "to": "B", "product": "car", "quantity": 100, "paid": 90}]
    case = with_fees(tires=[tire(mass_kg=10, scheme_fee=2, delivery_freight=0.1)], shipments=shipments)
    case.save(tmp_path / "case")

    def printed(*words):
        assert main([words[0], str(tmp_path / "case"), *words[1:]]) == 0
        return capsys.readouterr().out

    assert json.loads(printed("scheme", "--json"))["break_even_fee"] == approx({"car": 1.5})
    assert "1.5" in printed("scheme")
    assert json.loads(printed("books", "--json")) == {"delivery": {"modelled": approx(100), "paid": 90}}
    assert "90" in printed("books")
    assert tiresc.books(case).values.tolist() == [["delivery", "A", "B", approx(100), 90]]


def test_a_lost_site_pays_no_closing_cost_and_a_closed_one_is_not_there_to_lose(two_warehouses):
    points = by(tiresc.stress_test(for_profit(two_warehouses), shifts=()), "lost")
    assert set(points) == {(None,), ("F",), ("Cheap",)}
    assert points[None,].details["profit_after"] == approx(570)
    assert points["Cheap",].details["profit_after"] == approx(-20)


def test_a_lost_site_takes_those_that_need_it_along():
    bay = CENTRE | {"needs": "W", "fixed_cost": 30}
    plan = for_profit(weighed(facilities=[FACTORY, warehouse("W", fixed_cost=5), bay, PLANT]))
    after = by(tiresc.stress_test(plan, shifts=()), "lost")["W",]
    assert after.plan.open_facilities == ("R",) and not broken_rules(after.plan)
    assert after.details["profit_after"] == approx(-35)


@pytest.fixture(scope="module")
def closing_late():
    """Demand ends after the first of three periods, and with it the use for a warehouse that costs 100 in each."""
    case = forward(
        periods=[("1",), ("2",), ("3",)],
        facilities=[FACTORY, warehouse("W", existing="yes", running_cost=100)],
        tire_demand=[("B", "car", "1", None, 100)],
        settings={"investment": "staged"},
    )
    return for_profit(case)


def test_the_stress_test_keeps_the_time_of_a_closing(closing_late):
    points = by(tiresc.stress_test(closing_late, shifts=(-90,)), "demand_percent", "lost")
    assert points[-90, None].plan.closes_in == closing_late.closes_in == {"W": "2"}
    assert points[-90, None].details["profit_after"] == approx(60 - 100)
    assert "W closing in 2" in aim_in_words(result_of(points[-90, None].plan).aim)
    assert (0, "W") in points


def test_why_not_keep_a_site_or_close_it_at_another_time(closing_late):
    changes = {key: point.details["profit_change"] for key, point in by(tiresc.why_not(closing_late), "forced").items()}
    assert changes == approx({("open",): -200, ("closed earlier",): -500, ("closed later",): -100})


def test_the_stress_test_keeps_the_zones_until_a_site_is_lost():
    near, far = warehouse("Near", "B", forward_max=100, status="open"), warehouse("Far", "C", status="open")
    tires = [tire(delivery_freight=0.01)]
    plan = for_profit(forward(facilities=[FACTORY, near, far], tires=tires, settings={"sourcing": "single"}))
    points = by(tiresc.stress_test(plan, shifts=(50,)), "demand_percent", "lost")
    assert points[50, None].details["profit_after"] == approx(plan.expected_profit)  # Far may not help Near out
    assert points[0, "Near"].details["profit_after"] == approx(100 * (6 - 0.2))


def test_the_scheme_and_a_candidate_are_choices_but_an_existing_site_is_not():
    case = with_fees()
    sites = [FACTORY, warehouse("W", existing="yes"), CENTRE | {"fixed_cost": 150}, PLANT]
    assert same_circumstances(case, case.with_settings(compliance="scheme", sourcing="single"))
    assert same_circumstances(case, with_fees(facilities=[*sites, warehouse("More")]))
    assert not same_circumstances(case, with_fees(facilities=[*sites, warehouse("More", existing="yes")]))
    assert not same_circumstances(case, with_fees(fee=3))
