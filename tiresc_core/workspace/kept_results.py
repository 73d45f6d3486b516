"""Results that are kept with a case, so that a restart does not lose them.

They are Base's plan, the answer to "join or build?" and the last run of what-ifs.
Each plan is a plan document, which is audited again as it is read. Results can always be solved again, so a failure to
write or read them is only logged.
"""

import json
import logging
from typing import Any

from ..analysis.futures.what_ifs import Network, Outcome, WhatIfStudy
from ..analysis.scheme import JoinOrBuild
from ..analysis.study import Point
from ..case.case import build_case, tables_of
from ..case.files.documents import tables_from_json, tables_to_json
from ..errors import StoreError, TireSCError
from ..plan.measures import broken_rules
from ..plan.plan import Plan
from ..plan.saved import SavedPlan, from_document, to_document
from ..statuses import SolveStatus
from .document import Document
from .draft import Draft

log = logging.getLogger(__name__)

# The kinds of result. A change of layout takes a new name, and the old rows are then passed over.
_BASE, _WHAT_IFS, _FINGERPRINT = "base plan 1", "what-ifs 1", "what-ifs' fingerprint 1"
_SCHEME = "join or build 1"
_UNREADABLE = (TireSCError, ValueError, LookupError, TypeError)


def _write(document: Document, kind: str, content: object) -> bool:
    try:
        document.library.keep_result(document.id, kind, json.dumps(content))
    except StoreError as error:
        log.warning("The %s of '%s' cannot be kept: %s", kind, document.name, error)
        return False
    return True


def _read(document: Document, kind: str) -> Any:
    try:
        return json.loads(document.library.result(document.id, kind) or "null")
    except _UNREADABLE:
        return None


def _plan_text(plan: Plan) -> str:
    return to_document(SavedPlan("", plan)).decode()


def _plan_from(text: str) -> Plan:
    return from_document(text.encode(), "A kept plan").plan


def keep_base_plan(document: Document, draft: Draft, plan: Plan) -> None:
    _write(document, _BASE, {"problem": repr(draft.problem), "plan": _plan_text(plan)})


def base_plan(document: Document, draft: Draft) -> Plan | None:
    """The kept plan, if it is for this very problem."""
    stored = _read(document, _BASE)
    try:
        return _plan_from(stored["plan"]) if stored and stored["problem"] == repr(draft.problem) else None
    except _UNREADABLE as error:
        log.warning("The kept plan of '%s' is solved again: %s", document.name, error)
        return None


def keep_scheme(document: Document, problem: str, found: JoinOrBuild) -> None:
    plans = {"own": _plan_text(found.own), "scheme": _plan_text(found.scheme)}
    _write(document, _SCHEME, {"problem": problem, **plans, "fees": found.fees, "fee": dict(found.fee)})


def scheme(document: Document, problem: str) -> JoinOrBuild | None:
    """The kept answer to "join or build?", if it is for this very problem."""
    stored = _read(document, _SCHEME)
    try:
        if not stored or stored["problem"] != problem:
            return None
        return JoinOrBuild(_plan_from(stored["own"]), _plan_from(stored["scheme"]), stored["fees"], stored["fee"])
    except _UNREADABLE as error:
        log.warning("Join or build is solved again for '%s': %s", document.name, error)
        return None


def keep_what_ifs(document: Document, fingerprint: str, study: WhatIfStudy) -> None:
    """`fingerprint` is that of the case on which the study was run."""

    def solve(point: Point | Outcome) -> dict[str, Any]:
        return {"plan": point.plan and _plan_text(point.plan), "status": point.status, "problem": point.problem}

    networks = []
    for network in study.networks:
        outcomes = {future: solve(one) | {"regret": one.regret} for future, one in network.outcomes.items()}
        networks.append({"names": network.names, "outcomes": outcomes, "worst_regret": network.worst_regret})
    content = {
        "fingerprint": fingerprint,
        "case": tables_to_json(tables_of(study.case)),
        "plans": {name: solve(point) for name, point in study.plans.items()},
        "futures": study.futures,
        "networks": networks,
        "skipped": study.skipped,
        "solves": study.total,
    }
    if _write(document, _WHAT_IFS, content):
        _write(document, _FINGERPRINT, fingerprint)


def what_ifs_fingerprint(document: Document) -> str | None:
    """Quick, since it reads no plan."""
    return _read(document, _FINGERPRINT)


def _point(stored: dict[str, Any]) -> Point:
    plan = _plan_from(stored["plan"]) if stored["plan"] else None
    return Point({}, plan, SolveStatus(stored["status"]), stored["problem"])


def _outcome(stored: dict[str, Any]) -> Outcome:
    point = _point(stored)
    broken = tuple(broken_rules(point.plan)) if point.plan else ()
    return Outcome(point.plan, point.status, point.problem, broken, stored["regret"])


def _study(stored: dict[str, Any]) -> WhatIfStudy:
    points = {name: _point(point) for name, point in stored["plans"].items()}
    networks = []
    for network in stored["networks"]:
        names = tuple(network["names"])
        first_plan = points[names[0]].plan
        assert first_plan is not None  # only a plan gives a network
        outcomes = {future: _outcome(outcome) for future, outcome in network["outcomes"].items()}
        networks.append(Network(names, first_plan, outcomes, network["worst_regret"]))
    return WhatIfStudy(
        case=build_case(tables_from_json(stored["case"])),
        plans=points,
        futures=tuple(stored["futures"]),
        networks=tuple(networks),
        skipped=stored["skipped"],
        done=stored["solves"],
        total=stored["solves"],
        complete=True,
    )


def what_ifs(document: Document) -> tuple[str, WhatIfStudy] | None:
    """The last whole run, after the fingerprint of its case."""
    stored = _read(document, _WHAT_IFS)
    try:
        return (stored["fingerprint"], _study(stored)) if stored else None
    except _UNREADABLE as error:
        log.warning("The what-ifs of '%s' must be run again: %s", document.name, error)
        return None
