"""Spreadsheets as planners keep them give the case that was meant, or an error that names the place."""

import zipfile

import odfdo
import openpyxl
import pytest
import xlsxwriter
from builders import forward, reverse
from test_reading import is_number, replace_table, rows_of, saved

import tiresc
from tiresc_core.case.case import inputs_of, tables_of
from tiresc_core.case.files.reading import load_uploads
from tiresc_core.case.files.writing import csv_files
from tiresc_core.case.rows import records


def put(case, table, text):
    """The case with one table read from lines that are parted by " / "."""
    return replace_table(tables_of(case), table, text.replace(" / ", "\n").replace("\n/ ", "\n\n").encode())


def rows(case, table):
    return [tuple(cell for cell in row if cell is not None) for row in tables_of(case)[table]]


def said(case):
    return "\n".join(map(str, case.warnings))


def refusal(case, table, text):
    with pytest.raises(tiresc.CaseError) as caught:
        put(case, table, text)
    return str(caught.value)


@pytest.fixture(scope="module")
def small():
    return reverse(
        periods=[("2027",), ("2028",)],
        scenarios=[("low", 0.5), ("high", 0.5)],
        tires=[
            {"tire": name, "price": 10, "production_cost": 4, "mass_kg": kg} for name, kg in (("car", 8), ("van", 20))
        ],
        yields=[("car", "crumb", 0.1), ("van", "crumb", 0.1)],
        settings={"currency": "EUR"},
    )


OPTIONS = "Ads,,100,0.1,no / Bins,,250,0.15,no / Calls,,30,0.02,no"
CRM = "option,description,cost,influence,free_tire"


@pytest.mark.parametrize(
    ("table", "text", "kept"),
    [
        ("crm_options", f"{CRM} / {OPTIONS} / Yhteensä,,380,0.27,", 3),
        ("crm_options", f"{CRM} / {OPTIONS} / All programmes,,380,27%,", 3),
        ("crm_options", f"{CRM} / Everything,,380,0.27, / {OPTIONS}", 3),
        ("crm_options", f"{CRM} / {OPTIONS} / ,,380,0.27,", 3),
        ("crm_options", f"{CRM} / {OPTIONS} / TOTAL:,,999,0.5,", 3),
        (
            "crm_options",
            f"{CRM} / {OPTIONS} / Nord,,380,0.27, / X,,1,0.01,no / Y,,2,0.03,no / Süd,,3,0.04, / Alle,,383,0.31,",
            5,
        ),
        ("crm_options", "option,cost,influence / A,100,0.1 / B,250,0.15 / C,30,0.02 / Jami,380,0.27", 3),
        ("crm_options", f"{CRM} / X,,1,0.01,no / North total,,1,0.01, / {OPTIONS} / South total,,380,0.27,", 4),
        ("scenarios", "scenario,probability / low,0.5 / high,0.5 / Kaikki,1", 2),
        ("periods", "period / 2027 / 2028 / 合计", 2),
        ("places", "place,lat,lon / A,30,50 / B,30.05,50.05 / C,30.2,50 / Total,90.25,150.05", 3),
        ("periods", "period,budget / 2027,5 / 2028,7 / 2029,9 / Whole plan,21", 3),
        ("materials", "material,price,recycling_cost,freight / crumb,50,5,1 / steel,20,3,2 / Celkově,70,8,3", 2),
        (
            "facilities",
            "facility,role,place,fixed_cost,return_max / C,collection,A,5,9 / R,recycling,A,7, / Alles,,,12,9",
            2,
        ),
        (
            "used_tires",
            "place,tire,quantity / A,car,1 / A,van,2 / A Total,,3 / B,car,4 / B,van,5 / B,,9 / Összeg,,12",
            4,
        ),
        ("used_tires", "place,tire,quantity / A,car,1 / B,car,2 / C,car,4 / A,van,8 / Spain,car,7", 4),
        ("used_tires", "place,car,van,Total / A,1,2,3 / B,4,5,9 / Total,5,7,12", 4),
    ],
)
def test_totals_are_left_out_and_named(small, table, text, kept):
    case = put(small, table, text)
    assert len(rows(case, table)) == kept
    assert "of totals, and w" in said(case)


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("scenarios", "scenario,probability / low,0.25 / high,0.25 / Average,0.5"),
        ("crm_options", "option,cost,influence / A,100,0.1 / B,200,0.2 / C,300,0.3"),
        ("crm_options", "option,cost,influence / Ads,0,0.1 / Bins,0,0.1 / Calls,0,0.2"),
        ("crm_options", f"{CRM} / Ads,,100,0.1,no / Bins,,250,0.15,no / Both,,350,0.25,no / Calls,,30,0.02,no"),
        ("crm_options", f"{CRM} / {OPTIONS} / Total care,,90,0.2,no"),
        (
            "facilities",
            "facility,role,place,fixed_cost,return_max,status / C,collection,A,1,4,open / D,collection,A,2,5,open / "
            "Total Double,collection,A,3,9, / R,recycling,A,,,open",
        ),
        ("periods", "period,budget / 2027,5 / 2028,5 / 2029,5 / 2030,15"),
        ("periods", "period / 2027 / 2028 / / 2029 / later"),
        ("materials", "material,price,freight / steel,20,1 / wire,30,2 / crumb,50,3"),
        ("facilities", "facility,role,place,return_max / C,collection,A,9 / R,recycling,A, / Total A,collection,A,4"),
    ],
)
def test_honest_rows_stay_without_a_word(small, table, text):
    case = put(small, table, text)
    assert len(rows(case, table)) == len([line for line in text.split("/")[1:] if line.strip()])
    assert said(case) == ""


