"""The list reader, on lists as planners in several countries keep them."""

import io
from dataclasses import replace

import openpyxl
import pytest

from tiresc import CaseError
from tiresc_core.case.lists.reader import read_list
from tiresc_core.case.lists.records import Answers, Location, OpenQuestions, Target, Upload

NEW_CASE = Target("US", {"car": 8.0, "truck": 50.0}, default_product="", mix_kg=10.0)
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def read(text, country="US", answers=None, **target):
    return read_list(text, replace(NEW_CASE, country=country, **target), answers)


def by(reading, key=lambda entry: entry.location.town):
    sums = {}
    for entry in reading.entries:
        sums[key(entry)] = sums.get(key(entry), 0) + entry.quantity
    return pytest.approx(sums)


def monthly(line, years, months=range(1, 13)):
    """A row for each month; the quantity is the year's last digit."""
    return "".join(line.format(y=year, m=month, q=year % 10) + "\n" for year in years for month in months)


@pytest.mark.parametrize(
    "text",
    [
        "Qom, 120000\nBandar Abbas, 800",
        "Qom, 120,000\nBandar Abbas, 800",
        "Town,Tires\nQom,120,000\nBandar Abbas,800",
        "Town\tTires\r\nQom\t120,000\r\n\r\nBandar Abbas\t800\t\r\nTotal\t120,800\r\n",
        "Stadt;2027\nQom;120.000\nBandar Abbas;800",
        '\ufeffcity,qty\nQom,"120,000"\n"Bandar Abbas",800',
        "Qom 100 000\nBandar Abbas: ۸۰۰\nQom 20k",
        "1. Qom - 120000\n2. Bandar Abbas - 800",
        'Store,Address,Tires\nA1,"12 Main St, Qom",120000\nA2,"9 Port Rd, Bandar Abbas",800',
        "120000\tQom\n800\tBandar Abbas",
        "Town           Tires\nQom          120 000\nBandar Abbas     800",
        "| Town | Tires |\n|---|---|\n| Qom | 120000 |\n| Bandar Abbas | 800 |",
        "sep=;\nTown;Tires\nQom;120000\nBandar Abbas;800",
        "Town,Tires,,Town,Tires\nQom,120000,,Bandar Abbas,800",
        "Tire,Qom,Bandar Abbas\nCar,100000,700\nTruck,20000,100",
        "Dealer list\nPrinted;24.11.2025\n\nNo;Town;Tires\n1;Qom;120000\n2;Bandar Abbas;800\n\nSource: sales",
    ],
)
def test_typed_and_pasted_forms(text):
    assert by(read(text, "IR")) == {"Qom": 120_000, "Bandar Abbas": 800}


