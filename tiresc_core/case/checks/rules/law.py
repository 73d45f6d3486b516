"""Errors and warnings about obligations, their regions, and the collective scheme."""

import math
from collections import defaultdict
from collections.abc import Iterator

from ....errors import Problem
from ....words import exact, listing, short
from ...catalogue import EACH_REGION, Row
from ...inputs import Inputs, spell_out, towns_by_region
from ...rows import Record, covering, records, resolved_records, settings_in
from ..parse import Parsed


def obligations_have_shares(parsed: Parsed) -> None:
    for index, row in parsed.whole_rows("obligations"):
        if parsed.is_blank("obligations", index, "at_least") and parsed.is_blank("obligations", index, "at_most"):
            message = f"'{row['obligation']}' asks for nothing; enter a share in at_least or at_most"
            parsed.error("obligations", index, "at_least", None, message)


def regions_are_well_used(parsed: Parsed) -> None:
    for index, town in parsed.whole_rows("places"):
        if town["region"] == EACH_REGION:
            message = f"'{EACH_REGION}' stands for every region in an obligation; give the region another name"
            parsed.error("places", index, "region", town["region"], message)
    for index, row in parsed.whole_rows("obligations"):
        if row["region"] is None:
            continue
        faults = {}
        if row["counts"] not in (None, "collected"):
            faults["counts"] = "a plant treats the tires of many regions, so a region can only count 'collected'"
        if row["of"] == "collected":
            faults["of"] = "a region counts what is collected, so its base cannot be that too; enter arising or sold"
        if row["tonnes"] is not None and row["region"] == EACH_REGION:
            faults["tonnes"] = "one base cannot serve each region; leave it blank, or give each region its own row"
        for column, message in faults.items():
            parsed.error("obligations", index, column, row[column], message)


def scheme_has_a_fee(parsed: Parsed) -> None:
    if not parsed.is_sound("tires") or any(row["scheme_fee"] for row in records(parsed.tables, "tires")):
        return
    settings = settings_in(parsed.tables)
    for setting, way in (("compliance", settings.compliance), ("compliance_today", settings.compliance_today)):
        if way == "scheme":
            parsed.setting_error(setting, "no tire has a scheme_fee; enter the scheme's fees in tires, or enter 'own'")
            return


class _TownTonnes:
    """The tonnes of used tires and of tire demand, by town, period and scenario."""

    def __init__(self, inputs: Inputs) -> None:
        self.used: dict[Row, float] = defaultdict(float)
        self.sold: dict[Row, float] = defaultdict(float)
        tonnes_per_tire = {key: terms.mass_kg / 1000 for key, terms in inputs.tire_terms.items()}
        for (town, tire, period, scenario), tires in inputs.tire_demand.items():
            self.sold[town, period, scenario] += tires * tonnes_per_tire[tire, period]
        for (town, tire, period), tires in inputs.used_tires.items():
            for scenario, factors in inputs.factors.items():
                self.used[town, period, scenario] += factors.used_tires * tires * tonnes_per_tire[tire, period]

    def asked_and_there(self, row: Record, towns: tuple[str, ...], period: str, scenario: str) -> tuple[float, float]:
        there = sum(self.used[town, period, scenario] for town in towns)
        if row["tonnes"] is not None:
            base = row["tonnes"]
        elif row["of"] == "sold":
            base = sum(self.sold[town, period, scenario] for town in towns)
        else:
            base = there
        return row["at_least"] * base, there


