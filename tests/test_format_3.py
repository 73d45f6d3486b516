"""Case format 3: its inputs, errors and warnings, the version that a case is written in, and edits that follow it."""

from dataclasses import fields
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, TWO_PERIODS, forward, reverse, site, tire, weighed
from pytest import approx

import tiresc
from tiresc_core.case import inputs as typed
from tiresc_core.case.case import build_case, inputs_of, plan_warnings, tables_of
from tiresc_core.case.catalogue import SETTINGS, TABLES
from tiresc_core.case.checks.size import variable_count
from tiresc_core.case.edits import editing
from tiresc_core.case.edits.books import paid_lanes_as_tariffs, scale_to_books
from tiresc_core.case.edits.differences import differences
from tiresc_core.case.rows import names, with_column
from tiresc_core.case.settings import Settings
from tiresc_core.case.stored_warnings import warnings_from_json, warnings_to_json
from tiresc_core.errors import ProblemCode
from tiresc_core.plan.measures.finance.books import compare_books
from tiresc_ui.data.tools.regions import regions_found

FIXTURES = Path(__file__).parent / "fixtures"
STORE = site("W", "warehouse", forward_max=500)
OURS = STORE | {"existing": "yes"}
BAY = site("Bay", "collection", return_max=9, needs="W")
REGIONS = [("A", 30, 50, "North"), ("B", 30.05, 50.05, "North"), ("C", 30.2, 50, None)]
HEAVY = [tire(mass_kg=10)]


@pytest.fixture(scope="module")
def company():
    """It uses every addition of format 3. Like all fixtures, it stands for what users have stored."""
    return tiresc.load_case(FIXTURES / "case-v3.zip")


def law(region, name="Law", **columns):
    return {"obligation": name, "region": region, "counts": "collected", "at_least": 0.5, "fine": 9, **columns}


def sites(*more, **changes):
    return lambda: forward(facilities=[FACTORY, *more], **changes)


def regional(*obligations, **changes):
    return lambda: weighed(**{"places": REGIONS, "obligations": list(obligations)} | changes)


@pytest.mark.parametrize(
    ("table", "kind", "worked_out"),
    [
        ("facilities", typed.Facility, ()),
        ("tires", typed.TireTerms, ()),
        ("materials", typed.MaterialTerms, ()),
        ("crm_options", typed.Option, ()),
        ("routes", typed.RouteTerms, ()),
        ("obligations", typed.Obligation, ("towns",)),
        ("site_limits", typed.SiteLimit, ("sites",)),
    ],
)
def test_the_inputs_have_each_column_of_the_catalogue(table, kind, worked_out):
    assert set(kind._fields) == set(TABLES[table].columns) - set(TABLES[table].keys) | set(worked_out)


def test_the_settings_and_factors_agree_with_the_catalogue():
    assert [field.name for field in fields(Settings)] == list(SETTINGS)
    assert {f"{name}_factor" for name in typed.Factors._fields} == set(TABLES["scenarios"].columns[2:])
    for name, hint in get_type_hints(Settings).items():
        may_be_blank = type(None) in get_args(hint)
        assert may_be_blank == (SETTINGS[name].default is None), name
        if SETTINGS[name].choices:
            assert get_args(get_args(hint)[0] if may_be_blank else hint) == SETTINGS[name].choices


def test_keys_come_first_and_later_columns_may_be_left_out():
    for spec in TABLES.values():
        assert spec.columns[: len(spec.keys)] == spec.keys
        assert not any(field.required and field.since > spec.since for field in spec.fields)


