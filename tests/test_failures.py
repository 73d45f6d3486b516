"""When something fails: a bug is told from a crash, and its traceback goes to a log that stays small."""

import logging
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from builders import forward

import tiresc
from tiresc_core import logs
from tiresc_core.cli import inspecting, main
from tiresc_core.solve import worker
from tiresc_core.solve.cache import CACHE
from tiresc_core.solve.control import Control
from tiresc_core.solve.plans import solve_case


def failure_with(error, monkeypatch):
    def broken_work(job):
        raise error

    monkeypatch.setattr(worker, "work", broken_work)
    CACHE.clear()
    with ThreadPoolExecutor(1) as here, pytest.raises(tiresc.TireSCError) as caught:
        solve_case(forward(), Control(executor=here), "profit")
    return str(caught.value)


def test_a_bug_in_a_worker_is_not_blamed_on_memory_and_keeps_its_traceback(monkeypatch):
    message = failure_with(KeyError("landfill"), monkeypatch)
    assert "fault of its own (KeyError: 'landfill')" in message and "memory" not in message
    assert str(logs.log_file()) in message
    assert "in broken_work" in logs.log_file().read_text("utf-8")


def test_lack_of_memory_is_no_bug(monkeypatch):
    message = failure_with(MemoryError(), monkeypatch)
    assert "ran out of memory" in message and "fault of its own" not in message


def test_a_bug_in_a_command_gives_one_line_that_names_the_log(monkeypatch, capsys):
    monkeypatch.setattr(inspecting, "contents", lambda case: 1 / 0)
    assert main(["check", "iran"]) == 1
    said = capsys.readouterr().err
    assert str(logs.log_file()) in said and "Traceback" not in said
    assert logs.log_file().read_text("utf-8").count("ZeroDivisionError") == 1


def test_with_no_place_for_the_log_the_traceback_goes_to_the_terminal(monkeypatch, tmp_path, capsys):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("TIRESC_DATA_DIR", str(tmp_path / "a file" / "data"))
    assert "cannot be written" in failure_with(KeyError("landfill"), monkeypatch)
    assert "in broken_work" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "is_verbose"), [("--verbose solve", True), ("solve --verbose", True), ("solve", False)]
)
def test_verbose_tells_the_steps_on_stderr(line, is_verbose, tmp_path, capsys):
    forward().save(tmp_path / "case")
    CACHE.clear()
    try:
        assert main([*line.split(), str(tmp_path / "case"), "--objective", "profit"]) == 0
    finally:
        logs.start(logging.INFO)
    assert ("for profit: optimal after" in capsys.readouterr().err) == is_verbose
    assert "for profit: optimal after" in logs.log_file().read_text("utf-8")


def test_several_processes_share_a_log_that_stays_small():
    script = (
        "import sys; from tiresc_core import logs; logs.MOST_BYTES = 15_000; logs.start()\n"
        "for number in range(150): logs.log.info('%s %s %s', sys.argv[1], number, 'x' * 80)"
    )
    writers = [subprocess.Popen([sys.executable, "-c", script, name]) for name in "ab"]
    assert [writer.wait() for writer in writers] == [0, 0]
    older = logs.log_file().with_name("tiresc.log.1")
    assert sorted(logs.log_file().parent.glob("tiresc.log*")) == [logs.log_file(), older]
    assert max(file.stat().st_size for file in (older, logs.log_file())) < 15_400
    records = [line.split()[-3:] for line in (older.read_text() + logs.log_file().read_text()).splitlines()]
    assert len(records) > 90 and {filler for _, _, filler in records} == {"x" * 80}
    for name in "ab":  # of what is kept, nothing is lost or out of order
        numbers = [int(number) for writer, number, _ in records if writer == name]
        assert numbers == list(range(150 - len(numbers), 150))
