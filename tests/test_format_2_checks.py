"""The errors and warnings of format 2, the version that a case is written in, and the size of its model."""

import csv
import io
import random

import openpyxl
import pytest
from builders import CENTRE, DEPOT, FACTORY, PLANT, forward, reverse, site, tire

import tiresc
from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.catalogue import SETTINGS, TABLES
from tiresc_core.case.checks.size import variable_count
from tiresc_core.case.files import writing
from tiresc_core.case.lanes import Roads

KILN = site("K", "recycling", route="kiln", intake_max=50)
WEIGHED = {"tires": [tire(mass_kg=10)]}
BURNING = {**WEIGHED, "routes": [("kiln", "car", None, "energy")], "facilities": [CENTRE, KILN], "capacities": []}
BURNING |= {"yields": [], "material_demand": []}
OFFER = {"crm_options": [("A", None, 0, 0.1, "yes")]}


def duty(name="Law", counts="collected", **columns):
    return {"obligation": name, "counts": counts, "at_least": 0.5, **columns}


def sites(**columns):
    return {"facilities": [CENTRE | columns, PLANT]}


ERRORS = [
    ({"obligations": [duty()]}, "tires row 2, column mass_kg: it is blank, but the obligation 'Law' needs"),
    ({"facilities": [CENTRE, PLANT | {"intake_min": 1}]}, "the intake limit of 'R' needs the mass of 'car'"),
    ({"settings": {"freight_co2": 0.1}}, "freight_co2 needs the mass"),
    ({"settings": {"collection_co2": 0.1}, "tires": [tire(mass_kg=0)]}, "it is 0, but collection_co2 needs"),
    (
        {
            "tires": [tire(mass_kg=10), tire(name="van")],
            "tire_demand": [("B", "van", None, None, 5)],
            "obligations": [duty(of="sold")],
        },
        "tires row 3, column mass_kg",
    ),
    ({**WEIGHED, "obligations": [duty(at_least=None)]}, "'Law' asks for nothing"),
    ({**WEIGHED, "obligations": [duty(at_most=0.4)]}, "column at_least: 0.5 is above at_most, 0.4"),
    ({**WEIGHED, "obligations": [duty(counts="reuse+materail")]}, "did you mean 'material'?"),
    ({**WEIGHED, "obligations": [duty(counts="collected+reuse")]}, "counts some tires twice"),
    ({**WEIGHED, "obligations": [duty(period="9")]}, "no period '9'"),
    ({**BURNING, "routes": []}, "facilities row 3, column route: no route 'kiln'; add it to routes"),
    ({**BURNING, "routes": [("kiln", "car")]}, "routes row 2, column counts_as: it is blank"),
    ({**BURNING, "facilities": [CENTRE, KILN | {"intake_min": 60}]}, "60 is above intake_max, 50"),
    ({**BURNING, "facilities": [CENTRE, KILN | {"intake_max": None}]}, "yields nothing on the route 'kiln'"),
    ({**BURNING, "facilities": [CENTRE, KILN, PLANT]}, "nothing limits what 'R' takes"),
    ({**BURNING, "facilities": [CENTRE | {"route": "kiln"}, KILN]}, "a collection site does not use route"),
    ({"yields": [("car", "crumb", 0.1), ("car", "crumb", 0.1, "kiln")]}, "yields row 3, column route: no route"),
    ({**OFFER, "settings": {"choose_beta": "yes"}}, "choose_beta: there is no β to choose"),
    ({"beta_response": [(10, 0.1)], "settings": {"choose_beta": "yes"}}, "no option has free_tire"),
    ({"beta_response": [(10, 0.1), ("10.0", 0.2)]}, "row 2 also gives beta '10'"),
    ({"beta_response": [(10, 1.5)], "settings": {"option_effects": "diminishing"}}, "1.5 is above 1"),
    ({"crm_options": [("A", None, 0, 2)], "settings": {"option_effects": "diminishing"}}, "2 is above 1"),
    (sites(group="Hybrid"), "'Hybrid' is the name of a role"),
    (sites(life=0), "column life: it is 0"),
    (sites(earliest="7"), "column earliest: no period '7'"),
    (sites(intake_max=5), "a collection site does not use intake_max"),
    ({"facilities": [CENTRE, PLANT, FACTORY | {"running_cost": 5}]}, "a factory site does not use running_cost"),
    ({**sites(group="North"), "site_limits": [("Nort", 0, 1)]}, "no role or group 'Nort'; did you mean 'North'?"),
    ({**sites(group="North"), "site_limits": [("North", 0, 1), ("NORTH", 1)]}, "row 2 also gives group 'North'"),
    ({"site_limits": [("collection", 2, 1)]}, "2 is above at_most, 1"),
    ({"distances": [("A", "B"), ("A", "C", None, "no")]}, "distances row 2, column km: it is blank; enter"),
    ({"settings": {"half_return_km": 0}}, "half_return_km: it is 0"),
]


