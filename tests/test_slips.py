"""Values that are valid but surely unmeant raise a warning, and honest ones raise none."""

import pytest
from builders import forward

import tiresc
from tiresc_core.case.case import build_case, tables_of
from tiresc_core.resources import BUNDLED_CASES


def said(case, **tables):
    return [str(warning) for warning in build_case({**tables_of(case), **tables}).warnings]


@pytest.mark.parametrize("name", BUNDLED_CASES)
def test_the_bundled_cases_raise_none(name):
    assert tiresc.load_case(name).warnings == ()


@pytest.mark.parametrize("town", range(8))
@pytest.mark.parametrize("known", [True, False])
def test_one_swapped_town(iran, town, known):
    places = tables_of(iran)["places"]
    names = [name if known else f"Depot {index}" for index, (name, *_) in enumerate(places)]
    points = [point[::-1] if index == town else point for index, (_, *point, _) in enumerate(places)]
    (warning,) = said(
        forward(),
        places=(*((n, *p, None) for n, p in zip(names, points, strict=True)), *tables_of(forward())["places"]),
    )
    assert f"for '{names[town]}', latitude and longitude look swapped" in warning


def test_other_slips_in_coordinates(iran):
    places = tables_of(iran)["places"]
    (warning,) = said(iran, places=tuple((name, east, north, None) for name, north, east, _ in places))
    assert "for 'Tehran', 'Mashhad'" in warning and "look swapped" in warning
    assert "both coordinates are 0" in said(iran, places=(*places, ("Depot", 0, 0, None)))[0]
    assert "a coordinate is 0" in said(iran, places=(*places, ("Depot", 35, 0, None)))[0]
    assert "wrong sign" in said(iran, places=(*places, ("Depot", 35, -52, None)))[0]
    assert said(iran, places=(*places, ("Moscow", 55.75, 37.62, None), ("A port", 1.3, 103.8, None))) == []


@pytest.mark.parametrize(
    ("km", "words"),
    [(900_000, "not metres"), (560, "not miles"), (0, "makes the trip free"), (900, None), (1500, None)],
)
def test_distances_against_the_straight_line(iran, km, words):
    rows = (("Tehran", "Mashhad", km, None), ("Mashhad", "Tehran", km, None), ("Tehran", "Tehran", 0, None))
    warnings = said(iran, distances=rows)
    assert [words in warning and "'Tehran' to 'Mashhad'" in warning for warning in warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("table", "dropped", "words"),
    [
        ("tire_demand", {"optimistic"}, "no tire demand in scenario 'optimistic'"),
        ("tire_demand", {"2"}, "no tire demand in period '2'"),
        ("tire_demand", {"2", "moderate"}, "in period '2' of scenario 'moderate'"),
        ("tire_demand", {"truck", "moderate"}, "for 'truck' in scenario 'moderate'"),
        ("material_demand", {"1"}, "no material demand in period '1'"),
        ("capacities", {"Tehran factory", "optimistic"}, "no capacity for 'car' in scenario 'optimistic'"),
    ],
)
def test_a_period_or_scenario_that_a_table_leaves_out(iran, table, dropped, words):
    (warning,) = said(iran, **{table: tuple(row for row in tables_of(iran)[table] if not dropped <= set(row))})
    assert words in warning


@pytest.mark.parametrize(
    ("periods", "is_odd"),
    [
        ("2028,2027", True),
        ("۱۴۰۵,۱۴۰۷,۱۴۰۶", True),
        ("Year 1,Year 10,Year 2", True),
        ("Q2 2027,Q1 2027", True),
        ("Q4 2027,Q1 2028", False),
        ("Q3,Q4,Q1", False),
        ("2027/28,2028/29", False),
        ("winter,autumn", False),
    ],
)
def test_the_order_of_periods(periods, is_odd):
    warnings = forward(periods=[(period,) for period in periods.split(",")]).warnings
    assert ["put them in time order" in warning.message for warning in warnings] == [True] * is_odd
