"""The audit catches corrupted plans."""

from dataclasses import replace

import pytest

import tiresc
from tiresc_core.errors import AuditError
from tiresc_core.plan.audit import audit
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of
from tiresc_core.solve import dispatch
from tiresc_core.solve.cache import CACHE
from tiresc_core.terms import PROFIT_LINES, QUANTITIES, Aim


def corrupted(plan, **changes):
    return Plan(plan.case, replace(result_of(plan), **changes))


@pytest.mark.parametrize("quantity", QUANTITIES)
@pytest.mark.parametrize("factor", [0.999, 1.001, -1, float("nan")])
def test_any_changed_quantity(iran_plan, quantity, factor):
    quantities = result_of(iran_plan).quantities
    *others, largest = sorted(quantities[quantity], key=lambda row: row[-1])
    with pytest.raises(AuditError):
        audit(
            corrupted(iran_plan, quantities=quantities | {quantity: (*others, (*largest[:-1], largest[-1] * factor))})
        )


@pytest.mark.parametrize("line", PROFIT_LINES)
def test_any_changed_profit_line(iran_plan, line):
    lines = result_of(iran_plan).profit_lines
    wrong = {scenario: amount + 5000 for scenario, amount in lines[line].items()}
    with pytest.raises(AuditError, match=f"profit line \\({line}"):
        audit(corrupted(iran_plan, profit_lines=lines | {line: wrong}))


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"satisfaction": 0.81}, "satisfaction"),
        ({"return_distance": 4.9e9}, "return distance"),
        ({"objective": 0.2}, "objective"),
        ({"active_options": ("B", "C")}, "willingness"),
        ({"active_options": tuple("ABCDEF")}, "free_tires"),
        ({"open_facilities": ("Nowhere",)}, "not a decision"),
        ({"aim": Aim(limits=(("satisfaction", 0.9),))}, "limit on satisfaction"),
    ],
)
def test_a_changed_figure_or_design(iran_plan, changes, rule):
    with pytest.raises(AuditError, match=rule):
        audit(corrupted(iran_plan, **changes))


@pytest.mark.parametrize(
    ("closed", "rule"),
    [
        ("Mashhad hybrid", "forward capacity"),
        ("Tehran collection", "return capacity"),
        ("Isfahan recycling", "closed recycler"),
    ],
)
def test_flow_through_a_closed_site(iran_plan, closed, rule):
    with pytest.raises(AuditError, match=rule):
        audit(corrupted(iran_plan, open_facilities=tuple(set(iran_plan.open_facilities) - {closed})))


@pytest.mark.parametrize(
    ("name", "percent", "rule"),
    [
        ("factory_capacity", -5, "factory capacity"),
        ("recycling_capacity", -5, "recycler capacity"),
        ("facilities.stretch", -90, "recycler ceiling"),
        ("facilities.forward_min", 20, "forward minimum"),
        ("facilities.return_min", 20, "return minimum"),
        ("used_tires", -30, "willingness"),
        ("tire_demand", 5, "tire demand"),
        ("material_demand", -5, "material demand"),
        ("yields.tonnes", 5, "recycling"),
    ],
)
def test_a_plan_for_another_case(iran_plan, name, percent, rule):
    with pytest.raises(AuditError, match=rule):
        audit(Plan(iran_plan.case.scaled(name, percent), result_of(iran_plan)))


def test_a_broken_nationwide_limit_or_forced_decision(iran, iran_plan):
    limited = iran.with_table("tires", iran.table("tires").assign(used_nationwide=1e6))
    for case, rule in ((limited, "nationwide limit"), (iran.with_status({"Mashhad hybrid": "closed"}), "not closed")):
        with pytest.raises(AuditError, match=rule):
            audit(Plan(case, result_of(iran_plan)))


def test_a_failed_audit_is_an_error_and_is_not_cached(iran, monkeypatch):
    compute = dispatch._compute

    def wrong(*arguments):
        answer = compute(*arguments)
        return replace(answer, result=replace(answer.result, satisfaction=0.99))

    CACHE.clear()
    with monkeypatch.context() as patch:
        patch.setattr(dispatch, "_compute", wrong)
        with pytest.raises(AuditError):
            tiresc.solve(iran)
    assert tiresc.solve(iran).satisfaction == pytest.approx(0.8)