@pytest.mark.parametrize(("changes", "message"), ERRORS)
def test_one_mistake_gives_one_error(changes, message):
    with pytest.raises(tiresc.CaseError) as caught:
        reverse(**changes)
    (problem,) = caught.value.problems
    assert message in str(problem)


WARNINGS = [
    ({"settings": {"max_return_km": 9}}, "no lane joins 'B' to a centre, so their used tires"),
    ({"settings": {"half_return_km": 1.4}}, "no lane joins 'B'"),
    (
        {
            "facilities": [CENTRE, PLANT, DEPOT],
            "tire_demand": [("C", "car", None, None, 1)],
            "distances": [("C", "A", None, "no")],
        },
        "no lane joins 'C' to a centre, so their demand",
    ),
    (
        {**BURNING, "tires": [tire(mass_kg=10), tire(name="van")], "used_tires": [("B", "van", None, 5)]},
        "no plant takes 'van'",
    ),
    ({**BURNING, "yields": [("car", "crumb", 0.1)]}, "no plant works the route 'recycling'"),
    ({"scenarios": [("a", 0.5), {"scenario": "b", "probability": 0.5, "used_tires_factor": 0.8}]}, "the lowest, 0.8"),
    ({**sites(life=1), "periods": [("1",), ("2",)]}, "the life of 'C' ends within the horizon"),
    ({**WEIGHED, "obligations": [duty(counts="material", of="collected")]}, "no obligation asks to collect"),
    ({**WEIGHED, "obligations": [duty(at_least=90)]}, "did you mean 0.9?"),
]


@pytest.mark.parametrize(("changes", "message"), WARNINGS)
def test_warnings(changes, message):
    (warning,) = reverse(**changes).warnings
    assert message in str(warning)


@pytest.mark.parametrize(
    "changes",
    [
        BURNING,
        {"tires": [tire(mass_kg=10), tire(name="unused")], "obligations": [duty()], "settings": {"freight_co2": 1}},
        {"tires": [tire(), tire(name="never returned", stockpile=5)]},
        {**sites(life=1, earliest="2"), "periods": [("1",), ("2",)]},
        {"settings": {"max_return_km": 10}},
    ],
)
def test_no_false_alarm(changes):
    assert reverse(**changes).warnings == ()


def test_groups_and_counts_get_their_one_spelling():
    case = reverse(
        **WEIGHED,
        facilities=[CENTRE | {"group": "Big ones"}, PLANT | {"group": "big_ONES"}],
        site_limits=[("BIG ONES", 0, 2), ("Recycling", 1)],
        obligations=[duty(counts=" Reuse + MATERIAL")],
    )
    assert {group: limit.sites for group, limit in inputs_of(case).site_limits.items()} == {
        "Big ones": ("C", "R"),
        "recycling": ("R",),
    }
    assert list(case.table("obligations")["counts"]) == ["reuse+material"]


