"""Analyses that vary an input and solve again: sweeps, the break-even β and the tornado."""

from collections.abc import Iterable
from functools import partial
from typing import Unpack

from ..case.case import Case, inputs_of, known_name, tables_of
from ..case.catalogue import SETTINGS
from ..case.checks.parse import read_cell
from ..case.scaling import INPUTS, MAIN_INPUTS, PERCENT, find_input, scale
from ..case.spelling import match, nearest
from ..errors import CaseError
from ..plan.plan import Plan
from ..terms import OBJECTIVES, Aim
from .study import Point, Runner, Study, StudyOptions, Trial

SWEEPABLE = tuple(name for name in SETTINGS if name not in ("format_version", "name", "currency"))
_BETAS = (1, 2, 4, 8, 12, 16, 20, 25, 30, 40, 50, 60, 80, 100)
_FREE = 10**12  # a β at which free tires cost nothing to speak of


def _checked(name: str, values: Iterable[float | str]) -> tuple[str | None, list[float | str]]:
    """The setting that `name` is, if any, and the values typed."""
    setting = match(name, SWEEPABLE)
    if setting is None:
        if (near := nearest(name, (*SWEEPABLE, *INPUTS))) in SWEEPABLE:
            raise CaseError(f"no setting or input '{name}'; did you mean '{near}'?")
        find_input(name)
        values = [value.strip().removesuffix("%") if isinstance(value, str) else value for value in values]
    try:
        typed = [read_cell(value, SETTINGS[setting] if setting else PERCENT, {"."}) for value in values]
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
    runner = Runner(case, options, Aim(known_name(objective, OBJECTIVES, "objective")) if objective else None)
    runner.findings["name"] = setting or name

    def varied(value: float | str) -> Case:
        return runner.case.with_settings(**{setting: value}) if setting else runner.case.scaled(name, float(value))

    runner.run(Trial({"value": value}, partial(varied, value), runner.aim) for value in typed)
    return runner.study()


def beta_sweep(case: Case | Plan, **options: Unpack[StudyOptions]) -> Study:
    """The goals against β, with the free-tire option left to the solver.

    `findings["break_even"]` is the least whole β at which the option turns on, or None if it never does. It is missing
    if the search was stopped or a solve was cut short. A larger β only makes the offer cheaper, so bisection is exact.
    """
    runner = Runner(case, options)
    offer = inputs_of(runner.case).free_tire_option
    if offer is None:
        raise CaseError("The case has no free-tire option, so β changes nothing.")
    free = runner.case.with_status(options={offer: "optional"})
    runner.arrange = lambda points: sorted(points, key=lambda point: point.details["value"])
    points: list[Point | None] = []
    is_on: dict[float, bool] = {}

    def solve(*betas: float, record: bool = True) -> bool:
        trials = (Trial({"value": float(b)}, partial(free.with_settings, beta=b), runner.aim) for b in betas)
        points.extend(runner.run(trials, record=record))
        is_on.update((p.details["value"], offer in p.plan.active_options) for p in points if p and p.plan)
        return all(point and point.status == "optimal" for point in points)

    if not solve(*sorted({*_BETAS, runner.case.settings["beta"]})):
        return runner.study()
    if not any(is_on.values()):
        if not solve(_FREE, record=False):
            return runner.study()
        if not is_on[_FREE]:
            return runner.study(break_even=None)
    while True:
        high = int(min((beta for beta, on in is_on.items() if on and beta % 1 == 0), default=_FREE))
        low = int(max((beta for beta, on in is_on.items() if not on and beta < high), default=0))
        if high - low <= 1:
            return runner.study(break_even=high)
        if not solve(min((low + high) // 2, 2 * low)):
            return runner.study()


def tornado(case: Case | Plan, percent: float = 10, **options: Unpack[StudyOptions]) -> Study:
    """Each main input down and up by a percentage, with the whole plan found again."""
    if not 0 < percent <= 100:
        raise CaseError(f"the tornado's percentage is {percent:g}; give one above 0 and up to 100")
    runner = Runner(case, options)
    runner.current()
    tables = tables_of(runner.case)
    runner.run(
        Trial({"input": name, "percent": change}, partial(runner.case.scaled, name, change), runner.aim)
        for name, target in MAIN_INPUTS.items()
        if scale(tables, target, percent) != tables
        for change in (-percent, percent)
    )
    return runner.study()