@pytest.mark.parametrize(
    ("country", "text", "tires"),
    [
        ("US", "Town,Tires ('000)\nOmaha,1.5", 1500),
        ("US", "Town,Units (000s)\nOmaha,14", 14_000),
        ("US", "Demand in millions of tires\nTown,Demand\nOmaha,1.25", 1_250_000),
        ("US", "Town,Demand\nOmaha,14\n\nAll figures in thousands", 14_000),
        ("US", "Revenue in USD thousands; volumes in units\nTown,Revenue,Volume\nOmaha,9,14", 14),
        ("US", "Top 1000 customers\nTown,Qty\nOmaha,14", 14),
        ("US", "Town,Tires (10k)\nOmaha,2", 20_000),
        ("US", "Town,Sales last 6 months\nOmaha,200", 400),
        ("US", "Scrap tires collected, tonnes\nTown,Amount\nOmaha,1", 100),
        ("US", "Town,Tires/wk\nOmaha,10", 520),
        ("US", "Town,Tires per quarter\nOmaha,10", 40),
        ("US", "Town,Avg monthly sales 2025\nOmaha,10", 120),
        ("US", "Town,Year,Monthly average\nOmaha,2024,9\nOmaha,2025,10", 120),
        ("US", "Town,Scrap (lbs)\nOmaha,22046.226", 1000),
        ("US", "Town,Quantity (short tons)\nOmaha,100", 9071.8474),
        ("US", "Town,Qty\n,'000 pcs\nOmaha,14\nOmaha,1", 15_000),
        ("US", "Town,Qty,UoM\nOmaha,14,EA\nOmaha,200,KG", 34),
        ("US", "Town,Number of tires,Customer number,Phone\nOmaha,14,10442,4025550100", 14),
        ("US", "Town,Sales ($),Sales (units),Share\nOmaha,900,14,5%", 14),
        ("US", "Town,Amount,Sold\nOmaha,$900.00,14", 14),
        ("DE", "Ort;Absatz in Tsd. Stück\nKassel;1,5", 1500),
        ("DE", "Ort;Monatsbedarf\nKassel;1.000", 12_000),
        ("DE", "Ort;Altreifen (t/Jahr)\nKassel;12,5", 1250),
        ("DE", "Ort;Menge;ME;Nettowert\nKassel;12,000;ST;1.234,50\nKassel;2,000-;ST;200,00-", 10),
        ("ES", "Municipio;Neumáticos (miles)\nLugo;14", 14_000),
        ("BR", "Cidade;Vendas (mil unidades/mês)\nSorocaba;2", 24_000),
        ("FR", "Ville;Pneus usagés (tonnes par trimestre)\nDijon;1 000", 400_000),
        ("IN", "City,Tyres (lakh)\nIndore,1.2", 120_000),
        ("IN", 'City,Qty\nIndore,"1,20,000"', 120_000),
        ("TR", "İl;Satış (bin adet)\nKonya;14", 14_000),
        ("PL", "Miasto;Sprzedaż (tys. szt.)\nRadom;1,4", 1400),
        ("RU", "Город;Количество, тыс. шт. в месяц\nТула;2", 24_000),
        ("CN", "城市,年销量(万条)\n武汉,1.5", 15_000),
        ("JP", "都市,販売本数(千本)\n大阪,15", 15_000),
        ("FR", "Ville;Ventes mensuelles 2024\nDijon;10", 120),
        ("MX", "Ciudad,Venta bimestral\nPuebla,10", 60),
        ("PL", "Miasto;Opony [Mg]\nRadom;1", 100),
        ("IT", "Comune;PFU (quintali)\nBari;10", 100),
        ("DE", "Ort;Altreifen (to)\nKassel;1", 100),
        ("US", "Town,Scrap (t/m)\nOmaha,1", 1200),
        ("US", "Town,Sales 9M 2024\nOmaha,90", 120),
        ("US", "Town,Demand (10³)\nOmaha,2", 2000),
        ("US", "Town,Demand (net)\nOmaha,2", 2),
        ("IN", "City,Tyres (Cr)\nIndore,0.02", 200_000),  # these two are from CLDR
        ("GR", "Πόλη;Ποσότητα (τόνοι)\nΠάτρα;1", 100),
    ],
)
def test_units_scales_and_times(country, text, tires):
    assert read(text, country).total == pytest.approx(tires)


