"""The audit catches corrupted plans."""

from dataclasses import replace

import pytest
from builders import CENTRE, DEPOT, FACTORY, KILN, PLANT, TWO_PERIODS, forward, kiln, site, tire, weighed
from test_model_by_hand import best

import tiresc
from tiresc_core.errors import AuditError
from tiresc_core.plan.audit import audit
from tiresc_core.plan.plan import Plan
from tiresc_core.plan.solved import result_of
from tiresc_core.solve import dispatch
from tiresc_core.solve.cache import CACHE
from tiresc_core.terms import PROFIT_LINES, QUANTITIES, Aim


def corrupted(plan, **changes):
    if "open_facilities" in changes:
        changes.setdefault("opens_in", dict.fromkeys(changes["open_facilities"], "1"))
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
        ({"active_options": tuple("ABCDEF"), "beta": 16}, "free_tires"),
        ({"active_options": tuple("ABCDEF"), "beta": 17}, "β cannot be 17"),
        ({"beta": 16}, "β cannot be 16"),
        ({"opens_in": {}}, "without a first period"),
        ({"co2_emitted": 1}, "CO₂ emitted"),
        ({"co2_avoided": 1}, "CO₂ avoided"),
        ({"aim": Aim(opens=(("Mashhad hybrid", "2"),))}, "does not open in 2"),
        ({"aim": Aim("co2")}, "objective"),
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


def test_cash_in_the_wrong_period(iran_plan):
    cash = result_of(iran_plan).cash
    swapped = {scenario: (second, first, end) for scenario, (first, second, end) in cash["opening"].items()}
    with pytest.raises(AuditError, match=r"cash \(opening, \w+, 1\)"):
        audit(corrupted(iran_plan, cash=cash | {"opening": swapped}))


def plants(**columns):
    return {"facilities": [CENTRE, PLANT, KILN | columns]}


def law(*columns):
    return {"obligations": [("Law", None, *columns)]}


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        (plants(intake_max=1.9), r"intake \(K"),
        (plants(intake_min=2.1), "intake minimum"),
        (plants(earliest="2"), "before its earliest"),
        (plants(running_cost=1), "running"),
        (plants(fixed_cost=9, life=3), "residual_value"),
        (plants(fixed_cost=9) | {"periods": [("1", 8), ("2",)]}, "budget"),
        ({"site_limits": [("collection", 0, 0)]}, "site limit"),
        (
            {"facilities": [CENTRE, PLANT, KILN, site("X", "collection")], "site_limits": [("collection", 2)]},
            "site limit",
        ),
        ({"max_share": 0.99}, "fit for the route"),
        ({"routes": [("kiln", "car", "1", "energy", 0, -8)]}, "does not take car in 2"),
        ({"routes": [("kiln", "car", None, "energy", 0, -7)]}, "treatment"),
        ({"distances": [("A", "B", None, "no")]}, "no lane from B to C"),
        ({"settings": {"max_return_km": 9}}, "out of reach"),
        ({"settings": {"half_return_km": 1000}}, "used-tire supply"),
        ({"settings": {"discount_rate": 0.01}}, "profit line"),
        ({"scenarios": [{"scenario": "s", "probability": 1, "used_tires_factor": 0.99}]}, "used-tire supply"),
        ({"tires": [tire(mass_kg=10, pickup_cost=0.1)]}, "pickup"),
        ({"tires": [tire(mass_kg=10, pickup_freight=0.1)]}, "freight"),
        (law("energy", "collected", None, None, 0.99), "obligation"),
        (law("material", "arising", None, 0.01), "obligation"),
        (law("material", "arising", None, 0.01, None, 50), "fines"),
        ({"co2": 1, "settings": {"max_co2": 0.3}}, "max_co2"),
        ({"co2": 1, "settings": {"carbon_price": 5}}, "carbon"),
    ],
)
def test_a_plan_that_burns_every_tire_against_a_case_that_differs(changes, fault):
    plan = best(kiln(periods=TWO_PERIODS))
    with pytest.raises(AuditError, match=fault):
        audit(Plan(kiln(**{"periods": TWO_PERIODS} | changes), result_of(plan)))


def test_good_casings_and_diminishing_effects_are_checked():
    def two_routes(counts_as):
        routes = [(route, "car", None, counts_as, 0, -8, 0.3) for route in ("kiln", "resale")]
        return kiln(facilities=[CENTRE, PLANT, KILN, KILN | {"facility": "S", "route": "resale"}], routes=routes)

    options = weighed(crm_options=[("X", None, 0, 0.3)], settings={"base_return_rate": 0.5})
    for solved, other, fault in (
        (two_routes("energy"), two_routes("reuse"), "good casings"),
        (options, options.with_settings(option_effects="diminishing"), "willingness"),
    ):
        with pytest.raises(AuditError, match=fault):
            audit(Plan(other, result_of(best(solved))))


def test_a_late_opening_needs_staged_investment_and_a_site_is_closed_until_it_opens():
    case = weighed(periods=[("1", 0), ("2",)], facilities=[CENTRE, PLANT | {"fixed_cost": 1}])
    staged = best(case.with_settings(investment="staged"))
    with pytest.raises(AuditError, match="'R' opens late"):
        audit(Plan(case, result_of(staged)))
    always = best(weighed(periods=TWO_PERIODS, settings={"investment": "staged"}))
    with pytest.raises(AuditError, match=r"closed recycler \(R, 1\)"):
        audit(corrupted(always, opens_in={"C": "1", "R": "2"}))


def test_only_a_lenient_plan_may_break_a_rule():
    today = tiresc.today(weighed(**law("material", "arising", None, 0.5)))
    with pytest.raises(AuditError, match="obligation"):
        audit(corrupted(today, aim=replace(result_of(today).aim, lenient=False)))


@pytest.mark.parametrize("unlimited", [1e9, 1e15])
def test_an_unlimited_demand_hides_no_fault(unlimited):
    plan = best(
        forward(
            facilities=[FACTORY, DEPOT | {"role": "hybrid", "forward_max": 1e15}],
            tires=[tire(backorder_cost=1)],
            capacities=[("F", "car", None, 1e5)],
            tire_demand=[("B", "car", None, None, unlimited)],
        )
    )
    result = result_of(plan)
    ((*cell, owed),) = result.quantities["backlog"]
    for changes, fault in (
        ({"open_facilities": ()}, "forward capacity"),
        ({"quantities": result.quantities | {"backlog": ((*cell, owed - 1e4),)}}, "tire demand"),
        ({"profit_lines": result.profit_lines | {"freight": {"s": 10.0}}}, "freight"),
    ):
        with pytest.raises(AuditError, match=fault):
            audit(corrupted(plan, **changes))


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
