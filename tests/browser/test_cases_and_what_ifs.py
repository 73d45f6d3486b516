"""A planner over several days: their cases, two tabs, a restart, and what-ifs on a new forecast."""

from builders import reverse
from playwright.sync_api import expect
from pptx import Presentation

from tiresc_core.workspace import Draft
from tiresc_core.workspace.library import Library


def open_case(tab):
    return tab.page.get_by_role("combobox", name="Case")


def follow(tab, link):
    tab.page.get_by_role("link", name=link).first.click()
    tab.settle()


def give_name(tab, button, name):
    tab.press(button)
    tab.fill("Name of the case", name)
    tab.press("Use this name")


def test_cases_are_documents_and_two_tabs_lose_nothing(visit, server):
    Library(server.folder / "data").add("Crumb", Draft.of(reverse()).json)
    first = visit()
    expect(open_case(first)).to_have_value("Crumb")
    first.slide("Material prices", 2)
    second = visit()
    second.slide("Material prices", -1)
    first.reload()
    expect(first.slider("Material prices")).to_have_value("10")
    first.shows("Material prices: 0% → +10%. The decisions stay. Profit +100, to 1,100")

    first.press("Keep as what-if")
    second.press("Keep as what-if")
    second.shows("yours is kept as the case 'Crumb (2)'")
    second.page.close()
    first.reload()  # the browser's last case is now the other tab's
    expect(open_case(first)).to_have_value("Crumb")

    follow(first, "My cases")
    give_name(first, "Save as", "Next year")
    expect(open_case(first)).to_have_value("Next year")
    give_name(first, "Rename", "Budget")
    first.press("Delete")
    first.shows("Delete “Budget” with its what-ifs?")
    first.press("Delete for good")
    first.lacks("Budget")
    expect(open_case(first)).to_have_value("Crumb")


def test_four_what_ifs_survive_a_restart_and_run_again_on_a_new_forecast(visit, server, tmp_path):
    tab = visit("new")
    tab.page.get_by_role("combobox", name="Country").fill("Austria")
    tab.page.get_by_role("option", name="Austria").click()
    tab.settle()
    tab.fill("Tires sold per year", "900,000")
    tab.fill("Town of your factory or port", "Linz")
    tab.settle()
    tab.press("More options")
    tab.fill("Towns", 2)
    tab.fill("Years", 1)
    tab.page.keyboard.press("Escape")
    tab.settle()
    tab.press("Build and solve")
    expect(open_case(tab)).to_have_value("Austria")
    for label, steps in (("Freight", 1), ("Tire demand", -1), ("Material prices", -1), ("Tire prices", 1)):
        tab.slide(label, steps)
        tab.press("Keep as what-if")
    tab.press("4")
    tab.fill("Name of what-if 1", "Dear fuel")
    tab.settle()
    tab.press("Run and compare")
    tab.shows("regret")

    server.stop()
    server.start()
    tab.page.close()
    tab = visit("compare")
    expect(tab.page.locator("table").get_by_text("Dear fuel").first).to_be_visible()
    tab.lacks("out of date")

    (tmp_path / "forecast.csv").write_text("Town,Tire,Demand\nVienna,car,560000\nGraz,car,150000\n")
    tab.go("Data")
    tab.section("Bring my table")
    tab.upload(tmp_path / "forecast.csv")
    tab.choose("It holds", "Tire demand")
    tab.press("Apply this table")
    tab.go("Compare")
    tab.shows("These results are out of date")
    tab.press("Run again")
    tab.lacks("out of date")
    deck = tab.download("Slides")
    deck.save_as(tmp_path / "deck.pptx")
    slides = Presentation(tmp_path / "deck.pptx").slides
    cells = [shape.table.iter_cells() for slide in slides for shape in slide.shapes if shape.has_table]
    assert deck.suggested_filename.startswith("Austria") and 5 <= len(slides) <= 7
    assert any("Dear fuel" in cell.text for table in cells for cell in table)
    library = Library(server.folder / "data")
    _, stored = library.read(library.last_visited()[0])
    done = [step.text for step in Draft.from_json(stored).steps]
    assert len(done) > 4 and not [text for text in done if "Confirmed" in text]  # nobody pressed Confirm
