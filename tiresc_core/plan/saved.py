"""A saved plan, and the one JSON document that holds it: in the store, and in the file that a colleague imports."""

import json
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from ..case.case import Case, build_case, file_warnings_of, inputs_of, tables_of
from ..case.files.documents import tables_from_json, tables_to_json
from ..case.towns.locate import TownMatch
from ..errors import AuditError, CaseError, Problem, StoreError
from ..terms import PROFIT_LINES, QUANTITIES, Aim, Result
from .audit import audit, cash_of
from .plan import Plan
from .solved import result_of

PLAN_FORMAT = "tiresc-plan"
PLAN_VERSION = 2
MOST_PLAN_MB = 100


@dataclass(frozen=True)
class SavedPlan:
    name: str
    plan: Plan
    note: str = ""
    existing: tuple[str, ...] = ()  # the sites that are open today, whatever the plan forces
    saved_at: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="seconds"))


class UnsoundPlanError(StoreError):
    """A plan of version 1 that fails the audit, which was laxer then. Its case is whole, and can be solved again."""

    def __init__(self, source: str, case: Case, fault: AuditError) -> None:
        super().__init__(f"{source} was solved wrongly by an earlier TireSC, or was changed or damaged since. {fault}")
        self.case = case


def to_document(saved: SavedPlan) -> bytes:
    result = result_of(saved.plan)
    warnings = (warning for warning in file_warnings_of(saved.plan.case) if not isinstance(warning, TownMatch))
    document = {
        "format": PLAN_FORMAT,
        "version": PLAN_VERSION,
        "name": saved.name,
        "note": saved.note,
        "saved_at": saved.saved_at,
        "existing": saved.existing,
        "case": tables_to_json(tables_of(saved.plan.case)),
        "warnings": [(p.message, p.table, p.row, p.column) for p in warnings],
        "result": vars(result) | {"aim": vars(result.aim)},
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def _shared(stored: dict[str, Any]) -> Result:
    """The part of a result that every version has."""
    aim = stored["aim"]
    if stored["status"] not in ("optimal", "time_limit", "stopped"):
        raise ValueError(f"unknown status {stored['status']!r}")
    return Result(
        aim=Aim(aim["objective"], tuple(map(tuple, aim["limits"])), tuple(map(tuple, aim["bonus"])), aim["scenario"]),
        status=stored["status"],
        gap=None if stored["gap"] is None else float(stored["gap"]),
        objective=stored["objective"],
        seconds=float(stored["seconds"]),
        open_facilities=tuple(dict.fromkeys(stored["open_facilities"])),
        active_options=tuple(dict.fromkeys(stored["active_options"])),
        quantities={name: tuple(map(tuple, stored["quantities"][name])) for name in QUANTITIES},
        profit_lines=stored["profit_lines"],
        penalties=stored["penalties"],
        satisfaction=stored["satisfaction"],
        return_distance=stored["return_distance"],
        notes=tuple(map(str, stored["notes"])),
    )


def _from_version_2(stored: dict[str, Any]) -> Result:
    result, aim = _shared(stored), stored["aim"]
    return replace(
        result,
        aim=replace(result.aim, opens=tuple(map(tuple, aim["opens"])), lenient=bool(aim["lenient"])),
        opens_in=dict(stored["opens_in"]),
        beta=None if stored["beta"] is None else float(stored["beta"]),
        cash={line: {s: tuple(cash) for s, cash in found.items()} for line, found in stored["cash"].items()},
        co2_emitted=float(stored["co2_emitted"]),
        co2_avoided=float(stored["co2_avoided"]),
        is_fallback=bool(stored["is_fallback"]),
    )


def _from_version_1(result: Result, case: Case) -> Result:
    """Version 1 knew no time: every site opened at the start, and cash by period follows from the quantities."""
    d = inputs_of(case).knowing(result.aim.scenario)
    result = replace(
        result,
        opens_in=dict.fromkeys(result.open_facilities, d.periods[0]),
        beta=d.settings.beta if d.free_tire_option in result.active_options else None,
        profit_lines={line: dict.fromkeys(d.probability, 0.0) for line in PROFIT_LINES} | result.profit_lines,
    )
    return replace(result, cash=cash_of(Plan(case, result)))


def _audited(document: dict[str, Any], source: str) -> Plan:
    warnings = [Problem(str(message), *place) for message, *place in document.get("warnings", ())]
    case, stored = build_case(tables_from_json(document["case"]), warnings), document["result"]
    is_old = document["version"] == 1
    try:
        plan = Plan(case, _from_version_1(_shared(stored), case) if is_old else _from_version_2(stored))
        audit(plan)
    except AuditError as fault:
        raise (UnsoundPlanError(source, case, fault) if is_old else fault) from None
    return plan


def from_document(data: bytes, source: str) -> SavedPlan:
    """Checks the case and audits the plan again, since a file may have been changed on its way."""
    try:
        document = json.loads(data)
        if document["format"] != PLAN_FORMAT:
            raise ValueError("it is another kind of file")
        if document["version"] > PLAN_VERSION:
            raise StoreError(f"{source} was saved by a newer TireSC (format {document['version']}); upgrade to open it")
        plan = _audited(document, source)
        when = datetime.fromisoformat(document["saved_at"]).isoformat()
        return SavedPlan(str(document["name"]), plan, str(document["note"]), tuple(document["existing"]), when)
    except (CaseError, AuditError) as error:
        raise StoreError(f"{source} was changed or damaged after it was saved. {error}") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise StoreError(f"{source} is not a whole TireSC plan ({error}); export the plan again") from None
