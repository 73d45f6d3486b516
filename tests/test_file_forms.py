"""What each file form specifies, and format 3's tables in all of them."""

import io
import zipfile

import odfdo
import pytest
import xlsxwriter
from builders import random_business

import tiresc
from tiresc_core.case.case import build_case, tables_of
from tiresc_core.case.files import writing
from tiresc_core.case.files.cells import Fault, Percent
from tiresc_core.case.files.encodings import decode_one
from tiresc_core.case.files.reading import load_uploads
from tiresc_core.case.files.workbooks import open_workbook
from tiresc_core.case.rows import records


def test_xlsx_escapes_and_formats_that_only_look_like_percentages():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet("Data")
        sheet.write_row(0, 0, ["Yard\r\nNorth", "a_x000D_b"])
        for column, code in enumerate(["0.0000_%", "0*%", '0"%"', "0.0%_)"]):
            sheet.write_number(1, column, 0.5, book.add_format({"num_format": code}))
    names, numbers = open_workbook(out.getvalue(), "book")["Data"]().rows
    assert [name.replace("\r", "") for name in names] == ["Yard\nNorth", "a_x000D_b"]
    assert [isinstance(number, Percent) for number in numbers] == [False, False, False, True]


def test_ods_links_hidden_sheets_and_error_values():
    def text_cell(inner, attributes=""):
        return f'<table:table-cell office:value-type="string" {attributes}><text:p>{inner}</text:p></table:table-cell>'

    formula = 'table:formula="of:=[.A9]"'
    cells = [
        text_cell('The <text:a xlink:href="https://example.org">North</text:a><text:s text:c="2"/>yard'),
        text_cell("#1 yard", formula),
        text_cell("#DIV/0!", formula),
    ]
    document = odfdo.Document("spreadsheet")
    document.body.clear()
    for title in ("shown", "hidden"):
        row = f"<table:table-row>{''.join(cells)}</table:table-row>"
        document.body.append(odfdo.Element.from_tag(f'<table:table table:name="{title}">{row}</table:table>'))
    document.set_table_displayed("hidden", False)
    document.save(out := io.BytesIO())
    sheets = open_workbook(out.getvalue(), "book")
    link, yard, error = sheets["shown"]().rows[0]
    assert (link, yard, isinstance(yard, Fault), isinstance(error, Fault)) == (
        "The North  yard",
        "#1 yard",
        False,
        True,
    )
    assert [read().is_hidden for read in sheets.values()] == [False, True]


def test_windows_big5_has_letters_that_big5_lacks():
    text = "place\n台北市\n高雄市\n台中市\n恒春鎮\n新竹市\n"
    with pytest.raises(UnicodeDecodeError):
        text.encode("cp950").decode("big5")
    assert decode_one("places", text.encode("cp950"))[0] == text


BUSINESS = {
    "periods.csv": "period\n2027",
    "scenarios.csv": "scenario,probability\nbase,1",
    "places.csv": "place,latitude,longitude\nKöln,50.94,6.96\nFulda,50.55,9.68",
    "facilities.csv": "facility,role,place,forward_max\nWerk,factory,Fulda,\nLager,distribution,Köln,900",
    "tires.csv": "tire,price,production_cost,mass_kg\ncar,60,40,8\ntruck,300,200,50",
    "capacities.csv": "facility,tire,capacity\nWerk,car,900",
    "materials.csv": "material,price\ncrumb,200",
}


def loaded(**tables):
    files = BUSINESS | {f"{name}.csv": text for name, text in tables.items()}
    return load_uploads({name: text.encode() for name, text in files.items()})


@pytest.mark.parametrize("form", ["case", "case.zip", "case.xlsx"])
def test_format_3_survives_every_form(form, tmp_path):
    tables = tables_of(random_business(1, "single"))
    town, tire = tables["places"][0][0], tables["tires"][0][0]
    what_ifs = (("Note: dearer", "freight", None, 20.0, None), ("Total", "beta", None, None, "4"))
    case = build_case({**tables, "what_ifs": what_ifs, "shipments": (("delivery", town, town, tire, 1.25, None),)})
    case.save(tmp_path / form)
    again = tables_of(tiresc.load_case(tmp_path / form))
    assert again | {"settings": ()} == tables_of(case) | {"settings": ()}
    assert dict(again["settings"])["format_version"] == 3


def test_a_case_is_written_in_the_oldest_format_and_the_template_in_the_newest():
    plain = tables_of(loaded())
    assert "tariffs.csv" not in writing.csv_files(plain) and b"region" not in writing.csv_files(plain)["places.csv"]
    template = writing.workbook(plain, complete=True)
    assert b'name="shipments"' in zipfile.ZipFile(io.BytesIO(template)).read("xl/workbook.xml")
    assert tables_of(load_uploads({"template.xlsx": template}))["facilities"] == plain["facilities"]


@pytest.mark.parametrize(
    ("table", "text", "rows"),
    [
        ("tariffs", "Leg,Origin,Destination,Rate (EUR/kg)\nsupply,Fulda,Köln,0.04", [("supply", "Fulda", "Köln", 40)]),
        ("tariffs", "from,to,supply,delivery\nFulda,Köln,40,", [("supply", "Fulda", "Köln", 40)]),
        ("tariffs", "flow,from,Köln\nsupply,Fulda,40", [("supply", "Fulda", "Köln", 40)]),
        ("shipments", "flow,from,to,car,truck\nsupply,Fulda,Köln,5,", [("supply", "Fulda", "Köln", "car", 5, None)]),
        (
            "shipments",
            "flow,from,to,product,quantity (t),freight (k€)\nsupply,Fulda,Köln,car,8,1.5\nsales,Köln,Fulda,crumb,8,",
            [("supply", "Fulda", "Köln", "car", 1000, 1500), ("sales", "Köln", "Fulda", "crumb", 8, None)],
        ),
        (
            "what_ifs",
            "What-if,Input,Change (%)\nA,freight,20\nB,freight,0.5%",
            [("A", "freight", None, 20, None), ("B", "freight", None, 0.5, None)],
        ),
    ],
)
def test_format_3_tables_under_other_headers_in_other_units_and_wide(table, text, rows):
    assert list(tables_of(loaded(**{table: text}))[table]) == rows


def test_an_earlier_case_with_sheets_and_columns_of_its_own_still_opens(tmp_path):
    loads = "Date,From,To,Quantity\n2024-01-05,Plant 1,Dock 4,12"
    sites = "facility,role,place,forward_max,Closing,Handling\nWerk,factory,Fulda,,1,2\nLager,distribution,Köln,900,3,4"
    case = loaded(shipments=loads, facilities=sites)
    assert tables_of(case)["shipments"] == () and "'shipments.csv' has no column 'flow'" in str(case.warnings)
    assert not any(site["closing_cost"] for site in records(tables_of(case), "facilities"))
    (tmp_path / "shipments.csv").write_text(loads)
    case.save(tmp_path)
    assert (tmp_path / "shipments.csv").read_text() == loads