ERRORS = [
    (sites(STORE | {"forward_max": None}), "the most new tires that this warehouse can ship"),
    (sites(STORE | {"return_max": 5}), "a warehouse site does not use return_max"),
    (sites(STORE | {"closing_cost": -5}), "column closing_cost: only a site that exists today can close"),
    (sites(DEPOT | {"existing": "yes", "closing_cost": 5}), "or give the site the role warehouse"),
    (sites(STORE, DEPOT | {"needs": "W"}), "a distribution site does not use needs"),
    (sites(STORE | {"needs": "F"}), "'F' is a factory site, which is always there"),
    (sites(STORE | {"needs": "Nobody"}), "no facility 'Nobody'"),
    (sites(STORE | {"needs": "w"}), "in a circle: 'W' needs 'W'"),
    (sites(STORE | {"needs": "Bay"}, BAY), "in a circle"),
    (sites(STORE, BAY | {"existing": "yes"}), "'Bay' exists today, so 'W' must too"),
    (sites(STORE | {"earliest": "2"}, BAY, periods=TWO_PERIODS), "column earliest: 'Bay' needs 'W', which cannot"),
    (sites(STORE, CENTRE | {"forward_handling": 1}), "a collection site does not use forward_handling"),
    (sites(STORE | {"return_handling": -1}), "a warehouse site does not use return_handling"),
    (sites(STORE, CENTRE | {"group": "Warehouse"}), "'Warehouse' is the name of a role"),
    (sites(STORE, tariffs=[("delivery", "A", "B", 5)]), "a delivery tariff needs the mass of 'car'"),
    (lambda: reverse(tariffs=[("haul", "A", "A", 5)]), "a haul tariff needs the mass"),
    (lambda: reverse(facilities=[CENTRE | {"return_handling": 2}, PLANT]), "return_handling of 'C' needs the mass"),
    (lambda: reverse(facilities=[CENTRE, PLANT | {"return_handling": -2}]), "return_handling of 'R' needs the mass"),
    (sites(STORE, tires=HEAVY, tariffs=[("supply", "A", "A", 1)] * 2), "row 2 also gives flow 'supply'"),
    (lambda: reverse(shipments=[("sales", "A", "C", "car", 1)]), "no material 'car'"),
    (lambda: reverse(shipments=[("haul", "A", "A", "crumb", 1)]), "no tire 'crumb'"),
    (regional(law("Nort")), "no region 'Nort'; did you mean 'North'?"),
    (regional(law("C")), "no region 'C'"),
    (regional(places=[*REGIONS[:2], ("C", 30.2, 50, "Each")]), "places row 4, column region: 'each' stands for"),
    (regional(law("North", counts="material")), "a region can only count 'collected'"),
    (regional(law("each", of="collected")), "its base cannot be that too"),
    (regional(law("EACH", tonnes=5)), "one base cannot serve each region"),
    (regional(law("North", tonnes=5, fine=None)), "'North' (2.5 t asked and 2 t there, in 1)"),
    (regional(law("each", of="sold", fine=None), tire_demand=[("C", "car", None, None, 100)]), "too few used tires"),
    (sites(STORE, settings={"compliance": "scheme"}), "compliance: no tire has a scheme_fee"),
    (sites(STORE, settings={"compliance_today": "scheme"}), "compliance_today: no tire has a scheme_fee"),
]


@pytest.mark.parametrize(("build", "said"), ERRORS, ids=[said for _, said in ERRORS])
def test_one_mistake_gives_one_error(build, said):
    with pytest.raises(tiresc.CaseError) as raised:
        build()
    (problem,) = raised.value.problems
    assert said in str(problem)


NO_ROAD = [("A", "B", 10), ("B", "C", None, "no")]
WARNINGS = [
    (sites(OURS | {"fixed_cost": 5}), "column fixed_cost: it is not used for 'W'"),
    (sites(OURS | {"life": 1}, periods=TWO_PERIODS), "column life: it is not used for 'W'"),
    (sites(OURS | {"earliest": "2"}, periods=TWO_PERIODS), "column earliest: it is not used for 'W'"),
    (sites(DEPOT | {"existing": "yes", "return_max": 5, "running_cost": 5}), "existing changes nothing for 'D'"),
    (sites(DEPOT | {"running_cost": 5}), "there is no return_max"),
    (sites(STORE, tires=HEAVY, tariffs=[("delivery", "B", "A", 5)]), "no lane uses the tariff for delivery from 'B'"),
    (sites(STORE, distances=NO_ROAD, shipments=[("delivery", "C", "B", "car", 1)]), "no lane for delivery from 'C'"),
    (regional(law("each"), tires=[tire(mass_kg=10, used_nationwide=900)]), "do not add up to used_nationwide"),
    (regional(law("each"), law("North")), "both hold there"),
]


@pytest.mark.parametrize(("build", "said"), WARNINGS, ids=[said for _, said in WARNINGS])
def test_one_doubt_gives_one_warning(build, said):
    (warning,) = build().warnings
    assert said in str(warning)


@pytest.mark.parametrize(
    "build",
    [
        sites(OURS | {"closing_cost": -5}, BAY | {"existing": "yes"}, DEPOT | {"existing": "yes"}),
        regional(law("each", at_least=1, fine=None), law(None), tires=[tire(mass_kg=10, used_nationwide=200)]),
        lambda: reverse(tariffs=[("sales", "A", "C", 5)]),
    ],
)
def test_what_is_meant_gets_no_warning(build):
    assert build().warnings == ()


