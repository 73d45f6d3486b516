"""A case with no plan is explained in the planner's terms."""

import re

import pytest
from builders import CENTRE, FACTORY, PLANT, forward, random_case, reverse, site, tire
from pytest import approx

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


HEAVY = {"tires": [tire(mass_kg=100)]}  # so 20 tonnes arise


def duty(**columns):
    return {"obligation": "Take-back", "counts": "collected", **columns}


@pytest.mark.parametrize(
    ("changes", "phrases", "innocent"),
    [
        (
            {"obligations": [duty(at_least=0.9)], "facilities": [CENTRE | {"return_max": 100}, PLANT]},
            ["The obligation Take-back cannot be met", "8 tonnes short in period 1", "capacity of C (100 tires"],
            "budget",
        ),
        (
            {
                "obligations": [duty(at_least=0.5), duty(obligation="Cap", at_most=1)],
                "periods": [("1", 60)],
                "facilities": [CENTRE, PLANT | {"fixed_cost": 1000}],
            },
            ["budget of period 1", "obligation Take-back", "940 over its budget", "10 tonnes short"],
            "Cap",
        ),
        (
            {
                "obligations": [duty(at_least=0.5)],
                "facilities": [CENTRE | {"status": "open"}, PLANT | {"status": "closed"}],
            },
            ["obligation Take-back and R being forced closed cannot hold together", "10 tonnes short"],
            "C being",
        ),
        (
            {
                "site_limits": [("collection", None, 1)],
                "facilities": [NEEDY | {"return_min": 0}, CENTRE | {"facility": "C2", "status": "open"}, PLANT],
            },
            ["site limit on collection", "C being forced open", "C2 being forced open", "1 site too many"],
            "R being",
        ),
        (
            {"routes": [{"route": "recycling", "tire": "car", "co2_avoided": 50}], "settings": {"max_co2": -25}},
            ["max_co2", "at least −10 tonnes, against a cap of −25"],
            "obligation ",
        ),
        (
            {"facilities": [CENTRE, PLANT | {"intake_min": 30, "intake_max": 40, "status": "open"}]},
            ["R is forced open and needs 30 tonnes of tires a period; at most 20"],
            "obligation ",
        ),
        (
            {
                "obligations": [duty(at_least=1.5)],
                "periods": [("1", 5)],
                "facilities": [CENTRE, PLANT, CENTRE | {"facility": "C2", "fixed_cost": 8, "status": "open"}],
            },
            ["Take-back would be 10 tonnes short", "C2 being forced open", "3 over its budget"],
            "site limit",
        ),
    ],
)
def test_conflicts_among_the_rules(changes, phrases, innocent):
    text = explanation(reverse(**HEAVY | changes), objective="profit")
    assert [phrase for phrase in phrases if phrase not in text] == [], text
    assert innocent not in text.rpartition(". ")[0]


def test_today_is_not_held_to_the_rules():
    case = reverse(obligations=[duty(at_least=0.5), duty(obligation="Fined", at_least=0.5, fine=3)], **HEAVY)
    assert tiresc.today(case).robust_profit == approx(-30)


NO_LANE = {"distances": [("A", "B", None, "no")]}
TWO_YEARS = {"periods": [("1",), ("2",)]}
HUNGRY = PLANT | {"intake_min": 5, "intake_max": 40, "status": "open"}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"facilities": [NEEDY, PLANT], "settings": {"max_return_km": 1}},
            "B being beyond the longest return trip to C",
        ),
        ({"facilities": [NEEDY, PLANT], **NO_LANE}, "no lane from B to C"),
        ({"facilities": [NEEDY | {"place": "B"}, PLANT | {"place": "A"}], **NO_LANE}, "no lane from C to a recycler"),
        ({"facilities": [NEEDY, PLANT | {"earliest": "2"}], **TWO_YEARS}, "no recycler that takes tires in period 1"),
        ({"facilities": [CENTRE | {"earliest": "2"}, HUNGRY], **TWO_YEARS}, "no collection centre in period 1"),
        (
            {"facilities": [CENTRE | {"place": "B"}, HUNGRY | {"place": "A"}], **NO_LANE},
            "no lane from a collection centre to R",
        ),
        (
            {
                "facilities": [CENTRE, PLANT, HUNGRY | {"facility": "K", "route": "kiln"}],
                "routes": [("kiln", "car", "2", "energy")],
                **TWO_YEARS,
            },
            "the route of K taking no tires in period 1",
        ),
        ({"obligations": [duty(counts="energy", at_least=0.5)]}, "no recycler for energy"),
        ({"facilities": [NEEDY, PLANT], "distances": [("A", "C", None, "no")]}, "no lane from R to a material buyer"),
        (
            {"facilities": [CENTRE | {"return_min": 300}, PLANT], "site_limits": [("collection", 1)]},
            "C being unable to open and meet its minimum",
        ),
        (
            {"facilities": [NEEDY, PLANT | {"intake_min": 30, "intake_max": 40}]},
            "R being unable to open and meet its minimum",
        ),
        (
            {
                "obligations": [duty(at_least=0.9)],
                "used_tires": [("A", "car", None, 100), ("B", "car", None, 100)],
                "settings": {"max_return_km": 1},
            },
            "B being beyond the longest return trip to any centre",
        ),
    ],
)
def test_a_missing_lane_or_a_site_that_cannot_open_is_named_as_the_cause(changes, cause):
    assert cause in explanation(reverse(**HEAVY | changes), objective="profit")