def written(case, **options):
    files = writing.csv_files(tables_of(case), **options)
    return {name[:-4]: list(csv.reader(data.decode("utf-8-sig").splitlines())) for name, data in files.items()}


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"settings": {"format_version": 2, "discount_rate": 0}, "tires": [tire(mass_kg=0)]}, 1),
        ({"settings": {"format_version": 1, "discount_rate": 0.1}}, 2),
        (WEIGHED, 2),
        (BURNING, 2),
        ({"site_limits": [("collection", 1)]}, 2),
        ({"facilities": [CENTRE], "capacities": [], "yields": []}, 2),
    ],
)
def test_a_case_is_written_in_the_version_that_it_needs(tmp_path, changes, version):
    case = reverse(**changes)
    files = written(case)
    assert files["settings"][1] == ["format_version", str(version)]
    assert files["yields"][0] == ["tire", "material", "tonnes", "route"][: 2 + version]
    assert ("routes" in files) == (["investment", "once"] in files["settings"]) == (version == 2)
    for form in ("folder", "case.xlsx"):
        case.save(tmp_path / form)
        assert tiresc.load_case(tmp_path / form) == case


def test_a_format_1_case_leaves_no_later_table_in_its_folder(tmp_path):
    reverse(**BURNING).save(tmp_path)
    reverse().save(tmp_path)
    assert tiresc.load_case(tmp_path) == reverse()


def test_the_template_has_everything(tmp_path):
    data = writing.workbook(tables_of(forward()), complete=True)
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert {sheet.title: tuple(c.value for c in sheet[1]) for sheet in book} == {n: t.shown for n, t in TABLES.items()}
    assert [cell.value for cell in book["settings"]["A"][1:]] == list(SETTINGS)
    (tmp_path / "case.xlsx").write_bytes(data)
    assert tiresc.load_case(tmp_path / "case.xlsx") == forward()


@pytest.mark.parametrize("seed", range(5))
def test_lanes_agree_with_the_inputs_of_the_model(seed):
    rng = random.Random(seed)
    towns = [*"ABCDEFG"]
    pairs = rng.sample([(a, b) for a in towns for b in towns], 15)
    case = reverse(
        places=[(town, rng.uniform(30, 33), rng.uniform(50, 53)) for town in towns],
        distances=[(a, b, rng.uniform(0, 400), rng.choice(["yes", "no"])) for a, b in pairs],
        settings={"max_return_km": 250, "half_return_km": rng.choice([25, 50]), "local_km": rng.choice([0, 200])},
    )
    inputs, ends = inputs_of(case), [*towns, "A"]
    most = min(250, 7 * case.settings["half_return_km"])
    assert Roads.of_tables(tables_of(case)).between(towns, ends, collecting=True).tolist() == [
        [inputs.has_lane(a, b) and inputs.km(a, b) <= most for b in ends] for a in towns
    ]
    assert Roads.of(inputs).km(towns, ends).ravel().tolist() == pytest.approx(
        [inputs.km(a, b) if inputs.has_lane(a, b) else float("inf") for a in towns for b in ends]
    )


def test_a_return_radius_brings_a_large_case_within_the_limit():
    towns = [(f"T{n}", 30 + n // 25, 50 + n % 25) for n in range(500)]
    large = {
        "periods": [(str(n),) for n in range(5)],
        "scenarios": [(str(n), 0.2) for n in range(5)],
        "places": [*towns, ("A", 30, 50.5), ("C", 31, 50.5)],
        "distances": [],
        "facilities": [PLANT, *(site(f"C{n}", "collection", towns[5 * n][0], return_max=9) for n in range(100))],
        "tires": [tire(), tire(name="van")],
        "used_tires": [(town, "car", None, 1) for town, _, _ in towns],
    }
    with pytest.raises(tiresc.CaseError, match="set max_return_km"):
        reverse(**large, settings={"operations": "adaptive"})
    assert variable_count(tables_of(reverse(**large, settings={"operations": "adaptive", "max_return_km": 400}))) < 3e5
