"""Errors and warnings about distances, lanes, tariffs and shipments."""

from collections.abc import Iterator

from ....errors import Problem, ProblemCode
from ....words import listing
from ...catalogue import COLLECTING_ROLES, FORWARD_ROLES, Tables
from ...lanes import Roads
from ...rows import Record, names, records, settings_in
from ..parse import Parsed


def distances_are_given(parsed: Parsed) -> None:
    blank = []
    for index, (_, _, km, lane) in enumerate(parsed.tables["distances"]):
        if km is None and lane != "no" and not parsed.is_unread("distances", index, "km", "lane"):
            blank.append(index)
    if blank and "distances" not in parsed.unusable:
        cause = "it is blank" if len(blank) == 1 else f"it is blank, as in {len(blank) - 1:,} more rows"
        parsed.error("distances", blank[0], "km", None, f"{cause}; enter a number, or 'no' under lane")
    settings = settings_in(parsed.tables)
    for setting, km in (("max_return_km", settings.max_return_km), ("half_return_km", settings.half_return_km)):
        if km == 0:
            parsed.setting_error(setting, "it is 0; enter a distance above 0, or leave it blank")


def unreached_town_warnings(parsed: Parsed) -> Iterator[Problem]:
    tables = parsed.tables
    roads, sites = Roads.of_tables(tables), records(tables, "facilities")
    for table, size in (("tire_demand", "forward_max"), ("used_tires", "return_max")):
        centres = list({site["place"] for site in sites if site[size]})
        towns = list(dict.fromkeys(town for town, *_, quantity in tables[table] if quantity))
        if not centres:
            continue
        if table == "used_tires":
            lanes_by_town = roads.between(towns, centres, collecting=True).sum(axis=1)
            loss = "their used tires cannot be collected; add a centre nearer, or check the lanes and return distances"
        else:
            lanes_by_town = roads.between(centres, towns).sum(axis=0)
            loss = "their demand cannot be served; check the lanes in distances"
        cut_off = [f"'{town}'" for town, lanes in zip(towns, lanes_by_town.tolist(), strict=True) if not lanes]
        if cut_off:
            yield Problem(f"no lane joins {listing(cut_off)} to a centre, so {loss}", table, None, "place")


def _ends_of_flows(tables: Tables) -> dict[str, tuple[set[str], set[str]]]:
    """By flow, the towns in which it can start and those in which it can end."""
    sites = records(tables, "facilities")

    def towns_of(*roles: str) -> set[str]:
        return {site["place"] for site in sites if site["role"] in roles}

    forward, collecting, plants = towns_of(*FORWARD_ROLES), towns_of(*COLLECTING_ROLES), towns_of("recycling")
    return {
        "supply": (towns_of("factory"), forward),
        "delivery": (forward, set(names(tables, "tire_demand"))),
        "collection": (set(names(tables, "used_tires")), collecting),
        "haul": (collecting, plants),
        "sales": (plants, set(names(tables, "material_demand"))),
    }


def _listed_lanes(rows: dict[int, Record]) -> str:
    lanes = dict.fromkeys(f"{row['flow']} from '{row['from']}' to '{row['to']}'" for row in rows.values())
    return listing(lanes, 3)


def unused_tariff_warnings(parsed: Parsed) -> Iterator[Problem]:
    tariffs = records(parsed.tables, "tariffs")
    if not tariffs:
        return
    roads, ends = Roads.of_tables(parsed.tables), _ends_of_flows(parsed.tables)
    unused = {}
    for index, row in enumerate(tariffs):
        starts, destinations = ends[row["flow"]]
        has_ends = row["from"] in starts and row["to"] in destinations
        if not (has_ends and roads.has_lane(row["flow"], row["from"], row["to"])):
            unused[index] = row
    if unused:
        index, first = next(iter(unused.items()))
        message = (
            f"no lane uses the tariff for {_listed_lanes(unused)}; a tariff opens no lane and holds one way only, "
            "so check its flow, its direction and the sites in its towns"
        )
        yield parsed.problem("tariffs", index, "from", first["from"], message)


def shipment_warnings(parsed: Parsed) -> Iterator[Problem]:
    if not parsed.tables["shipments"]:
        return
    roads = Roads.of_tables(parsed.tables)
    left_out = {}
    for index, row in enumerate(records(parsed.tables, "shipments")):
        if not roads.has_lane(row["flow"], row["from"], row["to"]):
            left_out[index] = row
    if left_out:
        index, first = next(iter(left_out.items()))
        message = (
            f"the case has no lane for {_listed_lanes(left_out)}, so that is left out of the comparison with "
            "the books; check the lanes in distances, and the return distances"
        )
        yield parsed.problem("shipments", index, "from", first["from"], message, ProblemCode.NOT_IN_THE_PLAN)
