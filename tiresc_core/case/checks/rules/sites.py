"""Errors and warnings about the table `facilities`."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from ....errors import Problem
from ....statuses import SiteStatus
from ....words import exact, listing
from ...catalogue import CLOSABLE_ROLES, RECYCLING, ROLE_COLUMNS, ROLES, TABLES
from ...rows import Record, names, records
from ...spelling import match
from ..parse import Parsed

Faults = dict[str, str]  # a message for each faulty column of one site
_DEPEND_ON_THE_ROLE = tuple(dict.fromkeys(column for columns in ROLE_COLUMNS.values() for column in columns))
_LEAST_AND_MOST = (("forward_min", "forward_max"), ("return_min", "return_max"), ("intake_min", "intake_max"))


def is_existing(site: Record) -> bool:
    """Whether a site is open today and may close."""
    return site["existing"] == "yes" and site["role"] in CLOSABLE_ROLES


def _unused_columns(site: Record, first_period: str | None) -> Faults:
    role = site["role"]
    defaults = {"route": RECYCLING, "earliest": first_period}
    faults = {}
    for column in _DEPEND_ON_THE_ROLE:
        value = site[column]
        if value and value != defaults.get(column) and column not in ROLE_COLUMNS[role]:
            faults[column] = f"a {role} site does not use {column}, but it is {exact(value)}; leave it blank"
    if role == "distribution":
        for column in faults.keys() & {"closing_cost", "needs"}:
            faults[column] += ", or give the site the role warehouse, which can close"
    return faults


def _crossed_limits(site: Record, passed_over: set[str]) -> Faults:
    faults = {}
    for least, most in _LEAST_AND_MOST:
        is_unlimited = most == "intake_max" and site[most] is None
        limit = site[most] or 0.0
        if not is_unlimited and (site[least] or 0) > limit and passed_over.isdisjoint((least, most)):
            faults[least] = f"{exact(site[least])} is above {most}, {exact(limit)}; lower it"
    return faults


def _faults_of(site: Record, unread: set[str], first_period: str | None, reserved: list[str]) -> Faults:
    role = site["role"]
    faults = _unused_columns(site, first_period)
    if "forward_max" in ROLE_COLUMNS[role] and site["forward_max"] is None and "forward_max" not in unread:
        kind = role if role == "warehouse" else f"{role} centre"
        faults["forward_max"] = f"it is blank; enter the most new tires that this {kind} can ship"
    faults |= _crossed_limits(site, unread | set(faults))
    if role == "factory" and site["status"] == SiteStatus.CLOSED:
        faults["status"] = "a factory cannot be 'closed'; remove it, or set its capacities to 0"
    if site["life"] == 0:
        faults["life"] = "it is 0; enter the periods that the investment lasts, or leave it blank"
    if site["group"] and match(site["group"], reserved):
        faults.setdefault("group", f"'{site['group']}' is the name of a role; give the group another name")
    if site["closing_cost"] and site["existing"] != "yes" and "existing" not in unread:
        message = "only a site that exists today can close; enter 'yes' under existing, or leave this blank"
        faults.setdefault("closing_cost", message)
    return faults


def columns_fit_each_site(parsed: Parsed) -> None:
    sites = records(parsed.tables, "facilities")
    first_period = next(iter(names(parsed.tables, "periods")), None)
    # An earlier case may have a group that is named like a later role. That is no clash until a site has the role.
    role_field, roles_in_use = TABLES["facilities"].field("role"), {site["role"] for site in sites}
    reserved = [role for role in ROLES if role_field.format_of(role) == 1 or role in roles_in_use]
    for index, site in enumerate(sites):
        if site["role"] is None:
            continue
        unread = {column for column in site if parsed.is_unread("facilities", index, column)}
        for column, message in _faults_of(site, unread, first_period, reserved).items():
            parsed.error("facilities", index, column, site[column], message)


def _first_open(site: Record, periods: tuple[str, ...]) -> int:
    """The number of the first period in which a site can be open."""
    if is_existing(site) or site["earliest"] not in periods:
        return 0
    return periods.index(site["earliest"])


def _need_fault(site: Record, needed: Record, periods: tuple[str, ...]) -> tuple[str, str] | None:
    """The column and the message."""
    name, other = site["facility"], needed["facility"]
    if needed["role"] not in CLOSABLE_ROLES:
        return "needs", f"'{other}' is a {needed['role']} site, which is always there; leave this blank"
    if is_existing(site) and not is_existing(needed):
        return "needs", f"'{name}' exists today, so '{other}' must too; make both existing, or neither"
    if _first_open(site, periods) < _first_open(needed, periods):
        start = needed["earliest"]
        return "earliest", f"'{name}' needs '{other}', which cannot open before {start}; enter {start} or later"
    return None


def needs_can_be_met(parsed: Parsed) -> None:
    periods = names(parsed.tables, "periods")
    sites, index_of = {}, {}
    for index, site in parsed.whole_rows("facilities"):
        if not parsed.is_unread("facilities", index, "role", "existing", "earliest"):
            sites[site["facility"]], index_of[site["facility"]] = site, index
    needs = {}
    for name, site in sites.items():
        if site["needs"] in sites and site["role"] in CLOSABLE_ROLES:
            needs[name] = [site["needs"]]
            if fault := _need_fault(site, sites[site["needs"]], periods):
                column, message = fault
                parsed.error("facilities", index_of[name], column, site[column], message)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        message = f"the sites go round in a circle: {' needs '.join(map(repr, circle))}; leave one of them blank"
        parsed.error("facilities", index_of[circle[0]], "needs", circle[1], message)


def _listed(sites: dict[int, Record]) -> str:
    return listing(repr(site["facility"]) for site in sites.values())


def _on_first(parsed: Parsed, sites: dict[int, Record], column: str, message: str) -> Problem:
    """One warning for several sites, at the first one's row."""
    index, first = next(iter(sites.items()))
    return parsed.problem("facilities", index, column, first[column], message)