def test_a_town_out_of_reach_is_not_blamed_where_its_tires_would_not_help():
    case = reverse(
        obligations=[duty(at_least=0.4)],
        facilities=[CENTRE | {"return_max": 50}, PLANT],
        used_tires=[("A", "car", None, 100), ("B", "car", None, 100)],
        settings={"max_return_km": 1},
        **HEAVY,
    )
    assert "This is limited by the capacity of C (50 tires a period)." in explanation(case, objective="profit")


def test_a_site_that_could_open_is_not_blamed():
    case = reverse(facilities=[CENTRE | {"return_min": 10}, PLANT], obligations=[duty(at_least=1.5)], **HEAVY)
    assert "unable" not in explanation(case, objective="profit")
    forced = case.with_status({"R": "closed"})
    assert "R being forced closed" not in explanation(forced, objective="profit")


OVER_BUDGET = {"periods": [("1", 5)], "facilities": [CENTRE | {"fixed_cost": 8, "status": "open"}, PLANT]}


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        (OVER_BUDGET, "Relax one of these."),
        ({"obligations": [duty(at_least=1.5)]}, "Relax that rule, or give the obligation a fine."),
        (
            OVER_BUDGET | {"obligations": [duty(at_least=1.5)]},
            "Relax something in each of these conflicts, or give the obligation a fine.",
        ),
    ],
)
def test_the_advice_fits_the_conflict(changes, advice):
    assert explanation(reverse(**HEAVY | changes), objective="profit").endswith(advice)


SUPPLY = "the number of used tires"


@pytest.mark.parametrize(
    ("changes", "blamed", "spared"),
    [
        # The plant's 100 tonnes are a smaller number than the 200 tires, and still five times enough.
        ({"facilities": [NEEDY | {"return_min": 500}, PLANT]}, SUPPLY, "capacity of R"),
        (
            {
                "used_tires": [("B", "car", "1", 1500), ("B", "car", "2", 400)],
                "capacities": [("R", None, None, 1000)],
                "obligations": [duty(at_least=0.9)],
                **TWO_YEARS,
            },
            "the capacity of C (1,000 tires a period)",
            SUPPLY,
        ),
        (
            {
                "facilities": [CENTRE, PLANT, site("K", "recycling", route="kiln", intake_max=50)],
                "routes": [{"route": "kiln", "tire": "car", "counts_as": "energy", "max_share": 0.5}],
                "obligations": [duty(counts="energy", at_least=0.9)],
            },
            "the share of tires that are fit for kiln",
            SUPPLY,
        ),
        ({"obligations": [duty(at_least=0.9, tonnes=30)]}, SUPPLY, "capacity"),
    ],
)
def test_the_limit_that_binds_is_the_one_that_is_blamed(changes, blamed, spared):
    text = explanation(reverse(**HEAVY | changes), objective="profit")
    assert blamed in text and spared not in text


SMALL_YARDS = [CENTRE | {"return_max": 120}, CENTRE | {"facility": "C2", "return_max": 120}]
REGIONS = [("A", 30, 50, "West"), ("B", 30.05, 50.05, "East"), ("C", 30.2, 50, "West")]


@pytest.mark.parametrize(
    ("changes", "phrases"),
    [
        (
            {"facilities": [CENTRE | {"status": "closed"}, PLANT | {"needs": "C", "status": "open"}]},
            ["R needing C", "C being forced closed", "R being forced open"],
        ),
        (
            {
                "facilities": [*SMALL_YARDS, PLANT],
                "obligations": [duty(at_least=0.9)],
                "settings": {"sourcing": "single"},
            },
            ["Take-back and one centre for each town (sourcing single) cannot hold together", "6 tonnes short"],
        ),
        (
            {
                "places": REGIONS,
                "used_tires": [("A", "car", None, 100), ("B", "car", None, 100)],
                "obligations": [duty(at_least=0.5, region="each")],
                "settings": {"max_return_km": 1},
            },
            ["5 tonnes short in East", "B being beyond the longest return trip"],
        ),
        (
            {"facilities": [NEEDY | {"existing": "yes", "return_min": 500}, PLANT]},
            ["C is forced open and needs 500 tires a period; at most 200"],
        ),
    ],
)
def test_conflicts_in_a_business_that_exists(changes, phrases):
    text = explanation(reverse(**HEAVY | changes), objective="profit")
    assert [phrase for phrase in phrases if phrase not in text] == [], text
