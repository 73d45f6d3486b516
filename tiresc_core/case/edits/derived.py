"""Values that a new case derives from sales follow them, for as long as they are marked as assumed.

Each moves by the ratio of new to old sales, so it keeps any percentage that the planner has put on it. A value that the
planner typed or confirmed never moves. Where it no longer fits the sales, a warning says so.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import Problem
from ...words import count, listing, percent, short
from ..catalogue import FORWARD_ROLES, TABLES, Row, Tables
from ..marks import Value, assumed, carry_marks, with_marks, with_numbers
from ..rows import column_by_name, names, records, resolved_records, with_records

_ECONOMY_OF_SCALE = 0.7  # a site's costs grow as its size to this power, as in a new case
_WORTH_A_WARNING = 0.1  # the change in sales from which typed used tires are likely out of date
_BY_TIRES = {
    "facilities": ("forward_min", "forward_max", "return_min", "return_max"),
    "crm_options": ("cost", "running_cost"),
    "tires": ("used_nationwide",),
}
_BY_TONNES = {"facilities": ("intake_min", "intake_max"), "material_demand": ("quantity",), "obligations": ("tonnes",)}
_SITE_COSTS = ("fixed_cost", "running_cost", "closing_cost")
_WHAT_FOLLOWS = {
    "capacities": "capacities",
    "facilities": "sites' sizes and costs",
    "crm_options": "the costs of CRM options",
    "material_demand": "material demand",
    "tires": "the used tires nationwide",
    "obligations": "the obligations' fixed bases",
}


class _Sales(NamedTuple):
    """Expected over the scenarios, before their factors."""

    by_town: dict[Row, float]  # by town, tire and period; the period None holds the mean
    peak_by_tire: dict[str, float]  # in the busiest period, like the next two
    peak_tires: float
    peak_tonnes: float


def _sales(tables: Tables) -> _Sales:
    probability = column_by_name(tables, "scenarios", "probability")
    periods = names(tables, "periods")
    mass_kg = {key: row["mass_kg"] or 0.0 for key, row in resolved_records(tables, "tires").items()}
    by_town: dict[Row, float] = defaultdict(float)
    by_tire: dict[Row, float] = defaultdict(float)
    for (town, tire, period, scenario), row in resolved_records(tables, "tire_demand").items():
        tires = (row["quantity"] or 0.0) * (probability.get(scenario) or 0.0)
        if town and tire and tires > 0:
            by_town[town, tire, period] += tires
            by_town[town, tire, None] += tires / len(periods)
            by_tire[tire, period] += tires
    peak_by_tire: dict[str, float] = {}
    tires_in: dict[str, float] = defaultdict(float)
    tonnes_in: dict[str, float] = defaultdict(float)
    for (tire, period), tires in by_tire.items():
        peak_by_tire[tire] = max(tires, peak_by_tire.get(tire, 0.0))
        tires_in[period] += tires
        tonnes_in[period] += tires * mass_kg.get((tire, period), 0.0) / 1000
    peak_tires, peak_tonnes = max(tires_in.values(), default=0.0), max(tonnes_in.values(), default=0.0)
    return _Sales(dict(by_town), peak_by_tire, peak_tires, peak_tonnes)


def _rounded(number: float) -> float:
    return float(round(number)) if abs(number) >= 1000 else float(f"{number:.4g}")


def _ratio(new: float, old: float) -> float:
    """Nothing can be scaled from or to no sales, so the value then stays."""
    return new / old if new and old else 1.0


def _growth(value: Value, old: _Sales, new: _Sales) -> float:
    by_tires = _ratio(new.peak_tires, old.peak_tires)
    by_tonnes = _ratio(new.peak_tonnes, old.peak_tonnes) if old.peak_tonnes else by_tires
    tire = dict(zip(TABLES[value.table].keys, value.key, strict=True)).get("tire")
    is_counted_in_tires = value.column in _BY_TIRES.get(value.table, ())
    if tire and (is_counted_in_tires or value.table == "capacities"):
        return _ratio(new.peak_by_tire.get(tire, 0.0), old.peak_by_tire.get(tire, 0.0))
    if is_counted_in_tires:
        return by_tires
    if value.table == "capacities" or value.column in _BY_TONNES.get(value.table, ()):
        return by_tonnes
    if value.table == "facilities" and value.column in _SITE_COSTS:
        return float(by_tires**_ECONOMY_OF_SCALE)
    return 1.0


def _with_sizes_following(tables: Tables, old: _Sales, new: _Sales) -> tuple[Tables, list[str]]:
    """Also returns the tables in which something followed."""
    sites = {site["facility"]: site for site in records(tables, "facilities")}
    numbers = {}
    for value in assumed(tables):
        growth = _growth(value, old, new)
        if abs(growth - 1) > 1e-9 and value.number:
            numbers[value] = _rounded(value.number * growth)
    moved = {(value.table, value.key, value.column) for value in numbers}
    for value, number in numbers.items():
        if value.table == "facilities" and value.column.endswith("_max"):  # never below a minimum that stays
            minimum = value.column.replace("_max", "_min")
            if (value.table, value.key, minimum) not in moved:
                numbers[value] = max(number, sites[value.key[0]][minimum] or 0.0)
    followed = [table for table in _WHAT_FOLLOWS if any(value.table == table for value in numbers)]
    return carry_marks(tables, with_numbers(tables, numbers)), followed


def _with_used_tires_following(tables: Tables, old: _Sales, new: _Sales) -> Tables:
    """A town that starts to buy a tire gets used ones at the others' rate, and one that stops loses its row."""
    marks = assumed(tables)
    derived = {value.key: value.number for value in marks if value.table == "used_tires"}
    if not derived:
        return tables
    sold_where_derived = sum(old.by_town.get(key, 0.0) for key in derived)
    used_where_sold = sum(used for key, used in derived.items() if key in old.by_town)
    used_per_sold = _ratio(used_where_sold, sold_where_derived)

    followed: dict[Row, float] = {}
    for key, used in derived.items():
        sold_before, sold_now = old.by_town.get(key, 0.0), new.by_town.get(key, 0.0)
        if sold_now == sold_before:
            followed[key] = used
        elif sold_before:
            followed[key] = _rounded(sold_now * used / sold_before)
        else:
            followed[key] = _rounded(sold_now * used_per_sold)
    has_rows = {(row["place"], row["tire"]) for row in records(tables, "used_tires")}
    for (town, tire, period), sold in new.by_town.items():
        if period is None and (town, tire) not in has_rows and (town, tire, None) not in old.by_town:
            followed[town, tire, None] = _rounded(sold * used_per_sold)

    rows = []
    quantities = {(row["place"], row["tire"], row["period"]): row["quantity"] for row in records(tables, "used_tires")}
    for (town, tire, period), used in (quantities | followed).items():
        has_stopped = used == 0 and period is None and (town, tire, period) in followed
        if not has_stopped:
            rows.append({"place": town, "tire": tire, "period": period, "quantity": used})
    new_marks = [Value("used_tires", key, "quantity", used) for key, used in followed.items() if used or key[2]]
    other_marks = [value for value in marks if value.table != "used_tires"]
    return with_marks(with_records(tables, "used_tires", rows), [*other_marks, *new_marks])


