import pytest
from builders import forward

import tiresc
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.towns.countries import countries, find_country
from tiresc_core.case.towns.gazetteer import gazetteer
from tiresc_core.case.towns.labels import find_town, label
from tiresc_core.case.towns.locate import with_coordinates
from tiresc_core.case.towns.look_up import Mention, look_up
from tiresc_core.case.towns.placing import place_towns
from tiresc_core.case.towns.search import likely_towns
from tiresc_core.errors import ProblemCode
from tiresc_ui.data.tools.places import add_site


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
        ("US", "Raleigh (NE), NC", "Raleigh", 35.8),
        ("GB", "Bangor, Co. Down", "Bangor", 54.7),
        ("IN", "Lucknow Chowk, Uttar Pradesh", "Lucknow", 26.8),
        ("IN", "Jalore, Rajasthan", "Jalor", 25.3),
        ("BR", "Sta. Maria - RS", "Santa Maria", -29.7),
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
    found, refused = look_up([Mention("Valencia"), Mention("Lisbon")], None, beside=["Zaragoza", "Bilbao", "Murcia"])
    assert ([town.country for town in found.values()], refused) == (["ES", "PT"], {})
    assert "'Valencia, Venezuela'" in look_up([Mention("Valencia")], None).unplaced[Mention("Valencia")].cause


def places(*more):
    return [("A", 30, 50), ("B", 31, 51), ("C", 32, 50), *more]


def test_blank_coordinates_are_looked_up_said_and_saved(tmp_path):
    case = forward(places=places(("Esfahan",), ("Shiraz",)), distances=[], settings={"country": "Iran"})
    assert inputs_of(case).places["Esfahan"] == pytest.approx((32.65, 51.67), abs=0.01)
    assert all(warning.code is ProblemCode.TOWN_MATCH for warning in case.warnings)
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
    filled, said = with_coordinates(tables | {"places": (("Yazd", None, None, None), ("Qqq", None, None, None))})
    assert [row[1] and round(row[1]) for row in filled["places"]] == [32, None] and len(said) == 1


def test_a_case_with_coordinates_loads_no_gazetteer():
    before = gazetteer.cache_info(), countries.cache_info()
    tiresc.load_case("spain")
    assert (gazetteer.cache_info(), countries.cache_info()) == before


@pytest.mark.parametrize(
    ("country", "text", "point"),
    [
        ("BR", "Vitória, ES", (-20.3, -40.3)),  # not Spain's Vitoria
        ("BR", "Sorocaba - SP", (-23.5, -47.5)),
        ("BR", "Bom Jesus/PI", (-9.1, -44.4)),
        ("BR", "Santa Luzia-MG", (-19.8, -43.9)),
        ("BR", "Cuiabá MT", (-15.6, -56.1)),
        ("BR", "SP - Sorocaba", (-23.5, -47.5)),
        ("US", "Lake Worth, FL 33460", (26.6, -80.1)),
        ("US", "Portland Maine", (43.7, -70.3)),
        ("US", "Charleston West Virginia", (38.3, -81.6)),
        ("US", "Lancaster, Calif.", (34.7, -118.1)),
        ("US", "Springfield 1103", (42.1, -72.6)),  # a ZIP code that has lost its zero
        ("US", "Omaha, NE 68102-1234, USA", (41.3, -95.9)),
        ("US", "Toronto, ON M5H 2N2", (43.7, -79.4)),
        ("DE", "04109 Leipzig", (51.3, 12.4)),
        ("DE", "D-15230 Frankfurt", (52.3, 14.6)),
        ("DE", "Frankfurt a. M.", (50.1, 8.7)),
        ("DE", "Halle (Westf.)", (52.1, 8.4)),
        ("DE", "Weilheim/Teck", (48.6, 9.5)),
        ("DE", "MUENSTER NRW", (52.0, 7.6)),
        ("DE", "Mülheim a.d. Ruhr", (51.4, 6.9)),
        ("DE", "Freiburg i. Br.", (48.0, 7.9)),
        ("DE", "Hamm", (51.7, 7.8)),
        ("DE", "Kassel, Stadt", (51.3, 9.5)),
        ("IT", "Castro (LE)", (40.0, 18.4)),  # a province, which is of the second level
        ("IT", "Castro (BG)", (45.8, 10.1)),
        ("IR", "Kashan, Esfahan", (34.0, 51.4)),
        ("IR", "کاشان، استان اصفهان", (34.0, 51.4)),
    ],
)
def test_a_town_with_its_region_or_postcode(country, text, point):
    assert find_town(text, country).point == pytest.approx(point, abs=0.1)