@pytest.mark.parametrize(
    ("text", "tires"),
    [
        ("Town,Year,Qty\nOmaha,2021,100\nOmaha,2023,120\nOmaha,2022,110", 120),
        ("Town,2022,2023,2024,Total\nOmaha,1,2,4,7", 4),
        ("Town,2022,2023,2024\nOmaha,1,2,3\nTulsa,2,4,6", 9),  # a sum by chance
        ("Town,2023 units,2024 units\nOmaha,1,2", 2),
        ("Town,Jan-Jun 2024,Jul-Dec 2024\nOmaha,1,2", 3),
        ("Town,I kw. 2024,II kw. 2024,III kw. 2024,IV kw. 2024\nOmaha,1,2,3,4", 10),
        ("Town,FY23,FY24,Growth %\nOmaha,1,2,100", 2),
        ("Town,Qty 2023,Revenue 2023,Qty 2024,Revenue 2024\nOmaha,1,90,2,95", 2),
        ("Town,2023,2024,2025 YTD\nOmaha,10,20,7", 20),
        (",2023,,2024,\nTown,Car,Truck,Car,Truck\nOmaha,1,2,10,20", 30),
        (f"Town,{','.join(MONTHS)},Total\nOmaha,{'5,' * 12}60", 60),
        ("Town,Q1,Q2,Q3,Q4\nOmaha,1,2,3,4", 10),
        ("Town,Q3 2023,Q4 2023,Q1 2024,Q2 2024,Q3 2024\nOmaha,100,1,2,3,4", 10),
        ("Sales 2023\nTown,Qty\nOmaha,1\nTulsa,2\n\nSales 2024\nTown,Qty\nOmaha,10\nTulsa,20", 30),
        ("Date,Town,Qty\n" + monthly("{y}-{m:02}-15 08:30:00,Omaha,{q}", (2022, 2023)), 36),
        (
            "Date,Town,Qty\n"
            + monthly("{m}/28/{y},Omaha,{q}", (2023,))
            + monthly("{m}/28/{y},Omaha,{q}", (2024,), range(1, 12)),
            36,
        ),
        ("Date,Town,Qty\n" + monthly("01/{m:02}/{y},Omaha,{q}", (2023,), range(4, 13)) + "01/03/2024,Omaha,50", 77),
        ("Date,Town,Qty\n" + monthly("{m}/5/{y},Omaha,{q}", (2022, 2023)), 36),
        ("Town,Quarter,Monthly average\n" + monthly("Omaha,Q{m} {y},{q}", (2022, 2023), range(1, 5)), 36),
        ("Sales 2023\nTown,Qty\nOmaha,1\nTulsa,2\nSales 2024\nOmaha,10\nTulsa,20", 30),
        ("Datum;Ort;Menge\n" + monthly("03.{m:02}.{y};Omaha;{q}", (2022, 2023)), 36),
        ("Posting date,Town,Qty\n" + monthly("{y}{m:02}15,Omaha,{q}", (2022, 2023)), 36),
        ("Period,Town,Qty\n" + monthly("{y}{m:02},Omaha,{q}", (2022, 2023)), 36),
        ("Year,Month,Town,Qty\n" + monthly("{y},{m},Omaha,{q}", (2022, 2023)) + "2024,1,Omaha,9", 36),
        ("Month,Town,Monthly sales\n" + "".join(f"{m}-{y},Omaha,{y}\n" for y in (23, 24) for m in MONTHS), 288),
        ("Town,Opened,Qty\nOmaha,2011-03-01,10\nTulsa,2019-05-01,20\nFresno,2024-01-09,30", 60),
    ],
)
def test_a_history_gives_its_last_full_year_or_its_last_12_months(text, tires):
    assert read(text).total == pytest.approx(tires)


def test_a_forecast_goes_to_its_periods_and_other_lists_fit_their_length():
    years = read("Town,2025,2041,2042\nOmaha,1,2,3", periods=("2041", "2042"))
    assert by(years, lambda entry: entry.period) == {"2041": 2, "2042": 3}
    assert read("Town,Tires per year\nOmaha,100", periods=("2041 Q1", "2041 Q2")).total == 25
    assert read("Town,Tires\nOmaha,100", periods=("2041 Q1", "2041 Q2")).total == 100


