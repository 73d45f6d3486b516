"""The fields of the New case page for what is typed: the three facts, today's business, and further options."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import streamlit as st

from tiresc_core.case.towns.countries import Country, countries
from tiresc_core.case.towns.gazetteer import Town
from tiresc_core.case.towns.labels import described, find_town, label, similar_towns
from tiresc_core.case.towns.search import likely_towns
from tiresc_core.errors import CaseError
from tiresc_core.starter import brief, typed, typical
from tiresc_core.starter.tire_groups import TireGroup, groups_sentence
from tiresc_core.words import listing, percent, sentence, short

from ..widgets import md, say

KEPT: dict[str, Any] = {"persist_state": "session"}  # the facts are still there after a look at the plan
_MOST_ERRORS = 8


class Obstacles:
    """What keeps the case from being built."""

    def __init__(self) -> None:
        self.found: list[str] = []

    @contextmanager
    def shown(self) -> Iterator[None]:
        """Shows an error beside its field, and remembers that there is one."""
        try:
            yield
        except CaseError as error:
            self.found.append("Mend what is marked in red first")
            lines = [sentence(str(problem)) for problem in error.problems[:_MOST_ERRORS]]
            if more := len(error.problems) - len(lines):
                lines.append(f"… and {more:,} more.")
            st.error(md("\n".join(lines)))


class Today(NamedTuple):
    warehouses: list[Town]
    mix: list[TireGroup]
    scheme_fee: float | dict[str, float] | None


class Options(NamedTuple):
    years: int
    towns: int
    collection_target: float | None
    currency: str
    euro_rate: float | None


def country_field() -> Country | None:
    code = st.selectbox(
        "Country",
        list(countries()),
        index=None,
        format_func=lambda code: countries()[code].name,
        key="new_case_country",
        help="Its main towns become your customers, and towns are looked up in it.",
        **KEPT,
    )
    return countries()[code] if code else None


def volume_field(obstacles: Obstacles, *, is_needed: bool) -> float | None:
    text = st.text_input(
        "Tires sold per year",
        key="new_case_tires",
        placeholder="Such as 2,000,000" if is_needed else "The sum of your list",
        disabled=not is_needed,
        help="New tires, in the middle scenario. The low and high ones sell a tenth less and more.",
        **KEPT,
    )
    tires = typed.tires_in(text)
    with obstacles.shown():
        if is_needed and text.strip() and tires is None:
            raise CaseError(f"'{text}' is not a number; enter one such as 2,000,000")
    return tires


def _town_meant(name: str, country: Country, site: str) -> Town | None:
    """Asks which town is meant, where that is not clear."""
    likely = likely_towns(name, country.code)
    choices = likely or similar_towns(name, country.code)
    if len(likely) == 1 or not choices:
        return find_town(name, country.code)
    say(f"Several towns are called {name}." if likely else f"No town is called {name}, but some come close.", "quiet")
    return st.selectbox(
        "Which town is it?",
        choices,
        index=None,
        format_func=lambda town: f"{label(town, country.code)}, {short(town.population)} people",
        key=f"new_case_which {site} {country.code} {name}",
        help="Otherwise add the town's coordinates, as in Alba (40.62, -1.35).",
        **KEPT,
    )


def _towns_meant(names: list[str], country: Country, site: str, obstacles: Obstacles) -> list[Town]:
    towns = []
    for name in names:
        with obstacles.shown():
            if town := _town_meant(name, country, site):
                towns.append(town)
            else:
                obstacles.found.append(f"Pick which town {name} is")
    return towns


def factories_field(country: Country | None, obstacles: Obstacles) -> list[Town]:
    help = "An importer names its port. Separate several with a semicolon. Any spelling or script will do."
    text = st.text_input("Town of your factory or port", key="new_case_factory", max_chars=1000, help=help, **KEPT)
    if country is None:
        return []
    towns = _towns_meant(typed.towns_in(text), country, "factory", obstacles)
    for town in towns:
        say(f"Found {described(town)}.", "quiet")
    return towns


def _fee_in_words(fee: float | dict[str, float]) -> str:
    if isinstance(fee, dict):
        return f"Scheme fee per tire: {listing(f'{group} {amount:,.6g}' for group, amount in fee.items())}."
    return f"Scheme fee: {fee:,.6g} for every tire."


def today_fields(country: Country | None, obstacles: Obstacles) -> Today:
    """What was understood, and any fault, shows below the popover, so that it stays in view."""
    with st.popover("Your business today", width="stretch"):  # a tooltip here would linger over the buttons below
        say("All optional. The plan's gain is measured against these.", "quiet")
        warehouses_text = st.text_input(
            "Towns of your warehouses",
            key="new_case_warehouses",
            max_chars=2000,
            placeholder="Such as Kassel; Hanover; Ulm",
            help="The plan keeps or closes each. Rent, capacity and closing cost are assumed until you give them.",
            **KEPT,
        )
        groups_text = st.text_input(
            "Tire groups and their shares",
            key="new_case_groups",
            max_chars=1000,
            placeholder=f"car {percent(1 - typical.TRUCK_SHARE)}, truck {percent(typical.TRUCK_SHARE)}",
            help="Any names, such as summer 55%, winter 37%, truck 8%. A group starts with a car tire's values, "
            "unless its name says van, truck, motorcycle or farm.",
            **KEPT,
        )
        fee_text = st.text_input(
            "Scheme fee per tire sold",
            key="new_case_fee",
            max_chars=1000,
            placeholder="Such as 1.90, or car 1.64, truck 5.88",
            help="What you pay a collective scheme for each tire sold, in your currency. Left blank, it is assumed.",
            **KEPT,
        )
    warehouses = []
    if country:
        names = typed.warehouse_towns_in(warehouses_text, country.code)
        warehouses = _towns_meant(names, country, "warehouse", obstacles)
    said = [f"Warehouses in {listing((town.name for town in warehouses), 10)}."] if warehouses else []
    mix, fee = brief.tire_mix(None), None
    with obstacles.shown():
        if groups_text.strip():
            mix = brief.tire_mix(typed.shares_in(groups_text))
            said.append(groups_sentence(mix))
    with obstacles.shown():
        if fee_text.strip():
            fee = typed.fees_in(fee_text)
            said.append(_fee_in_words(fee))
    if said:
        say(" ".join(said), "quiet")
    return Today(warehouses, mix, fee)


def _number(title: str, low: float, high: float, value: float | None, help: str, **more: Any) -> Any:
    return st.number_input(title, low, high, value, key=f"new_case {title}", help=help, **more, **KEPT)


def options_fields() -> Options:
    with st.popover("More options", width="stretch"):
        size, law, money = st.columns(3)
        with size:
            help = "How many years to plan, from next year."
            years = _number("Years", 1, brief.MOST_YEARS, brief.DEFAULT_YEARS, help)
            towns = _number("Towns", 1, brief.MOST_TOWNS, brief.DEFAULT_TOWNS, "More towns take longer to solve.")
        with law:
            help = "The share of used tires that must be collected. Left blank, an assumed one has a fine instead."
            usual = percent(typical.COLLECTION_TARGET)
            target = _number("Collection target (%)", 0.0, 100.0, None, help, step=1.0, format="%g", placeholder=usual)
        with money:
            help = "The unit of all money in the case."
            currency = st.text_input("Currency", "EUR", max_chars=40, key="new_case_currency", help=help, **KEPT)
            help = "How many of your currency make one euro. The typical prices are multiplied by it."
            rate = _number("Rate to the euro", 0.0, 1e7, None, help, format="%.10g")
    return Options(years, towns, None if target is None else target / 100, currency, rate)
