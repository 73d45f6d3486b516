"""Cases as documents: nothing is lost to a restart, a second tab, a kill or a full disk."""

import os
import random
import shutil
import signal
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from builders import forward, reverse

from tiresc_core.analysis.futures.what_ifs import fingerprint, run_what_ifs
from tiresc_core.case.case import build_case, inputs_of, tables_of
from tiresc_core.case.history import steps
from tiresc_core.case.what_ifs import Change, with_what_if
from tiresc_core.cli import run
from tiresc_core.cli.entry import main
from tiresc_core.errors import StoreError
from tiresc_core.workspace import Draft, kept_results
from tiresc_core.workspace.document import Document, open_last
from tiresc_core.workspace.library import Library
from tiresc_core.workspace.released_drafts import adopt_released_drafts

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture
def library():
    return Library()


@pytest.fixture
def document(library):
    own = Document(library, Draft.of(forward(settings={"name": "Mine"})), is_new=True)
    own.sync()
    return own


def raise_prices(document, percent):
    document.workspace.change(document.workspace.draft.with_step(steps.scaling("tire_price", percent, {})))
    document.sync()


def price_in(document):
    return inputs_of(document.workspace.draft.case).tire_terms["car", "1"].price


def prices(library):
    return {entry.name: price_in(Document.open(library, entry.id)) for entry in library.entries()}


def test_a_start_opens_the_last_case_with_its_edits_and_sliders(library, document):
    raise_prices(document, 10)
    document.workspace.change(document.workspace.draft.with_change(Change("tire_demand", percent=-10.0)))
    document.sync()
    again = open_last(Library())
    assert again.name == "Mine" and again.workspace.draft == document.workspace.draft
    assert again.entry.revision == 2  # a slider is no edit
    assert open_last(library, "gone", "spain").name == "Spain"


def test_an_example_is_copied_at_its_first_edit(library):
    iran = open_last(library)
    iran.workspace.change(iran.workspace.draft.with_change(Change("freight", percent=20.0)))
    iran.sync()
    assert library.entries() == []
    raise_prices(iran, 10)
    assert [entry.name for entry in library.entries()] == ["Iran (yours)"]
    assert Document.open(library, "iran").workspace.draft == Draft.of_bundled("iran")


def test_rename_copy_and_delete(library, document):
    document.rename("  Plan  A ")
    copy = document.copy("Plan B")
    raise_prices(copy, 50)
    assert prices(library) == {"Plan B": 15, "Plan A": 10}
    assert [Document.open(library, one.id).workspace.draft.case.name for one in (document, copy)] == [
        "Plan A",
        "Plan B",
    ]
    for name, cause in (("Plan A", "already a case"), ("Spain", "already a case"), (" ", "needs a name")):
        with pytest.raises(StoreError, match=cause):
            copy.rename(name)
    library.delete(copy.id)
    assert open_last(library, copy.id).name == "Plan A"


def test_a_tab_takes_up_what_another_has_written(library, document):
    other = Document.open(library, document.id)
    other.workspace.change(other.workspace.draft.with_change(Change("tire_demand", percent=5.0)))
    raise_prices(document, 10)
    other.sync()
    assert price_in(other) == 11 and other.workspace.draft.overlay and not other.workspace.can_undo
    assert "changed in another tab" in other.news[0]
    raise_prices(other, 100)
    assert prices(library) == {"Mine": 22}


def test_two_tabs_that_both_edit_both_keep_their_change(library, document):
    other = Document.open(library, document.id)
    raise_prices(document, 10)
    raise_prices(other, 50)
    assert prices(library) == {"Mine (2)": 15, "Mine": 11}
    assert "yours is kept as the case 'Mine (2)'" in other.news[0] and not document.news


def test_a_case_that_another_tab_deleted_comes_back_only_with_an_edit(library, document):
    library.delete(document.id)
    document.sync()
    assert "deleted in another tab" in document.news[0] and library.entries() == []
    raise_prices(document, 10)
    assert prices(library) == {"Mine": 11}


def test_levels_worked_out_in_two_tabs_are_kept_and_are_no_clash(library, document, iran_plan):
    other = Document.open(library, document.id)
    for tab in (document, other, document):
        tab.workspace.hold(iran_plan.levels)
        tab.sync()
    assert not (document.news or other.news) and not Document.open(library, document.id).workspace.draft.needs_levels


