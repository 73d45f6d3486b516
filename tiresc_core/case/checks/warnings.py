"""What is valid but probably unmeant."""

from collections.abc import Iterator

from ...errors import Problem
from ...words import exact, listing
from ..catalogue import TABLES
from ..files.shapes.totals import says_total
from ..lanes import Lanes
from ..rows import names, records, resolved, settings_in
from . import geography, horizon, recovery
from .parse import Parsed


def _capacity_warnings(parsed: Parsed) -> Iterator[Problem]:
    tables = parsed.tables
    scenarios, settings = names(tables, "scenarios"), settings_in(tables)
    by_site: dict[str, dict[str | None, dict[str, float]]] = {}
    for (name, tire, scenario), row in resolved(tables, "capacities").items():
        by_site.setdefault(name, {}).setdefault(tire, dict.fromkeys(scenarios, 0.0))[scenario] = row[-1]
    for index, site in enumerate(records(tables, "facilities")):
        name, role = site["facility"], site["role"]
        if role not in ("factory", "recycling") or (name not in by_site and site["intake_max"] is not None):
            continue
        if name not in by_site:
            message = f"'{name}' has no row in capacities, so it can do nothing; add one"
            yield parsed.problem("facilities", index, "facility", name, message)
            continue
        lacking = [
            f"{f'for {tire!r} ' if tire else ''}in scenario {listing(repr(s) for s in scenarios if not values[s])}"
            for tire, values in by_site[name].items()
            if any(values.values()) and not all(values.values())
        ]
        causes = [
            f"'{name}' has no capacity {listing(lacking, 3, 'or')}; add rows, or leave a row's scenario blank"
        ] * bool(lacking)
        if not settings.by_name()[f"{role}_stretch_penalty"] and any(
            len(set(v.values())) > 1 for v in by_site[name].values()
        ):
            causes.append(
                f"the capacity of '{name}' differs by scenario, but {role}_stretch_penalty is 0, "
                "so the lower capacities do not bind; set the penalty"
            )
        if causes:
            yield Problem(". Also, ".join(causes), "capacities", None, "capacity", name)


def _lane_warnings(parsed: Parsed) -> Iterator[Problem]:
    tables, lanes = parsed.tables, Lanes.of_tables(parsed.tables)
    sites = records(tables, "facilities")
    for table, limit in (("tire_demand", "forward_max"), ("used_tires", "return_max")):
        centres = list({site["place"] for site in sites if site[limit]})
        towns = list(dict.fromkeys(row[0] for row in tables[table] if row[-1]))
        if not centres:
            continue
        if table == "used_tires":
            reached = lanes.between(towns, centres, collecting=True).sum(axis=1)
            loss = "their used tires cannot be collected; add a centre nearer, or check the lanes and return distances"
        else:
            reached = lanes.between(centres, towns).sum(axis=0)
            loss = "their demand cannot be served; check the lanes in distances"
        if cut_off := [f"'{town}'" for town, is_reached in zip(towns, reached.tolist(), strict=True) if not is_reached]:
            yield Problem(f"no lane joins {listing(cut_off)} to a centre, so {loss}", table, None, "place")


def _life_warnings(parsed: Parsed) -> Iterator[Problem]:
    periods = names(parsed.tables, "periods")
    left = {period: len(periods) - index for index, period in enumerate(periods)}
    sites = enumerate(records(parsed.tables, "facilities"))
    short = [(i, site) for i, site in sites if site["life"] and site["life"] < left[site["earliest"] or periods[0]]]
    for index, first in short[:1]:
        message = (
            f"the life of {listing(repr(site['facility']) for _, site in short)} ends within the horizon; it only sets "
            "the residual value, so the site stays open and is not paid for again"
        )
        yield parsed.problem("facilities", index, "life", first["life"], message)


def _share_warnings(parsed: Parsed) -> Iterator[Problem]:
    if settings_in(parsed.tables).satisfaction != "collected":
        return
    influences = ("crm_options", "influence"), ("beta_response", "influence")
    for table, column in (*influences, ("goals", "best"), ("goals", "worst")):
        for index, row in enumerate(records(parsed.tables, table)):
            if (row[column] or 0) > 1 + 1e-6 and row.get("goal", "satisfaction") == "satisfaction":
                message = f"{exact(row[column])} is a share above 100%; did you mean {exact(row[column] / 100)}?"
                yield parsed.problem(table, index, column, row[column], message)


def _total_warnings(parsed: Parsed) -> Iterator[Problem]:
    for table, spec in TABLES.items():
        rows = parsed.tables[table]
        if spec.defines and table != "places" and len(rows) > 1 and says_total(rows[-1][0]):
            message = f"'{rows[-1][0]}' was read as one more {spec.defines}; if it is a row of totals, remove it"
            yield parsed.problem(table, len(rows) - 1, spec.columns[0], rows[-1][0], message)


def find_warnings(parsed: Parsed) -> list[Problem]:
    """What is valid but probably unmeant."""
    checks = (
        _capacity_warnings,
        recovery.collection_warnings,
        _lane_warnings,
        _life_warnings,
        recovery.obligation_warnings,
        recovery.factor_warnings,
        _share_warnings,
        _total_warnings,
        geography.coordinate_warnings,
        geography.distance_warnings,
        horizon.order_warnings,
        horizon.gap_warnings,
    )
    return [warning for check in checks for warning in check(parsed)]
