"""Saved plans survive restarts, other writers, kills and later releases."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from builders import with_awkward_names

import tiresc
from tiresc_core.errors import StoreError
from tiresc_core.plan.saved import SavedPlan, UnsoundPlanError, from_document, to_document
from tiresc_core.plan.solved import result_of
from tiresc_core.plan.store import Store
from tiresc_core.terms import PROFIT_LINES, QUANTITIES
from tiresc_core.workspace import Draft

FIXTURES = Path(__file__).parent / "fixtures"
WRITER = """
import sqlite3, sys
from pathlib import Path
from tiresc_core.plan.saved import from_document
from tiresc_core.plan.store import Store
store, saved = Store(Path(sys.argv[1])), from_document(Path(sys.argv[2]).read_bytes(), "")
"""


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "new folder" / "plans.sqlite")


def writer(store, script):
    command = [sys.executable, "-c", WRITER + script, str(store.path), str(FIXTURES / "plan-v1.tiresc")]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def test_a_plan_reopens_unchanged_without_a_solve(store, iran, monkeypatch):
    plan = tiresc.solve(with_awkward_names(iran), objective="profit", min_satisfaction=0.6)
    saved = SavedPlan("x'); DROP TABLE plans; --", plan, "یادداشت", ("=1+1",))
    entry = store.add(saved)
    monkeypatch.setattr("tiresc_core.solve.dispatch._compute", None)
    opened = Store(store.path).open(entry.id)
    assert opened == saved
    assert Draft.of_saved(opened).request.aim == plan._result.aim


def test_names_renaming_and_deleting(store, iran_plan):
    first, second = (store.add(SavedPlan("Base", iran_plan)) for _ in range(2))
    assert (first.name, second.name) == ("Base", "Base (2)")
    with pytest.raises(StoreError, match="already a plan 'Base'"):
        store.rename(second.id, "Base", "")
    store.rename(second.id, "Other", "a note")
    store.delete(first.id)
    assert [(entry.name, store.open(entry.id).note) for entry in store.entries()] == [("Other", "a note")]
    with pytest.raises(StoreError, match="no longer there"):
        store.open(first.id)


def test_the_data_folder_is_a_setting(tmp_path, monkeypatch):
    monkeypatch.setenv("TIRESC_DATA_DIR", str(tmp_path / "elsewhere"))
    assert Store().path.parent == tmp_path / "elsewhere"


def test_concurrent_writers_lose_nothing(store):
    writers = [writer(store, "print(flush=True); input(); [store.add(saved) for _ in range(10)]") for _ in range(3)]
    for process in writers:
        process.stdout.readline()
    for process in writers:
        process.stdin.write(b"\n")
        process.stdin.flush()
    assert [process.communicate() and process.returncode for process in writers] == [0, 0, 0]
    assert len({entry.name for entry in store.entries()}) == 30


def test_a_writer_killed_in_mid_write(store, iran_plan):
    entry = store.add(SavedPlan("Before", iran_plan))
    before = store.path.read_bytes()
    script = """
with store._transaction(writing=True) as db:
    db.execute("PRAGMA cache_size = 1")
    db.execute("UPDATE plans SET document = zeroblob(5000000)")
    print(flush=True); input()
