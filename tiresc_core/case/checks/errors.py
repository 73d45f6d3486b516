"""What makes a case invalid, beyond a cell that cannot be read. Each check adds its errors, and none stops another."""

from .parse import Parsed
from .rules import capacities, customers, freight, goals, horizon, law, masses, recovery, sites, tables, what_ifs
from .size import too_large

_CHECKS = (
    tables.required_tables_have_rows,
    tables.no_two_rows_cover_one_cell,
    horizon.probabilities_sum_to_one,
    sites.columns_fit_each_site,
    sites.needs_can_be_met,
    capacities.rows_fit_the_role,
    horizon.every_period_is_priced,
    tables.least_is_below_most,
    freight.distances_are_given,
    recovery.routes_count_as_something,
    recovery.plants_are_limited,
    masses.masses_are_given,
    law.obligations_have_shares,
    law.regions_are_well_used,
    law.scheme_has_a_fee,
    customers.beta_can_be_chosen,
    customers.influences_are_shares,
    customers.one_option_gives_the_free_tire,
    goals.levels_and_weights_make_sense,
    what_ifs.what_ifs_are_well_formed,
)


def find_errors(parsed: Parsed) -> None:
    if problem := too_large(parsed.tables):
        parsed.errors.append(problem)
        return
    for check in _CHECKS:
        check(parsed)
    if not (parsed.errors or parsed.unusable or parsed.unread):  # it adds quantities up, so they must all be there
        law.regions_have_the_tires(parsed)
