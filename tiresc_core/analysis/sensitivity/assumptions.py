"""Which of the values that TireSC supplied matter most."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Unpack

from ...case.case import Case, edited, tables_of
from ...case.catalogue import RECYCLING, TABLES, Tables
from ...case.edits.differences import column_label
from ...case.edits.editing import sharing
from ...case.edits.scaling import times
from ...case.marks import Value, assumed, with_numbers
from ...case.rows import records
from ...plan.plan import Plan
from ..designs import changed_decisions
from ..study import Runner, Study, StudyOptions, Trial

SHIFT = 20  # percent, down and up
# Tried first, since they usually matter most: the top of the list is then right long before its end.
_FIRST = (
    "price",
    "production_cost",
    "capacity",
    "quantity",
    "scheme_fee",
    "cost",
    "at_least",
    "fixed_cost",
    "intake_max",
    "tonnes",
)
_ROLES = {
    "factory": "factories",
    "distribution": "distribution centres",
    "collection": "collection centres",
    "hybrid": "hybrid centres",
    "warehouse": "warehouses",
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
    if value.table == "yields":
        route = value.key[2]
        return f"Yields: {route}"
    what = column_label(value.table, value.column)
    is_weighty = value.column in _FIRST or value.table == "goals"
    if not is_weighty or value.table in _AS_A_WHOLE:
        return f"{TABLES[value.table].label}: {what.lower().replace('co₂', 'CO₂')}"
    if value.table in _BY_PRODUCT:
        return f"{what}: {value.key[1]}"  # the first key is the town
    name = value.key[0]
    if value.table in ("facilities", "capacities"):
        return f"{what}: {kinds.get(name, name)}"
    return f"{what}: {name}"


def _turn(value: Value) -> tuple[bool, bool, int]:
    """A key to sort by: the weighty columns first, and of those the new tires' before the rest."""
    is_minor = value.column not in _FIRST
    is_about_returns = value.table not in ("tires", "tire_demand")
    return is_minor, is_about_returns, 0 if is_minor else _FIRST.index(value.column)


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
    """Kept within the field's range. A count of sites is no estimate, so it stays."""
    field = value.field
    if field.unit == "sites":
        return value.number
    high = 1.0 if field.unit == "share" and value.number <= 1 else field.high
    return min(max(times(value.number, percent), field.low), high)


def _shifted(case: Case, values: Iterable[Value], percent: float) -> Case:
    values = list(values)
    if values[0].column == "probability":  # all of them together would not move: the first gains on the others
        moved = with_numbers(tables_of(case), {values[0]: times(values[0].number, percent)})
        return edited(case, sharing(moved, 1))
    return edited(case, with_numbers(tables_of(case), {value: _moved(value, percent) for value in values}))


def try_assumptions(case: Case | Plan, **options: Unpack[StudyOptions]) -> Study:
    """Each group of unconfirmed values down and up by `SHIFT` percent, with the whole plan found again."""
    runner = Runner(case, options)
    now = runner.current()

    def measure(plan: Plan) -> dict[str, object]:
        return {"profit_change": plan.expected_profit - now.expected_profit, "changes": changed_decisions(plan, now)}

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
        before = found.get(label, Effect(0.0, (), False))
        profit_change = abs(point.details.get("profit_change", 0.0))
        changes = (*before.network, *point.details.get("changes", ()))
        found[label] = Effect(
            profit=max(before.profit, profit_change),
            network=tuple(dict.fromkeys(changes)),
            has_failed=before.has_failed or point.plan is None,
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
        counted = max(effect.profit, floor) if decides else effect.profit
        return counted, decides, effect.profit

    return sorted(groups, key=weight, reverse=True)