def test_a_shipment_off_the_lanes_is_no_warning_about_a_plan():
    case = reverse(shipments=[("collection", "C", "A", "car", 1)], settings={"max_return_km": 20})
    assert len(case.warnings) == 1 and plan_warnings(case) == ()


def test_an_existing_site_has_no_investment():
    unused = {"existing": "yes", "fixed_cost": 5, "life": 3, "earliest": "2"}
    found = inputs_of(sites(STORE | unused, DEPOT | unused, periods=TWO_PERIODS)()).facilities
    assert (found["W"].existing, found["W"].fixed_cost, found["W"].life, found["W"].earliest) == (True, 0, None, "1")
    assert (found["D"].existing, found["D"].fixed_cost, found["D"].life, found["D"].earliest) == (False, 5, 3, "2")


def test_only_a_period_overrides_an_obligation():
    places = [("A", 30, 50, "C"), ("B", 30.05, 50.05, "c"), ("C", 30.2, 50, None), ("Idle", 30.3, 50, None)]
    rows = law("each"), law("each", period="2", at_least=0.6), law("C", period="2", at_least=0.7), law(None)
    used = [(town, "car", None, 9) for town in "BC"]
    case = regional(*rows, places=places, periods=TWO_PERIODS, used_tires=used, tires=[tire(mass_kg=9, scheme_fee=1)])()
    assert {key[1:]: (rule.at_least, rule.towns) for key, rule in inputs_of(case).obligations.items()} == {
        ("1", None): (0.5, None),
        ("1", "C"): (0.5, ("A", "B")),
        ("1", "C (town)"): (0.5, ("C",)),
        ("2", None): (0.5, None),
        ("2", "C"): (0.7, ("A", "B")),
        ("2", "C (each)"): (0.6, ("A", "B")),
        ("2", "C (town)"): (0.6, ("C",)),
    }
    member = inputs_of(case.with_settings(compliance="scheme"))
    assert (member.obligations, len(member.all_obligations), member.compliance_today) == ({}, 7, "scheme")


@pytest.mark.parametrize(
    ("build", "version"),
    [
        (sites(DEPOT | {"existing": "no", "closing_cost": 0}, settings={"sourcing": "split"}), 1),
        (sites(DEPOT | {"group": "Warehouse"}, site_limits=[("warehouse", 0, 1)]), 2),
        (sites(DEPOT, site_limits=[("warehouse", 0, 1)]), 3),
        (sites(STORE), 3),
        (sites(DEPOT, places=REGIONS), 3),
        (sites(DEPOT, tires=[tire(scheme_fee=1)]), 3),
        (sites(DEPOT, settings={"sourcing": "single"}), 3),
        (sites(DEPOT, what_ifs=[("Dear", "freight", None, 5)]), 3),
    ],
)
def test_a_case_is_written_in_the_oldest_format_that_holds_it(build, version, tmp_path):
    case = build()
    case.save(tmp_path)
    assert f"format_version,{version}" in (tmp_path / "settings.csv").read_text("utf-8-sig")
    assert ("existing" in (tmp_path / "facilities.csv").read_text("utf-8-sig")) == (version == 3)
    assert (tmp_path / "tariffs.csv").exists() == (version == 3)
    assert tiresc.load_case(tmp_path) == case


def test_the_stored_cases_of_format_3_open_whole(company):
    assert tiresc.load_case(FIXTURES / "case-v3.xlsx") == company and company.warnings == ()
    inputs = inputs_of(company)
    assert (inputs.facilities["Kassel store"].closing_cost, inputs.facilities["Kassel bay"].needs) == (
        -40_000,
        "Kassel store",
    )
    assert inputs.tariffs["delivery", "Kassel", "Köln"] == 38 and inputs.shipments[0].paid == 16_000
    assert inputs.obligations["Everywhere", "2029", "Bayern"].towns == ("München", "Nürnberg")
    assert list(company.table("what_ifs")["value"].dropna()) == ["closed", 0.6]
    for name, spec in TABLES.items():
        used = company.table(name).dropna(axis="columns", how="all").columns
        assert {field.name for field in spec.fields if 3 in (field.since, spec.since)} <= set(used)


def test_a_program_for_format_2_keeps_the_later_columns(company):
    for name, spec in TABLES.items():
        earlier = [field.name for field in spec.fields if field.since < 3]
        assert company.with_table(name, company.table(name)[earlier]) == company
    assert list(company.table("obligations").columns)[-2:] == ["fine", "region"]


