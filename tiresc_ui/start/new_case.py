"""The New case page: the facts on the left, and the towns to review on the right."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import streamlit as st

from tiresc_core.case.towns.countries import Country, countries
from tiresc_core.case.towns.gazetteer import CREDIT, Town
from tiresc_core.case.towns.labels import described, find_town, label, similar_towns
from tiresc_core.case.towns.locate import matches
from tiresc_core.case.towns.search import likely_towns
from tiresc_core.errors import CaseError
from tiresc_core.resources import ROOT
from tiresc_core.starter import brief, typical
from tiresc_core.starter.building import build
from tiresc_core.starter.markets import Market, main_towns
from tiresc_core.starter.network import place_names
from tiresc_core.starter.typed import read_customers, tires_in
from tiresc_core.views.maps.layers import towns_map
from tiresc_core.words import count, percent, sentence, short
from tiresc_core.workspace import Draft

from ..session import session
from ..widgets import map_view, md, say
from .tools import template_button

_MAIN, _OWN = "The main towns", "My own customers"
_TOWN, _TIRES = "Town", "Tires per year"
_MOST_SHOWN = 8  # errors or matches
_KEPT: dict[str, Any] = {"persist_state": "session"}  # the facts are still there after a look at the plan


class _Faults(list[str]):
    @contextmanager
    def shown(self) -> Iterator[None]:
        """Shows an error beside its field, and remembers that there is one."""
        try:
            yield
        except CaseError as error:
            self.append("Mend what is marked in red first")
            more = [f"… and {len(error.problems) - _MOST_SHOWN:,} more."] * (len(error.problems) > _MOST_SHOWN)
            st.error(md("\n".join([*(sentence(str(p)) for p in error.problems[:_MOST_SHOWN]), *more])))


def _factory(name: str, country: Country) -> Town | None:
    """Asks which town is meant, where that is not clear."""
    likely = likely_towns(name, country.code)
    choices = likely or similar_towns(name, country.code)
    if len(likely) == 1 or not choices:
        town = find_town(name, country.code)
        say(f"Found {described(town)}.", "quiet")
        return town
    say(f"Several towns are called {name}." if likely else f"No town is called {name}, but some come close.", "quiet")
    return st.selectbox(
        "Which town is it?",
        choices,
        None,
        lambda town: f"{label(town, country.code)}, {short(town.population)} people",
        f"new_case_which {country.code} {name}",
        "Otherwise add the town's coordinates, as in Alba (40.62, -1.35).",
        **_KEPT,
    )


def _factories(country: Country | None, faults: _Faults) -> list[Town]:
    help = "An importer names its port. Separate several with a semicolon. Any spelling or script will do."
    text = st.text_input("Town of your factory or port", key="new_case_factory", max_chars=1000, help=help, **_KEPT)
    found = []
    for name in dict.fromkeys(filter(None, map(str.strip, text.replace("؛", ";").replace("；", ";").split(";")))):
        with faults.shown():
            if town := country and _factory(name, country):
                found.append(town)
            elif country:
                faults.append(f"Pick which town {name} is")
    return found


def _volume(faults: _Faults, *, is_needed: bool) -> float | None:
    text = st.text_input(
        "Tires sold per year",
        key="new_case_tires",
        placeholder="Such as 2,000,000" if is_needed else "The sum of your list",
        disabled=not is_needed,
        help="New tires, in the middle scenario. The low and high ones sell a tenth less and more.",
        **_KEPT,
    )
    tires = tires_in(text)
    with faults.shown():
        if text.strip() and tires is None and is_needed:
            raise CaseError(f"'{text}' is not a number; enter one such as 2,000,000")
    return tires


def _number(label: str, low: float, high: float, value: float | None, help: str, **more: Any) -> Any:
    return st.number_input(label, low, high, value, key=f"new_case {label}", help=help, **more, **_KEPT)


def _share(label: str, typical_share: float, help: str) -> float | None:
    value = _number(label, 0.0, 100.0, None, help, step=1.0, format="%g", placeholder=percent(typical_share))
    return None if value is None else value / 100


def _options() -> dict[str, Any]:
    with st.popover("More options", width="stretch"):
        size, shares, money = st.columns(3)
        with size:
            help = "How many years to plan, from next year."
            years = _number("Years", 1, brief.MOST_YEARS, brief.DEFAULT_YEARS, help)
            towns = _number("Towns", 1, brief.MOST_TOWNS, brief.DEFAULT_TOWNS, "More towns take longer to solve.")
        with shares:
            trucks = _share("Truck tires (%)", typical.TRUCK_SHARE, "Their share of the tires that you sell.")
            help = "The share of used tires that must be collected. Left blank, an assumed one has a fine instead."
            target = _share("Collection target (%)", typical.COLLECTION_TARGET, help)
        with money:
            help = "The unit of all money in the case."
            currency = st.text_input("Currency", "EUR", 40, "new_case_currency", help=help, **_KEPT)
            help = "How many of your currency make one euro. The typical prices are multiplied by it."
            rate = _number("Rate to the euro", 0.0, 1e7, None, help, format="%.10g")
    return {
        "years": years,
        "towns": towns,
        "truck_share": trucks,
        "currency": currency,
        "euro_rate": rate,
        "collection_target": target,
    }


def _say_matches(names: list[str], country: Country) -> None:
    """Only a town found under another name needs a word; the map shows the rest."""
    for name, town in list(brief.towns_named(names, country, "customer").items()):
        if "looked up as" in (line := matches({name: town})[0].message):
            say(f"{line}.", "quiet")


def _reviewed(proposed: list[Market], country: Country) -> list[Market]:
    """The main towns in an editor. A row that the planner changes or adds is no longer assumed."""
    names = place_names([market.town for market in proposed])
    known = {names[market.town]: market for market in proposed}
    edited = st.data_editor(
        pd.DataFrame({_TOWN: list(known), _TIRES: [market.tires for market in proposed]}),
        key=f"new_case_towns {hash(tuple(proposed))}",
        num_rows="dynamic",
        hide_index=True,
        height=min(27 * len(known) + 64, 496),
        row_height=27,
        column_config={
            _TOWN: st.column_config.TextColumn(help="Type another town over it, or add one in the last row."),
            _TIRES: st.column_config.NumberColumn(min_value=0, format="localized", help="Shared out by population."),
        },
    )
    rows = [
        (name.strip(), tires) for name, tires in edited.to_numpy().tolist() if isinstance(name, str) and name.strip()
    ]
    added = [name for name, _ in rows if name not in known]
    towns = {name: market.town for name, market in known.items()} | brief.towns_named(added, country, "customer")
    _say_matches(added, country)
    markets: dict[Town, Market] = {}
    for name, tires in rows:
        if pd.isna(tires):
            raise CaseError(f"{name} has no volume; enter its tires per year, or remove its row")
        town = towns[name]
        total = tires + (markets[town].tires if town in markets else 0)
        markets[town] = Market(town, total, is_assumed=Market(town, total) in proposed)
    return list(markets.values())


def _pasted(country: Country | None) -> list[Market]:
    text = st.text_area(
        "Your customers",
        key="new_case_customers",
        height=400,
        placeholder="Lyon, 120000\nLille, 80000",
        help="A town and its tires per year on each line. Two columns of a spreadsheet can be pasted as they are.",
        **_KEPT,
    )
    if not (country and text.strip()):
        return []
    customers = read_customers(text, country.code)
    markets = brief.own_markets(customers, country)
    _say_matches(list(customers), country)
    return markets


def _map(country: Country | None, factories: list[Town], markets: list[Market], towns: int) -> None:
    if country is None:
        st.info("Choose a country to see its main towns here.")
        return
    shown = [market.town for market in markets] or [town for town, _ in main_towns(country.code, towns)]
    names = place_names(list(dict.fromkeys((*shown, *factories))))
    places = {name: (town.latitude, town.longitude) for town, name in names.items()}
    tires = {names[market.town]: market.tires for market in markets}
    map_view(towns_map(places, [names[town] for town in factories], tires), "new_case_map", "540px")
    if markets:
        say(f"{count(len(markets), 'town')}, and {sum(tires.values()):,.0f} tires a year.")
    say(CREDIT, "quiet")


def _open(facts: brief.Brief) -> None:
    session().open(Draft.of(build(facts)))
    # The sidebar must be drawn anew before the switch, or its picker would send the old case back as a choice.
    st.session_state.new_case_built = True
    st.rerun()


def page() -> None:
    if st.session_state.pop("new_case_built", False):
        st.switch_page(ROOT / "pages" / "network.py")
    say("Start your own network from three facts. TireSC fills in the rest with typical values.", "lead")
    left, middle, right = st.columns([27, 47, 26])
    faults, markets = _Faults(), list[Market]()
    with left:
        help = "Its main towns become your customers, and towns are looked up in it."
        code = st.selectbox(
            "Country", list(countries()), None, lambda code: countries()[code].name, "new_case_country", help, **_KEPT
        )
        country = countries()[code] if code else None
        is_own = st.session_state.get("new_case_source") == _OWN
        tires = _volume(faults, is_needed=not is_own)
        factories = _factories(country, faults)
        options = _options()
        towns = options.pop("towns")
    with right:
        help = "Demand and used tires by population, or your own list of towns and volumes."
        st.radio("Customers", [_MAIN, _OWN], key="new_case_source", help=help, label_visibility="collapsed", **_KEPT)
        with faults.shown():
            if is_own:
                markets = _pasted(country)
            elif country and tires is not None:
                markets = _reviewed(brief.by_population(country, tires, towns), country)
    with middle:
        _map(country, factories, markets, towns)
    with left:
        help = "Opens the new case and finds its best plan. The case that is open now keeps its edits."
        if st.button("Build and solve", type="primary", width="stretch", help=help):
            with faults.shown():
                if country is None:
                    raise CaseError("choose a country")
                if faults or not markets:
                    raise CaseError(
                        faults[0] if faults else "paste your customers" if is_own else "enter the tires sold"
                    )
                _open(brief.Brief(country, factories, markets, **options))
        say("Every typical value is marked as assumed, until you edit or confirm it on the Data page.", "quiet")
        template_button()
