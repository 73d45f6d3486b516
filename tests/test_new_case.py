import pytest

import tiresc
from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.marks import assumed, values_in
from tiresc_core.plan.measures.trouble import alerts
from tiresc_core.starter.typed import fees_in, shares_in, tires_in, warehouse_towns_in


@pytest.fixture(scope="module")
def iran():
    return tiresc.new_case("Iran", "کرمان", 2_000_001)


def demand(case, scenario="middle"):
    d, totals = inputs_of(case), {}
    for (place, _, period, future), quantity in d.tire_demand.items():
        if (period, future) == (d.periods[0], scenario):
            totals[place] = totals.get(place, 0) + quantity
    return totals


def marked(case):
    return {(value.table, value.key[0], value.column) for value in assumed(tables_of(case))}


def test_three_facts_give_a_whole_case(iran, tmp_path):
    d, sold = inputs_of(iran), demand(iran)
    assert (iran.name, iran.currency, iran.settings["country"], iran.warnings) == ("Iran", "EUR", "IR", ())
    assert sum(demand(iran, "low").values()) < sum(sold.values()) == 2_000_001 < sum(demand(iran, "high").values())
    assert len(sold) == 12 and max(sold, key=sold.get) == "Tehran" and {"Mashhad", "Tabriz", "Shiraz"} < set(sold)
    assert "Karaj" not in sold  # large, but 40 km from Tehran
    assert [d.facilities[name].place for name in d.sites("factory")] == ["Kerman"]
    assert sum(d.facilities[name].forward_max for name in d.sites("warehouse")) >= sum(demand(iran, "high").values())
    assert len({d.facilities[name].route for name in d.sites("recycling")}) == 6
    assert iran.table("goals")[["best", "worst"]].isna().all(axis=None)
    iran.save(tmp_path / "mine.xlsx")
    assert tiresc.load_case(tmp_path / "mine.xlsx") == iran


def test_every_supplied_number_is_marked_and_no_given_one(iran):
    tables = tables_of(iran)
    supplied = {
        value
        for table in TABLES.keys() - {"places", "assumed"}
        for value in values_in(tables, table)
        if value.number != value.field.default and value.field.name != "format_version"
    }
    assert set(assumed(tables)) == supplied
    own = marked(tiresc.new_case("IR", "Yazd", customers={"Qom": 5000, "Rasht": 900}, collection_target=0.6))
    assert {table for table, _, _ in own}.isdisjoint({"tire_demand", "obligations"})
    assert {("used_tires", "Qom", "quantity"), ("tires", "car", "price")} < own


def test_a_currency_changes_money_and_nothing_else(iran):
    other = tables_of(tiresc.new_case("Iran", "Kerman", 2_000_001, currency="rials", euro_rate=1e6))
    for table in TABLES.keys() - {"assumed"}:
        for euros, rials in zip(values_in(tables_of(iran), table), values_in(other, table), strict=True):
            assert rials.number == pytest.approx(euros.number * (1e6 if "money" in euros.field.unit else 1))


def test_the_options():
    case = tiresc.new_case("IR", ["Tabriz", "Bandar Abbas"], 1e6, years=16, towns=4, truck_share=0.25, name="Ours")
    d = inputs_of(case)
    assert (case.name, len(d.periods), len(d.customers), len(d.sites("factory"))) == ("Ours", 16, 4, 2)
    assert case.table("tire_demand").groupby("tire")["quantity"].sum().to_dict() == {"car": 750_000, "truck": 250_000}
    assert case.warnings == ()


def test_own_customers_are_merged_by_town_and_can_be_scaled():
    customers = {"Esfahan": 600, "اصفهان": 200, "Qom": 200}
    assert demand(tiresc.new_case("IR", "Yazd", customers=customers)) == {"Isfahan": 800, "Qom": 200}
    assert demand(tiresc.new_case("IR", "Yazd", 5000, customers=customers)) == {"Isfahan": 4000, "Qom": 1000}
    namesakes = {"Depot (30, 52)": 600, "Depot (35, 51)": 400}
    assert sorted(demand(tiresc.new_case("IR", "Yazd", customers=namesakes)).values()) == [400, 600]


