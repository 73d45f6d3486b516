"""What passes between a caller and a worker process. Light to import on both sides."""

import hashlib
import math
from dataclasses import dataclass
from enum import IntEnum

from ..case.case import Case, tables_of
from ..case.catalogue import TABLES
from ..case.checks.size import variable_count
from ..statuses import SolveStatus
from ..terms import Aim, Result
from .channel import Channel

LARGE = 10_000  # variables: from here a plan comes from aggregated models, well before the proof
_LABELS = ("name", "currency", "country", "format_version")
_NOT_IN_ANY_PLAN = ("assumed", "shipments", "what_ifs")


class Effort(IntEnum):
    """How far the search of a large case goes before it ends by itself. A small case is always solved exactly."""

    QUICK = 1  # one good design and no bound: an estimate, for the goal levels
    GOOD = 2  # a good design and a first bound, on one core: for each point of an analysis
    PROOF = 3  # until the gap is closed


@dataclass(frozen=True)
class Job:
    case: Case
    aim: Aim
    gap: float
    seconds: float  # from the moment that a worker takes the job
    channel: Channel
    deadline: float | None = None  # by this machine's clock, so only for its own workers
    enough_at: float | None = None  # the share of the time after which any plan that a search has picked will do
    give_up_at: float | None = None  # the share of the time after which it ends even with no plan
    start: Result | None = None  # the plan whose design is the best guess
    known: tuple[Result, ...] = ()  # other plans whose designs are worth trying
    bound: float = -math.inf  # on the objective, proven by an earlier solve
    effort: Effort = Effort.PROOF
    shows_after: float = math.inf  # seconds; from then on each better plan is sent through the channel
    sites: frozenset[str] | None = None  # those that its model needs, if it needs not all


@dataclass(frozen=True)
class Answer:
    result: Result | None
    status: SolveStatus
    explanation: str = ""  # why there is no feasible plan or, if it failed, the error in one line
    is_stuck: bool = False  # HiGHS overran, and still occupies the worker
    bound: float = -math.inf  # no plan has a lower objective
    is_settled: bool = False  # the search went as far as its effort asks, so more time would change nothing
    traceback: str = ""  # of a bug in the worker


def is_large(case: Case) -> bool:
    return variable_count(tables_of(case)) > LARGE


def digest(case: Case, without: tuple[str, ...] = ()) -> str:
    """A key for all in a case that bears on its plan, but for the tables, settings or `status` named in `without`."""
    tables = {name: rows for name, rows in tables_of(case).items() if name not in (*_NOT_IN_ANY_PLAN, *without)}
    settings = tables.get("settings", ())
    tables["settings"] = tuple(row for row in settings if row[0] not in (*_LABELS, *without))
    if "status" in without:
        for name in ("facilities", "crm_options"):
            position = TABLES[name].columns.index("status")
            tables[name] = tuple(row[:position] + row[position + 1 :] for row in tables[name])
    return hashlib.sha256(repr(sorted(tables.items())).encode()).hexdigest()
