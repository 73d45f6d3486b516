"""Analyses that vary an input and solve again: sweeps and the tornado."""

from collections.abc import Iterable
from functools import partial
from typing import Unpack

from ...case.case import Case, known_name, tables_of
from ...case.catalogue import SETTINGS
from ...case.checks.parse import read_cell
from ...case.edits.scaling import INPUTS, MAIN_INPUTS, PERCENT, find_input, scale
from ...case.spelling import match, nearest
from ...errors import CaseError
from ...plan.plan import Plan
from ...terms import OBJECTIVES, Aim
from ..designs import at_beta
from ..study import Runner, Study, StudyOptions, Trial

SWEEPABLE = tuple(name for name in SETTINGS if name not in ("format_version", "name", "currency", "country"))


def _checked(name: str, values: Iterable[float | str]) -> tuple[str | None, list[float | str]]:
    """The setting that `name` is, if any, and the values typed."""
    setting = match(name, SWEEPABLE)
    if setting is None:
        if (near := nearest(name, (*SWEEPABLE, *INPUTS))) in SWEEPABLE:
            raise CaseError(f"no setting or input '{name}'; did you mean '{near}'?")
        find_input(name)  # raises if there is none
        values = [value.strip().removesuffix("%") if isinstance(value, str) else value for value in values]
    field = SETTINGS[setting] if setting else PERCENT
    try:
        typed = [read_cell(value, field, {"."}) for value in values]
    except ValueError as error:
        raise CaseError(f"{name}: {error}") from None
    if not typed or None in typed:
        raise CaseError(f"{name}: a value to sweep is missing; give a list such as 10,20,30")
    return setting, typed


def sweep(
    case: Case | Plan,
    name: str,
    values: Iterable[float | str],
    *,
    objective: str | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """A plan for each value of a setting, or for each percentage change of an input such as `freight`, in order."""
    setting, typed = _checked(name, values)
    aim = Aim(known_name(objective, OBJECTIVES, "objective")) if objective else None
    runner = Runner(case, {"prove": True, **options}, aim)  # the planner chose these few values, and wants them exact
    runner.findings["name"] = setting or name

    def varied(value: float | str) -> Case:
        if setting == "beta":
            return at_beta(runner.case, float(value))
        if setting:
            return runner.case.with_settings(**{setting: value})
        return runner.case.scaled(name, float(value))

    runner.run(Trial({"value": value}, partial(varied, value), runner.aim) for value in typed)
    return runner.study()


def tornado(case: Case | Plan, percent: float = 10, **options: Unpack[StudyOptions]) -> Study:
    """Each main input down and up by a percentage, with the whole plan found again."""
    if not 0 < percent <= 100:
        raise CaseError(f"the tornado's percentage is {percent:g}; give one above 0 and up to 100")
    runner = Runner(case, options)
    runner.current()
    tables = tables_of(runner.case)
    in_use = [name for name, target in MAIN_INPUTS.items() if scale(tables, target, percent) != tables]
    runner.run(
        Trial({"input": name, "percent": change}, partial(runner.case.scaled, name, change), runner.aim)
        for name in in_use
        for change in (-percent, percent)
    )
    return runner.study()
