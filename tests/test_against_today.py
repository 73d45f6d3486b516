"""What a planner reads about a business that exists: closings, fees, regions, zones, and what today is."""

import base64
import json
import re

import pytest
from builders import CENTRE, FACTORY, PLANT, TWO_PERIODS, altered, forward, site, tire, weighed
from pytest import approx
from test_model_by_hand import best

import tiresc
from tiresc_core.plan.measures import alerts, appraisal, regional_standings
from tiresc_core.views.cards import site_card
from tiresc_core.views.charts.recovery import regions_chart, targets_chart
from tiresc_core.views.charts.timeline import timeline_chart
from tiresc_core.views.maps.layers import difference_map, plan_map
from tiresc_core.views.summary import money_tiles, recommendation, terminal_summary, tiles, today_phrase

YEARS = [("2030",), ("2031",)]
KEPT = site("Kept", "warehouse", forward_max=60, running_cost=10, existing="yes")
DEAR = site("Dear", "warehouse", "B", forward_max=60, running_cost=200, closing_cost=250, existing="yes")
NEW = site("New", "warehouse", "C", forward_max=60, running_cost=10, fixed_cost=40)


@pytest.fixture(scope="module")
def plan():
    """It swaps a rent of 200 for one of 10, at 290 in all, and stops paying 50 a year in fees."""
    settings = {"compliance_today": "scheme"}
    tires = [tire(scheme_fee=0.5, holding_cost=1, backorder_cost=1)]
    return best(forward(periods=YEARS, facilities=[FACTORY, KEPT, DEAR, NEW], tires=tires, settings=settings))


@pytest.fixture(scope="module")
def today(plan):
    return tiresc.today(plan.case)


def scene_of(page):
    return json.loads(base64.b64decode(re.search(r'/\*scene\*/"([^"]*)"', page)[1]))


def test_the_lead_names_the_closing_and_says_what_today_is(plan, today):
    assert recommendation(plan, today) == (
        "This plan leaves the scheme, closes Dear, keeps 1 warehouse and opens 1 site in C; "
        "it earns 190, or 27.9%, more than today (2 warehouses, no collection, paying the scheme)."
    )
    assert all(today_phrase(today) in tile.help for tile in tiles(plan, today))
    assert re.search(r"Closes +Dear", terminal_summary(plan))


def test_the_gain_and_the_payback_count_closing_costs_and_fees(plan, today):
    found = appraisal(plan, today)
    assert (found.investment, found.closing_cost, found.fees_saved) == approx((40, 250, 100))
    assert ([entry.plain for entry in found.cash], found.payback) == (approx([-50, 240]), "2031")
    shown = {tile.label: tile[1:3] for tile in money_tiles(plan, today)}
    assert shown["Investment"] == ("40", "and 250 to close sites") and shown["Scheme fees saved"][0] == "100"


def test_tables_card_and_timeline_tell_kept_opened_and_closed_apart(plan):
    assert list(plan.table("facilities")["Decision"]) == ["runs", "kept", "closes", "open"]
    assert list(plan.table("openings")["Site"]) == ["New"]
    assert plan.table("closings").to_numpy().tolist() == [["2030", "Dear", "warehouse", "B", 250, 200]]
    card = site_card(plan, "Dear")
    assert (card.state, card.facts) == ("Closes", ["Costs 200 a year to keep, and 250 to close."])
    figure, sentence = timeline_chart(plan)
    assert {bars.name: bars.y for bars in figure.data[:3]} == {
        "Closed": ("Dear",),
        "Kept": ("Kept",),
        "Opened": ("New",),
    }
    assert sentence.endswith("It closes Dear in 2030. It keeps Kept.")


def test_the_map_holds_the_plan_and_today(plan, today):
    scene = scene_of(plan_map(plan, today=today))
    assert [(one["name"], one["state"], one.get("isMarkedNew")) for one in scene["sites"][1:]] == [
        ("Kept", "open", None),
        ("Dear", "shut", None),
        ("New", "open", True),
    ]
    assert {one["name"]: one["state"] for one in scene["today"]["sites"]} == dict.fromkeys(
        ["F", "Kept", "Dear"], "open"
    )
    assert [one["state"] for one in scene_of(difference_map(today, plan))["sites"]] == [
        "open",
        "open",
        "lost",
        "gained",
    ]


