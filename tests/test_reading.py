"""Files as people really save them give the clean file's result."""

import csv
import io
import random
import shutil
import zipfile

import openpyxl
import pytest
import xlsxwriter
from builders import random_case, with_awkward_names

import tiresc
from tiresc_core.case.case import build_case, tables_of
from tiresc_core.case.checks import limits
from tiresc_core.case.edits.editing import rename
from tiresc_core.case.files.reading import load_uploads
from tiresc_core.case.files.writing import csv_files
from tiresc_core.resources import DATA

PERSIAN, ARABIC = (str.maketrans("0123456789.", digits + "٫") for digits in ("۰۱۲۳۴۵۶۷۸۹", "٠١٢٣٤٥٦٧٨٩"))


def rows_of(folder=DATA / "iran"):
    return {
        file.stem: list(csv.reader(file.read_text("utf-8-sig").splitlines())) for file in sorted(folder.glob("*.csv"))
    }


def is_number(cell):
    return cell.replace(".", "").isdigit()


def saved(folder, tables=None, *, encoding="utf-8", delimiter=",", newline="\n", cell=str, around=list, name=str):
    folder.mkdir(exist_ok=True)
    for table, rows in (tables or rows_of()).items():
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter, lineterminator=newline).writerows(
            around([list(map(cell, r)) for r in rows])
        )
        (folder / name(f"{table}.csv")).write_bytes(out.getvalue().encode(encoding))
    return folder


def replace_table(tables, table, data):
    return load_uploads(csv_files(tables) | {f"{table}.csv": data})


def numbers(change):
    return lambda cell: change(cell) if is_number(cell) and cell not in "12" else cell


def grouped(thousands, decimal):
    return numbers(lambda cell: f"{float(cell):,.4f}".translate(str.maketrans(",.", thousands + decimal)))


FORMS = {
    "BOM": {"encoding": "utf-8-sig"},
    "UTF-16 with tabs": {"encoding": "utf-16", "delimiter": "\t", "newline": "\r\n"},
    "UTF-16 with no mark": {"encoding": "utf-16-be"},
    "old Mac line ends": {"newline": "\r"},
    "semicolons": {"delimiter": ";"},
    "decimal commas": {"delimiter": ";", "cell": numbers(lambda cell: cell.replace(".", ","))},
    "quoted decimal commas": {"cell": numbers(lambda cell: cell.replace(".", ","))},
    "1,000.5": {"cell": grouped(",", ".")},
    "1.000,5": {"delimiter": ";", "cell": grouped(".", ",")},
    "1 000,5": {"delimiter": ";", "cell": grouped("\u00a0", ",")},
    "1'000.5": {"cell": grouped("'", ".")},
    "percent": {"cell": numbers(lambda cell: f"{float(cell) * 100:g}%" if float(cell) < 1 else cell)},
    "Persian digits": {"cell": numbers(lambda cell: cell.translate(PERSIAN))},
    "Arabic digits": {"cell": numbers(lambda cell: cell.translate(ARABIC))},
    "stray spaces": {"cell": lambda cell: f" {cell}\u00a0"},
    "loud names": {
        "around": lambda rows: [[c.upper().replace("_", " ") for c in rows[0]], *rows[1:]],
        "name": lambda n: n.upper().replace("_", " "),
    },
    "a title and gaps": {"around": lambda rows: [["Plan; 2027, draft"], [], rows[0], ["", ""], *rows[1:], []]},
    "an empty first column": {"around": lambda rows: [["", *row, ""] for row in rows]},
    "columns reversed": {"around": lambda rows: [row[::-1] for row in rows]},
}


@pytest.mark.parametrize("form", FORMS)
def test_csv_forms(iran, tmp_path, form):
    case = tiresc.load_case(saved(tmp_path / "case", **FORMS[form]))
    assert case == iran
    assert case.warnings == ()


@pytest.mark.parametrize(("encoding", "town"), [("cp1252", "Köln-Süd"), ("cp1252", "Évry"), ("cp1256", "مشهد")])
def test_windows_code_pages(tmp_path, encoding, town):
    case = tiresc.load_case(saved(tmp_path / "case", encoding=encoding, cell=lambda c: town if c == "Mashhad" else c))
    assert town in list(case.table("places")["place"])
    assert f"Windows-{encoding[2:]}" in str(case.warnings[0])


