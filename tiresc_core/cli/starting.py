"""The commands that write a case without solving it: `new`, `suggest` and `roads`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from ..case.case import Case, inputs_of, tables_of
from ..case.checks.limits import check_size
from ..case.files.encodings import decode
from ..case.files.numbers import read_number
from ..case.files.reading import holds_case, load_case
from ..case.files.writing import write_case
from ..case.marks import assumed
from ..case.towns.countries import find_country
from ..case.towns.gazetteer import CREDIT
from ..case.towns.labels import described
from ..case.towns.locate import matches
from ..errors import CaseError, Problem
from ..files import check_form
from ..starter import suggestions
from ..starter.brief import towns_named
from ..starter.building import empty_tables, new_case
from ..starter.roads import fetch_roads
from ..starter.typed import read_customers, tires_in
from ..words import count, listing
from .terminal import contents, warn, watched

_NUMBERS = ("years", "towns", "truck_share", "euro_rate", "collection_target")
_FACTS = ("country", "factory", "tires_per_year", "customers", "currency", "name", *_NUMBERS)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _check_free(out: str) -> None:
    check_form(out)
    if Path(out).is_file() or holds_case(Path(out)):
        raise CaseError(f"{out} is there already, and would be lost; remove it, or give another OUT")


def _number(name: str, text: str) -> float:
    try:
        if name != "tires_per_year":
            return read_number(text, set(), point_by_default=True)
        if (tires := tires_in(text)) is None:
            raise ValueError(f"'{text}' is not a number; give one such as 2000000")
        return tires
    except ValueError as error:
        raise CaseError(f"{_flag(name)}: {error}") from None


def _customers(file: str, country: str) -> dict[str, float]:
    try:
        check_size(file, Path(file).stat().st_size)
        data = Path(file).read_bytes()
    except OSError as error:
        raise CaseError(f"{file} cannot be read: {error.strerror}") from None
    errors: list[Problem] = []
    texts = decode({"customers": data}, errors, [])  # a wrong guess at the code page shows as unknown towns
    if errors:
        raise CaseError(errors)
    return read_customers(texts["customers"], country)


def _built(facts: dict[str, Any]) -> Case:
    needed = ("country", "factory", "customers" if "customers" in facts else "tires_per_year")
    if missing := [_flag(name) for name in needed if name not in facts]:
        raise CaseError(f"give {listing(missing)}, or --empty for a template")
    facts |= {name: _number(name, facts[name].strip()) for name in ("tires_per_year", *_NUMBERS) if name in facts}
    country = find_country(facts["country"])
    if "customers" in facts:
        facts["customers"] = _customers(facts["customers"], country.code)
    case = new_case(**facts)
    for name, town in towns_named(facts["factory"], country, "factory").items():
        print(f"Factory: '{name}' is {described(town)}.")
    for line in matches(towns_named(facts.get("customers", ()), country, "customer")):
        print(f"Customers: {line.message}.")
    return case


def new(arguments: Namespace) -> None:
    facts = {name: value for name in _FACTS if (value := getattr(arguments, name)) is not None}
    _check_free(arguments.out)
    if arguments.empty:
        if facts:
            raise CaseError(f"--empty writes a template with no data; leave out {listing(map(_flag, facts))}")
        write_case(empty_tables(), arguments.out, complete=True)
        print(f"Wrote {arguments.out}. Fill it in, and then run: tiresc check {arguments.out}")
        return
    case = _built(facts)
    warn(case)
    case.save(arguments.out)
    print(f"Towns: {listing(inputs_of(case).customers, 20)}. {CREDIT}")
    print(f"Wrote {arguments.out}: {contents(case)}.")
    values = count(len(assumed(tables_of(case))), "value")
    print(f"{values} are assumed, until you edit or confirm them. Next: tiresc solve {arguments.out}")


def _to_extend(arguments: Namespace) -> Case:
    _check_free(arguments.out)
    case = load_case(arguments.case)
    warn(case)
    return case


def suggest(arguments: Namespace) -> None:
    suggestion = suggestions.suggest(_to_extend(arguments), arguments.like, arguments.count)
    suggestion.case.save(arguments.out)
    print(*suggestion.sentences, f"Wrote {arguments.out}", sep="\n")


def roads(arguments: Namespace) -> None:
    case = _to_extend(arguments)
    with watched() as (line, stop):

        def progress(done: int, total: int) -> None:
            line.show(f"Fetched {done:,} of {total:,} distances")

        found = fetch_roads(case, arguments.server, arguments.replace, arguments.timeout, progress, stop)
    warn(found.case)
    found.case.save(arguments.out)
    print(f"{found.sentence}\nWrote {arguments.out}")
