"""What is valid but probably unmeant. These checks run only on tables without errors."""

from ...errors import Problem
from . import geography
from .parse import Parsed
from .rules import capacities, customers, freight, horizon, law, recovery, sites, tables, what_ifs

_CHECKS = (
    capacities.capacity_warnings,
    recovery.collection_warnings,
    recovery.idle_yield_warnings,
    freight.unreached_town_warnings,
    freight.unused_tariff_warnings,
    freight.shipment_warnings,
    sites.life_warnings,
    sites.existing_warnings,
    sites.distribution_warnings,
    law.nothing_to_collect_warnings,
    law.share_warnings,
    law.region_warnings,
    horizon.factor_warnings,
    customers.share_warnings,
    tables.total_warnings,
    geography.coordinate_warnings,
    geography.distance_warnings,
    horizon.order_warnings,
    horizon.omission_warnings,
    what_ifs.ambiguity_warnings,
)


def find_warnings(parsed: Parsed) -> list[Problem]:
    return [warning for check in _CHECKS for warning in check(parsed)]