@pytest.mark.parametrize(
    ("country", "text"), [("BR", "Sorocaba - ES"), ("US", "Omaha, Ontario"), ("DE", "80331 Alsfeld")]
)
def test_no_town_is_taken_from_outside_its_region(country, text):
    assert likely_towns(text, country) == []


def test_namesakes_stay_apart_and_get_their_regions():
    mentions = [Mention("Springfield", "Illinois"), Mention("Springfield", "MO"), Mention("Springfield, IL 62701")]
    mentions += [Mention("Portland", point=(43.66, -70.26)), Mention("Portland", point=(45.5, -122.7))]
    placing = place_towns(mentions, "US")
    names = ["Springfield, IL", "Springfield, MO", "Springfield, IL", "Portland, ME", "Portland, OR"]
    assert [placing.placed[mention].name for mention in mentions] == names
    assert [row[3] for row in placing.new_rows] == ["Illinois", "Missouri", "Maine", "Oregon"]
    assert placing.new_rows[3][1:3] == (45.5, -122.7)


def test_the_places_and_the_regions_of_the_case_keep_their_names():
    own = [("Munich", 48.14, 11.58, "Bayern"), ("Lager Nord", 53.0, 10.0, None), ("Halle", 51.48, 11.97, None)]
    mentions = [Mention("München"), Mention("Lager Nord", "NI"), Mention("Halle", "NRW"), Mention("Augsburg", "BY")]
    placing = place_towns(mentions, "DE", own)
    assert [place.is_new for place in placing.placed.values()] == [False, False, True, True]
    assert [(row[0], row[3]) for row in placing.new_rows] == [
        ("Halle, North Rhine-Westphalia", "North Rhine-Westphalia"),
        ("Augsburg", "Bayern"),
    ]


def test_the_clear_towns_of_a_list_settle_an_unclear_one():
    unclear = Mention("Lauterbach", "Südwest")
    assert look_up([unclear], "DE").found[unclear].latitude > 50  # the largest, in Hesse
    found = look_up([unclear, Mention("Rottweil", "Südwest"), Mention("Offenburg", "Südwest")], "DE").found
    assert found[unclear].point == pytest.approx((48.2, 8.3), abs=0.1)


def test_postcodes_alone_get_one_message():
    (refusal,) = place_towns([Mention("04109"), Mention("", postcode="90402")], "DE").refusals()
    assert "postcodes but no towns" in refusal.message


def test_a_given_region_picks_the_town_and_a_blank_one_stays_blank():
    rows = (("Springfield", None, None, "Illinois"), ("Omaha", None, None, None))
    filled, _ = with_coordinates(tables_of(forward(settings={"country": "US"})) | {"places": rows})
    assert [(round(row[1]), row[3]) for row in filled["places"]] == [(40, "Illinois"), (41, None)]


def test_a_site_that_we_have_today_is_added_with_its_town():
    tables = tables_of(forward(settings={"country": "IR"}))
    form = {
        "name": "Ours",
        "place": "Yazd",
        "role": "warehouse",
        "existing": True,
        "running": 70,
        "capacity tires": 900,
    }
    inputs = inputs_of(build_case(add_site(tables, form)))
    site = inputs.facilities["Ours"]
    assert (site.existing, site.running_cost, site.forward_max, site.place) == (True, 70, 900, "Yazd")
    assert inputs.places["Yazd"] == pytest.approx((31.9, 54.4), abs=0.1)
