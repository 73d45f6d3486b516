"""What passes between a caller and a worker process. Light to import on both sides."""

import contextlib
import hashlib
import json
import math
import pickle
from dataclasses import dataclass
from pathlib import Path

from ..case.case import Case, tables_of
from ..case.catalogue import TABLES
from ..terms import Aim, Result

LARGE = 10_000  # variables: from here a plan comes from coarse models, well before the proof
_LABELS = ("name", "currency", "country", "format_version")


@dataclass(frozen=True)
class Channel:
    """A folder through which a running job reports and is stopped. A worker on another machine just misses it."""

    folder: str

    def stop(self) -> None:
        Path(self.folder, "stop").touch()

    def is_stopped(self) -> bool:
        return Path(self.folder, "stop").exists()

    def report(self, value: float | None, gap: float | None) -> None:
        with contextlib.suppress(OSError):
            Path(self.folder, "next").write_text(json.dumps([value, gap]))
            Path(self.folder, "next").replace(Path(self.folder, "best"))

    def show(self, result: Result) -> None:
        with contextlib.suppress(OSError):
            Path(self.folder, "next plan").write_bytes(pickle.dumps(result))
            Path(self.folder, "next plan").replace(Path(self.folder, "plan"))

    def new_result(self) -> Result | None:
        """The best plan so far, if it is new since the last call."""
        try:
            return pickle.loads(Path(self.folder, "plan").replace(Path(self.folder, "seen")).read_bytes())
        except OSError:
            return None

    def latest(self) -> tuple[float | None, float | None] | None:
        try:
            value, gap = json.loads(Path(self.folder, "best").read_text())
        except OSError:
            return None
        return value, gap


@dataclass(frozen=True)
class Job:
    case: Case
    aim: Aim
    gap: float
    seconds: float  # from the moment that a worker takes the job
    channel: Channel
    deadline: float | None = None  # by this machine's clock, so only for its own workers
    enough_at: float | None = None  # the share of the time after which any plan that a search has picked will do
    start: Result | None = None
    bound: float = -math.inf  # on the objective, from an earlier solve of the same problem
    shows_plans: bool = False


@dataclass(frozen=True)
class Answer:
    result: Result | None
    status: str
    explanation: str = ""
    is_stuck: bool = False  # HiGHS overran, and still occupies the worker
    bound: float = -math.inf


def digest(case: Case, without: tuple[str, ...] = ()) -> str:
    """A key for a case that ignores its labels, and any tables, settings or status columns in `without`."""
    tables = {name: rows for name, rows in tables_of(case).items() if name not in ("assumed", *without)}
    tables["settings"] = tuple(row for row in tables["settings"] if row[0] not in (*_LABELS, *without))
    if "status" in without:
        for name in ("facilities", "crm_options"):
            at = TABLES[name].columns.index("status")
            tables[name] = tuple(row[:at] + row[at + 1 :] for row in tables[name])
    return hashlib.sha256(repr(sorted(tables.items())).encode()).hexdigest()