def regions_have_the_tires(parsed: Parsed) -> None:
    """A region cannot collect more than its own used tires, whatever is built."""
    rows = records(parsed.tables, "obligations")
    strict = {index for index, row in enumerate(rows) if row["region"] and row["at_least"] and row["fine"] is None}
    if not strict or settings_in(parsed.tables).compliance == "scheme":
        return
    inputs = spell_out(parsed.tables)
    tonnes, regions = _TownTonnes(inputs), towns_by_region(parsed.tables)
    shortages: dict[int, dict[str, str]] = {}  # by the index of the row, and by region
    for (_, period, named), (index, *_) in covering(parsed.tables, "obligations").items():
        if index not in strict:
            continue
        for region in regions if named == EACH_REGION else [named]:
            for scenario in inputs.probability:
                asked, there = tonnes.asked_and_there(rows[index], regions[region], period, scenario)
                if asked > there * (1 + 1e-9):
                    shortage = f"'{region}' ({short(asked)} t asked and {short(there)} t there, in {period})"
                    shortages.setdefault(index, {}).setdefault(region, shortage)
    for index, by_region in shortages.items():
        message = (
            f"'{rows[index]['obligation']}' has no fine, but there are too few used tires to meet it in "
            f"{listing(by_region.values(), 3)}; lower it, enter a fine, or check used_tires"
        )
        parsed.error("obligations", index, "at_least", rows[index]["at_least"], message)


def _is_share_of_collected(row: Record) -> bool:
    return row["of"] == "collected" and row["tonnes"] is None


def nothing_to_collect_warnings(parsed: Parsed) -> Iterator[Problem]:
    rows = records(parsed.tables, "obligations")
    if any(row["counts"] == "collected" and row["at_least"] and not _is_share_of_collected(row) for row in rows):
        return
    for index, row in enumerate(rows):
        if _is_share_of_collected(row):
            message = (
                f"'{row['obligation']}' is a share of what is collected, but no obligation asks to collect, "
                "so collecting nothing meets it; add one that counts 'collected'"
            )
            yield parsed.problem("obligations", index, "of", "collected", message)
            return


def share_warnings(parsed: Parsed) -> Iterator[Problem]:
    for index, row in enumerate(records(parsed.tables, "obligations")):
        # More can come back than was sold, or than an earlier year's tonnes, but hardly twice as much.
        may_pass_its_base = row["of"] == "sold" or row["tonnes"] is not None
        for column, likely_most in (("at_least", 2 if may_pass_its_base else 1), ("at_most", 2)):
            if (row[column] or 0) > likely_most:
                message = f"{exact(row[column])} is a share above 100%; did you mean {exact(row[column] / 100)}?"
                yield parsed.problem("obligations", index, column, row[column], message)


def _periods_with_other_nationwide(parsed: Parsed) -> set[str]:
    in_towns: dict[Row, float] = defaultdict(float)
    for (_, tire, period), row in resolved_records(parsed.tables, "used_tires").items():
        in_towns[tire, period] += row["quantity"]
    periods = set()
    for (tire, period), row in resolved_records(parsed.tables, "tires").items():
        nationwide = row["used_nationwide"]
        if nationwide is not None and not math.isclose(nationwide, in_towns[tire, period], rel_tol=1e-6):
            periods.add(period)
    return periods


def region_warnings(parsed: Parsed) -> Iterator[Problem]:
    rows = records(parsed.tables, "obligations")
    if not any(row["region"] for row in rows):
        return
    differing = _periods_with_other_nationwide(parsed)
    covers = covering(parsed.tables, "obligations")
    warnings: dict[tuple[str, str], Problem] = {}  # one of each kind for an obligation
    for (name, period, region), (index, *_) in covers.items():
        row = rows[index]
        if region and row["of"] in (None, "arising") and row["tonnes"] is None and period in differing:
            message = (
                f"a region's base for '{name}' is the used tires of its towns, and those do not add up to "
                "used_nationwide; check used_tires, or give each region its base in tonnes"
            )
            warnings.setdefault((name, "of"), parsed.problem("obligations", index, "of", "arising", message))
        if region not in (None, EACH_REGION) and (name, period, EACH_REGION) in covers:
            message = (
                f"'{name}' has a row for '{region}' and one for {EACH_REGION} region; both hold there, and both are "
                "fined. To set one region apart, give every region its own row"
            )
            warnings.setdefault((name, "region"), parsed.problem("obligations", index, "region", region, message))
    yield from warnings.values()
