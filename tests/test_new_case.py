import pytest

import tiresc
from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.catalogue import TABLES
from tiresc_core.case.marks import assumed, values_in
from tiresc_core.plan.measures.trouble import alerts
from tiresc_core.starter.typed import read_customers, tires_in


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
    assert sum(d.facilities[name].forward_max for name in d.sites("distribution")) >= sum(demand(iran, "high").values())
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
def test_a_pasted_list(text):
    assert read_customers(text, "IR") == {"Qom": 120_000, "Bandar Abbas": 800}


def test_no_customer_is_taken_for_a_heading_or_a_total():
    assert read_customers("Qom, 2000\nYazd, 1000\nRasht, 1000", "IR") == {"Qom": 2000, "Yazd": 1000, "Rasht": 1000}
    assert read_customers("Qomm, 2000\nYerevan, Armenia, 5", "IR") == {"Qomm": 2000, "Yerevan, Armenia": 5}
    for text in ("Qom\nYazd, 5", "Qom\t5\t6\nYazd\t5", "Qom, lots\nYazd, 5", "Qomm\t5\t6\nYazd\t5"):
        with pytest.raises(tiresc.CaseError, match="line 1"):
            read_customers(text, "IR")


def test_a_typed_volume():
    assert {tires_in(text) for text in ("2,500,000", "2.500.000", "2 500 000", "2.5M", "2,5 million", "2.5e6")} == {
        2.5e6
    }
    assert {tires_in(text) for text in ("", "many", "5%", "2 M M")} == {None}