def test_a_row_that_may_be_a_total_stays_with_a_warning(small):
    case = put(small, "crm_options", f"{CRM} / {OPTIONS} / Bundle,All three,380,0.27,no")
    assert len(rows(case, "crm_options")) == 4
    assert "'Bundle' is the sum of the other rows" in said(case)


@pytest.mark.parametrize(
    ("table", "text", "note"),
    [
        ("periods", "period / 2027 / 2028 / * provisional", "* provisional"),
        ("periods", "period / 2027 / 2028 / / Geschäftsjahre", "Geschäftsjahre"),
        ("periods", "period / 2027 / 2028 / 注：财政年度", "注：财政年度"),
        ("periods", "period / 2027 / 2028 / All years start in April", "All years start"),
        ("places", "place,lat,lon / A,30,50 / B,30.05,50.05 / C,30.2,50 / Source: a map, 2026", "Source: a map"),
        ("places", "place,lat,lon / A,30,50 / B,30.05,50.05 / C,30.2,50 / / From finance", "From finance"),
        ("used_tires", "place,tire,quantity / B,car,200 / / Checked by Ana", "Checked by Ana"),
        ("used_tires", "place,tire,quantity / B,car,200 / / Rate,42000", "Rate"),
        ("used_tires", "place,tire,quantity / B,car,200,ask the dealer", "ask the dealer"),
        ("used_tires", "place;tire;quantity / B;car;200;;12", "12"),
    ],
)
def test_notes_are_left_out_and_quoted(small, table, text, note):
    case = put(small, table, text)
    assert rows(case, table) == rows(small, table)
    assert f"'{note}" in said(case)


WIDE = [
    ("B", "car", "2027", "low", 1),
    ("B", "car", "2027", "high", 2),
    ("B", "car", "2028", "low", 3),
    ("B", "car", "2028", "high", 4),
]


@pytest.mark.parametrize(
    "text",
    [
        "City,Tyre,Year,Scenario,Qty / B,car,2027,low,1 / B,car,2027,high,2 / B,car,2028,low,3 / B,car,2028,high,4",
        "place,tire,scenario,2027,2028 / B,car,low,1,3 / B,car,high,2,4",
        "place,tire,scenario,FY2027,Demand 2028 (units) / B,car,low,1,3 / B,car,high,2,4",
        "place,tire,period,low,HIGH / B,car,2027,1,2 / B,car,2028,3,4",
        "place,period,scenario,car,van / B,2027,low,1, / B,2027,high,2, / B,2028,low,3, / B,2028,high,4,",
        "place,tire,2027 low,2027 high,2028_low,high 2028 / B,car,1,2,3,4",
        ",,2027,,2028, / place,tire,low,high,low,high / B,car,1,2,3,4",
        "place,tire,2027,,2028, / ,,low,high,low,high / B,car,1,2,3,4",
        "place,tire,scenario,2027 / B,car,low,1 / B,car,high,2 / / "
        "place,tire,scenario,2028 / B,car,low,3 / B,car,high,4",
        "tire,period,scenario,B / car,2027,low,1 / car,2027,high,2 / car,2028,low,3 / car,2028,high,4",
        "place,tire,period,scenario,quantity / ,,,,(tires) / B,car,2027,low,1 / B,car,2027,high,2 / "
        "quantity,scenario,period,tire,place / 3,low,2028,car,B / 4,high,2028,car,B",
    ],
)
def test_long_and_wide_tables(small, text):
    case = put(small, "tire_demand", text)
    assert (sorted(rows(case, "tire_demand")), said(case)) == (sorted(WIDE), "")