@pytest.mark.parametrize(
    ("country", "text", "split"),
    [
        ("US", "Town,Car,Truck,Total\nOmaha,640,110,750", {"car": 640, "truck": 110}),
        ("US", "Town Car Truck\nSan Jose 640 110", {"car": 640, "truck": 110}),
        ("US", "Town,Passenger,Light truck,TBR,Farm\nOmaha,600,40,110,5", {"car": 640, "truck": 110, "": 5}),
        ("US", "Town,Size,Qty\nOmaha,205/55R16,640\nOmaha,315/80 R22.5,110", {"car": 640, "truck": 110}),
        ("US", "Town,Car (pcs),Car (t),Truck (pcs),Truck (t)\nOmaha,640,5,110,6", {"car": 640, "truck": 110}),
        ("DE", "Ort;Pkw Sommer;Pkw Winter;Lkw\nKassel;400;240;110", {"car": 640, "truck": 110}),
        (
            "BR",
            "Cidade;Linha;Qtde\nSorocaba;Passeio;640\nSorocaba;Carga;110\nSorocaba;Total;750",
            {"car": 640, "truck": 110},
        ),
        ("US", "Row Labels,Sum of Qty\nOmaha,50\nCar,40\nTruck,10\nTulsa,9\nCar,9", {"car": 49, "truck": 10}),
        (
            "US",
            "Town,Tire,Qty\nOmaha,Car,40\n,Truck,10\nOmaha Total,,50\nTulsa,Car,9\n,Truck,1",
            {"car": 49, "truck": 11},
        ),
    ],
)
def test_tires_by_column_or_by_row(country, text, split):
    assert by(read(text, country), lambda entry: entry.product) == split


@pytest.mark.parametrize(
    "text",
    [
        "Row Labels,Sum of Qty\nColorado,30\nDenver,10\nPueblo,20\nWashington,5\nSeattle,5\nGrand Total,35",
        "Town,Qty\nDenver,10\nPueblo,20\nColorado,30\nSeattle,5\nWashington,5",
        "State,City,Qty\nColorado,Denver,10\n,Pueblo,20\nColorado Total,,30\nWashington,Seattle,5\nWashington Total,,5",
        "State,City,Qty\nColorado,Denver,10\nColorado,Pueblo,20\nColorado,,30\nWashington,Seattle,5\n,,35",
        "Town,Qty\nColorado,\nDenver,10\nPueblo,20\nSubtotal,30\nWashington,\nSeattle,5",
        "Label,Qty\nWest,35\nColorado,30\nDenver,10\nPueblo,20\nWashington,5\nSeattle,5",
    ],
)
def test_groups_are_no_towns_but_give_their_region(text):
    found = by(read(text), lambda entry: entry.location[:2])
    assert found == {("Denver", "Colorado"): 10, ("Pueblo", "Colorado"): 20, ("Seattle", "Washington"): 5}


@pytest.mark.parametrize("label", ["Gesamt", "Итого", "合計", "Genel Toplam", "Total général", "Jumla kuu", ""])
def test_a_total_in_any_language(label):
    assert by(read(f"Town;Qty\nOmaha;10\nTulsa;25\n{label};35")) == {"Omaha": 10, "Tulsa": 25}
    assert by(read(f"Town;Qty\n{label};35\nOmaha;10\nTulsa;25")) == {"Omaha": 10, "Tulsa": 25}


def test_no_town_is_taken_for_a_header_or_a_total():
    assert by(read("Qom, 2000\nYazd, 1000\nRasht, 1000", "IR")) == {"Qom": 2000, "Yazd": 1000, "Rasht": 1000}
    assert by(read("Qomm, 2000\nYerevan, Armenia, 5", "IR")) == {"Qomm": 2000, "Yerevan, Armenia": 5}
    assert read("Ort;Menge\nBerlin;30\nBerlin;10\nBerlin;20\nKassel;1", "DE").total == 61
    assert read("Ort;Menge\nKassel;10\nFulda;10\nBremn;20\nKiel;7", "DE").total == 47
    assert read("Şehir;Adet\nKonya;10\nSoma;7", "TR").total == 17
    assert read("Madrid;100\nBarcelona;100\nSevilla;50\nValencia;50", "ES").total == 300


def test_all_that_says_where_a_town_is():
    text = (
        "Customer,Bill-to city,Ship-to city,ST,ZIP,Country,Lat,Lon,Qty\nAcme,Tulsa,Portland,ME,04101,US,43.66,-70.26,7"
    )
    assert read(text).entries[0].location == Location("Portland", "ME", "04101", "US", 43.66, -70.26)
    assert read("04109\tLeipzig\tSachsen\t70", "DE").entries[0].location == Location("Leipzig", "Sachsen", "04109")