@pytest.mark.parametrize(
    ("country", "factory", "tires", "options"),
    [
        ("Vatican", "Vatican City", 100, {}),
        ("Malta", "Valletta", 3000, {"truck_share": 0}),
        ("Fiji", "Suva", 20_000, {"collection_target": 1}),  # it lies across the date line
        ("Mongolia", "Tianjin, China", 5e7, {"truck_share": 1, "currency": "MNT", "euro_rate": 4000}),
    ],
)
def test_any_country_and_volume_gives_a_sensible_plan(country, factory, tires, options):
    case = tiresc.new_case(country, factory, tires, years=2, towns=6, **options)
    plan = tiresc.solve(case)
    assert (plan.status, case.warnings, alerts(plan)) == ("optimal", (), ())
    assert plan.satisfaction >= options.get("collection_target", 0.6) - 1e-6 and plan.expected_profit > 0


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({"country": "Iram"}, "did you mean .*'Iran'"),
        ({"factory": "Tehrn"}, "factory: no town 'Tehrn' in Iran; did you mean 'Tehran'"),
        ({"factory": []}, "no factory"),
        ({"tires_per_year": None}, "missing"),
        ({"tires_per_year": float("nan")}, "from 100 to"),
        ({"tires_per_year": "many"}, "'many'"),
        ({"years": 2.5}, "whole number from 1 to 20"),
        ({"towns": 0}, "number of towns is 0"),
        ({"truck_share": 20}, "0.2 for 20%"),
        ({"currency": "USD"}, "how many USD make one euro"),
        ({"euro_rate": 1.1}, "name the other currency"),
        ({"currency": "USD", "euro_rate": 0}, "rate to the euro is 0"),
        ({"warehouses": ["Qom", "Xyzzy"]}, "warehouse: no town 'Xyzzy'"),
        ({"tire_groups": {"summer": 0.5, "winter": 0.3}}, "add up to 80%"),
        ({"tire_groups": {"car": 0.5, "Car ": 0.5}}, "a name of its own"),
        ({"tire_groups": {"car": 1}, "truck_share": 0.1}, "one of the groups"),
        ({"scheme_fee": -1}, "scheme fee is -1"),
        ({"scheme_fee": 0}, "compliance_today"),
        ({"scheme_fee": {"bike": 1}}, "no tire group; use car or truck"),
        ({"customers": "no such file.csv"}, "cannot be read"),
        ({"customers": {"Qom": -1}}, "volume of 'Qom'"),
        ({"customers": {}}, "no customer"),
        ({"customers": {"Qom": 500, "Xyzzy": 5}}, "customer: no town 'Xyzzy'"),
    ],
)
def test_bad_facts(facts, message):
    with pytest.raises(tiresc.CaseError, match=message):
        tiresc.new_case(**{"country": "IR", "factory": "Yazd", "tires_per_year": 1e5} | facts)


@pytest.mark.parametrize(
    "text",
    [
        "Qom, 120000\nBandar Abbas, 800",
        "Town\tTires\r\nQom\t120,000\r\n\r\nBandar Abbas\t800\t\r\nTotal\t120,800\r\n",
        "Stadt;2027\nQom;120.000\nBandar Abbas;800",
        '\ufeffcity,qty\nQom,"120,000"\n"Bandar Abbas",800',
        "Qom 100 000\nBandar Abbas: ۸۰۰\nQom 20k",
        "120000\tQom\n800\tBandar Abbas",
    ],
)
def test_a_list_of_customers(text, tmp_path):
    (tmp_path / "list.csv").write_text(text, encoding="utf-8")
    case = tiresc.new_case("IR", "Yazd", customers=tmp_path / "list.csv", years=1)
    assert demand(case) == {"Qom": 120_000, "Bandar Abbas": 800}


def test_a_list_gives_its_own_tire_groups_regions_and_points(tmp_path):
    rows = "Town,Car,Truck,Latitude,Longitude\nYazd,600,400,31.9,54.4\nDepot,900,0,35.7,51.4\n"
    (tmp_path / "list.csv").write_text(rows)
    case = tiresc.new_case("IR", "Yazd", 3800, customers=tmp_path / "list.csv", years=1)
    sold = case.table("tire_demand").set_index(["place", "tire"])["quantity"].to_dict()
    assert sold == {("Yazd", "car"): 1200, ("Yazd", "truck"): 800, ("Depot", "car"): 1800}
    assert case.table("places").to_numpy().tolist() == [
        ["Yazd", 31.9, 54.4, "Yazd Province"],
        ["Depot", 35.7, 51.4, "Tehran"],
    ]


