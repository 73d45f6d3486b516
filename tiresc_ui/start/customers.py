"""The customers of the New case page: the country's main towns in an editor, or the planner's own list."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from tiresc_core.case.lists.records import Upload
from tiresc_core.case.towns.countries import Country
from tiresc_core.case.towns.gazetteer import Town
from tiresc_core.case.towns.labels import described
from tiresc_core.case.towns.locate import is_own_name
from tiresc_core.errors import CaseError
from tiresc_core.starter.brief import towns_named
from tiresc_core.starter.customers import customers_in, list_target
from tiresc_core.starter.markets import Market
from tiresc_core.starter.network import place_names
from tiresc_core.starter.tire_groups import TireGroup
from tiresc_core.words import count, sentence

from ..data.list_form import list_form
from ..widgets import bullets, say
from .facts import KEPT, Obstacles

_TOWN, _TIRES = "Town", "Tires per year"
_ROW_HEIGHT = 27
_TOWN_PIXELS, _TIRES_PIXELS = 105, 105  # both fit beside the map at 1280, so that no figure is cut off
_MOST_NOTES_IN_VIEW = 3
_FILE = "new_case_kept_file"


def _edited_rows(proposed: Mapping[str, Market]) -> list[tuple[str, float]]:
    edited = st.data_editor(
        pd.DataFrame({_TOWN: list(proposed), _TIRES: [market.tires for market in proposed.values()]}),
        key=f"new_case_towns {hash(tuple(proposed.values()))}",
        num_rows="dynamic",
        hide_index=True,
        height=min(_ROW_HEIGHT * len(proposed) + 64, 496),
        row_height=_ROW_HEIGHT,
        column_config={
            _TOWN: st.column_config.TextColumn(
                width=_TOWN_PIXELS, help="Type another town over it, or add one in the last row."
            ),
            _TIRES: st.column_config.NumberColumn(
                width=_TIRES_PIXELS, min_value=0, format="localized", help="Shared out by population."
            ),
        },
    )
    rows = edited.to_numpy().tolist()
    return [(name.strip(), tires) for name, tires in rows if isinstance(name, str) and name.strip()]


def reviewed_main_towns(proposed: Sequence[Market], country: Country) -> list[Market]:
    """A row that the planner changes or adds is no longer assumed."""
    names = place_names((market.town for market in proposed), country.code)
    by_name = {names[market.town]: market for market in proposed}
    rows = _edited_rows(by_name)
    added = towns_named((name for name, _ in rows if name not in by_name), country, "customer")
    for name, town in added.items():
        if not is_own_name(name, town):  # the map shows the others
            say(f"'{name}' was looked up as {described(town)}.", "quiet")
    volumes: dict[Town, float] = {}
    for name, tires in rows:
        if pd.isna(tires):
            raise CaseError(f"{name} has no volume; enter its tires per year, or remove its row")
        town = added[name] if name in added else by_name[name].town
        volumes[town] = volumes.get(town, 0) + tires
    return [Market(town, tires, is_assumed=Market(town, tires) in proposed) for town, tires in volumes.items()]


def _keep_file() -> None:
    """Streamlit drops an upload when its widget leaves the screen."""
    if file := st.session_state.new_case_file:
        st.session_state[_FILE] = Upload(file.name, file.getvalue())


def _source() -> str | Upload | None:
    if file := st.session_state.get(_FILE):
        with st.container(horizontal=True, vertical_alignment="center"):
            say(f"From {file.name}")
            help = "Forget this file, to paste a list or choose another."
            st.button("Remove the file", on_click=st.session_state.pop, args=(_FILE, None), help=help)
        return Upload(*file)
    text = st.text_area(
        "Your customers",
        key="new_case_customers",
        height=140,
        placeholder="Lyon, 120000\nLille, 80000",
        help="Paste towns and their tires from a spreadsheet. Columns of regions, tire groups or dates may come along.",
        **KEPT,
    )
    if text.strip():
        return text
    help = "A workbook or a CSV file with a row for each town, customer or order."
    st.file_uploader("Or a file", key="new_case_file", on_change=_keep_file, help=help)
    return None


def _say_matches(notes: Sequence[str]) -> None:
    if len(notes) <= _MOST_NOTES_IN_VIEW:
        for note in notes:
            say(sentence(note), "quiet")
        return
    with st.expander(f"{count(len(notes), 'town')} found under another name"):
        bullets([sentence(note) for note in notes])


def own_list(country: Country | None, mix: Sequence[TireGroup], obstacles: Obstacles) -> list[Market]:
    source = _source()
    if source is None or country is None:
        return []
    target = list_target(country, mix)
    reading = list_form(source, target, "new_case_list", check=lambda reading: customers_in(reading, country))
    if reading is None:
        obstacles.found.append("Settle what is asked about your list first")
        return []
    customers = customers_in(reading, country)
    _say_matches(customers.notes)
    return customers.markets