"""
    with writer(store, script) as process:
        process.stdout.readline()
        process.kill()
    assert store.path.read_bytes() != before  # the half-written pages did reach the file
    assert store.open(entry.id).plan == iran_plan
    assert store.add(SavedPlan("After", iran_plan)).name == "After"


def run_sql(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        db.execute(statement)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(b"not a database" * 99), "damaged"),
        (lambda path: path.write_bytes(b"S"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: run_sql(path, "PRAGMA application_id = 7"), "not TireSC's store of saved plans"),
        (lambda path: run_sql(path, "PRAGMA user_version = 2"), "newer TireSC"),
    ],
)
def test_a_damaged_or_newer_store_is_never_overwritten(store, iran_plan, spoil, message):
    store.add(SavedPlan("Base", iran_plan))
    spoil(store.path)
    before = store.path.read_bytes()
    for action in (store.entries, lambda: store.add(SavedPlan("New", iran_plan)), lambda: store.delete(1)):
        with pytest.raises(StoreError, match=message):
            action()
    assert store.path.read_bytes() == before


def test_version_1_still_opens(tmp_path):
    """These fixtures stand for what users have stored. Never regenerate them."""
    store = Store(Path(shutil.copy(FIXTURES / "store-v1.sqlite", tmp_path)))
    limited, base = (store.open(entry.id) for entry in store.entries())
    assert (base.name, base.note, base.plan.case.name) == ("Base", "The first round", "Iran")
    assert (base.plan.goal_score, base.plan.robust_profit) == pytest.approx((0.2208856106, 1071512707.48))
    assert (limited.name, limited.plan.satisfaction) == ("۶۰٪", pytest.approx(0.6))
    assert set(base.plan.opens_in.values()) == {"1"}
    assert list(base.plan.table("cash_flow")["Cash flow (10,000 rials)"]) == pytest.approx([566_092_805, 587_302_625])
    assert from_document((FIXTURES / "plan-v1.tiresc").read_bytes(), "") == base
    assert tiresc.load_case(FIXTURES / "case-v1.xlsx") == tiresc.load_case(FIXTURES / "case-v1.zip") == base.plan.case


def test_version_2_still_opens(tmp_path):
    """The store was begun by release 1. Never regenerate these either."""
    store = Store(Path(shutil.copy(FIXTURES / "store-v1-with-plans-v2.sqlite", tmp_path)))
    today, staged, _, base = (store.open(entry.id) for entry in store.entries())
    plan = staged.plan
    assert (plan.opens_in, plan.beta, base.name) == ({"C": "2030", "K": "2030", "R": "2031"}, 40, "Base")
    assert (plan.expected_profit, plan.co2_emitted, plan.co2_avoided) == pytest.approx((1446.6216, 0.4998237, 1.467434))
    assert "weather" in plan.notes[0] and set(plan.case.table("assumed")["table"]) == {"routes"}
    assert list(today.plan.table("notes")["Kind"][:2]) == ["broken rule"] * 2
    assert from_document((FIXTURES / "plan-v2.tiresc").read_bytes(), "") == staged
    assert tiresc.load_case(FIXTURES / "case-v2.xlsx") == tiresc.load_case(FIXTURES / "case-v2.zip") == plan.case


def test_version_3_still_opens():
    """Never regenerate this one either."""
    saved = from_document((FIXTURES / "plan-v3.tiresc").read_bytes(), "")
    plan, result = saved.plan, result_of(saved.plan)
    assert (plan.closes_in, plan.expected_profit) == ({"Kassel store": "2029"}, pytest.approx(5_953_359.34))
    assert result.aim.closes == (("Kassel store", "2029"),) and set(result.aim.zones) < set(result.zones)
    assert plan.case == tiresc.load_case(FIXTURES / "case-v3.zip")
    assert from_document(to_document(saved), "") == saved


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(version=4), "newer TireSC"),
        (lambda d: d["result"]["cash"]["freight"].update(moderate=[0]), "changed or damaged"),
        (lambda d: d["result"].update(opens_in=["x"]), "not a whole TireSC plan"),
        (lambda d: d["result"]["profit_lines"].pop("freight"), "changed or damaged"),
        (lambda d: d.pop("result"), "not a whole TireSC plan"),
        (lambda d: d["result"]["profit_lines"]["freight"].update(moderate=0), "changed or damaged"),
        (lambda d: d["case"]["tires"]["rows"][0].__setitem__(2, 999), "changed or damaged"),
    ],
)
def test_an_imported_plan_is_checked(iran_plan, change, message):
    document = json.loads(to_document(SavedPlan("Base", iran_plan)))
    change(document)
    with pytest.raises(StoreError, match=message):
        from_document(json.dumps(document).encode(), "plan.tiresc")


@pytest.mark.parametrize("fixture", sorted(FIXTURES.glob("plan-v*.tiresc")), ids=lambda path: path.stem)
def test_a_stored_plan_opens_after_a_line_of_profit_and_a_quantity_are_added(fixture, monkeypatch):
    profit = from_document(fixture.read_bytes(), "").plan.expected_profit
    monkeypatch.setitem(PROFIT_LINES, "a_later_levy", "A later levy")
    monkeypatch.setitem(QUANTITIES, "a_later_stock", ("scenario", "centre", "tire", "period"))
    plan = from_document(fixture.read_bytes(), "").plan
    assert plan.expected_profit == profit
    assert not any(result_of(plan).profit_lines["a_later_levy"].values())
    assert plan.tables()


def test_a_wrong_plan_of_version_1_gives_its_case_back():
    document = json.loads((FIXTURES / "plan-v1.tiresc").read_bytes())
    document["result"]["open_facilities"].remove("Mashhad hybrid")
    with pytest.raises(UnsoundPlanError, match="forward capacity") as raised:
        from_document(json.dumps(document).encode(), "plan.tiresc")
    assert raised.value.case == tiresc.load_case(FIXTURES / "case-v1.zip")
