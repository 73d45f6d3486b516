"""Edits that bring a case's freight into line with last year's books, the table `shipments`."""

import math
from collections import defaultdict

from ...errors import CaseError
from ..catalogue import Row, Tables
from ..lanes import Roads
from ..marks import without_ended
from ..rows import Record, names, records, resolved_records, with_records
from .by_mass import tidy
from .scaling import FREIGHT_RATES, by_percent, change_cells, input_of


def scale_to_books(tables: Tables, flow: str, factor: float) -> Tables:
    """Multiplies a flow's rates, in every period, and its tariffs. With paid ÷ modelled, the two then agree.

    The rates now rest on the planner's own figures, so they are no longer marked as assumed.
    """
    if not (math.isfinite(factor) and factor >= 0):
        raise CaseError(f"The {flow} rates are 0, so no factor brings them to the books; enter a rate first")
    target = input_of(f"Freight on {flow}", FREIGHT_RATES[flow], "tariffs.per_tonne")

    def is_of_flow(table: str, row: Record) -> bool:
        return table != "tariffs" or row["flow"] == flow

    scaled, _ = change_cells(tables, target, by_percent(target.label, 100 * (factor - 1)), is_of_flow)
    return without_ended(scaled)


def _tonnes(shipment: Record, mass_kg: dict[str, float | None]) -> float:
    if shipment["flow"] == "sales":
        return float(shipment["quantity"])
    mass = mass_kg.get(shipment["product"])
    if not mass:
        raise CaseError(f"A tariff goes by the tonne, so it needs the mass of '{shipment['product']}'; enter it first")
    return float(shipment["quantity"] * mass / 1000)


def paid_lanes_as_tariffs(tables: Tables, flow: str | None = None) -> Tables:
    """Gives each lane that was paid for, of one flow or of all, the tariff of its paid freight over its tonnes."""
    first_period = names(tables, "periods")[0]
    tires = resolved_records(tables, "tires")
    mass_kg = {tire: row["mass_kg"] for (tire, period), row in tires.items() if period == first_period}
    roads = Roads.of_tables(tables)
    paid: dict[Row, float] = defaultdict(float)
    tonnes: dict[Row, float] = defaultdict(float)
    for shipment in records(tables, "shipments"):
        lane = shipment["flow"], shipment["from"], shipment["to"]
        is_wanted = flow in (None, shipment["flow"]) and shipment["paid"] is not None
        if is_wanted and roads.has_lane(*lane):
            paid[lane] += shipment["paid"]
            tonnes[lane] += _tonnes(shipment, mass_kg)
    tariffs = {(row["flow"], row["from"], row["to"]): row["per_tonne"] for row in records(tables, "tariffs")}
    tariffs |= {lane: tidy(paid[lane] / tonnes[lane]) for lane in paid if tonnes[lane]}
    rows = (
        {"flow": its_flow, "from": start, "to": end, "per_tonne": per_tonne}
        for (its_flow, start, end), per_tonne in tariffs.items()
    )
    return with_records(tables, "tariffs", rows)
