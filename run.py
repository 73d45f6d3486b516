"""Installs TireSC into .venv and runs it, with one command that is the same on Windows, macOS and Linux.

python run.py [ARGUMENTS]        the `tiresc` command: with no arguments, the dashboard
python run.py test [ARGUMENTS]   the tests
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(requirements: str) -> None:
    """Does nothing when these versions are already there."""
    pinned = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt", requirements))
    stamp, wanted = ENVIRONMENT / f"{requirements}.installed", hashlib.sha256(pinned + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing TireSC into .venv. This takes a minute or two, once.", file=sys.stderr)
    venv.create(ENVIRONMENT, with_pip=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-r", requirements, "-e", "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed: see the messages above.")
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("TireSC needs Python 3.11 or newer.")
    is_test = arguments[:1] == ["test"]
    install("requirements-dev.txt" if is_test else "requirements.txt")
    command = ["pytest", "-n", "2", *arguments[1:]] if is_test else ["tiresc", *arguments]
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the child to handle
    return subprocess.call([str(PYTHON), "-m", *command], cwd=ROOT if is_test else None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