def test_a_unit_or_a_sales_district_is_no_region():
    text = "Ort;Region;Menge;ME\nKassel;Berlin;5;ST\nFulda;Berlin;7;ST"
    assert [entry.location for entry in read(text, "DE").entries] == [Location("Kassel"), Location("Fulda")]


def test_credit_notes_are_netted():
    text = (
        "Town,Type,Qty\nOmaha,Invoice,100\nOmaha,Credit note,10\nOmaha,Invoice,(5)\nOmaha,Cancelled,9\nTulsa,Invoice,-3"
    )
    reading = read(text)
    assert by(reading) == {"Omaha": 85, "Tulsa": 0}
    assert "Taken as 0, since more was credited than sold: Tulsa." in reading.lines
    assert read("Ort;Menge\nKöln;100\nKÖLN;-10\nCologne;-5", "DE").total == 85
    assert read("Town,Paid by,Qty\nOmaha,Cash,100\nOmaha,Credit,10").total == 110


@pytest.mark.parametrize(
    ("text", "flag", "tires"),
    [
        ("Omaha,640,110\nFresno,820,130", "--commas thousands", 1_460_240),
        ("Omaha 640 110\nFresno 820 130", "--commas thousands", 1_460_240),
        ("Town,Sold,Returned\nOmaha,100,5", '--column "Returned=credited"', 95),
        ("Town,Last year,Next\nOmaha,640,110", '--column "Next=quantity"', 110),
        ("Town,X1\nOmaha,68102\nFresno,93721", '--column "X1=quantity"', 161_823),
        ("Town,Population\nOmaha,480", '--column "Population=quantity"', 480),
        ("Town,Weight\nOmaha,100", "--unit kg", 10),
        ("Town,Sales\nOmaha,261.96", '--column "Sales=quantity"', 261.96),
        ("Town,Tons\nOmaha,1", "--unit tonnes", 100),
        ("Town;Tonnes\nOmaha;1.200", '--decimal "."', 120),
        ("Town,Tires per day\nOmaha,2", "--per working-day", 500),
        ("Town,Qty (elfu)\nOmaha,2", "--scale 1000", 2000),
        ("Town,Qty/mwezi\nOmaha,2", "--per month", 24),
        ("Town,Tires\nOmaha,1.5\nTulsa,0.25", "--scale 1000", 1750),
        ("Town,Sales first half 2024\nOmaha,2", "--per 6-months", 4),
        ("Town,Sales 2022-2024\nOmaha,9", "--per 36-months", 3),
        ("Sales in thousands of dollars\nTown,Sales\nOmaha,2", '--column "Sales=quantity"', 2),
        ("Town,売上(百万円)\nOmaha,2", '--column "売上(百万円)=quantity"', 2_000_000),
        ("Town,Pallets\nOmaha,2", "--scale 4", 8),
        ("Town,Jan,Feb,Mar\nOmaha,1,2,3", "--per 3-months", 24),
        ("Town,Sales March 2025\nOmaha,10", "--per 1-months", 120),
        ("Sales January to June 2025\nTown,Qty\nOmaha,10", "--per 6-months", 20),
        ("Sales 2022-2025\nTown,Qty\nOmaha,40", "--per 48-months", 10),
        ("Town,Year,Qty\nOmaha,2015,1\nTulsa,2019,2\nFresno,2024,4", "--year all", 7),
        ("Date,Town,Qty\n01/02/2024,Omaha,1\n06/07/2024,Omaha,2\n11/12/2024,Omaha,4", "--dates dmy", 7),
        ("Town,Tire,Qty\nOmaha,Car,1\nOmaha,Rims,2\nTulsa,Rims,2", '--map "Rims=leave-out"', 1),
        ("Town,Qty,Unit\nOmaha,1,PC\nOmaha,2,KIT", '--map "KIT=4"', 9),
    ],
)
def test_two_likely_readings_get_one_question_that_names_its_flag(text, flag, tires):
    with pytest.raises(OpenQuestions) as asked:
        read(text)
    (question,) = asked.value.questions
    assert flag in str(asked.value)
    (option,) = (option for option in question.options if option.flag == flag)
    assert read(text, answers=Answers().with_option(option)).total == pytest.approx(tires)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("Town,Date,Qty", "no rows under its header"),
        ("ZIP,Qty\n68102,5\n93721,7", "postcodes, but no towns"),
        ("City,ZIP\nOmaha,68102\nFresno,93721", "no column of quantities"),
        ("Town,Qty\nOmaha,lots\nTulsa,5", "row 2: 'lots' is not a number"),
        ("Town,State,Qty\nOmaha,NE,1,200", "row 2: it has more cells"),
        ("Town,2024\nOmaha,1\nTown,2025\nOmaha,2", "row 3: it is a second header"),
        ("State,Qty\nTexas,5\nNebraska,7", "needs towns"),
        ("Town,Period,Qty\nOmaha,Last year,5\nOmaha,This year,7", "rows marked 'Last year'"),
        ("Town,Version,Qty\nOmaha,Actual,5\nOmaha,Budget,7", "rows marked 'Budget'"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, message):
    with pytest.raises(CaseError, match=message):
        read(text)


