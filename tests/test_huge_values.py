"""A big number typed for "unlimited" or "never"."""

import random
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, forward, random_case, random_mix, reverse, site, tire
from pytest import approx

import tiresc
from tiresc_core.case.case import build_case, tables_of
from tiresc_core.case.catalogue import LARGEST_NUMBER
from tiresc_core.case.rows import records, with_records
from tiresc_core.solve.cache import CACHE
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_case

LIMITS = {
    "facilities": ("forward_max", "return_max", "intake_max", "stretch"),
    "capacities": ("capacity",),
    "material_demand": ("quantity",),
    "periods": ("budget",),
    "site_limits": ("at_most",),
    "tire_demand": ("quantity",),
    "used_tires": ("quantity",),
}
COSTS = {
    "facilities": ("fixed_cost", "running_cost"),
    "tires": ("holding_cost", "backorder_cost", "pickup_cost", "return_freight"),
    "materials": ("freight",),
    "routes": ("cost",),
    "crm_options": ("cost",),
    "obligations": ("fine",),
    "distances": ("km",),
    "settings": ("value",),
}
PENALTIES = ("tire_surplus", "material_surplus", "factory_stretch", "recycling_stretch")


def with_cells(case, cells, value):
    tables = tables_of(case)
    for table, number, column in cells:
        rows = records(tables, table)
        rows[number][column] = value
        tables = with_records(tables, table, rows)
    return build_case(tables)


def some_cells(case, rng, columns):
    """A few cells that hold an amount, often whole columns of them."""
    found = {}
    for table, names in columns.items():
        for number, row in enumerate(records(tables_of(case), table)):
            if table != "settings" or row["setting"].removesuffix("_penalty") in PENALTIES:
                for column in (name for name in names if row[name]):
                    found.setdefault((table, column), []).append((table, number, column))
    picked = rng.sample(list(found.values()), rng.randint(1, 3))
    return [cell for cells in picked for cell in (cells if rng.random() < 0.5 else [rng.choice(cells)])]


def best_profit(case):
    try:
        plan = tiresc.solve(case, objective="profit")
    except tiresc.NoPlanError as error:
        return error.status
    assert plan.status == "optimal"
    return plan.robust_profit, plan.opens_in, plan.active_options


def agree(first, second):
    if isinstance(first, str) or isinstance(second, str):
        return first == second
    return first[1:] == second[1:] and first[0] == approx(second[0], rel=1e-7, abs=1e-4)


def raised(seed):
    """Whether the cells of this seed do not bind. If so, checks that no larger value changes anything."""
    rng = random.Random(seed)
    case = (random_mix if seed % 2 else random_case)(seed)
    cells = some_cells(case, rng, LIMITS if seed % 3 else LIMITS | COSTS)
    cells += some_cells(case, rng, COSTS) if seed % 3 == 1 else []
    expected = best_profit(with_cells(case, cells, 1e6))
    if not agree(expected, best_profit(with_cells(case, cells, 3e6))):
        for value in (1e12, LARGEST_NUMBER):  # they bind, but there is still an audited plan
            assert best_profit(with_cells(case, cells, value)) != "infeasible" or expected == "infeasible"
        return False
    for value in (1e9, 1e12, 1e15, LARGEST_NUMBER):
        found = best_profit(with_cells(case, cells, value))
        assert agree(expected, found), (seed, cells, value, expected, found)
    return True


@pytest.mark.parametrize("first", [0, 8, 228])
def test_raising_what_does_not_bind_changes_no_decision(first):
    assert sum(raised(seed) for seed in range(first, first + 8)) >= 3


@pytest.mark.parametrize("demand", [1e12, 1e15, LARGEST_NUMBER])
def test_unlimited_demand_sells_what_can_be_made_and_nothing_through_a_closed_centre(demand):
    hybrid = site("H", "hybrid", fixed_cost=5000, forward_max=500)
    case = forward(
        facilities=[FACTORY, DEPOT | {"forward_max": 700}, hybrid], tire_demand=[("B", "car", None, None, demand)]
    )
    plan = tiresc.solve(case, objective="profit")
    assert (plan.robust_profit, plan.open_facilities) == (approx(700 * 6), ())
    assert plan.table("backlog")["Backlog (tires)"].sum() == approx(demand - 700, rel=1e-12)


def test_a_prohibitive_cost_that_cannot_be_avoided_is_named_and_the_rest_is_still_chosen_well():
    dear = CENTRE | {"facility": "Dear", "fixed_cost": 20}
    case = reverse(
        facilities=[FACTORY, DEPOT, dear, CENTRE | {"fixed_cost": 10}, PLANT],
        capacities=[("F", "car", None, 90), ("R", None, None, 100)],
        tire_demand=[("B", "car", None, None, 100)],
        tires=[tire(backorder_cost=1e12)],
    )
    plan = tiresc.solve(case, objective="profit")
    assert (plan.status, plan.open_facilities) == ("optimal", ("C", "R"))
    assert plan.robust_profit == approx(-1e13 + 540 + 990, abs=1)
    assert any("backorder_cost of car in tires (1e+12)" in note for note in plan.notes)


def test_with_no_limit_to_speak_of_surplus_is_made_only_where_it_pays():
    def unlimited(freight):
        return forward(
            facilities=[FACTORY, site("H", "hybrid", fixed_cost=50, forward_max=1e18)],
            capacities=[("F", "car", None, 1e18)],
            tires=[tire(delivery_freight=freight)],
            settings={"surplus_price_share": 0.5},
        )

    assert best_profit(unlimited(0.2)) == (approx(100 * (6 - 2) - 50), {"H": "1"}, ())
    assert best_profit(unlimited(0)) == (approx(1e18), {"H": "1"}, ())


def test_a_thread_that_has_run_highs_with_other_threads():
    def use_highs():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.minimize(highs.addVariable(1, 2))

    impossible = reverse(facilities=[CENTRE | {"return_min": 900, "status": "open"}, PLANT])
    CACHE.clear()
    with ThreadPoolExecutor(1) as executor:
        executor.submit(use_highs).result()
        assert solve_case(reverse(), Control(executor=executor), "profit").robust_profit == approx(1000)
        with pytest.raises(tiresc.NoPlanError, match="needs 900 tires a period; at most 200"):
            solve_case(impossible, Control(executor=executor), "profit")
