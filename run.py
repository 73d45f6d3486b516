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
OLDEST_PYTHON = (3, 11)


class InstallError(Exception):
    """Its text gives the cause and the mend."""


def succeeds(*arguments: str) -> bool:
    """Whether the environment's Python runs with these arguments."""
    try:
        return subprocess.run([str(PYTHON), *arguments], capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def works() -> bool:
    """A Python that has lost its environment would install into the system's."""
    return succeeds("-c", f"import sys; assert sys.version_info >= {OLDEST_PYTHON} and sys.prefix != sys.base_prefix")


def make_environment() -> None:
    """Keeps one that works, whoever made it and whatever runs in it."""
    if not works():
        is_environment = (ENVIRONMENT / "pyvenv.cfg").exists() or os.path.lexists(PYTHON)
        # A copied interpreter cannot find its own library in uv's and some of Homebrew's builds.
        venv.create(ENVIRONMENT, clear=is_environment, symlinks=os.name != "nt")
    if not (succeeds("-m", "pip", "--version") or succeeds("-m", "ensurepip", "--upgrade", "--default-pip")):
        raise InstallError("this Python cannot set up pip. On Debian or Ubuntu, install the package python3-venv")


def install(requirements: str) -> None:
    """Does nothing when these versions are already there."""
    pinned = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.txt", requirements))
    stamp, wanted = ENVIRONMENT / f"{requirements}.installed", hashlib.sha256(pinned + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted and works():
        return
    print("Installing TireSC into .venv. This takes a minute or two, once.", file=sys.stderr)
    make_environment()
    # Installing TireSC again would replace files that a running dashboard holds open.
    own_stamp, own = ENVIRONMENT / "tiresc.installed", f"{ROOT}\n".encode() + (ROOT / "pyproject.toml").read_bytes()
    itself = [] if own_stamp.exists() and own_stamp.read_bytes() == own else ["-e", "."]
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements, *itself]
    done = subprocess.run(pip, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    if done.returncode:
        log = ENVIRONMENT / "install.log"
        log.write_bytes(done.stdout)
        lines = done.stdout.decode(errors="replace").strip().splitlines() or ["it gave no cause"]
        cause = next((line for line in reversed(lines) if line.lower().startswith("error")), lines[-1])
        raise InstallError(f"pip stopped ({cause.strip()}). Its full output is in {log}. Check the internet connection")
    own_stamp.write_bytes(own)
    stamp.write_text(wanted)


def main(arguments: list) -> int:  # not list[str], so that an old Python gets as far as the message
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("TireSC needs Python 3.11 or newer.")
    is_test = arguments[:1] == ["test"]
    try:
        install("requirements-dev.txt" if is_test else "requirements.txt")
    except InstallError as error:
        sys.exit(f"TireSC could not be installed: {error}, and run this command again.")
    except (OSError, ValueError) as error:
        mend = "Close any running TireSC, remove .venv from a folder that you may write to, and run this command again."
        sys.exit(f"TireSC could not be installed: {error}. {mend}")
    except KeyboardInterrupt:
        sys.exit("The installation was stopped. Run this command again to finish it.")
    command = ["pytest", "-n", "2", *arguments[1:]] if is_test else ["tiresc_core.cli", *arguments]
    if is_test:  # they start dozens of processes, and each would compile all the source again
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the child to handle
    return subprocess.call([str(PYTHON), "-m", *command], cwd=ROOT if is_test else None)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