def test_zones_count_towards_the_size(company):
    split = company.with_settings(sourcing="split")
    assert variable_count(tables_of(company)) - variable_count(tables_of(split)) == 2 * (3 * 4 + 4 * 2)


@pytest.mark.parametrize("table", [name for name, spec in TABLES.items() if spec.defines and name != "crm_options"])
def test_renames_and_removals_follow_format_3(company, table):
    tables = tables_of(company)
    for name in names(tables, table):
        renamed = build_case(editing.rename(tables, table, name, "New"))
        assert renamed.warnings == ()
        assert build_case(editing.rename(tables_of(renamed), table, "New", name)) == company
        assert name not in names(tables_of(build_case(editing.remove(tables, table, name))), table)


def test_what_goes_with_a_needed_site_and_a_region(company):
    tables = tables_of(company)
    assert editing.also_goes(tables, "facilities", "Kassel store") == [
        "1 site: Kassel bay",
        "1 what-if can no longer be run: Sell Kassel",
    ]
    assert "1 obligation: Rhine" in editing.also_goes(tables, "places", "Köln")
    copied = editing.add_copy(tables, "places", "Bonn", "Köln", latitude=50.7, longitude=7.1)
    assert (copied["tariffs"], copied["shipments"]) == (tables["tariffs"], tables["shipments"])


def test_a_tire_and_a_material_of_one_name_stay_apart():
    shipments = [("haul", "A", "A", "car", 1), ("sales", "A", "C", "car", 1)]
    case = reverse(materials=[("car", None, 5)], yields=[("car", "car", 1)], material_demand=[], shipments=shipments)
    renamed = build_case(editing.rename(tables_of(case), "materials", "car", "crumb"))
    assert list(renamed.table("shipments")["product"]) == ["car", "crumb"]


def test_differences_in_format_3(company):
    tables = tables_of(company)

    def said(other):
        return [difference.text for difference in differences(tables, other)]

    dearer = company.scaled("freight", 50)
    assert said(tables_of(dearer)) == ["Freight +50%"] and inputs_of(dearer).tariffs["delivery", "Kassel", "Köln"] == 57
    assert said({**tables, "tariffs": tables["tariffs"][1:], "what_ifs": ()}) == [
        "Tariffs: removed (delivery, Kassel, Köln)"
    ]
    assert said(with_column(tables, "obligations", "fine", {"Rhine": 1.0})) == ["Fine of Rhine, Rheinland: 300 → 1"]
    assert said(with_column(tables, "places", "region", {"Kassel": "Hessen"})) == ["Region of Kassel: blank → Hessen"]


def test_both_edits_bring_the_case_to_its_books(company):
    tables, before = tables_of(company), compare_books(company).flows
    scaled = build_case(scale_to_books(tables, "delivery", before["delivery"].paid / before["delivery"].modelled))
    after = compare_books(scaled).flows
    assert before["delivery"].modelled != approx(before["delivery"].paid)
    assert (after["delivery"].modelled, after["sales"]) == (approx(after["delivery"].paid), before["sales"])
    agreed = build_case(paid_lanes_as_tariffs(tables))
    assert all(lane.modelled == approx(lane.paid) for lane in compare_books(agreed).lanes)
    assert inputs_of(agreed).tariffs["delivery", "Kassel", "Köln"] == approx((16_000 + 5_000) / (320 + 100))
    assert len(paid_lanes_as_tariffs(tables, "sales")["tariffs"]) == len(tables["tariffs"]) + 1


def test_the_books_cannot_give_a_tariff_without_a_mass():
    tables = tables_of(forward(shipments=[("delivery", "A", "B", "car", 10, 5)]))
    with pytest.raises(tiresc.CaseError, match="needs the mass of 'car'"):
        paid_lanes_as_tariffs(tables)


def test_blank_regions_are_looked_up_and_join_those_of_the_case(company):
    tables = with_column(tables_of(company.with_settings(country="DE")), "places", "region", {"Nürnberg": None})
    found = regions_found(tables)
    assert (set(found), found["Nürnberg"]) == ({"Kassel", "Nürnberg"}, "Bayern")


def test_stored_warnings_keep_their_code_and_those_of_a_release_get_it(iran):
    moved = iran.with_table("places", iran.table("places").assign(longitude=lambda places: places.longitude - 50))
    stored = warnings_to_json([*moved.warnings, tiresc.Problem("other", "tires", 2, "price")])
    released = [warning[:4] for warning in stored]
    for form in (stored, released):
        assert [warning.code for warning in warnings_from_json(form)] == [ProblemCode.STALE_LEVELS, ProblemCode.OTHER]
