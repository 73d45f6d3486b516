"""Last year's shipments, priced by the case, against what was paid."""

from builders import TWO_PERIODS, forward, tire
from pytest import approx

from tiresc_core.case.case import build_case, tables_of
from tiresc_core.case.edits.books import paid_lanes_as_tariffs, scale_to_books
from tiresc_core.plan.measures.finance.books import compare_books, has_books
from tiresc_core.views.summary import books_summary

CASE = forward(
    periods=TWO_PERIODS,
    scenarios=[{"scenario": "s", "probability": 1, "freight_factor": 2}],
    tires=[tire("1", delivery_freight=0.1, supply_freight=0.2, mass_kg=10), tire("2", delivery_freight=9, mass_kg=10)],
    distances=[("A", "B", 10), ("A", "C", 30), ("B", "C", None, "no")],
    tariffs=[("delivery", "A", "C", 50)],
    shipments=[
        ("delivery", "A", "B", "car", 100, 130),  # 100 by the rate
        ("delivery", "A", "C", "car", 200, 20),  # 100 by the tariff
        ("delivery", "B", "A", "car", 999, None),
        ("delivery", "B", "C", "car", 999, 999),  # on no lane
        ("supply", "A", "B", "car", 10, 20),
    ],
)


def test_only_paid_shipments_on_real_lanes_count_at_the_first_periods_rates():
    check = compare_books(CASE)
    assert check.flows == {"supply": approx((20, 20)), "delivery": approx((200, 150))}
    assert [lane[:3] for lane in check.lanes] == [("delivery", "A", "C"), ("delivery", "A", "B"), ("supply", "A", "B")]
    assert "Furthest off is new tires to customers: 50 too dear." in books_summary(CASE)


def test_scaling_matches_the_flow_and_tariffs_match_each_lane():
    scaled = compare_books(build_case(scale_to_books(tables_of(CASE), "delivery", 150 / 200)))
    assert scaled.flows == {"supply": approx((20, 20)), "delivery": approx((150, 150))}
    by_tariff = compare_books(build_case(paid_lanes_as_tariffs(tables_of(CASE))))
    assert sorted(lane.modelled for lane in by_tariff.lanes) == approx([20, 20, 130])


def test_a_case_without_books_says_what_is_missing():
    assert has_books(CASE) and not has_books(forward())
    assert "`shipments`" in books_summary(forward())