def test_the_reading_says_what_it_did():
    reading = read("Town,Rep,Year,Car (t)\nOmaha,Lee,2023,4\nOmaha,Lee,2024,8\nTotal,,,12")
    assert reading.lines == (
        "Columns: town from 'Town'; quantity from 'Car (t)'; date from 'Year'. Not used: 'Rep'.",
        "Left out as totals: 'Total' (row 4).",
        "Only 2024 counts, the last full year; 2023 left out.",
        "Counted as car: 'Car (t)'.",
        "Unit: tonnes per year, at 8 kg a tire.",
        "Total: 1,000 tires a year (1,000 car).",
    )


def test_a_word_that_is_not_understood_is_named():
    assert "Not understood in the header: 'mwezi'" in read("Town,Qty mwezi\nOmaha,2").lines[1]


def test_a_workbook_with_several_sheets_asks_which():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Tulsa", 7])
    sheet = book.create_sheet("Data")
    sheet.append(["Omaha", 150.5])
    book.save(out)
    with pytest.raises(OpenQuestions, match="--sheet Data"):
        read(Upload("sales.xlsx", out.getvalue()))
    assert read(Upload("sales.xlsx", out.getvalue()), answers=Answers(sheet="Data")).total == 150.5


USED_CARS = {"table": "used_tires", "default_product": "car"}


@pytest.mark.parametrize(
    "text",
    [
        "Town,Material,Quantity,Unit\nOmaha,Tires,8,tonnes",
        "Town,Paper (t),Glass (t),Tires (t),Total (t)\nOmaha,90,50,8,148",
        "Collected in tonnes\nTown,Green waste,Tires\nOmaha,90,8",
    ],
)
def test_a_table_of_wastes_gives_its_tires(text):
    assert read(text, **USED_CARS).total == pytest.approx(1000)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("Town,Material,Tonnes\nOmaha,Scrap tires,8\nOmaha,Glass,50", "no tire 'Glass'"),
        ("County,Tires\nDallas,300\nAustin,20\nHouston,10", "seems to name regions"),
        ("Branch,Town\n101,Omaha\n205,Tulsa", "No column seems"),
        ("Town,Sq Ft,Opened\nOmaha,900,1998\nTulsa,1200,2004", "No column seems"),
    ],
)
def test_other_wastes_counties_and_facts_of_stores_are_asked_about(text, question):
    with pytest.raises(OpenQuestions, match=question):
        read(text, **USED_CARS)


def test_a_total_among_the_dealers_is_left_out_only_if_it_adds_up():
    text = "Town,Dealer,Qty\nOmaha,Al,10\nOmaha,Bo,20\nOmaha,Total,30\nTulsa,Cy,5\nTulsa,Total,7"
    assert by(read(text)) == {"Omaha": 30, "Tulsa": 12}