def test_other_wide_tables(small):
    prices = put(small, "materials", "material,price 2027,price 2028,freight / crumb,50,60,1")
    assert rows(prices, "materials") == [("crumb", "2027", 50, 1), ("crumb", "2028", 60, 1)]
    assert rows(put(small, "used_tires", ",car,van / B,5,6"), "used_tires") == [("B", "car", 5), ("B", "van", 6)]
    for corner in ("", "km", "From/To", "from"):
        matrix = put(small, "distances", f"Road km / {corner},A,B,C / A,-,10,30 / B,,-,20 / C,,,x")
        assert sorted(rows(matrix, "distances")) == sorted(rows(small, "distances"))


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("used_tires", "place,tire,2027,2029 / B,car,1,2", "'2029' names no period"),
        ("used_tires", "place,tire,2027,2028 / B,car,1,lots", "row 2, column quantity: under '2028', 'lots' is not"),
        (
            "used_tires",
            "B,car,5 / place,tire,quantity / A,car,1",
            "row 1: it looks like data, but stands above the header",
        ),
        ("used_tires", "place,tire,quantity / A,car,1 / B,car,1 / Bb,car,2", "no place 'Bb'"),
        ("used_tires", "place,tire,quantity / A,car,1 / B,car,1 / C,,2", "column tire: it is blank"),
        ("used_tires", "place,tire,perod,quantity / A,car,2027,1", "'perod' looks like 'period'"),
        ("used_tires", "place,tire,quantity / A,car,9.000 / B,car,500", "'9.000' is ambiguous"),
        ("used_tires", "place,tire,quantity / A,car,$5", "'$5' is not a number"),
        ("used_tires", "place,tire,qty,volume / A,car,5,6", "both 'qty' and 'volume' could be it"),
        ("materials", "material,price,recyc cost / crumb,5,1", "looks like 'recycling_cost'"),
        ("tires", "tire,price,production_cost,backlog_cost / car,5,1,2 / van,5,1,2", "looks like 'backorder_cost'"),
        ("materials", "material,price,cost_recycling / crumb,5,1", "looks like 'recycling_cost'"),
        ("materials", "material,price (thousand USD) / crumb,5", "the case's currency is EUR"),
        ("materials", "material,price / crumb,€5 / steel,$6", "'$6' is in another currency than '€5'"),
        ("periods", "period,budget / 2027,- / 2028,5", "'-' could mean 0 or nothing"),
        ("crm_options", "option,influence (%) / A,0.16", "could be 0.16% or 16%"),
        ("distances", ",A,B / A,0,- / B,5,0", "under 'B', '-' could mean 0 or nothing"),
        ("distances", ",A,Z / A,0,4 / B,5,3", "no place 'Z'"),
        ("places", "place,lat,lon / A,50°E,30°N / B,30,50 / C,30,50", "swap latitude and longitude"),
        ("places", "place,lat,lon / A,30°75',50 / B,30,50 / C,30,50", "is not a coordinate"),
    ],
)
def test_what_stays_ambiguous_is_refused(small, table, text, message):
    assert message in refusal(small, table, text)


