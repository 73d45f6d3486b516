import pytest
from builders import forward

import tiresc
from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.towns.countries import countries, find_country
from tiresc_core.case.towns.gazetteer import gazetteer
from tiresc_core.case.towns.locate import TownMatch, look_up, with_coordinates
from tiresc_core.case.towns.search import find_town, label, likely_towns


@pytest.mark.parametrize(
    ("country", "name", "found", "latitude"),
    [
        ("IR", "Tehran", "Tehran", 35.7),  # also listed as a name of Tīrān
        ("IR", "Esfahan", "Isfahan", 32.7),
        ("IR", " AHWAZ ", "Ahvaz", 31.3),
        ("IR", "مشهد", "Mashhad", 36.3),
        ("IR", "كرمان", "Kerman", 30.3),  # with an Arabic kaf
        ("IR", "Тебриз", "Tabriz", 38.1),
        ("IR", "Yerevan, Armenia", "Yerevan", 40.2),
        ("IR", "Depot (30.5, 52)", "Depot", 30.5),
        ("JP", "名古屋市", "Nagoya", 35.2),
        ("US", "Saint Louis", "St. Louis", 38.6),
        ("US", "Springfield, IL", "Springfield", 39.8),
        ("US", "Columbus (Georgia)", "Columbus", 32.5),
    ],
)
def test_a_town_in_any_spelling(country, name, found, latitude):
    town = find_town(name, country)
    assert (town.name, round(town.latitude, 1)) == (found, latitude)


@pytest.mark.parametrize(
    ("country", "name", "message"),
    [
        ("US", "Springfield", "several towns in United States; write 'Springfield, MO' .*'Springfield, IL'"),
        ("US", "Chicago, TX", "no town"),
        ("IR", "Tehrn", "did you mean 'Tehran'"),
        ("IR", "THR", "no town"),  # an airport code
        ("IR", "Madrid", "no town 'Madrid' in Iran"),
        ("IR", "", "no town"),
        ("Irn.a", "Tehran", "no country"),
    ],
)
def test_an_unclear_name_lists_the_choices(country, name, message):
    with pytest.raises(tiresc.CaseError, match=message):
        find_town(name, country)


def test_each_choice_can_be_typed_back():
    for code, name in (("US", "Springfield"), ("IR", "Eslamabad"), ("JP", "Sakai")):
        towns = likely_towns(name, code)
        assert len(towns) > 1
        assert [find_town(label(town, code), code) for town in towns] == towns


def test_a_country_by_code_or_name():
    assert {find_country(name).code for name in ("ir", "IRN", "Iran", "Irán", "ایران")} == {"IR"}
    assert [find_country(name).code for name in ("UK", "USA", "the Netherlands", "NA")] == ["GB", "US", "NL", "NA"]


def test_only_the_country_is_read_and_all_of_it():
    for code in ("AD", "ZW"):  # the first and last in the file
        towns = gazetteer(code).towns
        assert {town.country for town in towns} == {code}
        assert {town for town in gazetteer(None).towns if town.country == code} < set(towns)


def test_without_a_country_the_other_towns_show_it():
    found, refused = look_up(["Valencia", "Lisbon"], None, beside=["Zaragoza", "Bilbao", "Murcia"])
    assert ([town.country for town in found.values()], refused) == (["ES", "PT"], {})
    assert "'Valencia, Venezuela'" in look_up(["Valencia"], None).refused["Valencia"]


def places(*more):
    return [("A", 30, 50), ("B", 31, 51), ("C", 32, 50), *more]


def test_blank_coordinates_are_looked_up_said_and_saved(tmp_path):
    case = forward(places=places(("Esfahan",), ("Shiraz",)), distances=[], settings={"country": "Iran"})
    assert inputs_of(case).places["Esfahan"] == pytest.approx((32.65, 51.67), abs=0.01)
    assert all(isinstance(warning, TownMatch) for warning in case.warnings)
    assert "Shiraz (29.61" in str(case.warnings[0]) and "'Esfahan' was looked up as Isfahan" in str(case.warnings[1])
    case.save(tmp_path / "saved")
    again = tiresc.load_case(tmp_path / "saved")
    assert again == case and again.warnings == ()


def test_faults_name_their_cell():
    with pytest.raises(tiresc.CaseError) as caught:
        forward(places=places(("Tehrn",), ("Shiraz", 29.6)), settings={"country": "IR"})
    assert [(p.table, p.row, p.column) for p in caught.value.problems] == [
        ("places", 5, "place"),
        ("places", 6, "longitude"),
    ]
    with pytest.raises(tiresc.CaseError, match=r"settings row 2.*no country 'Iram'; did you mean .*'Iran'"):
        forward(places=places(("Shiraz",)), settings={"country": "Iram"})


def test_an_edit_gets_the_coordinates_that_can_be_found():
    tables = tables_of(forward(settings={"country": "IR"}))
    filled, said = with_coordinates(tables | {"places": (("Yazd", None, None), ("Qqq", None, None))})
    assert [row[1] and round(row[1]) for row in filled["places"]] == [32, None] and len(said) == 1


def test_a_case_with_coordinates_loads_no_gazetteer():
    before = gazetteer.cache_info(), countries.cache_info()
    tiresc.load_case("spain")
    assert (gazetteer.cache_info(), countries.cache_info()) == before