def test_references_and_keywords_in_any_spelling(iran, tmp_path):
    persian = build_case(rename(tables_of(iran), "places", "Kerman", "کریم"))
    persian.save(tmp_path / "clean")
    tables = rows_of(tmp_path / "clean")
    respelt = {
        "کریم": "كريم",
        "Tehran": "TEHRAN",
        "1": "1.0",
        "2": "۲",
        "crumb rubber": "Crumb_Rubber",
        "hybrid": "Hybrid",
    }
    for table in ("tire_demand", "material_demand", "facilities"):
        tables[table] = [[respelt.get(cell, cell) for cell in row] for row in tables[table]]
    tables["settings"] = [
        [name.replace("_", " ").title(), value.replace("fixed", "FIXED")] for name, value in tables["settings"]
    ]
    assert tiresc.load_case(saved(tmp_path / "case", tables)) == persian


def test_a_zip_with_an_inner_folder_and_litter(iran, tmp_path):
    with zipfile.ZipFile(tmp_path / "case.zip", "w") as archive:
        for file in (DATA / "iran").iterdir():
            archive.write(file, f"My case/{file.name}")
            archive.writestr(f"__MACOSX/My case/._{file.name}", b"\x00\x05\x16\x07")
        archive.writestr("My case/.DS_Store", b"\x00")
    case = tiresc.load_case(tmp_path / "case.zip")
    assert (case, case.warnings) == (iran, ())


