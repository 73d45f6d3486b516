"""A saved plan, and the one JSON document that holds it: in the store, and in the file that a colleague imports.

A document of an earlier version is brought up to date step by step as it opens. A new line of profit or a new quantity
needs no new version: a stored plan that lacks one has none of it.
"""

import json
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from ..case.case import Case, build_case, file_warnings_of, inputs_of, tables_of
from ..case.files.documents import tables_from_json, tables_to_json
from ..case.inputs import Inputs
from ..case.stored_warnings import warnings_from_json, warnings_to_json
from ..errors import AuditError, CaseError, StoreError
from ..statuses import SolveStatus
from ..terms import PROFIT_LINES, QUANTITIES, Aim, Result
from .audit import audit, cash_of
from .plan import Plan
from .solved import result_of

PLAN_FORMAT = "tiresc-plan"
PLAN_VERSION = 3
MOST_PLAN_MB = 100
_STATUSES_OF_A_PLAN = (SolveStatus.OPTIMAL, SolveStatus.TIME_LIMIT, SolveStatus.STOPPED)

Stored = dict[str, Any]  # an object of the JSON document


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@dataclass(frozen=True)
class SavedPlan:
    name: str
    plan: Plan
    note: str = ""
    existing: tuple[str, ...] = ()  # the sites that are open today, whatever the plan forces
    saved_at: str = field(default_factory=_now)


class UnsoundPlanError(StoreError):
    """A plan of version 1 that fails the audit, which was laxer then. Its case is whole, and can be solved again."""

    def __init__(self, source: str, case: Case, fault: AuditError) -> None:
        super().__init__(f"{source} was solved wrongly by an earlier TireSC, or was changed or damaged since. {fault}")
        self.case = case


def to_document(saved: SavedPlan) -> bytes:
    case, result = saved.plan.case, result_of(saved.plan)
    document = {
        "format": PLAN_FORMAT,
        "version": PLAN_VERSION,
        "name": saved.name,
        "note": saved.note,
        "saved_at": saved.saved_at,
        "existing": saved.existing,
        "case": tables_to_json(tables_of(case)),
        "warnings": warnings_to_json(file_warnings_of(case)),
        "result": vars(result) | {"aim": vars(result.aim)},
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()


def _to_version_2(result: Stored, inputs: Inputs) -> Stored:
    """Version 1 knew no time and no CO₂: every site opened at the start. Its cash is worked out once it is a plan."""
    gives_free_tires = inputs.free_tire_option in result["active_options"]
    return result | {
        "aim": result["aim"] | {"opens": (), "lenient": False},
        "opens_in": dict.fromkeys(result["open_facilities"], inputs.periods[0]),
        "beta": inputs.settings.beta if gives_free_tires else None,
        "cash": {},
        "co2_emitted": 0.0,
        "co2_avoided": 0.0,
        "is_fallback": False,
    }


def _to_version_3(result: Stored) -> Stored:
    """In version 2 no site closed, and there were no zones."""
    return result | {"aim": result["aim"] | {"closes": (), "zones": ()}, "closes_in": {}, "zones": ()}


def _tuples(rows: list[list[Any]]) -> tuple[Any, ...]:
    return tuple(map(tuple, rows))


def _number_or_none(value: Any) -> float | None:
    return None if value is None else float(value)


def _read_aim(aim: Stored) -> Aim:
    return Aim(
        objective=aim["objective"],
        limits=_tuples(aim["limits"]),
        bonus=_tuples(aim["bonus"]),
        scenario=aim["scenario"],
        opens=_tuples(aim["opens"]),
        lenient=bool(aim["lenient"]),
        closes=_tuples(aim["closes"]),
        zones=_tuples(aim["zones"]),
    )


def _read_result(result: Stored, inputs: Inputs) -> Result:
    """From the current version. A line that it lacks is 0, which the audit then checks like any other claim."""
    status = SolveStatus(result["status"])
    if status not in _STATUSES_OF_A_PLAN:
        raise ValueError(f"a plan cannot be {status}")
    aim = _read_aim(result["aim"])
    scenarios = inputs.knowing(aim.scenario).probability

    profit_lines = {line: dict.fromkeys(scenarios, 0.0) for line in PROFIT_LINES} | result["profit_lines"]
    no_cash = (0.0,) * (len(inputs.periods) + 1)
    cash = {line: dict.fromkeys(scenarios, no_cash) for line in PROFIT_LINES}
    for line, by_scenario in result["cash"].items():
        cash[line] = {scenario: tuple(amounts) for scenario, amounts in by_scenario.items()}

    return Result(
        aim=aim,
        status=status,
        gap=_number_or_none(result["gap"]),
        objective=result["objective"],
        seconds=float(result["seconds"]),
        open_facilities=tuple(dict.fromkeys(result["open_facilities"])),
        active_options=tuple(dict.fromkeys(result["active_options"])),
        quantities={name: _tuples(result["quantities"].get(name, [])) for name in QUANTITIES},
        profit_lines=profit_lines,
        penalties=result["penalties"],
        satisfaction=result["satisfaction"],
        return_distance=result["return_distance"],
        notes=tuple(map(str, result["notes"])),
        opens_in=dict(result["opens_in"]),
        beta=_number_or_none(result["beta"]),
        cash=cash,
        co2_emitted=float(result["co2_emitted"]),
        co2_avoided=float(result["co2_avoided"]),
        is_fallback=bool(result["is_fallback"]),
        closes_in=dict(result["closes_in"]),
        zones=_tuples(result["zones"]),
    )


def _audited_plan(document: Stored, source: str) -> Plan:
    warnings = warnings_from_json(document.get("warnings", ()))
    case = build_case(tables_from_json(document["case"]), warnings)
    inputs, version, stored = inputs_of(case), document["version"], document["result"]
    if version < 2:
        stored = _to_version_2(stored, inputs)
    if version < 3:
        stored = _to_version_3(stored)
    plan = Plan(case, _read_result(stored, inputs))
    try:
        if version < 2:
            plan = Plan(case, replace(result_of(plan), cash=cash_of(plan)))
        audit(plan)
    except AuditError as fault:
        if version < 2:
            raise UnsoundPlanError(source, case, fault) from None
        raise
    return plan


def from_document(data: bytes, source: str) -> SavedPlan:
    """Checks the case and audits the plan again, since a file may have been changed on its way."""
    try:
        document = json.loads(data)
        if document["format"] != PLAN_FORMAT:
            raise ValueError("it is another kind of file")
        if document["version"] > PLAN_VERSION:
            raise StoreError(f"{source} was saved by a newer TireSC (format {document['version']}); upgrade to open it")
        return SavedPlan(
            name=str(document["name"]),
            plan=_audited_plan(document, source),
            note=str(document["note"]),
            existing=tuple(document["existing"]),
            saved_at=datetime.fromisoformat(document["saved_at"]).isoformat(),
        )
    except (CaseError, AuditError) as error:
        raise StoreError(f"{source} was changed or damaged after it was saved. {error}") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise StoreError(f"{source} is not a whole TireSC plan ({error}); export the plan again") from None
