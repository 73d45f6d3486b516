"""Which of the values that TireSC supplied matter most."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Unpack

from ..case.case import Case, edited, tables_of
from ..case.catalogue import RECYCLING, TABLES, Tables
from ..case.edits.differences import column_label
from ..case.edits.editing import sharing
from ..case.edits.scaling import times
from ..case.marks import Value, assumed, with_numbers
from ..case.rows import records
from ..plan.plan import Plan
from ..plan.solved import result_of
from .study import Runner, Study, StudyOptions, Trial

SHIFT = 20  # percent, down and up
# Tried first, since they usually matter most: the top of the list is then right long before its end.
_FIRST = ("price", "production_cost", "capacity", "quantity", "cost", "at_least", "fixed_cost", "intake_max", "tonnes")
_ROLES = {
    "factory": "factories",
    "distribution": "distribution centres",
    "collection": "collection centres",
    "hybrid": "hybrid centres",
}
_BY_PRODUCT = ("tire_demand", "material_demand", "used_tires")
_AS_A_WHOLE = ("crm_options", "site_limits")


@dataclass(frozen=True)
class Assumption:
    """Numbers that a planner would replace together, such as the demand for one tire in all towns."""

    label: str
    values: tuple[Value, ...]


class Effect(NamedTuple):
    """Of an assumption being lower or higher by `SHIFT`."""

    profit: float  # the larger move of expected profit
    network: tuple[str, ...]  # the sites and options whose decision or timing changes
    has_failed: bool  # one way or the other there is no plan


def _label(value: Value, kinds: dict[str, str]) -> str:
    """Values with one label make one assumption. The weighty columns have one for each product or kind of site."""
    if value.table == "settings":
        return value.field.label
    what, name = column_label(value.table, value.column), value.key[value.table in _BY_PRODUCT]
    if value.table == "yields":
        return f"Yields: {value.key[2]}"
    if (value.column not in _FIRST and value.table != "goals") or value.table in _AS_A_WHOLE:
        return f"{TABLES[value.table].label}: {what.lower().replace('co₂', 'CO₂')}"
    return f"{what}: {kinds.get(name, name) if value.table in ('facilities', 'capacities') else name}"


def _turn(value: Value) -> tuple[bool, bool, int]:
    is_first = value.column in _FIRST
    return not is_first, value.table not in ("tires", "tire_demand"), _FIRST.index(value.column) if is_first else 0


def assumptions(tables: Tables) -> list[Assumption]:
    """All that is still to be confirmed, in groups."""
    kinds = {
        site["facility"]: _ROLES.get(site["role"]) or f"{site['route'] or RECYCLING} plants"
        for site in records(tables, "facilities")
    }
    groups: dict[str, list[Value]] = {}
    for value in sorted(assumed(tables), key=_turn):
        groups.setdefault(_label(value, kinds), []).append(value)
    return [Assumption(label, tuple(values)) for label, values in groups.items()]


def _moved(value: Value, percent: float) -> float:
    field = value.field
    if field.unit == "sites":
        return value.number
    high = 1.0 if field.unit == "share" and value.number <= 1 else field.high
    return min(max(times(value.number, percent), field.low), high)


def _shifted(case: Case, values: Iterable[Value], percent: float) -> Case:
    values = list(values)
    if values[0].column == "probability":  # all of them together would not move: the first gains on the others
        return edited(case, sharing(with_numbers(tables_of(case), {values[0]: times(values[0].number, percent)}), 1))
    return edited(case, with_numbers(tables_of(case), {value: _moved(value, percent) for value in values}))


def _decisions(plan: Plan) -> set[tuple[str, str | None]]:
    opens_in = result_of(plan).opens_in
    return {(name, opens_in.get(name)) for name in (*plan.open_facilities, *plan.active_options)}


def try_assumptions(case: Case | Plan, **options: Unpack[StudyOptions]) -> Study:
    """Each group of unconfirmed values down and up by `SHIFT` percent, with the whole plan found again."""
    runner = Runner(case, options)
    now = runner.current()

    def measure(plan: Plan) -> dict[str, object]:
        changed = sorted({name for name, _ in _decisions(plan) ^ _decisions(now)})
        return {"profit_change": plan.expected_profit - now.expected_profit, "changes": tuple(changed)}

    runner.run(
        Trial(
            {"assumption": group.label, "percent": percent},
            partial(_shifted, runner.case, group.values, percent),
            runner.aim,
            measure,
        )
        for group in assumptions(tables_of(runner.case))
        for percent in (-SHIFT, SHIFT)
    )
    return runner.study()


def effects(study: Study | None) -> dict[str, Effect]:
    """By label, for the assumptions tried so far."""
    found: dict[str, Effect] = {}
    for point in study.points if study else ():
        label = point.details["assumption"]
        profit, network, has_failed = found.get(label, Effect(0.0, (), False))
        found[label] = Effect(
            max(profit, abs(point.details.get("profit_change", 0.0))),
            tuple(dict.fromkeys((*network, *point.details.get("changes", ())))),
            has_failed or point.plan is None,
        )
    return found


def ranked(groups: Iterable[Assumption], found: dict[str, Effect]) -> list[Assumption]:
    """By how far they move profit. A change of the network counts as at least a tenth of the largest move.

    Those not yet tried come last, in their order.
    """
    floor = max((effect.profit for effect in found.values()), default=0.0) / 10

    def weight(group: Assumption) -> tuple[float, ...]:
        if (effect := found.get(group.label)) is None:
            return (-1.0,)
        decides = bool(effect.network) or effect.has_failed
        return max(effect.profit, floor * decides), decides, effect.profit

    return sorted(groups, key=weight, reverse=True)