def test_a_question_about_a_list_is_settled_by_an_answer(tmp_path):
    (tmp_path / "list.csv").write_text("Town,Tires\nQom,500\nTehrn,700\n")
    facts = {"country": "IR", "factory": "Yazd", "customers": tmp_path / "list.csv", "years": 1}
    with pytest.raises(tiresc.CaseError, match='--town "Tehrn=Tehran"'):
        tiresc.new_case(**facts)
    assert demand(tiresc.new_case(**facts, answers={"town": {"Tehrn": "Tehran"}})) == {"Qom": 500, "Tehran": 700}


def test_today_ships_from_our_warehouses_and_the_plan_closes_the_redundant_one():
    customers = {"Tehran": 500_000, "Karaj": 100_000, "Shiraz": 500_000}
    case = tiresc.new_case("IR", "Tehran", customers=customers, warehouses=["Tehran", "Qazvin", "Shiraz"], years=2)
    sites = inputs_of(case).facilities
    assert [name for name, site in sites.items() if site.existing] == [
        f"{t} warehouse" for t in ("Tehran", "Qazvin", "Shiraz")
    ]
    assert sites["Qazvin returns bay"].needs == "Qazvin warehouse" and case.warnings == ()
    today, plan = tiresc.today(case), tiresc.solve(case, objective="profit")
    assert alerts(today) == () and len(today.open_facilities) == 3
    assert "Qazvin warehouse" in plan.to_dict()["closes_in"] and "Tehran warehouse" in plan.open_facilities


def test_every_new_case_is_in_a_scheme_today_and_ships_from_warehouses():
    case = tiresc.new_case("IR", "Kerman", 1e6)
    assert (case.settings["compliance_today"], case.settings["compliance"]) == ("scheme", "own")
    assert set(case.table("facilities")["role"]) == {"factory", "warehouse", "collection", "recycling"}
    assert {("tires", "car", "scheme_fee"), ("tires", "truck", "scheme_fee")} < marked(case)
    assert case.table("places")["region"].notna().all()
    assert tiresc.new_case("IR", "Kerman", 1e6, collection_target=0).settings["compliance"] == "scheme"


def test_our_tire_groups_and_our_fee():
    groups = {"Sommer": 0.5, "Winter": 0.3, "LLKW": 0.1, "LKW": 0.1}
    money = {"currency": "rials", "euro_rate": 1e6, "scheme_fee": {"sommer": 1_234_567}}
    case = tiresc.new_case("IR", "Yazd", 1001, towns=3, tire_groups=groups, **money)
    sold = case.table("tire_demand").groupby("tire")["quantity"].sum().to_dict()
    assert sold == {"Sommer": 501, "Winter": 300, "LLKW": 100, "LKW": 100}
    tires = case.table("tires").set_index("tire")
    assert tires["mass_kg"].tolist() == [7.6, 7.6, 12, 45]
    assert tires["scheme_fee"].tolist()[:2] == [1_234_567, 1_640_000]
    assert {tire for _, tire, column in marked(case) if column == "scheme_fee"} == {"Winter", "LLKW", "LKW"}
    assert case.warnings == ()


def test_typed_groups_fees_and_warehouses():
    for text in ("205/55 R16 92,5%, truck: 7,5 %", "205/55 R16=0.925; truck=0.075", "205/55 R16 92.5,truck 7.5"):
        assert shares_in(text) == pytest.approx({"205/55 R16": 0.925, "truck": 0.075})
    assert (fees_in("1,64"), fees_in("car 1,64, truck 5.88")) == (1.64, {"car": 1.64, "truck": 5.88})
    with pytest.raises(tiresc.CaseError, match="'winter' is not a name and a number"):
        shares_in("summer 50%, winter")
    assert warehouse_towns_in("Qom, Tehran, Yazd", "IR") == ["Qom", "Tehran", "Yazd"]
    assert warehouse_towns_in("Kashan, Isfahan", "IR") == ["Kashan, Isfahan"]


def test_a_typed_volume():
    assert {tires_in(text) for text in ("2,500,000", "2.500.000", "2 500 000", "2.5M", "2,5 million", "2.5e6")} == {
        2.5e6
    }
    assert {tires_in(text) for text in ("", "many", "5%", "2 M M")} == {None}
