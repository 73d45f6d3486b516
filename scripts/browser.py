"""A dashboard server and a Chromium to drive it, for the browser tests and benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # no request leaves the machine
)


def find_chromium() -> str | None:
    """The headless shell first, since it is the lightest."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    installed = [path for name in names if (path := shutil.which(name))]
    return os.environ.get("TIRESC_CHROMIUM") or next(iter(installed), None)


def launch(playwright: Any, *flags: str) -> Any:
    return playwright.chromium.launch(executable_path=find_chromium(), args=[*_FLAGS, *flags])


class Server:
    """The `tiresc` command on a free loopback port. TIRESC_COMMAND names another installation's command."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.log = folder / "server.log"
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self, *flags: str) -> None:
        other = os.environ.get("TIRESC_COMMAND")
        program = [other] if other else [sys.executable, "-m", "tiresc"]
        command = [*program, "--no-browser", f"--port={self.port}", *flags]
        environment = os.environ | {"TIRESC_DATA_DIR": str(self.folder / "data")}
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(command, cwd=self.folder, env=environment, stdout=log, stderr=log)
        deadline = time.monotonic() + 60
        while self.process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.05)
        self.stop()
        raise RuntimeError(f"The dashboard did not start:\n{self.log.read_text()}")

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
