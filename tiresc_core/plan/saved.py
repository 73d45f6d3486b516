"""A saved plan, and the one JSON document that holds it: in the store, and in the file that a colleague imports."""

import json
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from ..case.case import build_case, tables_of
from ..case.files.documents import tables_from_json, tables_to_json
from ..errors import AuditError, CaseError, StoreError
from ..terms import QUANTITIES, Aim, Result
from .audit import audit
from .plan import Plan
from .solved import result_of

PLAN_FORMAT = "tiresc-plan"
PLAN_VERSION = 1
MOST_PLAN_MB = 100


@dataclass(frozen=True)
class SavedPlan:
    name: str
    plan: Plan
    note: str = ""
    existing: tuple[str, ...] = ()  # the sites that are open today, whatever the plan forces
    saved_at: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="seconds"))


def to_document(saved: SavedPlan) -> bytes:
    result = result_of(saved.plan)
    document = {
        "format": PLAN_FORMAT,
        "version": PLAN_VERSION,
        "name": saved.name,
        "note": saved.note,
        "saved_at": saved.saved_at,
        "existing": saved.existing,
        "case": tables_to_json(tables_of(saved.plan.case)),
        "result": vars(result) | {"aim": vars(result.aim)},
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def _result(stored: dict[str, Any]) -> Result:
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


def from_document(data: bytes, source: str) -> SavedPlan:
    """Checks the case and audits the plan again, since a file may have been changed on its way."""
    try:
        document = json.loads(data)
        if document["format"] != PLAN_FORMAT:
            raise ValueError("it is another kind of file")
        if document["version"] > PLAN_VERSION:
            raise StoreError(f"{source} was saved by a newer TireSC (format {document['version']}); upgrade to open it")
        plan = Plan(build_case(tables_from_json(document["case"])), _result(document["result"]))
        audit(plan)
        when = datetime.fromisoformat(document["saved_at"]).isoformat()
        return SavedPlan(str(document["name"]), plan, str(document["note"]), tuple(document["existing"]), when)
    except (CaseError, AuditError) as error:
        raise StoreError(f"{source} was changed or damaged after it was saved. {error}") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise StoreError(f"{source} is not a whole TireSC plan ({error}); export the plan again") from None