# The system kills the writer as soon as the file would grow by more than a few pages, which is within its commit.
KILLED_WHILE_WRITING = """
import os, resource, signal
from tiresc_core.workspace.library import Library
library = Library()
limit = (library.folder / "cases.sqlite").stat().st_size + 20_000
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
library.replace(library.entries()[0], "Half written", os.urandom(200_000).hex())
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on a file's size")
def test_a_kill_in_the_middle_of_a_write_loses_only_that_change(library, document):
    raise_prices(document, 10)
    store = library.folder / "cases.sqlite"
    before = store.read_bytes()
    writer = subprocess.run([sys.executable, "-c", KILLED_WHILE_WRITING], cwd=FIXTURES.parents[1])
    assert writer.returncode == -signal.SIGXFSZ and store.read_bytes() != before
    assert prices(library) == {"Mine": 11}
    raise_prices(document, 100)
    assert prices(library) == {"Mine": 22}


def test_a_full_disk_gets_a_message_and_the_edit_is_saved_later(library, document, monkeypatch):
    connect = sqlite3.connect

    def connect_to_full_disk(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute("PRAGMA max_page_count = 1")  # it keeps the pages that it has, and gets no more
        return connection

    long_label = random.Random(0).randbytes(20_000).hex()
    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", connect_to_full_disk)
        document.workspace.edit(tables_of(document.workspace.draft.case.scaled("tire_price", 10)), long_label)
        document.sync()
        assert "disk is full" in document.trouble and str(library.folder) in document.trouble
        assert document.has_unsaved_edits and prices(library) == {"Mine": 10}
    document.sync()
    assert not document.trouble and prices(library) == {"Mine": 11}


@pytest.mark.parametrize(("spoil", "cause"), [("damage", "is damaged"), ("upgrade", "newer TireSC")])
def test_a_store_that_cannot_be_trusted_is_left_alone(library, document, spoil, cause):
    store = library.folder / "cases.sqlite"
    data = bytearray(store.read_bytes())
    if spoil == "damage":
        data[:16] = b"not a database.."
    else:
        data[63] = 99  # the last byte of `user_version`
    store.write_bytes(data)
    iran = open_last(library)
    raise_prices(iran, 10)
    assert cause in iran.trouble and store.read_bytes() == data


def test_drafts_of_earlier_releases_join_the_list_once(library):
    drafts = library.folder / "drafts"
    drafts.mkdir(parents=True)
    for age, (fixture, token) in enumerate([("draft-v2", "a"), ("draft-v2", "b"), ("draft-v1", "c")]):
        file = shutil.copy(FIXTURES / f"{fixture}.jsonl", drafts / f"{token}.jsonl")
        os.utime(file, (1e9 - age, 1e9 - age))
    (drafts / "cut.jsonl").write_text('{"title": "Cut sh')
    adopt_released_drafts(library)
    ids = {entry.name: entry.id for entry in library.entries()}
    assert set(ids) == {"Germany (yours)", "Iran (yours)", "Iran (yours) (2)"}

    germany = Document.open(library, ids["Germany (yours)"]).workspace.draft
    assert inputs_of(germany.case).facilities["Spree yard"].status == "closed"
    assert germany.has_rough_levels and germany.held_levels.levels["profit"] == (6e7, 4e7)
    without_freight = germany.without_step(1)
    assert inputs_of(without_freight.case).tire_terms == inputs_of(germany.loaded).tire_terms
    assert without_freight.tables["facilities"] == germany.tables["facilities"]
    iran = Document.open(library, ids["Iran (yours)"]).workspace.draft
    assert iran.case.settings["beta"] == 60 and iran.limits == (0.7, None)

    library.delete(ids["Germany (yours)"])
    adopt_released_drafts(library)
    assert len(library.entries()) == 2 and len(list(drafts.iterdir())) == 4


def test_a_library_of_version_1_opens(library):
    library.folder.mkdir(parents=True)
    shutil.copy(FIXTURES / "cases-v1.sqlite", library.folder / "cases.sqlite")
    document = open_last(library)
    draft = document.workspace.draft
    assert (document.name, draft.plan_name, draft.needs_levels) == ("Crumb", "Cheap crumb", False)
    assert [step.text for step in draft.steps] == ["Material prices +10%", "Named the what-if Cheap crumb"]
    _, study = kept_results.what_ifs(document)
    profits = {name: point.plan.expected_profit for name, point in study.plans.items()}
    assert profits == pytest.approx({"Base": 1100, "Cheap crumb": 550})


def test_the_results_of_what_ifs_are_kept_whole(document):
    shut = [Change("facilities.status", ("C",), value="closed")]
    tables = with_what_if(
        with_what_if(tables_of(reverse()), "Shut", shut), "Slump", [Change("used_tires", percent=-50)]
    )
    study = run_what_ifs(build_case(tables))
    kept_results.keep_what_ifs(document, fingerprint(study.case), study)
    key, kept = kept_results.what_ifs(document.copy("Copy"))
    assert key == fingerprint(study.case) and len(kept.networks) == 2
    assert kept.table().equals(study.table()) and kept.safest.network.name == study.safest.network.name


def test_the_command_lists_a_copy_of_its_case(library, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("streamlit.web.cli.main", lambda *arguments, **options: None)
    monkeypatch.setattr("gc.set_threshold", lambda threshold: None)
    monkeypatch.setenv(run.START_CASE, "")
    file = tmp_path / "mine.zip"
    forward(settings={"name": "Mine"}).save(file)
    written = file.read_bytes()
    assert main(["--case", str(file)]) == main(["--case", str(file)]) == 0
    raise_prices(Document.open(library, os.environ[run.START_CASE]), 10)
    assert prices(library) == {"Mine": 11} and file.read_bytes() == written
    assert main(["--case", "spain"]) == 0 and os.environ[run.START_CASE] == "spain"
    assert main(["--case", str(tmp_path / "missing.xlsx")]) == 2 and "missing.xlsx" in capsys.readouterr().err
