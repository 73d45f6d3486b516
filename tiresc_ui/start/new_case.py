"""The New case page: the facts on the left, the map in the middle, and the customers on the right."""

from collections.abc import Sequence

import streamlit as st

from tiresc_core.case.towns.countries import Country
from tiresc_core.case.towns.gazetteer import CREDIT, Town
from tiresc_core.errors import CaseError
from tiresc_core.resources import ROOT
from tiresc_core.starter.brief import Brief, by_population
from tiresc_core.starter.building import build
from tiresc_core.starter.markets import Market, among, main_towns
from tiresc_core.starter.network import place_names
from tiresc_core.views.maps.layers import towns_map
from tiresc_core.words import count
from tiresc_core.workspace import Draft

from ..session import session
from ..widgets import map_view, say
from . import facts
from .customers import own_list, reviewed_main_towns
from .tools import template_button

_MAIN_TOWNS, _OWN_LIST = "The main towns", "My own customers"
_WIDTHS = {_MAIN_TOWNS: [27, 47, 26], _OWN_LIST: [27, 36, 37]}  # a list's questions need room


def _map(
    country: Country, factories: Sequence[Town], warehouses: Sequence[Town], markets: Sequence[Market], towns: int
) -> None:
    customers = [market.town for market in markets] or [town for town, _ in main_towns(country.code, towns)]
    factories = [among(town, markets) for town in factories]
    warehouses = [among(town, markets) for town in warehouses]
    names = place_names((*customers, *factories, *warehouses), country.code)
    places = {name: town.point for town, name in names.items()}
    tires = {names[market.town]: market.tires for market in markets}
    html = towns_map(places, [names[town] for town in factories], tires, [names[town] for town in warehouses])
    map_view(html, "new_case_map", "540px")
    if markets:
        say(f"{count(len(markets), 'town')}, and {sum(tires.values()):,.0f} tires a year.")
    say(CREDIT, "quiet")


def _open(brief: Brief) -> None:
    session().open(Draft.of(build(brief)))
    # The sidebar must be drawn anew before the switch, or its picker would send the old case back as a choice.
    st.session_state.new_case_built = True
    st.rerun()


def page() -> None:
    if st.session_state.pop("new_case_built", False):
        st.switch_page(ROOT / "pages" / "network.py")
    say("Start your own network from three facts. TireSC fills in the rest with typical values.", "lead")
    source = st.session_state.get("new_case_source") or _MAIN_TOWNS
    left, middle, right = st.columns(_WIDTHS[source])
    obstacles = facts.Obstacles()
    markets: list[Market] = []
    with left:
        country = facts.country_field()
        tires = facts.volume_field(obstacles, is_needed=source == _MAIN_TOWNS)
        with st.container():  # its questions come and go, and must not move the popover, which would close
            factories = facts.factories_field(country, obstacles)
        with st.container():
            today = facts.today_fields(country, obstacles)
        options = facts.options_fields()
    with right:
        help = "Demand and used tires by population, or your own list of towns and volumes."
        sources = [_MAIN_TOWNS, _OWN_LIST]
        st.radio("Customers", sources, key="new_case_source", help=help, label_visibility="collapsed", **facts.KEPT)
        with obstacles.shown():
            if source == _OWN_LIST:
                markets = own_list(country, today.mix, obstacles)
            elif country and tires is not None:
                markets = reviewed_main_towns(by_population(country, tires, options.towns), country)
    with middle:
        if country:
            _map(country, factories, today.warehouses, markets, options.towns)
        else:
            st.info("Choose a country to see its main towns here.")

    def checked_brief() -> Brief:
        if country is None:
            raise CaseError("choose a country")
        if obstacles.found:
            raise CaseError(obstacles.found[0])
        if not markets:
            raise CaseError("paste your customers, or choose a file" if source == _OWN_LIST else "enter the tires sold")
        return Brief(
            country,
            factories,
            markets,
            warehouses=today.warehouses,
            mix=today.mix,
            scheme_fee=today.scheme_fee,
            years=options.years,
            currency=options.currency,
            euro_rate=options.euro_rate,
            collection_target=options.collection_target,
        )

    with left:
        help = "Opens the new case and finds its best plan. The case that is open now keeps its edits."
        if st.button("Build and solve", type="primary", width="stretch", help=help):
            with obstacles.shown():
                _open(checked_brief())
        say("Every typical value is marked as assumed, until you edit or confirm it on the Data page.", "quiet")
        template_button()
