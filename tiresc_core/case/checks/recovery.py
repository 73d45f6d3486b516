"""Errors and warnings about routes, masses, obligations and the customers' response."""

from collections.abc import Iterator

from ...errors import Problem
from ...words import exact, listing
from ..catalogue import RECYCLING, TABLES, Tables
from ..rows import Record, covering, names, records, resolved, settings_in
from .parse import Parsed
from .version import returnable

_ROUTE_SHARE = TABLES["routes"].columns.index("max_share")


def plants(tables: Tables) -> list[tuple[int, Record]]:
    """Each recycling plant with its index, and its route filled in."""
    sites = enumerate(records(tables, "facilities"))
    return [
        (index, site | {"route": site["route"] or RECYCLING}) for index, site in sites if site["role"] == "recycling"
    ]


def _tires_taken(tables: Tables) -> dict[str, set[str]]:
    """By route, the returnable tires that it takes in some period."""
    returned, periods = returnable(tables), names(tables, "periods")
    shares = dict.fromkeys(((RECYCLING, tire, period) for tire in returned for period in periods), 1.0)
    shares |= {cell: row[_ROUTE_SHARE] for cell, row in resolved(tables, "routes").items()}
    taken: dict[str, set[str]] = {}
    for (route, tire, _), share in shares.items():
        if share != 0 and tire in returned:
            taken.setdefault(route, set()).add(tire)
    return taken


def routes_count_as_something(parsed: Parsed) -> None:
    for index, route in parsed.whole_rows("routes"):
        if route["route"] != RECYCLING and parsed.is_blank("routes", index, "counts_as"):
            kinds = listing(TABLES["routes"].field("counts_as").choices, last="or")
            parsed.error("routes", index, "counts_as", None, f"it is blank; say if '{route['route']}' is {kinds}")


def plants_are_limited(parsed: Parsed) -> None:
    """Without an intake limit, only its output limits a plant."""
    if not (parsed.is_sound("yields") and parsed.is_sound("routes")):
        return
    taken = _tires_taken(parsed.tables)
    settled = {(tire, route) for tire, _, route, tonnes in parsed.tables["yields"] if tonnes}
    for index, plant in plants(parsed.tables):
        if not parsed.is_blank("facilities", index, "intake_max") or ("facilities", index, "route") in parsed.unread:
            continue
        route = plant["route"]
        for tire in sorted(tire for tire in taken.get(route, ()) if (tire, route) not in settled):
            settled.add((tire, route))
            message = (
                f"'{tire}' can be returned but yields nothing on the route '{route}', so nothing limits what "
                f"'{plant['facility']}' takes; give it a yield above 0 in yields, or give the plant an intake_max"
            )
            parsed.error("facilities", index, "intake_max", tire, message)


def _masses_needed(tables: Tables) -> Iterator[tuple[str, set[tuple[str, str]]]]:
    """What needs a mass, and of which tires in which periods."""
    settings = settings_in(tables)
    duties = [(cell[:2], row[4], row[5]) for cell, row in resolved(tables, "obligations").items()]
    limited = {p["route"]: p["facility"] for _, p in plants(tables) if p["intake_min"] or p["intake_max"] is not None}
    if not (duties or limited or settings.freight_co2 or settings.collection_co2):
        return
    used, sold = (
        {cell[1:3] for cell, row in resolved(tables, t).items() if row[-1]} for t in ("used_tires", "tire_demand")
    )
    column = TABLES["tires"].columns.index("used_nationwide")
    bases = {"sold": sold, "arising": {cell for cell, row in resolved(tables, "tires").items() if row[column]}}
    kinds = {(period, None if tonnes is not None else of or "arising"): name for (name, period), of, tonnes in duties}
    for (period, base), name in kinds.items():
        yield f"the obligation '{name}'", {cell for cell in used | bases.get(base or "", set()) if cell[1] == period}
    listed = resolved(tables, "routes")
    for route, plant in limited.items():
        yield f"the intake limit of '{plant}'", {c for c in used if route == RECYCLING or (route, *c) in listed}
    for setting, cells in (("freight_co2", used | sold), ("collection_co2", used)):
        if settings.by_name()[setting]:
            yield setting, cells


def masses_are_given(parsed: Parsed) -> None:
    column = TABLES["tires"].columns.index("mass_kg")
    massless = {
        cell: index
        for cell, (index, *_) in covering(parsed.tables, "tires").items()
        if not parsed.tables["tires"][index][column] and ("tires", index, "mass_kg") not in parsed.unread
    }
    causes: dict[int, str] = {}
    for cause, cells in _masses_needed(parsed.tables) if massless else ():
        for cell in cells & massless.keys():
            causes.setdefault(massless[cell], cause)
    for index, cause in sorted(causes.items()):
        row = parsed.tables["tires"][index]
        message = f"it is {exact(row[column])}, but {cause} needs the mass of '{row[0]}'; enter its kg per tire"
        parsed.error("tires", index, "mass_kg", row[column], message)


