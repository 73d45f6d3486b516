"""run.py, in a scratch folder with stand-ins for pip and for TireSC."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

PIP = """import sys
if "install" in sys.argv and "missing" in open("requirements.txt").read():
    sys.exit("Looking for it\\nERROR: No matching distribution found for missing")
"""


@pytest.fixture
def run(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "run.py", tmp_path)
    (tmp_path / "tiresc_core").mkdir()
    command = "import sys; print(sys.prefix)"
    files = {"pip.py": PIP, "tiresc_core/cli.py": command, "pyproject.toml": "", "requirements.txt": ""}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    return lambda: subprocess.run([sys.executable, "run.py"], cwd=tmp_path, capture_output=True, text=True)


def test_an_environment_that_works_is_kept(run, tmp_path):
    venv.create(tmp_path / ".venv", symlinks=os.name != "nt")
    (tmp_path / ".venv" / "mine").touch()
    assert Path(run().stdout.strip()).samefile(tmp_path / ".venv")
    assert (tmp_path / ".venv" / "mine").exists()
    assert run().stderr == ""


@pytest.mark.skipif(os.name == "nt", reason="Windows gets a copy")
def test_a_broken_environment_is_made_again_with_a_link(run, tmp_path):
    run()
    python = tmp_path / ".venv" / "bin" / "python"
    python.unlink()
    python.symlink_to(tmp_path / "gone")
    assert run().returncode == 0
    assert python.is_symlink() and python.exists()


def test_a_failed_install_ends_with_one_message(run, tmp_path):
    (tmp_path / "requirements.txt").write_text("missing")
    done = run()
    _, message = done.stderr.splitlines()
    assert done.returncode == 1
    assert message.startswith("TireSC could not be installed: pip stopped (ERROR: No matching distribution")
    assert "Looking for it" in (tmp_path / ".venv" / "install.log").read_text()
