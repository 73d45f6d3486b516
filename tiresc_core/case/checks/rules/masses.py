"""Whatever goes by the tonne needs the mass of the tires that it counts, and of no others."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product

from ....words import exact
from ...catalogue import RECYCLING, Tables
from ...rows import covering, names, records, resolved, resolved_records, settings_in
from ..parse import Parsed
from .recovery import plants

TirePeriods = set[tuple[str, str]]
Need = tuple[str, TirePeriods]  # what needs a mass, and of which tires in which periods


class _Volumes:
    """Which tires there are in which periods. A case that needs no mass never works them out."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables

    def _in(self, table: str) -> TirePeriods:
        return {(tire, period) for (_, tire, period, *_), row in resolved(self._tables, table).items() if row[-1]}

    @cached_property
    def used(self) -> TirePeriods:
        return self._in("used_tires")

    @cached_property
    def sold(self) -> TirePeriods:
        return self._in("tire_demand")

    @cached_property
    def shipped(self) -> TirePeriods:
        """A backorder may be delivered in a period that has no demand."""
        return set(product({tire for tire, _ in self.sold}, names(self._tables, "periods")))

    @cached_property
    def arising(self) -> TirePeriods:
        return {key for key, row in resolved_records(self._tables, "tires").items() if row["used_nationwide"]}

    def taken_by(self, route: str) -> TirePeriods:
        if route == RECYCLING:
            return self.used
        listed = resolved(self._tables, "routes")
        return {(tire, period) for tire, period in self.used if (route, tire, period) in listed}


def _needs_of_obligations(tables: Tables, volumes: _Volumes) -> Iterator[Need]:
    name_by_kind = {}  # one name is enough for all that count the same tires
    for (name, period, region), row in resolved_records(tables, "obligations").items():
        base = "tonnes" if row["tonnes"] is not None else row["of"] or "arising"
        name_by_kind[period, base, region is None] = name
    for (period, base, is_nationwide), name in name_by_kind.items():
        counted = set(volumes.used)
        if base == "sold":
            counted |= volumes.sold
        elif base == "arising" and is_nationwide:
            counted |= volumes.arising
        yield f"the obligation '{name}'", {key for key in counted if key[1] == period}


def _needs_of_sites(tables: Tables, volumes: _Volumes) -> Iterator[Need]:
    cause_by_route = {}
    for plant in plants(tables).values():
        if plant["intake_min"] or plant["intake_max"] is not None:
            cause_by_route[plant["route"]] = f"the intake limit of '{plant['facility']}'"
        elif plant["return_handling"]:
            cause_by_route.setdefault(plant["route"], f"the return_handling of '{plant['facility']}'")
    for route, cause in cause_by_route.items():
        yield cause, volumes.taken_by(route)
    for site in records(tables, "facilities"):
        if site["return_handling"] and site["role"] != "recycling":
            yield f"the return_handling of '{site['facility']}'", volumes.used
            return


def _needs_of_freight(tables: Tables, volumes: _Volumes) -> Iterator[Need]:
    settings = settings_in(tables)
    if settings.freight_co2:
        yield "freight_co2", volumes.used | volumes.sold
    if settings.collection_co2:
        yield "collection_co2", volumes.used
    for flow in names(tables, "tariffs"):
        if flow in ("supply", "delivery"):
            yield f"a {flow} tariff", volumes.shipped
        elif flow in ("collection", "haul"):
            yield f"a {flow} tariff", volumes.used


def masses_are_given(parsed: Parsed) -> None:
    tires = records(parsed.tables, "tires")
    massless = {}  # the index of the row, by tire and period
    for key, (index, *_) in covering(parsed.tables, "tires").items():
        if not tires[index]["mass_kg"] and not parsed.is_unread("tires", index, "mass_kg"):
            massless[key] = index
    if not massless:
        return
    volumes = _Volumes(parsed.tables)
    causes: dict[int, str] = {}
    for needs_of in (_needs_of_obligations, _needs_of_sites, _needs_of_freight):
        for cause, keys in needs_of(parsed.tables, volumes):
            for key in keys & massless.keys():
                causes.setdefault(massless[key], cause)
    for index, cause in sorted(causes.items()):
        tire, mass = tires[index]["tire"], tires[index]["mass_kg"]
        message = f"it is {exact(mass)}, but {cause} needs the mass of '{tire}'; enter its kg per tire"
        parsed.error("tires", index, "mass_kg", mass, message)
