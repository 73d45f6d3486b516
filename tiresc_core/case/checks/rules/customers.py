"""Errors and warnings about CRM options and how customers respond to them."""

from collections.abc import Iterator

from ....errors import Problem
from ....words import exact
from ...rows import records, settings_in
from ..parse import Parsed

_INFLUENCES = (("crm_options", "influence"), ("beta_response", "influence"))


def beta_can_be_chosen(parsed: Parsed) -> None:
    if settings_in(parsed.tables).choose_beta != "yes":
        return
    if not parsed.tables["beta_response"] and parsed.is_sound("beta_response"):
        parsed.setting_error("choose_beta", "there is no β to choose; add rows to beta_response, or enter 'no'")
    is_offered = any(option["free_tire"] == "yes" for option in records(parsed.tables, "crm_options"))
    if not is_offered and parsed.is_sound("crm_options"):
        parsed.setting_error("choose_beta", "no option has free_tire 'yes'; add one to crm_options, or enter 'no'")


def influences_are_shares(parsed: Parsed) -> None:
    if settings_in(parsed.tables).option_effects != "diminishing":
        return
    for table, column in _INFLUENCES:
        for index, row in enumerate(records(parsed.tables, table)):
            if (row[column] or 0) > 1:
                message = f"{exact(row[column])} is above 1, and option_effects is diminishing; enter 1 or less"
                parsed.error(table, index, column, row[column], message)


def one_option_gives_the_free_tire(parsed: Parsed) -> None:
    options = records(parsed.tables, "crm_options")
    offers = [index for index, option in enumerate(options) if option["free_tire"] == "yes"]
    for index in offers[1:]:
        message = f"'{options[offers[0]]['option']}' already gives the free tire; enter 'yes' for one option only"
        parsed.error("crm_options", index, "free_tire", "yes", message)


def share_warnings(parsed: Parsed) -> Iterator[Problem]:
    """Where satisfaction is the share collected, an influence or a level of 20 was surely meant as 20%."""
    if settings_in(parsed.tables).satisfaction != "collected":
        return
    for table, column in (*_INFLUENCES, ("goals", "best"), ("goals", "worst")):
        for index, row in enumerate(records(parsed.tables, table)):
            is_share = table != "goals" or row["goal"] == "satisfaction"
            if is_share and (row[column] or 0) > 1 + 1e-6:
                message = f"{exact(row[column])} is a share above 100%; did you mean {exact(row[column] / 100)}?"
                yield parsed.problem(table, index, column, row[column], message)
