"""The engine against a plain, separate transcription of the model, and against itself in other units."""

import pytest
from builders import random_business, random_case, random_mix
from pytest import approx

import tiresc
from benchmarks import baseline
from tiresc_core.case.case import build_case, tables_of
from tiresc_core.case.catalogue import SETTINGS, TABLES
from tiresc_core.case.rows import records, with_records
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_case


def outcome(case, objective, executor=None):
    try:
        plan = solve_case(case, Control(executor=executor), objective)
    except tiresc.NoPlanError:
        return None
    assert plan.status == "optimal"
    return plan.goal_score if objective == "goals" else plan.robust_profit


@pytest.mark.parametrize("objective", ["goals", "profit"])
@pytest.mark.parametrize("seed", range(30))
def test_random_cases(seed, objective):
    case = random_case(seed)
    expected = baseline.solve(case, objective, gap=1e-9)
    assert outcome(case, objective) == (None if expected is None else approx(expected, rel=1e-6, abs=1e-6))


@pytest.mark.parametrize("seed", range(24))
def test_random_mixes_of_format_2(seed):
    case, objective = random_mix(seed), ("goals", "profit")[seed % 2]
    expected = baseline.solve(case, objective, gap=1e-9)
    assert outcome(case, objective) == (None if expected is None else approx(expected, rel=1e-6, abs=1e-6))


@pytest.mark.parametrize("seed", range(16))
def test_random_mixes_of_format_3(seed):
    case = random_business(seed, sourcing="single" if seed % 4 == 3 else "split")
    objective = ("goals", "profit")[seed // 2 % 2]
    expected = baseline.solve(case, objective, gap=1e-9)
    assert outcome(case, objective) == (None if expected is None else approx(expected, rel=1e-6, abs=1e-6))


def in_other_units(case, money, tires, tonnes):
    """Multiplies every amount of money, tires and tonnes by a factor."""
    factors = {"money": money, "tires": tires, "tire": tires, "tonnes": tonnes, "tonne": tonnes}

    def factor(unit):
        above, _, below = unit.replace("-km", "").partition(" per ")
        return factors.get(above, 1) / factors.get(below, 1)

    tables = tables_of(case)
    for name, spec in TABLES.items():
        rows = records(tables, name)
        for row in rows:
            for field in spec.fields:
                if isinstance(row[field.name], float) and row.get("setting") != "beta":
                    unit = SETTINGS[row["setting"]].unit if name == "settings" else field.unit
                    if name == "capacities":
                        unit = "tires" if row["tire"] else "tonnes"
                    elif name == "goals" and field.unit:
                        unit = {"profit": "money", "distance": "tires"}.get(row["goal"], "")
                    row[field.name] *= factor(unit)
        tables = with_records(tables, name, rows)
    return build_case(tables)


@pytest.mark.parametrize("factors", [(1e4, 1, 1), (1e-6, 1, 1), (1, 1e-6, 1), (1, 1e3, 1e6), (1e6, 1e-3, 1e-4)])
@pytest.mark.parametrize("blank_levels", [False, True])
def test_a_change_of_units_changes_no_decision(iran, factors, blank_levels):
    case = (
        iran.with_levels(dict.fromkeys(("profit", "satisfaction", "distance"), (None, None))) if blank_levels else iran
    )
    plan, other = tiresc.solve(case), tiresc.solve(in_other_units(case, *factors))
    assert (other.open_facilities, other.active_options) == (plan.open_facilities, plan.active_options)
    assert other.goal_score == approx(plan.goal_score, abs=1e-6)
    assert other.robust_profit == approx(plan.robust_profit * factors[0], rel=1e-6)


@pytest.mark.parametrize("unlimited", [1e12, 1e15, 1e18])
def test_a_capacity_typed_as_unlimited_lets_nothing_through_a_closed_site(iran, unlimited):
    def with_capacity(most):
        sites, capacities = iran.table("facilities"), iran.table("capacities")
        for column in ("forward_max", "return_max"):
            sites.loc[sites[column].notna(), column] = most
        return iran.with_table("facilities", sites).with_table("capacities", capacities.assign(capacity=most))

    boundless = with_capacity(1e12).with_settings(surplus_price_share=1, tire_surplus_penalty=0)
    assert tiresc.payoff_table(boundless)["satisfaction"].satisfaction == approx(0.96, abs=1e-5)
    assert outcome(with_capacity(unlimited), "goals") == approx(outcome(with_capacity(1e8), "goals"), abs=1e-7)