def life_warnings(parsed: Parsed) -> Iterator[Problem]:
    periods = names(parsed.tables, "periods")
    short_lived = {}
    for index, site in enumerate(records(parsed.tables, "facilities")):
        if site["life"] and not is_existing(site) and site["life"] < len(periods) - _first_open(site, periods):
            short_lived[index] = site
    if short_lived:
        message = (
            f"the life of {_listed(short_lived)} ends within the horizon; it only sets the residual value, "
            "so the site stays open and is not paid for again"
        )
        yield _on_first(parsed, short_lived, "life", message)


def existing_warnings(parsed: Parsed) -> Iterator[Problem]:
    first_period = names(parsed.tables, "periods")[0]
    existing = {index: site for index, site in enumerate(records(parsed.tables, "facilities")) if is_existing(site)}
    for column in ("fixed_cost", "life", "earliest"):
        unused = {index: site for index, site in existing.items() if site[column] not in (None, 0, first_period)}
        if unused:
            message = f"it is not used for {_listed(unused)}, since an existing site is open already; leave it blank"
            yield _on_first(parsed, unused, column, message)


def distribution_warnings(parsed: Parsed) -> Iterator[Problem]:
    """A distribution centre always ships, and its costs are those of its conversion. Planners expect a warehouse."""
    said_to_exist, never_converted = {}, {}
    for index, site in enumerate(records(parsed.tables, "facilities")):
        if site["role"] != "distribution" or not (site["fixed_cost"] or site["running_cost"]):
            continue
        if site["existing"] == "yes":
            said_to_exist[index] = site
        if not site["return_max"]:
            never_converted[index] = site
    mend = "for a site that pays rent and can close, use the role warehouse"
    if said_to_exist:
        message = (
            f"existing changes nothing for {_listed(said_to_exist)}: a distribution centre always ships, "
            f"and pays its costs only once it is converted to take returns; {mend}"
        )
        yield _on_first(parsed, said_to_exist, "existing", message)
    if never_converted:
        message = (
            f"the costs of {_listed(never_converted)} are those of taking returns, but there is no return_max, "
            f"and a distribution centre ships without paying them; {mend}"
        )
        yield _on_first(parsed, never_converted, "role", message)
