"""Where log records go: a size-capped file in the data folder and, with `--verbose`, the terminal.

The command line, the dashboard and every solver process write to the same file, under a lock. A program that imports
`tiresc` has only its failures written there; for the rest, its own logging set-up rules.
"""

import logging
import sys
import traceback
from pathlib import Path

from .resources import user_folder

log = logging.getLogger(__name__)

MOST_BYTES = 1_000_000  # of the log; one older file of this size is kept beside it
_PACKAGES = ("tiresc_core", "tiresc_ui")
_FILE_FORMAT = logging.Formatter("%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s")
_TERMINAL_FORMAT = logging.Formatter("%(asctime)s.%(msecs)03d %(name)s: %(message)s", "%H:%M:%S")


def log_file() -> Path:
    return user_folder() / "tiresc.log"


class _FileHandler(logging.Handler):
    """Opens the log when there is something to write. A full disk or a locked folder loses the record, not the work."""

    def __init__(self) -> None:
        super().__init__()
        self.has_failed = False

    def emit(self, record: logging.LogRecord) -> None:
        from concurrent_log_handler import ConcurrentRotatingFileHandler  # slow to import

        class Rotating(ConcurrentRotatingFileHandler):
            def handleError(self, record: logging.LogRecord) -> None:
                raise OSError("the record was not written")

        try:
            log_file().parent.mkdir(parents=True, exist_ok=True)
            rotating = Rotating(log_file(), maxBytes=MOST_BYTES, backupCount=1, encoding="utf-8")
            rotating.setFormatter(_FILE_FORMAT)
            try:
                rotating.emit(record)
            finally:
                rotating.close()
            self.has_failed = False
        except OSError:
            self.has_failed = True


class _TerminalHandler(logging.Handler):
    """Writes to whatever `sys.stderr` is at the moment, which a `StreamHandler` fixes once."""

    def emit(self, record: logging.LogRecord) -> None:
        print(_TERMINAL_FORMAT.format(record), file=sys.stderr, flush=True)


_TO_FILE = _FileHandler()
_TO_TERMINAL = _TerminalHandler()
logging.getLogger("tiresc_core").addHandler(logging.NullHandler())  # or Python would print each warning to stderr


def level() -> int:
    """What `start` was given, to pass on to a solver process. NOTSET if it was never called."""
    return logging.getLogger(_PACKAGES[0]).level if _TO_FILE in logging.getLogger(_PACKAGES[0]).handlers else 0


def start(lowest: int = logging.INFO) -> None:
    """Sends records from this level up to the log file. At DEBUG they go to the terminal too."""
    for package in _PACKAGES:
        logger = logging.getLogger(package)
        logger.setLevel(lowest)
        logger.addHandler(_TO_FILE)
        if lowest <= logging.DEBUG:
            logger.addHandler(_TO_TERMINAL)
        else:
            logger.removeHandler(_TO_TERMINAL)


def report(what: str, details: str) -> str:
    """Logs a failure, and returns the sentence that says where its details are."""
    if not level():
        log.addHandler(_TO_FILE)
    log.error("%s\n%s", what, details.rstrip())
    log.removeHandler(_TO_FILE)
    if _TO_FILE.has_failed:
        print(details, file=sys.stderr)
        return f"The log {log_file()} cannot be written, so the details went to the terminal."
    return f"The details are in {log_file()}."


def bug_message(summary: str, trace: str) -> str:
    """Logs a traceback, and returns what to tell the user."""
    where = report("A fault in TireSC", trace)
    return f"TireSC ran into a fault of its own ({summary}). Nothing was lost. {where}"


def describe(error: BaseException) -> tuple[str, str]:
    """An error in one line, and its traceback."""
    first_line = str(error).strip().partition("\n")[0]
    summary = f"{type(error).__name__}: {first_line}".removesuffix(": ")
    return summary, "".join(traceback.format_exception(error))


def report_bug(error: BaseException) -> str:
    return bug_message(*describe(error))