@pytest.mark.parametrize(
    ("table", "text", "column", "value"),
    [
        ("materials", 'material,price / crumb,"$1,250.50"', "price", 1250.5),
        ("materials", "material;price / crumb;1.250,50 €", "price", 1250.5),
        ("materials", "material|price / crumb|9,000", "price", 9000),
        ("materials", "material,price / crumb,EUR 12", "price", 12),
        ("materials", "material,price,freight / crumb,5, € -  ", "freight", 0),
        ("materials", "material,Price [k€ per tonne] / crumb,1.5", "price", 1500),
        ("materials", "material,price EUR/kg / crumb,0.25", "price", 250),
        ("materials", "material,price,RecyclingCost / crumb,5,۲/۵", "recycling_cost", 2.5),
        ("materials", "material,price,freight / crumb,5.000,0.250", "price", 5),
        ("materials", "material,price,# freight old,state / crumb,5,1,x", "freight", None),
        ("routes", "route,tire,counts_as,cost / kiln,car,energy,($0.50)", "cost", -0.5),
        ("routes", "route,tire,counts_as,cost (EUR per tonne) / kiln,car,energy,50", "cost", 0.4),
        ("materials", "material,price,freight / ,k€,- / crumb,5,1", "price", 5000),
        ("materials", "| material | price | / |---|---| / | crumb | 5 |", "price", 5),
        ("periods", "period,budget / 2027,€ - / 2028,5", "budget", 0),
        ("crm_options", "option,influence (%) / A,16", "influence", 0.16),
        ("used_tires", "place,tire,quantity ('000) / B,car,1.5", "quantity", 1500),
        ("used_tires", "place,tire,quantity (tonnes) / B,car,4", "quantity", 500),
        ("used_tires", "place,tire,year,quantity / B,car,2019,4", "period", None),
        ("yields", "tire,material,% of mass / car,crumb,75 / van,crumb,70", "tonnes", 0.006),
        ("yields", "tire,material,yield (kg) / car,crumb,6 / van,crumb,14", "tonnes", 0.006),
        ("distances", "origin,destination,distance (miles) / A,B,10", "km", 16.09344),
        ("distances", "from,to,km / A,B,12 km", "km", 12),
        ("places", "town,lat,lng / A,S 30° 30′,3°42'36\"W / B,-30,-4 / C,-31,-4", "latitude", -30.5),
        ("places", "town,lat,lng / A,30 30 S,3°42'36\"W / B,-30,-4 / C,-31,-4", "longitude", -3.71),
    ],
)
def test_numbers_and_units(small, table, text, column, value):
    assert records(tables_of(put(small, table, text)), table)[0][column] == value


def test_a_percentage_of_an_unknown_mass_is_refused(iran):
    assert "needs the mass of 'car'" in refusal(
        iran, "yields", "tire,material,tonnes / car,steel,20% / truck,steel,0.01"
    )


def test_a_sheet_that_only_shares_its_name_with_a_later_table_is_ignored(iran):
    case = put(iran, "routes", "van,driver / 7,Ana")
    assert (case, said(case)) == (iran, "'routes.csv' has no column of the table routes and was ignored")


def test_the_same_footnote_under_every_table(iran, tmp_path):
    assert tiresc.load_case(saved(tmp_path, around=lambda lines: [*lines, [], ["Source: ministry, 2017"]])) == iran


def grouped(tables, mark):
    for table in ("tire_demand", "material_demand"):
        for row in tables[table][1:]:
            row[-1] = f"{int(row[-1]):,}".replace(",", mark)
    return tables


def test_the_whole_case_decides_the_separators(iran, tmp_path):
    assert tiresc.load_case(saved(tmp_path / "a", grouped(rows_of(), ","))) == iran
    commas = {t: [[c.replace(".", ",") if is_number(c) else c for c in row] for row in r] for t, r in rows_of().items()}
    assert tiresc.load_case(saved(tmp_path / "b", grouped(commas, "."), delimiter=";")) == iran
    with pytest.raises(tiresc.CaseError, match=r"material_demand row 2, column quantity: '9\.000' is ambiguous"):
        tiresc.load_case(saved(tmp_path / "c", grouped(rows_of(), ".")))


def in_code_page(encoding, *names):
    case = forward(
        places=[(name, 30, 50) for name in names],
        distances=[],
        facilities=[("F", "factory", names[0])],
        tire_demand=[(names[-1], "car", None, None, 1)],
    )
    return {name: data.decode("utf-8-sig").encode(encoding) for name, data in csv_files(tables_of(case)).items()}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Тегеран Мешхед"),
        ("cp1251", "Северный_склад Южная_база Главный_завод Покупатели_области"),
        ("gbk", "德黑兰 马什哈德"),
        ("gbk", "北京 上海"),
        ("big5", "臺北 高雄"),
        ("cp932", "東京 大阪"),
        ("cp949", "서울 부산"),
        ("cp1250", "Łódź Plzeň"),
        ("cp1254", "Şanlıurfa İzmir"),
        ("cp1253", "Αθήνα Πάτρα"),
        ("cp1252", "Dépôt Almacén"),
        ("cp1256", "انبار کارخانه"),
    ],
)
def test_code_pages(encoding, names):
    assert inputs_of(load_uploads(in_code_page(encoding, *names.split()))).places.keys() == set(names.split())


