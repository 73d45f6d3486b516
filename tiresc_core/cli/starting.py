"""The commands that write a case without solving it: `new`, `suggest` and `roads`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..case.case import inputs_of, tables_of
from ..case.files.reading import holds_case, load_case
from ..case.files.writing import write_case
from ..case.lists.reader import read_list, upload_at
from ..case.lists.records import Answers
from ..case.marks import assumed
from ..case.towns.countries import Country, find_country
from ..case.towns.gazetteer import CREDIT, Town
from ..case.towns.labels import described
from ..errors import CaseError
from ..files import check_form
from ..starter import suggestions, typed, typical
from ..starter.brief import DEFAULT_TOWNS, DEFAULT_YEARS, Brief, by_population, tire_mix, towns_named, with_total
from ..starter.building import build, empty_tables
from ..starter.customers import customers_in, list_target
from ..starter.markets import Market
from ..starter.roads import DEFAULT_TIMEOUT, fetch_roads
from ..starter.tire_groups import TireGroup, groups_sentence
from ..words import count, listing
from .arguments import add_case, add_out
from .list_flags import add_list_flags, answers_from
from .terminal import contents, warn, watched


def add_new_arguments(parser: ArgumentParser) -> None:
    """Numbers stay text here, so that 2,000,000 and 20% can be read."""
    add_out(parser)
    add = parser.add_argument
    add("--country", metavar="C", help="its name or ISO code")
    add("--factory", action="append", metavar="TOWN", help="a factory's town, or an importer's port; repeatable")
    add("--tires-per-year", metavar="N", help="the new tires that you sell in a year")
    add("--customers", metavar="FILE", help="your towns and their volumes, as a CSV file or a workbook")
    add("--warehouse", "--warehouses", action="append", metavar="TOWN", help="a warehouse of yours; repeatable")
    add("--tire-groups", metavar="SHARES", help="such as 'summer 55%%, winter 37%%, truck 8%%'")
    add("--scheme-fee", metavar="FEE", help="what you pay for a tire sold: 1.64, or 'car 1.64, truck 5.88'")
    add("--years", metavar="N", help=f"how many years to plan (default: {DEFAULT_YEARS})")
    add("--towns", metavar="N", help=f"how many of the country's main towns (default: {DEFAULT_TOWNS})")
    add("--truck-share", metavar="SHARE", help=f"without groups, that of truck tires (default: {typical.TRUCK_SHARE})")
    add("--currency", metavar="NAME", help="the unit of money (default: EUR)")
    add("--euro-rate", "--rate", metavar="R", help="how many of that currency make one euro")
    add(
        "--collection-target",
        metavar="SHARE",
        help="the share of used tires that must be collected "
        f"(default: {typical.COLLECTION_TARGET}, with a fine for falling short)",
    )
    add("--name", help="the case's name (default: the country's)")
    add("--empty", action="store_true", help="write an empty template instead")
    add_list_flags(parser)


def add_suggest_arguments(parser: ArgumentParser) -> None:
    add_case(parser)
    add_out(parser)
    add = parser.add_argument
    add("--like", required=True, metavar="SITE", help="the warehouse, centre or recycler whose values they take")
    add("--count", type=int, default=5, metavar="N", help="how many (default: 5)")


def add_roads_arguments(parser: ArgumentParser) -> None:
    add_case(parser)
    add_out(parser)
    add = parser.add_argument
    add("--server", required=True, metavar="ADDRESS", help="it is sent the towns' coordinates")
    add("--replace", action="store_true", help="also replace the distances that the case has")
    add("--timeout", type=float, default=DEFAULT_TIMEOUT, metavar="S", help="seconds for each request (default: 30)")


def _tires(text: str) -> float:
    tires = typed.tires_in(text)
    if tires is None:
        raise CaseError(f"'{text}' is not a number; give one such as 2000000")
    return tires


_FACT_READERS: dict[str, Callable[[Any], Any]] = {
    "country": str,
    "factory": ";".join,
    "tires_per_year": _tires,
    "customers": str,
    "warehouse": ";".join,
    "tire_groups": typed.shares_in,
    "scheme_fee": typed.fees_in,
    "years": typed.number_in,
    "towns": typed.number_in,
    "truck_share": typed.number_in,
    "currency": str,
    "euro_rate": typed.number_in,
    "collection_target": typed.number_in,
    "name": str,
}
_PASSED_ON = ("scheme_fee", "years", "currency", "euro_rate", "collection_target", "name")  # to the brief, as they are


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _facts(arguments: Namespace) -> dict[str, Any]:
    """Those that were given."""
    facts = {}
    for name, read in _FACT_READERS.items():
        if (text := getattr(arguments, name)) is not None:
            try:
                facts[name] = read(text)
            except CaseError as error:
                raise CaseError(f"{_flag(name)}: {error}") from None
    return facts


def _check_free(out: str) -> None:
    check_form(out)
    if Path(out).is_file() or holds_case(Path(out)):
        raise CaseError(f"{out} is there already, and would be lost; remove it, or give another OUT")


def _found(names: Sequence[str], country: Country, noun: str, said: list[str]) -> list[Town]:
    towns = towns_named(names, country, noun)
    for name, town in towns.items():
        said.append(f"{noun.capitalize()}: '{name}' is {described(town)}.")
    return list(towns.values())


def _markets(
    facts: dict[str, Any], answers: Answers, country: Country, mix: Sequence[TireGroup], said: list[str]
) -> list[Market]:
    if "customers" not in facts:
        if answers != Answers():
            raise CaseError("the flags on how to read a list need a list; give --customers FILE")
        return by_population(country, facts["tires_per_year"], facts.get("towns", DEFAULT_TOWNS))
    reading = read_list(upload_at(facts["customers"]), list_target(country, mix), answers)
    customers = customers_in(reading, country)
    said += reading.lines
    said += [f"Customers: {note}." for note in customers.notes]
    return with_total(customers.markets, facts.get("tires_per_year"))


def _brief(facts: dict[str, Any], answers: Answers, said: list[str]) -> Brief:
    """Adds to `said` what each town and column was taken for."""
    needed = ("country", "factory", "customers" if "customers" in facts else "tires_per_year")
    if missing := [_flag(name) for name in needed if name not in facts]:
        raise CaseError(f"give {listing(missing)}, or --empty for a template")
    country = find_country(facts["country"])
    mix = tire_mix(facts.get("tire_groups"), facts.get("truck_share"))
    warehouses = typed.warehouse_towns_in(facts.get("warehouse", ""), country.code)
    return Brief(
        country,
        factories=_found(typed.towns_in(facts["factory"]), country, "factory", said),
        warehouses=_found(warehouses, country, "warehouse", said),
        markets=_markets(facts, answers, country, mix, said),
        mix=mix,
        **{name: facts[name] for name in _PASSED_ON if name in facts},
    )


def _today_sentence(brief: Brief) -> str:
    warehouses = count(len(set(brief.warehouses)), "warehouse") if brief.warehouses else "assumed warehouses"
    is_given = [brief.fee_of(group.name) is not None for group in brief.groups]
    if all(is_given):
        fee = "your fee"
    elif any(is_given):
        fee = "a fee that is assumed for some tires"
    else:
        fee = "an assumed fee"
    return f"Today you ship from {warehouses}, and are in a collective scheme at {fee}."


def new(arguments: Namespace) -> None:
    _check_free(arguments.out)
    facts = _facts(arguments)
    if arguments.empty:
        if facts:
            raise CaseError(f"--empty writes a template with no data; leave out {listing(map(_flag, facts))}")
        write_case(empty_tables(), arguments.out, complete=True)
        print(f"Wrote {arguments.out}. Fill it in, and then run: tiresc check {arguments.out}")
        return
    said: list[str] = []
    brief = _brief(facts, answers_from(arguments), said)
    case = build(brief)
    warn(case)
    case.save(arguments.out)
    print(*said, sep="\n")
    print(f"Towns: {listing(inputs_of(case).customers, 20)}. {CREDIT}")
    print(groups_sentence(brief.groups_as_sold))
    print(_today_sentence(brief))
    print(f"Wrote {arguments.out}: {contents(case)}.")
    values = count(len(assumed(tables_of(case))), "value")
    print(f"{values} are assumed, until you edit or confirm them. Next: tiresc solve {arguments.out}")


def suggest(arguments: Namespace) -> None:
    _check_free(arguments.out)
    case = load_case(arguments.case)
    warn(case)
    suggestion = suggestions.suggest(case, arguments.like, arguments.count)
    suggestion.case.save(arguments.out)
    print(*suggestion.sentences, f"Wrote {arguments.out}", sep="\n")


def roads(arguments: Namespace) -> None:
    _check_free(arguments.out)
    case = load_case(arguments.case)
    warn(case)
    with watched() as (line, stop):

        def progress(done: int, total: int) -> None:
            line.show(f"Fetched {done:,} of {total:,} distances")

        found = fetch_roads(case, arguments.server, arguments.replace, arguments.timeout, progress, stop)
    warn(found.case)
    found.case.save(arguments.out)
    print(f"{found.sentence}\nWrote {arguments.out}")