def test_a_workbook_as_excel_saves_it(iran, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "case.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "To do")
        for table, rows in rows_of().items():
            sheet = book.add_worksheet(table.replace("_", " ").title())
            sheet.write(0, 0, "Planning round")
            for r, row in enumerate(rows, 2):
                for c, cell in enumerate(row, 1):
                    if is_number(cell):
                        sheet.write_formula(r, c, f"={cell}*1", None, float(cell))
                    else:
                        sheet.write(r, c, cell)
            if table == "capacities":
                sheet.merge_range(3, 2, 5, 2, "car")
    case = tiresc.load_case(tmp_path / "case.xlsx")
    assert case == iran
    assert [str(warning) for warning in case.warnings] == ["'Notes' is not a table of a case and was ignored"]


def test_a_formula_with_no_saved_value_never_becomes_a_default(iran, tmp_path):
    iran.save(tmp_path / "case.xlsx")
    book = openpyxl.load_workbook(tmp_path / "case.xlsx")
    book["facilities"]["D3"] = "=25000*2"
    book.save(tmp_path / "case.xlsx")
    with pytest.raises(tiresc.CaseError, match="facilities row 3: the formula in D3 has no saved value"):
        tiresc.load_case(tmp_path / "case.xlsx")


@pytest.mark.parametrize(
    ("cells", "delimiter", "first"),
    [
        (["1,200", "1,000,000"], ",", 1200),
        (["1,200", "0,5"], ";", 1.2),
        (["1.200", "7"], ",", 1.2),
        (["1.200", "2,5"], ";", 1200),
        (["1,200", "7"], ",", 1200),
        (["1,200", "7"], ";", None),
        (["1.200", "7"], ";", None),
    ],
)
def test_the_file_and_then_the_case_decide_what_a_separator_means(iran, cells, delimiter, first):
    rows = [["from", "to", "km"], ["Tehran", "Shiraz", f'"{cells[0]}"'], ["Tehran", "Ahvaz", f'"{cells[1]}"']]
    data = "\n".join(map(delimiter.join, rows)).encode()
    if first is None:
        with pytest.raises(tiresc.CaseError, match=f"distances row 2, column km: '{cells[0]}' is ambiguous"):
            replace_table(tables_of(iran), "distances", data)
    else:
        assert replace_table(tables_of(iran), "distances", data).table("distances")["km"][0] == first


def test_near_misses_are_never_silent(tmp_path):
    folder = saved(tmp_path / "case", cell=lambda cell: "fixed_cots" if cell == "fixed_cost" else cell)
    (folder / "goals.csv").rename(folder / "gaols.csv")
    with pytest.raises(tiresc.CaseError) as caught:
        tiresc.load_case(folder)
    assert "'fixed_cots' looks like 'fixed_cost', which is absent" in str(caught.value)
    assert "'gaols.csv' looks like the table goals, which is absent" in str(caught.value)


def test_uploads_of_a_folder(iran):
    assert load_uploads({file.name: file.read_bytes() for file in (DATA / "iran").iterdir()}) == iran


def test_a_case_is_named_after_its_file(tmp_path):
    folder = shutil.copytree(DATA / "iran", tmp_path / "North")
    (folder / "settings.csv").unlink()
    assert tiresc.load_case(folder).name == "North"


@pytest.mark.parametrize("form", ["folder", "case.zip", "case.xlsx"])
@pytest.mark.parametrize("seed", range(8))
def test_the_round_trip_is_exact(tmp_path, form, seed):
    rng, tables = random.Random(seed), tables_of(random_case(seed))
    for town in ("w0", "w1", "w2"):
        parts = rng.choices([*"=+-@'\";,\\ é1.", "ی", "NA", "<r>", "</r>", "007"], k=rng.randint(1, 5))
        tables = rename(tables, "places", town, "".join(parts) + town[1])
    case = build_case(tables).with_settings(
        currency=rng.choice(["1,200", "<r>x</r>", "two\nlines", "'"]), local_km=rng.choice([1.234, 1e-7, 1 / 3])
    )
    case.save(tmp_path / form)
    assert tables_of(tiresc.load_case(tmp_path / form)) == tables_of(case)


def test_written_names_are_text_and_the_workbook_is_a_template(iran, tmp_path):
    case = with_awkward_names(iran)
    case.save(tmp_path / "case.xlsx")
    case.save(tmp_path / "folder")
    assert tiresc.load_case(tmp_path / "case.xlsx") == tiresc.load_case(tmp_path / "folder") == case
    sheet = openpyxl.load_workbook(tmp_path / "case.xlsx")["facilities"]
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=1+1", "s")
    assert "Paid once" in sheet["D1"].comment.text
    assert {"places!$A$2:$A$2008", '"optional,open,closed"'} <= {
        rule.formula1 for rule in sheet.data_validations.dataValidation
    }
    assert rows_of(tmp_path / "folder")["places"][1][0] == "'=1+1"


def test_saving_over_a_folder_leaves_no_old_table(iran, tmp_path):
    random_case(1).save(tmp_path / "case")
    iran.save(tmp_path / "case")
    assert tiresc.load_case(tmp_path / "case") == iran


def test_size_limits(iran, tmp_path):
    with (tmp_path / "big.zip").open("wb") as file:
        file.truncate((limits.MOST_FILE_MB + 1) * 2**20)
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("places.csv", bytes((limits.MOST_UNPACKED_MB + 1) * 2**20))
    for name, message in (("big.zip", "limit is 25 MB"), ("bomb.zip", "unpacks to 101.0 MB")):
        with pytest.raises(tiresc.CaseError, match=message):
            tiresc.load_case(tmp_path / name)
    with pytest.raises(tiresc.CaseError, match="more than 300,000 rows"):
        replace_table(tables_of(iran), "periods", b"period\n" + b"1\n" * (limits.MOST_ROWS + 1))
    with pytest.raises(tiresc.CaseError, match="variables, and the limit is 2,000,000"):
        replace_table(tables_of(iran), "periods", "\n".join(["period", *map(str, range(9000))]).encode())


@pytest.mark.parametrize("data", [b"", b"not a zip", b"\xd0\xcf\x11\xe0", b"PK\x03\x04 cut short"])
def test_a_file_that_is_no_case(tmp_path, data):
    (tmp_path / "case.xlsx").write_bytes(data)
    with pytest.raises(tiresc.CaseError, match=r"case\.xlsx cannot be read"):
        tiresc.load_case(tmp_path / "case.xlsx")


def test_mixed_encodings_and_empty_files_are_never_silent(iran):
    with pytest.raises(tiresc.CaseError, match="crm_options row 2: the text is damaged or mixes encodings"):
        replace_table(tables_of(iran), "crm_options", b"option,influence\nZo\xeb,0\n" + "Café,0".encode())
    assert "it is empty" in str(replace_table(tables_of(iran), "goals", b"").warnings[0])