def obligations_have_shares(parsed: Parsed) -> None:
    for index, duty in parsed.whole_rows("obligations"):
        if all(parsed.is_blank("obligations", index, column) for column in ("at_least", "at_most")):
            message = f"'{duty['obligation']}' asks for nothing; enter a share in at_least or at_most"
            parsed.error("obligations", index, "at_least", None, message)


def response_is_possible(parsed: Parsed) -> None:
    settings = settings_in(parsed.tables)
    if settings.choose_beta == "yes":
        if not parsed.tables["beta_response"] and parsed.is_sound("beta_response"):
            parsed.setting_error("choose_beta", "there is no β to choose; add rows to beta_response, or enter 'no'")
        offered = any(option["free_tire"] == "yes" for option in records(parsed.tables, "crm_options"))
        if not offered and parsed.is_sound("crm_options"):
            parsed.setting_error("choose_beta", "no option has free_tire 'yes'; add one to crm_options, or enter 'no'")
    for table in ("crm_options", "beta_response") if settings.option_effects == "diminishing" else ():
        for index, row in enumerate(records(parsed.tables, table)):
            if (row["influence"] or 0) > 1:
                message = f"{exact(row['influence'])} is above 1, and option_effects is diminishing; enter 1 or less"
                parsed.error(table, index, "influence", row["influence"], message)


def collection_warnings(parsed: Parsed) -> Iterator[Problem]:
    tables = parsed.tables
    routes = {plant["route"] for _, plant in plants(tables)}
    taken, returned = _tires_taken(tables), returnable(tables)
    yielding = {(tire, route) for tire, _, route, tonnes in tables["yields"] if tonnes}
    accepted = {(tire, route) for route in routes for tire in taken.get(route, ())}
    needs_buyer = accepted & yielding if routes else tables["yields"]
    links = {
        "centre that takes returns": any(site["return_max"] for site in records(tables, "facilities")),
        "recycler": bool(routes),
        "material buyer": bool(tables["material_demand"]) or not needs_buyer,
    }
    missing = [link for link, present in links.items() if not present]
    if missing == ["material buyer"] and accepted - yielding:
        yield Problem("there is no material buyer, so a plant that yields material can take nothing", "material_demand")
    elif missing and returned:
        message = f"there are used tires but no {listing(missing, last='or')}, so nothing can be collected; add one"
        yield Problem(message, "used_tires")
    if routes and (left := sorted(returned - {tire for tire, _ in accepted})):
        message = f"no plant takes {listing(map(repr, left))}, so none can be collected; list it for a plant's route"
        yield Problem(message, "routes", None, "tire", left[0])
    idle = {row[2]: index for index, row in reversed(list(enumerate(tables["yields"]))) if row[2] not in routes}
    for route, index in reversed(idle.items()):
        if routes or route != RECYCLING:
            message = f"no plant works the route '{route}', so its yields are not used; check the route of each plant"
            yield parsed.problem("yields", index, "route", route, message)


def obligation_warnings(parsed: Parsed) -> Iterator[Problem]:
    duties = records(parsed.tables, "obligations")
    if not any(
        d["counts"] == "collected" and d["at_least"] and (d["of"] != "collected" or d["tonnes"]) for d in duties
    ):
        shares = [(i, d) for i, d in enumerate(duties) if d["of"] == "collected" and d["tonnes"] is None]
        for index, duty in shares[:1]:
            message = (
                f"'{duty['obligation']}' is a share of what is collected, but no obligation asks to collect, "
                "so collecting nothing meets it; add one that counts 'collected'"
            )
            yield parsed.problem("obligations", index, "of", "collected", message)
    for index, duty in enumerate(duties):
        for column in ("at_least", "at_most"):
            is_part = column == "at_least" and duty["of"] != "sold" and duty["tonnes"] is None
            if (duty[column] or 0) > (1 if is_part else 2):
                message = f"{exact(duty[column])} is a share above 100%; did you mean {exact(duty[column] / 100)}?"
                yield parsed.problem("obligations", index, column, duty[column], message)


def factor_warnings(parsed: Parsed) -> Iterator[Problem]:
    given = (scenario["used_tires_factor"] for scenario in records(parsed.tables, "scenarios"))
    factors = {1.0 if factor is None else factor for factor in given}
    if len(factors) > 1 and settings_in(parsed.tables).operations == "fixed":
        message = (
            "the factors differ but operations is fixed, so every scenario collects only what fits the lowest, "
            f"{exact(min(factors))}; set operations to adaptive to follow each scenario"
        )
        yield Problem(message, "scenarios", None, "used_tires_factor")