def test_a_site_that_closes_later_works_until_then():
    demand = [("B", "car", "2030", None, 120), ("B", "car", "2031", None, 50)]
    sites = [FACTORY, KEPT, DEAR | {"closing_cost": 0}]
    tires = [tire(backorder_cost=50)]
    plan = best(
        forward(periods=YEARS, facilities=sites, tires=tires, tire_demand=demand, settings={"investment": "staged"})
    )
    assert recommendation(plan, None).startswith("This plan closes Dear in 2031 and keeps 1 warehouse")
    assert list(plan.table("capacity").query("Site == 'Dear'")["Period"]) == ["2030"]
    assert scene_of(plan_map(plan))["changes"] == ["New: nothing", "New: nothing. Closed: Dear"]


def test_today_shows_the_minimums_that_it_breaks():
    today = tiresc.today(forward(facilities=[FACTORY, KEPT, DEAR | {"forward_min": 5000, "forward_max": 9000}]))
    assert "Dear below its minimum" in [alert.brief for alert in alerts(today)]
    assert today_phrase(today) == "2 warehouses, no collection, breaking 1 rule"


def test_a_site_open_without_the_one_that_it_needs_is_a_broken_rule():
    today = tiresc.today(forward(facilities=[FACTORY, KEPT, DEAR | {"needs": "Kept"}]))
    lacking = altered(today, opens_in={"Dear": "1"}, closes_in={"Kept": "1"})
    assert alerts(lacking)[0].text == "Dear is open without Kept, which it needs."


def test_the_regions_that_fall_short_are_named():
    case = weighed(
        places=[("A", 30, 50, "Near"), ("B", 30.05, 50.05, "Near"), ("C", 30.2, 50, "Far")],
        used_tires=[("B", "car", None, 200), ("C", "car", None, 100)],
        obligations=[{"obligation": "Law", "counts": "collected", "at_least": 0.5, "fine": 70, "region": "each"}],
        settings={"max_return_km": 20},
    )
    plan = best(case)
    assert [(one.region, one.short) for one in regional_standings(plan)] == [("Far", approx(0.5)), ("Near", 0)]
    assert alerts(plan)[0].text == "Law is missed in Far, by 0.5 tonnes: fines of 35."
    assert regions_chart(plan).sentence == "A target is missed in 1 of 2 regions: Far (0% against 50%)."
    assert targets_chart(plan).figure.data[0].y == (0,)
    assert list(plan.table("obligations")["Region"]) == ["Near", "Far"]
    (regions,) = (one for one in scene_of(plan_map(plan))["colourings"] if one["label"] == "Regional targets")
    assert regions["towns"]["2"]["text"].startswith("Law in Far: missed")


def test_the_zones_table():
    case = weighed(
        periods=TWO_PERIODS,
        facilities=[FACTORY, KEPT | {"forward_max": 100}, CENTRE, PLANT],
        capacities=[("F", "car", None, 100), ("R", None, None, 100)],
        tire_demand=[("B", "car", None, None, 100)],
        settings={"sourcing": "single"},
    )
    assert best(case).table("zones").to_numpy().tolist() == [["B", "1", "Kept", "C"], ["B", "2", "Kept", "C"]]


def test_a_case_without_an_existing_business_shows_none_of_it(iran_plan):
    assert iran_plan.table("closings").empty and iran_plan.table("zones").empty
    assert iran_plan.table("facilities").iloc[:, -2:].isna().all(axis=None)
    legend = {key["label"] for key in scene_of(plan_map(iran_plan))["legend"]}
    assert "Not chosen" in legend and legend.isdisjoint({"Kept", "Opened", "Closed", "Warehouse"})


def test_an_unproven_plan_states_its_gap_in_its_tables_and_its_picture(plan):
    unproven, said = (
        altered(plan, status="time_limit", gap=0.02),
        "Not proven best: profit could improve by at most 2%.",
    )
    assert unproven.table("notes").to_numpy().tolist()[0] == ["gap", said]
    assert scene_of(plan_map(unproven))["pictureNote"] == said
    assert "gap" not in set(plan.table("notes")["Kind"])


def test_a_closing_sites_card_says_who_takes_over_and_what_is_assumed():
    sites = [FACTORY, KEPT | {"forward_max": 100}, DEAR | {"forward_max": 100, "closing_cost": 20}]
    assumed = [("facilities", "Dear", "running_cost", 200)]
    plan = best(forward(facilities=sites, tires=[tire(delivery_freight=0.1)], assumed=assumed))
    handover, _costs, caution = site_card(plan, "Dear", tiresc.today(plan.case)).facts
    assert handover == "Its town goes to Kept." and caution.startswith("Assumed, and not yet confirmed: running cost")
