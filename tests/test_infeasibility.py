"""A case with no plan is explained in the planner's terms."""

import re

import pytest
from builders import CENTRE, FACTORY, PLANT, forward, random_case, reverse, site, tire

import tiresc

NEEDY = CENTRE | {"return_min": 150, "status": "open"}
HYBRID = site("H", "hybrid", forward_min=80, forward_max=100, status="open")


def explanation(case, **options):
    with pytest.raises(tiresc.NoPlanError) as caught:
        tiresc.solve(case, **options)
    assert caught.value.status == "infeasible"
    return str(caught.value)


def test_a_minimum_beyond_what_can_be_collected(iran):
    sites = iran.table("facilities")
    sites.loc[sites["facility"] == "Isfahan hybrid", ["return_min", "return_max", "status"]] = 16e6, 16e6, "open"
    expected = "Isfahan hybrid is forced open and needs 16.0 M tires a period; at most 14.4 M can be collected."
    assert expected in explanation(iran.with_table("facilities", sites))


@pytest.mark.parametrize(
    ("case", "phrases"),
    [
        (
            reverse(facilities=[NEEDY, NEEDY | {"facility": "C2"}, PLANT]),
            ["C and C2", "together need 300", "at most 200"],
        ),
        (reverse(facilities=[NEEDY, PLANT | {"status": "closed"}]), ["at most 0", "R being forced closed"]),
        (reverse(facilities=[NEEDY], capacities=[]), ["no recycler"]),
        (reverse(facilities=[NEEDY, PLANT], material_demand=[]), ["no material buyer"]),
        (
            reverse(facilities=[NEEDY, PLANT], capacities=[("R", None, None, 9)]),
            ["at most 90", "capacity of R (9 tonnes"],
        ),
        (
            reverse(
                facilities=[NEEDY, PLANT],
                crm_options=[("A", None, 0, 0.5, "no", "off")],
                settings={"base_return_rate": 0.5},
            ),
            ["at most 100", "option A being forced off"],
        ),
        (
            reverse(
                periods=[("1",), ("2",)],
                facilities=[NEEDY, PLANT],
                used_tires=[("B", "car", None, 200), ("B", "car", "2", 40)],
            ),
            ["in period 2; at most 40"],
        ),
        (
            reverse(facilities=[PLANT | {"status": "open"}], tires=[tire(stockpile=3000)]),
            ["R is forced open", "300 tonnes", "at most 100"],
        ),
        # Only the whole numbers conflict: a third of the plant could clear a third of its stockpile.
        (reverse(facilities=[NEEDY, PLANT], tires=[tire(stockpile=3000)]), ["C is forced open", "at most 0", " R"]),
        (
            forward(facilities=[FACTORY, HYBRID], capacities=[("F", "car", None, 50)]),
            ["must ship 80", "at most 50", "factories"],
        ),
        (forward(facilities=[FACTORY, HYBRID], tire_demand=[]), ["no tire customer"]),
    ],
)
def test_conflicts(case, phrases):
    text = explanation(case)
    assert [phrase for phrase in phrases if phrase not in text] == [], text


@pytest.mark.parametrize("seed", range(12))
def test_conflicts_that_nobody_foresaw(seed):
    case = random_case(seed).scaled("used_tires", -99).scaled("factory_capacity", -90)
    sites = case.table("facilities")
    sites.loc[sites["role"] == "collection", ["return_min", "status"]] = 240.0, "open"
    text = explanation(case.with_table("facilities", sites))
    assert re.search(r"collection\d.* forced open .*needs? \d.*at most \d.*limited by", text), text


def test_a_limit_that_no_plan_reaches(iran):
    assert "satisfaction of 99%" in explanation(iran, objective="profit", min_satisfaction=0.99)