def _used_per_period(tables: Tables) -> float:
    total = sum(row["quantity"] or 0.0 for row in resolved_records(tables, "used_tires").values())
    return float(total / len(names(tables, "periods")))


def _used_tire_warnings(tables: Tables, old: _Sales, new: _Sales) -> Iterator[Problem]:
    rows = records(tables, "used_tires")
    derived = {value.key for value in assumed(tables) if value.table == "used_tires"}
    typed = {(row["place"], row["tire"]) for row in rows if (row["place"], row["tire"], row["period"]) not in derived}
    sold_before, sold_now = (sum(sales.by_town.get((*pair, None), 0.0) for pair in typed) for sales in (old, new))
    if abs(sold_now - sold_before) > _WORTH_A_WARNING * sold_before:
        message = (
            f"the used tires that you gave for {count(len({town for town, _ in typed}), 'town')} stay as they were, "
            f"but sales there went from {short(sold_before)} to {short(sold_now)} tires a period; check them"
        )
        yield Problem(message, "used_tires")
    settled = {town for town, _, _ in old.by_town} | {row["place"] for row in rows}
    without = dict.fromkeys(town for town, _, _ in new.by_town if town not in settled)
    if rows and without:
        yield Problem(f"there are no used tires in {listing(map(repr, without))}, where you now sell", "used_tires")


def _capacity_warnings(tables: Tables, old: _Sales, new: _Sales) -> Iterator[Problem]:
    """Only of what sufficed for the old sales."""
    largest: dict[Row, float] = defaultdict(float)
    for row in records(tables, "capacities"):
        largest[row["facility"], row["tire"]] = max(largest[row["facility"], row["tire"]], row["capacity"] or 0.0)
    for tire, sold in new.peak_by_tire.items():
        capacity = sum(most for (_, made), most in largest.items() if made == tire)
        if old.peak_by_tire.get(tire, 0.0) <= capacity < sold:
            message = f"the factories can make {short(capacity)} of '{tire}' a period, but {short(sold)} are now sold"
            yield Problem(f"{message}; check their capacities", "capacities")
    sites = records(tables, "facilities")
    throughput = sum(site["forward_max"] or 0.0 for site in sites if site["role"] in FORWARD_ROLES)
    if old.peak_tires <= throughput < new.peak_tires:
        message = f"the sites can ship {short(throughput)} tires a period, but {short(new.peak_tires)} are now sold"
        yield Problem(f"{message}; check their sizes", "facilities", column="forward_max")


def follow_sales(before: Tables, after: Tables) -> tuple[Tables, list[Problem]]:
    """`after` has other tire demand than `before`. The notes say what followed it, and what should be checked."""
    if before["tire_demand"] == after["tire_demand"]:
        return after, []
    old, new = _sales(before), _sales(after)
    if not new.peak_tires:
        return after, []
    notes = []
    tables = _with_used_tires_following(after, old, new)
    if tables["used_tires"] != after["used_tires"]:
        was, now = short(_used_per_period(after)), short(_used_per_period(tables))
        message = f"the assumed used tires followed the sales, from {was} to {now} a period"
        notes.append(Problem(message if was != now else "the assumed used tires followed the sales"))
    tables, followed = _with_sizes_following(tables, old, new)
    if followed:
        what = listing(_WHAT_FOLLOWS[table] for table in followed)
        change = percent(_ratio(new.peak_tires, old.peak_tires) - 1, signed=True)
        notes.append(Problem(f"with sales at {change}, these followed where they are still assumed: {what}"))
    return tables, [*notes, *_used_tire_warnings(tables, old, new), *_capacity_warnings(tables, old, new)]
