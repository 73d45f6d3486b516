"""Errors and warnings about routes, yields and the plants that treat used tires."""

from collections.abc import Iterator
from itertools import product

from ....errors import Problem
from ....words import listing
from ...catalogue import RECOVERY, RECYCLING, Tables
from ...rows import Record, names, records, resolved_records
from ..parse import Parsed
from ..version import returnable

TireRoutes = set[tuple[str, str]]


def plants(tables: Tables) -> dict[int, Record]:
    """Each recycling plant by the index of its row, with its route filled in."""
    found = {}
    for index, site in enumerate(records(tables, "facilities")):
        if site["role"] == "recycling":
            found[index] = site | {"route": site["route"] or RECYCLING}
    return found


def _taken(tables: Tables) -> TireRoutes:
    """Each returnable tire with each route that takes it in some period."""
    returned = returnable(tables)
    max_shares = dict.fromkeys(product([RECYCLING], returned, names(tables, "periods")), 1.0)
    max_shares |= {key: row["max_share"] for key, row in resolved_records(tables, "routes").items()}
    return {(tire, route) for (route, tire, _), share in max_shares.items() if share != 0 and tire in returned}


def _yielding(tables: Tables) -> TireRoutes:
    return {(row["tire"], row["route"]) for row in records(tables, "yields") if row["tonnes"]}


def routes_count_as_something(parsed: Parsed) -> None:
    for index, row in parsed.whole_rows("routes"):
        if row["route"] != RECYCLING and parsed.is_blank("routes", index, "counts_as"):
            message = f"it is blank; say if '{row['route']}' is {listing(RECOVERY, last='or')}"
            parsed.error("routes", index, "counts_as", None, message)


def plants_are_limited(parsed: Parsed) -> None:
    """Without an intake limit, only its output limits a plant."""
    if not (parsed.is_sound("yields") and parsed.is_sound("routes")):
        return
    without_yield = _taken(parsed.tables) - _yielding(parsed.tables)
    for index, plant in plants(parsed.tables).items():
        if not parsed.is_blank("facilities", index, "intake_max") or parsed.is_unread("facilities", index, "route"):
            continue
        for tire, route in sorted(pair for pair in without_yield if pair[1] == plant["route"]):
            without_yield.remove((tire, route))  # the route's other plants need no error of their own
            message = (
                f"'{tire}' can be returned but yields nothing on the route '{route}', so nothing limits what "
                f"'{plant['facility']}' takes; give it a yield above 0 in yields, or give the plant an intake_max"
            )
            parsed.error("facilities", index, "intake_max", tire, message)


def _routes_worked(tables: Tables) -> set[str]:
    return {plant["route"] for plant in plants(tables).values()}


def collection_warnings(parsed: Parsed) -> Iterator[Problem]:
    """A used tire needs a centre, then a plant, and then a buyer for whatever it yields."""
    tables = parsed.tables
    routes, returned, yielding = _routes_worked(tables), returnable(tables), _yielding(tables)
    accepted = {(tire, route) for tire, route in _taken(tables) if route in routes}
    has_output = bool(accepted & yielding) if routes else bool(tables["yields"])
    missing = []
    if not any(site["return_max"] for site in records(tables, "facilities")):
        missing.append("centre that takes returns")
    if not routes:
        missing.append("recycler")
    if has_output and not tables["material_demand"]:
        missing.append("material buyer")
    if missing == ["material buyer"] and accepted - yielding:
        yield Problem("there is no material buyer, so a plant that yields material can take nothing", "material_demand")
    elif missing and returned:
        message = f"there are used tires but no {listing(missing, last='or')}, so nothing can be collected; add one"
        yield Problem(message, "used_tires")
    refused = sorted(returned - {tire for tire, _ in accepted})
    if routes and refused:
        message = f"no plant takes {listing(map(repr, refused))}, so none can be collected; list it for a plant's route"
        yield Problem(message, "routes", None, "tire", refused[0])


def idle_yield_warnings(parsed: Parsed) -> Iterator[Problem]:
    # A case with no plant at all has its warning above, and format 1 wanted its yields all the same.
    passed_over = _routes_worked(parsed.tables) or {RECYCLING}
    for index, row in enumerate(records(parsed.tables, "yields")):
        route = row["route"]
        if route not in passed_over:
            passed_over.add(route)
            message = f"no plant works the route '{route}', so its yields are not used; check the route of each plant"
            yield parsed.problem("yields", index, "route", route, message)
