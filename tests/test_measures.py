"""Cash flow, the appraisal against today, alerts and the result tables of format 2."""

from dataclasses import replace

import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, first_page, forward, kiln, tire, weighed
from pytest import approx
from test_model_by_hand import best

import tiresc
from tiresc_core.plan.measures import END, alerts, appraisal, is_yardstick, net_cost
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.saved import SavedPlan, from_document, to_document
from tiresc_core.plan.solved import result_of

YEARS = [("2030",), ("2031",), ("2032",)]


def invested(cost, life=None):
    """It earns 1,000 a year, discounted by 1, 0.8 and 0.64."""
    plant = PLANT | {"fixed_cost": cost, "life": life, "status": "open"}
    return best(weighed(periods=YEARS, facilities=[CENTRE, plant], settings={"discount_rate": 0.25}))


def test_the_cash_flow_table():
    table = invested(1900, life=6).table("cash_flow")
    assert list(table["Period"]) == ["2030", "2031", "2032", END]
    assert list(table["Cash flow (money)"]) == approx([-900, 1000, 1000, 950])
    assert list(table["Discounted (money)"]) == approx([-900, 800, 640, 950 * 0.512])
    assert list(table["Opening sites (money)"]) == [-1900, 0, 0, 0]


@pytest.mark.parametrize(
    ("cost", "payback", "discounted"), [(500, "2030", "2030"), (1900, "2031", "2032"), (3100, None, None)]
)
def test_the_appraisal_against_today(cost, payback, discounted):
    plan = invested(cost, life=6)
    found = appraisal(plan, tiresc.today(plan.case.with_status({"R": "optional"})))
    assert (found.investment, found.net_present_value) == approx((cost, 2440 - cost + cost / 2 * 0.512))
    assert (found.payback, found.discounted_payback) == (payback, discounted)


def test_the_net_cost_leaves_the_forward_chain_and_the_fines_out():
    case = weighed(
        facilities=[FACTORY, DEPOT, CENTRE | {"fixed_cost": 1300, "status": "open"}, PLANT],
        capacities=[("F", "car", None, 100), ("R", None, None, 100)],
        tire_demand=[("B", "car", None, None, 100)],
        tires=[tire(mass_kg=10, delivery_freight=0.1, pickup_freight=0.05)],
        obligations=[("Law", None, "reuse", "arising", None, 0.5, None, 70)],
    )
    assert net_cost(best(case)) == approx((2, 200))  # 1,300 and 100 of freight, less 1,000, for 200 tires
    assert net_cost(best(forward())) is None


def test_today_is_a_yardstick_only_with_a_network_or_fines():
    law = [("Law", None, "collected", "arising", None, 0.5, None, 70)]
    no_depot = forward(facilities=[FACTORY, DEPOT | {"role": "hybrid"}])
    cases = forward(), no_depot, weighed(), weighed(obligations=law)
    assert [is_yardstick(tiresc.today(case), best(case)) for case in cases] == [True, False, False, True]


def test_the_alerts_of_iran(iran_plan):
    found = alerts(iran_plan)
    assert [alert.kind for alert in found] == ["undelivered", "overload", "overload", "unsold output", "unsold tires"]
    assert found[1].brief == "Tehran recycling at 33,000 of 19,000 tonnes"


def test_a_sound_plan_has_no_alert_and_a_late_one_has():
    assert alerts(best(forward())) == ()
    late = forward(
        periods=YEARS,
        tires=[tire(backorder_cost=1)],
        capacities=[("F", "car", None, 60)],
        tire_demand=[("B", "car", "2030", None, 100)],
    )
    assert [(alert.kind, alert.amount) for alert in alerts(best(late))] == [("late", approx(40))]


def test_unsold_output_stands_beside_the_obligations_and_the_avoided_co2():
    plan = best(
        kiln(
            routes=[("kiln", "car", None, "energy", 0, -8, 1, 10), ("recycling", "car", None, None, 0, 0, 1, 0, 20)],
            material_demand=[("C", "crumb", None, None, 4)],
            obligations=[("Law", None, "material", "arising", None, 0.5)],
        )
    )
    (law,) = plan.table("obligations").to_dict("records")
    assert (law["Outcome"], law["Reached (tonnes)"], law["Unsold output of all plants (tonnes)"]) == (
        "met",
        approx(1),
        approx(6),
    )
    co2 = plan.table("co2").set_index("Source").fillna(-1)
    assert list(co2.loc["Treatment: recycling"]) == approx([0, 2, -2, 6])
    assert list(co2.loc["Treatment: kiln"]) == approx([1, 0, 1, 0])
    assert list(plan.table("routes")["Expected (tires)"]) == approx([100, 100])
    assert alerts(plan)[0].text.endswith("They still count towards obligations and avoided CO₂.")


def test_warnings_and_the_fallback_label_go_wherever_the_plan_goes(tmp_path):
    forward().save(tmp_path / "case")
    (tmp_path / "case" / "periods.csv").write_text("period,weather\n1,fine\n")
    plan = best(tiresc.load_case(tmp_path / "case").with_settings(beta=3).scaled("tire_price", 5))
    plan = Plan(plan.case, replace(result_of(plan), status="time_limit", is_fallback=True))
    label, warning = plan.to_dict()["notes"]
    assert "no good plan found yet" in label and "weather" in warning
    assert from_document(to_document(SavedPlan("x", plan)), "").plan.notes == plan.notes
    plan.export(tmp_path / "out")
    tiresc.write_report(plan, tmp_path / "report.html")
    for text in (
        first_page(tmp_path / "report.html"),
        *((tmp_path / "out" / f"{name}.csv").read_text("utf-8") for name in ("notes", "summary")),
    ):
        assert "weather" in text and "no good plan found yet" in text.lower()