def test_an_unclear_code_page_is_refused():
    with pytest.raises(tiresc.CaseError, match="its code page is not clear; save it again as CSV UTF-8"):
        load_uploads(in_code_page("cp1251", "Цех"))


def book_of(iran, tmp_path):
    iran.save(tmp_path / "case.xlsx")
    return openpyxl.load_workbook(tmp_path / "case.xlsx")


def test_what_a_workbook_hides_merges_and_fails_to_work_out(iran, tmp_path):
    book = book_of(iran, tmp_path)
    book["tires"].merge_cells("G2:H2")
    book["tires"]["L1"], book["tires"]["L2"], book["tires"]["N3"], book["tires"]["C9"] = (
        "growth",
        "#DIV/0!",
        "#REF!",
        "#N/A",
    )
    book["facilities"].row_dimensions[8].hidden = book["facilities"].column_dimensions["D"].hidden = True
    book["scenarios"]["B1"] = "Probability (%)"
    for cell in book["scenarios"]["B"][1:]:
        cell.number_format = "0%"
    book.save(tmp_path / "case.xlsx")
    case = tiresc.load_case(tmp_path / "case.xlsx")
    assert records(tables_of(case), "tires")[0]["delivery_freight"] == 0.01
    assert {**tables_of(case), "tires": ()} == {**tables_of(iran), "tires": ()}
    assert all(words in said(case) for words in ("G2:H2", "facilities row 8: the row is hidden", "D (fixed_cost)"))
    book["tires"]["E2"] = "#VALUE!"
    book.save(tmp_path / "case.xlsx")
    with pytest.raises(tiresc.CaseError, match=r"^tires row 2: E2 shows the error #VALUE!; mend its formula$"):
        tiresc.load_case(tmp_path / "case.xlsx")


def test_formulas_that_were_never_calculated_are_not_0(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "case.xlsx") as book:
        for table, lines in rows_of().items():
            sheet = book.add_worksheet(table)
            for number, row in enumerate(lines):
                sheet.write_row(number, 0, row)
        book.get_worksheet_by_name("facilities").write("D3", "=H3/60")
    with pytest.raises(tiresc.CaseError, match="the formula in D3 has no saved value"):
        tiresc.load_case(tmp_path / "case.xlsx")


def test_a_workbook_in_a_zip_or_for_one_table(iran, tmp_path):
    book = book_of(iran, tmp_path)
    with zipfile.ZipFile(tmp_path / "case.zip", "w") as archive:
        archive.write(tmp_path / "case.xlsx", "plans/case.xlsx")
    assert tiresc.load_case(tmp_path / "case.zip") == iran
    folder = saved(tmp_path / "folder")
    (folder / "facilities.csv").rename(folder / "Sites.csv")
    (folder / "tire_demand.csv").unlink()
    book.save(folder / "tire_demand.xlsx")
    assert tiresc.load_case(folder) == iran


def test_an_opendocument_spreadsheet(iran, tmp_path):
    document = odfdo.Document("spreadsheet")
    document.body.clear()
    for name, lines in rows_of().items():
        table = odfdo.Table(name)
        table.set_values([[float(cell) if is_number(cell) else cell or None for cell in row] for row in lines])
        if name == "capacities":
            table.set_span("A2:A4", merge=False)
            hidden = table.get_row(2)
            hidden.set_attribute("table:visibility", "collapse")
            table.set_row(2, hidden)
        table.append_row(odfdo.Row(width=1, repeated=1_000_000))
        document.body.append(table)
    document.save(tmp_path / "case.ods")
    case = tiresc.load_case(tmp_path / "case.ods")
    assert case == iran
    assert said(case).startswith("capacities row 3: the row is hidden")


def test_an_excel_97_workbook(request):
    """The file holds the builders' forward case, with a merged price, a hidden row and an error beside a table."""
    case = tiresc.load_case(request.path.with_name("samples") / "forward.xls")
    assert case == forward(tires=[("car", None, 10, 10)], settings={"name": "forward"})
    assert all(words in said(case) for words in ("C2:D2", "distances row 3: the row is hidden", "#DIV/0!"))
